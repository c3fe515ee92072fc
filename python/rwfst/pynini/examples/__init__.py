"""The one part of Pynini's examples that other grammars import."""

from typing import NoReturn

_GRAMMARS = ("case", "chatspeak", "chatspeak_model", "dates", "g2p", "numbers", "t9", "weather")


def _left_out(name: str) -> str:
    return (
        f"rwfst does not include pynini.examples.{name}; copy its file from Pynini's source beside "
        "your program, where it runs unchanged"
    )


def __getattr__(name: str) -> NoReturn:
    # `from … import` would replace the message of an AttributeError with its own.
    if name in _GRAMMARS:
        raise ImportError(_left_out(name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
