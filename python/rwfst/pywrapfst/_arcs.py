"""Arcs, and the iterators over arcs and states."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rwfst._errors import FstOpError
from rwfst.pywrapfst._flags import ARC_VALUE_FLAGS, ArcIteratorFlags
from rwfst.pywrapfst._weight import Weight, WeightLike, cost_of

#: An arc as the extension module passes it: input label, output label, cost and next state.
Row = tuple[int, int, float, int]


class Arc:
    """A transition. A weight that is no `Weight` is taken as tropical."""

    __slots__ = ("ilabel", "olabel", "_weight", "nextstate")

    def __init__(self, ilabel: int, olabel: int, weight: WeightLike | None, nextstate: int) -> None:
        self.ilabel = ilabel
        self.olabel = olabel
        self.weight = weight
        self.nextstate = nextstate

    @property
    def weight(self) -> Weight:
        return self._weight

    @weight.setter
    def weight(self, weight: WeightLike | None) -> None:
        self._weight = weight if isinstance(weight, Weight) else Weight("tropical", 0 if weight is None else weight)

    @classmethod
    def _of(cls, arc_type: str, row: Row) -> Arc:
        return cls(row[0], row[1], Weight._of(arc_type, row[2]), row[3])

    def _row(self, arc_type: str) -> Row:
        return self.ilabel, self.olabel, cost_of(self._weight, arc_type), self.nextstate

    def __repr__(self) -> str:
        return f"<Arc at {id(self):#x}>"

    def copy(self) -> Arc:
        return Arc(self.ilabel, self.olabel, self._weight, self.nextstate)


class _Cursor:
    """A place among `count` things, which moves as OpenFst's iterators do."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._position = 0

    def __repr__(self) -> str:
        return f"<{type(self).__name__} at {id(self):#x}>"

    def done(self) -> bool:
        return self._position >= self._count

    def next(self) -> None:
        self._position += 1

    def reset(self) -> None:
        self._position = 0

    def _here(self) -> int:
        if self._position >= self._count:
            raise FstOpError("the iterator is past its end")
        return self._position

    def _step(self) -> int:
        if self._position >= self._count:
            raise StopIteration
        self._position += 1
        return self._position - 1


class _StateIterator(_Cursor):
    """The states of a machine."""

    def __iter__(self) -> _StateIterator:
        return self

    def __next__(self) -> int:
        return self._step()

    def value(self) -> int:
        return self._here()


class _ArcIterator(_Cursor):
    """The arcs that leave a state."""

    def __init__(self, arc_type: str, rows: list[Row]) -> None:
        super().__init__(len(rows))
        self._arc_type = arc_type
        self._rows = rows

    def __iter__(self) -> Iterator[Arc]:
        return self

    def __next__(self) -> Arc:
        return Arc._of(self._arc_type, self._rows[self._step()])

    def value(self) -> Arc:
        return Arc._of(self._arc_type, self._rows[self._here()])

    def position(self) -> int:
        return self._position

    def seek(self, a: int) -> None:
        if a < 0:
            raise OverflowError("the position of an arc cannot be negative")
        self._position = a

    def flags(self) -> ArcIteratorFlags:
        return ARC_VALUE_FLAGS

    def set_flags(self, flags: ArcIteratorFlags, mask: ArcIteratorFlags) -> None:
        """Changes nothing: every part of an arc is at hand."""


class _MutableArcIterator(_ArcIterator):
    """The arcs that leave a state, to be changed."""

    def __init__(self, arc_type: str, rows: list[Row], store: Callable[[int, Row], None]) -> None:
        super().__init__(arc_type, rows)
        self._store = store

    def __iter__(self) -> Iterator[Arc]:
        # It moves on only after the loop's body, so that `set_value` there means the arc in hand.
        while not self.done():
            yield self.value()
            self.next()

    def set_value(self, arc: Arc) -> None:
        """Replaces the arc at the iterator's position."""
        row = arc._row(self._arc_type)
        self._store(self._here(), row)
        self._rows[self._position] = row
