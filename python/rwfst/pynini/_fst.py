"""The machine with operators, which takes a string wherever it takes a machine."""

from __future__ import annotations

from types import EllipsisType
from typing import TypeVar

from rwfst import _native, pywrapfst
from rwfst._errors import FstOpError
from rwfst.pynini._strings import TokenType, _StringPathIterator, defaults, tokens_of
from rwfst.pywrapfst._fst import machine_of
from rwfst.pywrapfst._types import DELTA, Filename

F = TypeVar("F", bound="Fst")


class Fst(pywrapfst.VectorFst):
    """A weighted finite-state transducer.

    `a + b` is concatenation, `a | b` union, `a @ b` composition, `a - b` difference and `a ** n` repetition.
    """

    @classmethod
    def from_pywrapfst(cls, fst: pywrapfst.Fst) -> Fst:
        return made(machine_of(fst).copy())

    @classmethod
    def read(cls, filename: Filename) -> Fst:
        return made(_native.read(filename)[0])

    @classmethod
    def read_from_string(cls, state: bytes) -> Fst:
        return _read_from_string(state)

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return _read_from_string, (self.write_to_string(),)

    def paths(self, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None) -> _StringPathIterator:
        """The paths of the machine, which must have no cycle."""
        return _StringPathIterator(self._m, input_token_type, output_token_type)

    def string(self, token_type: TokenType | None = None) -> str:
        """What the machine writes, if it is a single path."""
        return self._m.string(tokens_of(token_type))

    def closure(self: F, lower: int = 0, upper: int = 0) -> F:  # type: ignore[override]
        """Repeats the machine from `lower` to `upper` times. An `upper` of 0 sets no limit."""
        if lower < 0 or upper < 0 or 0 < upper < lower:
            raise FstOpError(f"cannot repeat from {lower} to {upper} times")
        return self._become(self._m.repeat(lower, upper or None))

    @property
    def star(self) -> Fst:
        """Any number of repetitions."""
        return made(self._m.repeat(0, None))

    @property
    def plus(self) -> Fst:
        """One or more repetitions."""
        return made(self._m.repeat(1, None))

    @property
    def ques(self) -> Fst:
        """The machine, or the empty string."""
        return made(self._m.repeat(0, 1))

    def concat(self: F, fst2: FstLike) -> F:  # type: ignore[override]
        return self._become(self._m.concat(operand(fst2, self._m.arc_type)))

    def union(self: F, *fsts2: FstLike) -> F:  # type: ignore[override]
        return self._become(self._m.union([operand(fst, self._m.arc_type) for fst in fsts2]))

    def optimize(self: F, compute_props: bool = False) -> F:
        """Makes the machine small, by as much determinization and minimization as is sure to end."""
        return self._become(self._m.optimize(bool(compute_props)))

    def __eq__(self, other: object) -> bool:
        return self._m.equal(operand(other, self._m.arc_type), DELTA)

    def __add__(self, other: FstLike) -> Fst:
        return made(self._m.concat(operand(other, self._m.arc_type)))

    def __radd__(self, other: FstLike) -> Fst:
        return made(operand(other, self._m.arc_type).concat(self._m))

    def __iadd__(self: F, other: FstLike) -> F:
        return self.concat(other)

    def __or__(self, other: FstLike) -> Fst:
        return made(self._m.union([operand(other, self._m.arc_type)]))

    # As in Pynini, the machine comes first even where the string is written first.
    __ror__ = __or__

    def __ior__(self: F, other: FstLike) -> F:
        return self.union(other)

    def __matmul__(self, other: FstLike) -> Fst:
        return made(self._m.compose(operand(other, self._m.arc_type), "auto", True))

    def __rmatmul__(self, other: FstLike) -> Fst:
        return made(operand(other, self._m.arc_type).compose(self._m, "auto", True))

    def __sub__(self, other: FstLike) -> Fst:
        return made(self._m.difference(operand(other, self._m.arc_type), "auto", True))

    def __rsub__(self, other: FstLike) -> Fst:
        return made(operand(other, self._m.arc_type).difference(self._m, "auto", True))

    def __pow__(self, other: int | tuple[int, int | EllipsisType]) -> Fst:
        if not isinstance(other, (int, tuple)):
            return NotImplemented
        lower, upper = (other, other) if isinstance(other, int) else other
        return made(self._m).closure(lower, 0 if isinstance(upper, EllipsisType) else upper)


FstLike = Fst | str

made = Fst._of


def operand(value: object, arc_type: str = "standard") -> _native.Machine:
    """The machine of `value`. A string is compiled for `arc_type`."""
    if isinstance(value, pywrapfst.Fst):
        return value._m
    if not isinstance(value, str):
        raise TypeError(f"expected an Fst or a str, not {type(value).__name__}: {value!r}")
    return _native.accep(value, 0.0, arc_type, defaults[-1])


def operands(first: FstLike, second: FstLike) -> tuple[_native.Machine, _native.Machine]:
    """The machines of both. A string takes the arc type of the other."""
    left = operand(first, second._m.arc_type if isinstance(second, Fst) else "standard")
    return left, operand(second, left.arc_type)


def _read_from_string(state: bytes) -> Fst:
    return made(_native.from_bytes(state)[0])
