"""Priority union, which NeMo and WeTextProcessing import from here."""

from rwfst.pynini import Fst, project


def _priority_union(q: Fst, r: Fst, sigma: Fst) -> Fst:
    """Does what `q` does, and what `r` does to the strings of `sigma` that `q` does not read."""
    return q | (sigma - project(q, "input")) @ r
