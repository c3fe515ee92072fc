"""The one part of Pynini's examples that other grammars import."""
