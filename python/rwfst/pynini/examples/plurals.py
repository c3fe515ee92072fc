"""Priority union, which NeMo and WeTextProcessing import from here."""

from typing import NoReturn

from rwfst.pynini import Fst, project
from rwfst.pynini.examples import _left_out


def _priority_union(q: Fst, r: Fst, sigma: Fst) -> Fst:
    """Does what `q` does, and what `r` does to the strings of `sigma` that `q` does not read."""
    return q | (sigma - project(q, "input")) @ r


def __getattr__(name: str) -> NoReturn:
    missing = f"module {__name__!r} has no attribute {name!r}"
    raise AttributeError(_left_out("plurals.plural") if name == "plural" else missing)
