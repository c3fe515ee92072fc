"""Machines. Each is a handle on a `_native.Machine`, whose copies share their arcs until one changes."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterable
from typing import TypeVar

from rwfst import _native
from rwfst._errors import FstArgError
from rwfst._notebook import svg
from rwfst.pywrapfst._arcs import Arc, _ArcIterator, _MutableArcIterator, _StateIterator
from rwfst.pywrapfst._encode import EncodeMapper
from rwfst.pywrapfst._flags import EXPANDED, MUTABLE, NO_STATE_ID, FstProperties
from rwfst.pywrapfst._symbols import SymbolTableView, _MutableLiveView, _MutableSymbolTable, table_of, view_of
from rwfst.pywrapfst._types import DELTA, SHORTEST_DELTA, ClosureType, DrawFloatFormat, Filename, ProjectType, QueueType, ReweightType, SortType
from rwfst.pywrapfst._weight import WEIGHT_TYPES, Weight, WeightLike, cost_of

F = TypeVar("F", bound="Fst")
M = TypeVar("M", bound="MutableFst")


class Fst:
    """A weighted finite-state transducer that can be read, but not changed."""

    _m: _native.Machine
    _fst_type = "vector"

    def __init__(self) -> None:
        raise NotImplementedError(f"{type(self).__name__} cannot be made directly; make a VectorFst")

    @classmethod
    def _of(cls: type[F], machine: _native.Machine) -> F:
        fst = object.__new__(cls)
        fst._m = machine
        return fst

    def __repr__(self) -> str:
        return f"<{self._fst_type} Fst at {id(self):#x}>"

    def __str__(self) -> str:
        return self.print()

    def _repr_svg_(self) -> str | None:
        return svg(self._m)

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return _read_Fst_from_string, (self.write_to_string(),)

    def __copy__(self: F) -> F:
        return self.copy()

    def __deepcopy__(self: F, memo: object) -> F:
        return self.copy()

    def copy(self: F) -> F:
        """A copy, which costs nothing until one of the two is changed."""
        fst = self._of(self._m.copy())
        fst._fst_type = self._fst_type
        return fst

    @classmethod
    def read(cls, source: Filename) -> Fst:
        """Reads a machine in OpenFst's binary format."""
        return typed(*_native.read(source))

    @classmethod
    def read_from_string(cls, state: bytes) -> Fst:
        """Undoes `write_to_string`."""
        return _read_Fst_from_string(state)

    def write(self, source: Filename) -> None:
        """Writes the machine in OpenFst's binary format."""
        self._m.write(source, self._fst_type)

    def write_to_string(self) -> bytes:
        """What `write` would put in a file."""
        return self._m.to_bytes(self._fst_type)

    def print(
        self,
        isymbols: SymbolTableView | None = None,
        osymbols: SymbolTableView | None = None,
        ssymbols: SymbolTableView | None = None,
        acceptor: bool = False,
        show_weight_one: bool = False,
        missing_sym: str = "",
    ) -> str:
        """The machine as AT&T text."""
        return self._m.print((table_of(isymbols), table_of(osymbols), table_of(ssymbols)), bool(acceptor), bool(show_weight_one), missing_sym)

    def draw(
        self,
        source: Filename,
        isymbols: SymbolTableView | None = None,
        osymbols: SymbolTableView | None = None,
        ssymbols: SymbolTableView | None = None,
        acceptor: bool = False,
        title: str = "",
        width: float = 8.5,
        height: float = 11,
        portrait: bool = False,
        vertical: bool = False,
        ranksep: float = 0.4,
        nodesep: float = 0.25,
        fontsize: int = 14,
        precision: int = 5,
        float_format: DrawFloatFormat = "g",
        show_weight_one: bool = False,
    ) -> None:
        """Writes a drawing in Graphviz's language to the file `source`."""
        style = dict(
            acceptor=bool(acceptor), title=title, width=width, height=height, portrait=bool(portrait), vertical=bool(vertical), ranksep=ranksep,
            nodesep=nodesep, fontsize=fontsize, precision=precision, float_format=float_format, show_weight_one=bool(show_weight_one),
        )  # fmt: skip
        self._m.draw(source, (table_of(isymbols), table_of(osymbols), table_of(ssymbols)), style)

    def arc_type(self) -> str:
        """One of "standard", "log" and "log64"."""
        return self._m.arc_type

    def weight_type(self) -> str:
        """One of "tropical", "log" and "log64"."""
        return WEIGHT_TYPES[self._m.arc_type]

    def fst_type(self) -> str:
        """The layout in which the machine is written."""
        return self._fst_type

    def start(self) -> int:
        """The start state, or else `NO_STATE_ID`."""
        return self._m.start()

    def states(self) -> _StateIterator:
        return _StateIterator(self._m.num_states())

    def num_states_if_known(self) -> int | None:
        return self._m.num_states()

    def arcs(self, state: int) -> _ArcIterator:
        return _ArcIterator(self._m.arc_type, self._m.arcs(state))

    def final(self, state: int) -> Weight:
        """The weight of ending in `state`, which is zero if it is not final."""
        return Weight._of(self._m.arc_type, self._m.final_cost(state))

    def num_arcs(self, state: int) -> int:
        return self._m.num_arcs(state)

    def num_input_epsilons(self, state: int) -> int:
        return sum(row[0] == 0 for row in self._m.arcs(state))

    def num_output_epsilons(self, state: int) -> int:
        return sum(row[1] == 0 for row in self._m.arcs(state))

    def input_symbols(self) -> SymbolTableView | None:
        return view_of(lambda: self._m.symbols("input"))

    def output_symbols(self) -> SymbolTableView | None:
        return view_of(lambda: self._m.symbols("output"))

    def properties(self, mask: FstProperties, test: bool) -> FstProperties:
        """Those of the properties in `mask` that the machine has. They are worked out even without `test`."""
        kind = EXPANDED | MUTABLE if self._fst_type == "vector" else EXPANDED
        return (FstProperties(self._m.properties()) | kind) & mask

    def verify(self) -> bool:
        """Whether the machine is well formed. If it is not, the reason is logged."""
        flaw = self._m.flaw()
        if flaw is not None:
            logging.error("%s", flaw)
        return flaw is None


class MutableFst(Fst):
    """A machine that can be changed. A method that changes it returns it, so that calls can be chained."""

    def num_states(self) -> int:
        return self._m.num_states()

    def add_state(self) -> int:
        """Adds a state that is not final, and returns its number."""
        return self._m.add_states(1)

    def add_states(self, n: int) -> None:
        self._m.add_states(n)

    def add_arc(self: M, state: int, arc: Arc) -> M:
        self._m.add_arc(state, arc._row(self._m.arc_type))
        return self

    def set_start(self: M, state: int) -> M:
        self._m.set_start(state)
        return self

    def set_final(self: M, state: int, weight: WeightLike | None = None) -> M:
        """Lets paths end in `state`, by default at no cost."""
        self._m.set_final(state, cost_of(weight, self._m.arc_type))
        return self

    def mutable_arcs(self, state: int) -> _MutableArcIterator:
        return _MutableArcIterator(self._m.arc_type, self._m.arcs(state), lambda position, row: self._m.set_arc(state, position, row))

    def delete_arcs(self: M, state: int, n: int = 0) -> M:
        """Deletes the last `n` arcs of `state`, or by default all."""
        self._m.delete_arcs(state, n)
        return self

    def delete_states(self: M, states: Iterable[int] | None = None) -> M:
        """Deletes `states`, and numbers the others afresh. Given none, it deletes all."""
        self._m.delete_states(list(states or range(self.num_states())))
        return self

    def reserve_states(self: M, n: int) -> M:
        """A hint, which is not needed here."""
        return self

    def reserve_arcs(self: M, state: int, n: int) -> M:
        """A hint, which is not needed here. The state must exist."""
        self._m.num_arcs(state)
        return self

    def set_properties(self: M, props: FstProperties, mask: FstProperties) -> M:
        """Changes nothing: properties are always worked out from the arcs, since a false one would give wrong answers."""
        return self

    def set_input_symbols(self: M, symbols: SymbolTableView | None) -> M:
        """Attaches a copy of `symbols`. No label changes."""
        self._m.set_symbols("input", table_of(symbols))
        return self

    def set_output_symbols(self: M, symbols: SymbolTableView | None) -> M:
        """Attaches a copy of `symbols`. No label changes."""
        self._m.set_symbols("output", table_of(symbols))
        return self

    def _mutable_symbols(self, side: str) -> _MutableSymbolTable | None:
        if self._m.symbols(side) is None:
            return None
        return _MutableLiveView(lambda: self._m.symbols(side), lambda table: self._m.set_symbols(side, table))

    def mutable_input_symbols(self) -> _MutableSymbolTable | None:
        return self._mutable_symbols("input")

    def mutable_output_symbols(self) -> _MutableSymbolTable | None:
        return self._mutable_symbols("output")

    def _become(self: M, machine: _native.Machine) -> M:
        self._m = machine
        return self

    def arcsort(self: M, sort_type: SortType = "ilabel") -> M:
        """Sorts the arcs of each state by their input or their output label."""
        return self._become(self._m.arcsort(sort_type))

    def closure(self: M, closure_type: ClosureType = "star") -> M:
        """Repeats the machine any number of times; with "plus", at least once."""
        if closure_type not in ("star", "plus"):
            raise FstArgError(f"unknown closure type {closure_type!r}: it must be 'star' or 'plus'")
        return self._become(self._m.repeat(int(closure_type == "plus"), None))

    def concat(self: M, fst2: Fst) -> M:
        """Appends `fst2`."""
        return self._become(self._m.concat(machine_of(fst2)))

    def union(self: M, *fsts2: Fst) -> M:
        """Adds the paths of `fsts2`."""
        return self._become(self._m.union([machine_of(fst) for fst in fsts2]))

    def connect(self: M) -> M:
        """Deletes the states that lie on no successful path."""
        return self._become(self._m.connect())

    def encode(self: M, mapper: EncodeMapper) -> M:
        """Makes one label of each arc's labels, of its weight, or of both."""
        return self._become(mapper._codes.encode(self._m))

    def decode(self: M, mapper: EncodeMapper) -> M:
        """Undoes `encode`."""
        return self._become(mapper._codes.decode(self._m))

    def invert(self: M) -> M:
        """Swaps input and output."""
        return self._become(self._m.invert())

    def minimize(self: M, delta: float = SHORTEST_DELTA, allow_nondet: bool = False) -> M:
        """Merges the equivalent states of a deterministic machine."""
        return self._become(self._m.minimize(delta, bool(allow_nondet)))

    def project(self: M, project_type: ProjectType) -> M:
        """Keeps only the "input" or the "output" labels, which makes an acceptor."""
        return self._become(self._m.project(project_type))

    def prune(self: M, delta: float = DELTA, nstate: int = NO_STATE_ID, weight: WeightLike | None = None) -> M:
        """Keeps what lies on a path within `weight` of the cheapest, and at most `nstate` states."""
        return self._become(self._m.prune(thresholds(self._m, weight, nstate)))

    def push(self: M, delta: float = SHORTEST_DELTA, remove_total_weight: bool = False, reweight_type: ReweightType = "to_initial") -> M:
        """Moves the weights towards the start, or towards the final states."""
        return self._become(self._m.push(delta, (True, bool(remove_total_weight)), (False, False), reweight_type))

    def relabel_pairs(self: M, ipairs: Iterable[tuple[int, int]] | None = None, opairs: Iterable[tuple[int, int]] | None = None) -> M:
        """Replaces the first label of each pair by the second."""
        inputs, outputs = ([(old, new) for old, new in pairs or ()] for pairs in (ipairs, opairs))
        if not inputs and not outputs:
            raise FstArgError("relabel_pairs needs ipairs or opairs")
        return self._become(self._m.relabel_pairs(inputs, outputs))

    def relabel_tables(
        self: M,
        old_isymbols: SymbolTableView | None = None,
        new_isymbols: SymbolTableView | None = None,
        unknown_isymbol: str = "",
        attach_new_isymbols: bool = True,
        old_osymbols: SymbolTableView | None = None,
        new_osymbols: SymbolTableView | None = None,
        unknown_osymbol: str = "",
        attach_new_osymbols: bool = True,
    ) -> M:
        """Gives each label the number that its name has in a new table. The old table is by default the machine's."""
        if new_isymbols is None and new_osymbols is None:
            raise FstArgError("relabel_tables needs new_isymbols or new_osymbols")
        machine = self._m
        if new_isymbols is not None:
            machine = machine.relabel_table("input", table_of(old_isymbols), new_isymbols._table(), unknown_isymbol, bool(attach_new_isymbols))
        if new_osymbols is not None:
            machine = machine.relabel_table("output", table_of(old_osymbols), new_osymbols._table(), unknown_osymbol, bool(attach_new_osymbols))
        return self._become(machine)

    def reweight(self: M, potentials: Iterable[WeightLike], reweight_type: ReweightType = "to_initial") -> M:
        """Moves weight along the arcs by a potential for each state. Every path keeps its weight."""
        return self._become(self._m.reweight([cost_of(weight, self._m.arc_type) for weight in potentials], reweight_type))

    def rmepsilon(
        self: M,
        queue_type: QueueType = "auto",
        connect: bool = True,
        weight: WeightLike | None = None,
        nstate: int = NO_STATE_ID,
        delta: float = SHORTEST_DELTA,
    ) -> M:
        """Removes the arcs that neither read nor write. `weight` and `nstate` are as for `prune`."""
        return self._become(self._m.rmepsilon(queue_type, bool(connect), thresholds(self._m, weight, nstate), delta))

    def topsort(self: M) -> M:
        """Numbers the states so that every arc leads to a higher one. With a cycle it logs a warning instead."""
        ordered = self._m.topsort()
        if ordered is None:
            logging.warning("a machine with a cycle has no topological order")
        return self._become(ordered or self._m)


class VectorFst(MutableFst):
    """A new machine without states."""

    def __init__(self, arc_type: str = "standard") -> None:
        self._m = _native.Machine(arc_type)


def machine_of(fst: Fst) -> _native.Machine:
    if not isinstance(fst, Fst):
        raise TypeError(f"expected an Fst, not {type(fst).__name__}: {fst!r}")
    return fst._m


def thresholds(machine: _native.Machine, weight: WeightLike | None, nstate: int) -> tuple[float, int]:
    return cost_of(weight, machine.arc_type, math.inf), nstate


def typed(machine: _native.Machine, fst_type: str) -> Fst:
    """The machine in the class that suits its layout: only a vector can be changed."""
    fst = (MutableFst if fst_type == "vector" else Fst)._of(machine)
    fst._fst_type = fst_type
    return fst


def _read_Fst_from_string(state: bytes) -> Fst:
    return typed(*_native.from_bytes(state))
