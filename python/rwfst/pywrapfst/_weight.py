"""Weights."""

from __future__ import annotations

import math
import numbers

from rwfst import _native
from rwfst._errors import FstArgError, FstBadWeightError, FstOpError
from rwfst.pywrapfst._flags import COMMUTATIVE, IDEMPOTENT, PATH, SEMIRING, WeightProperties

WEIGHT_TYPES = {"standard": "tropical", "log": "log", "log64": "log64"}
_ARC_TYPES = {weight_type: arc_type for arc_type, weight_type in WEIGHT_TYPES.items()}


def _arc_type(weight_type: str) -> str:
    if weight_type not in _ARC_TYPES:
        raise FstArgError(f"unknown weight type {weight_type!r}: it must be 'tropical', 'log' or 'log64'")
    return _ARC_TYPES[weight_type]


def _parse(weight: object) -> float:
    if not isinstance(weight, (float, int, str, numbers.Number)):
        raise TypeError(f"a weight is a Weight, a number or a str, not {type(weight).__name__}: {weight!r}")
    try:
        # By way of text, so that True and 1j are refused.
        cost = float(str(weight))
    except ValueError:
        cost = math.nan
    if not cost > -math.inf:
        raise FstBadWeightError(f"{weight!r} is no weight: it must be a number above minus infinity")
    return cost


class Weight:
    """A cost in one of the semirings "tropical", "log" and "log64"."""

    __slots__ = ("_arc_type", "_cost")
    _arc_type: str
    _cost: float

    def __init__(self, weight_type: str, weight: str | float) -> None:
        self._arc_type = _arc_type(weight_type)
        self._cost = _native.nearest_weight(self._arc_type, _parse(weight))

    @classmethod
    def _of(cls, arc_type: str, cost: float) -> Weight:
        weight = cls.__new__(cls)
        weight._arc_type, weight._cost = arc_type, cost
        return weight

    @classmethod
    def zero(cls, weight_type: str) -> Weight:
        """The weight of no path: an infinite cost."""
        return cls._of(_arc_type(weight_type), math.inf)

    @classmethod
    def one(cls, weight_type: str) -> Weight:
        """The weight of the empty path: no cost."""
        return cls._of(_arc_type(weight_type), 0.0)

    @classmethod
    def no_weight(cls, weight_type: str) -> Weight:
        """The value that is no member of the semiring."""
        return cls._of(_arc_type(weight_type), math.nan)

    def copy(self) -> Weight:
        return self._of(self._arc_type, self._cost)

    def type(self) -> str:
        """The name of the semiring."""
        return WEIGHT_TYPES[self._arc_type]

    def member(self) -> bool:
        """Whether this is a weight of its semiring, as all are but `no_weight`."""
        return self._cost > -math.inf

    def properties(self) -> WeightProperties:
        """The laws of the semiring."""
        laws = SEMIRING | COMMUTATIVE
        return laws | IDEMPOTENT | PATH if self._arc_type == "standard" else laws

    def to_string(self) -> str:
        """The cost, to nine digits."""
        text = f"{self._cost:.9g}"
        return {"inf": "Infinity", "-inf": "-Infinity", "nan": "BadNumber"}.get(text, text)

    def __str__(self) -> str:
        return self.to_string()

    def __repr__(self) -> str:
        return f"<{self.type()} Weight {self} at {id(self):#x}>"

    def __float__(self) -> float:
        return float(self.to_string())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Weight):
            raise TypeError(f"a Weight compares only with a Weight, not with {other!r}; float(weight) gives its cost")
        return self._arc_type == other._arc_type and self._cost == other._cost

    def __reduce__(self) -> tuple[object, tuple[str, float]]:
        return Weight._of, (self._arc_type, self._cost)


WeightLike = Weight | str | int | float


def cost_of(weight: WeightLike | None, arc_type: str, default: float = 0.0) -> float:
    """The cost that `weight` stands for in a machine of `arc_type`."""
    if weight is None:
        return default
    if not isinstance(weight, Weight):
        return _parse(weight)
    if weight._arc_type != arc_type:
        raise FstOpError(f"a {weight.type()} weight does not fit a machine of arc type {arc_type!r}")
    return _parse(weight._cost)


def _result(lhs: Weight, rhs: Weight, cost: float) -> Weight:
    if lhs._arc_type != rhs._arc_type:
        raise FstArgError(f"a {lhs.type()} weight and a {rhs.type()} weight cannot be combined")
    return Weight(lhs.type(), cost)


def plus(lhs: Weight, rhs: Weight) -> Weight:
    """The weight of a choice between two paths."""
    return _result(lhs, rhs, _native.plus(lhs._arc_type, lhs._cost, rhs._cost))


def times(lhs: Weight, rhs: Weight) -> Weight:
    """The weight of one path after another."""
    return _result(lhs, rhs, lhs._cost + rhs._cost)


def divide(lhs: Weight, rhs: Weight) -> Weight:
    """Undoes `times`."""
    return _result(lhs, rhs, lhs._cost - rhs._cost)


def power(w: Weight, n: int) -> Weight:
    """The product of `n` times `w`."""
    if n < 0:
        raise OverflowError("the power of a weight cannot be negative")
    return _result(w, w, w._cost * n if n else 0.0)
