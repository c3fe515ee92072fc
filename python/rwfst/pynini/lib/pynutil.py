"""Shorthands that nearly every grammar uses."""

from __future__ import annotations

from rwfst.pynini import Fst, FstLike, WeightLike, accep, concat, cross


def add_weight(expr: FstLike, weight: WeightLike) -> Fst:
    """`expr`, with `weight` added to the start of every path."""
    return accep("", weight, expr.arc_type() if isinstance(expr, Fst) else "standard").concat(expr)


def insert(expr: FstLike, weight: WeightLike | None = None) -> Fst:
    """Reads nothing and writes `expr`."""
    result = cross("", expr)
    return result if weight is None else add_weight(result, weight)


def delete(expr: FstLike, weight: WeightLike | None = None) -> Fst:
    """Reads `expr` and writes nothing."""
    result = cross(expr, "")
    return result if weight is None else add_weight(result, weight)


def join(expr: FstLike, sep: FstLike) -> Fst:
    """One or more of `expr`, with `sep` between them."""
    return concat(expr, concat(sep, expr).closure())
