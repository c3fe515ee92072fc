"""Helpers for writing and applying grammars, under the names that Pynini gives them."""
