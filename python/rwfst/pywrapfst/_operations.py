"""The operations that leave their operands as they are."""

from __future__ import annotations

import math
from collections.abc import Iterable

from rwfst import _native
from rwfst.pywrapfst._flags import NO_STATE_ID
from rwfst.pywrapfst._fst import Fst, MutableFst, machine_of, thresholds, typed
from rwfst.pywrapfst._types import (
    DELTA,
    INT32_MAX,
    SHORTEST_DELTA,
    ArcMapType,
    ComposeFilter,
    DeterminizeType,
    EpsNormalizeType,
    QueueType,
    RandArcSelection,
    ReplaceLabelType,
    ReweightType,
    StateMapType,
)
from rwfst.pywrapfst._weight import Weight, WeightLike, cost_of

_made = MutableFst._of


def arcmap(ifst: Fst, delta: float = DELTA, map_type: ArcMapType = "identity", power: float = 1.0, weight: WeightLike | None = None) -> MutableFst:
    """Changes every arc and final weight in the way that `map_type` names."""
    machine = machine_of(ifst)
    return _made(machine.map(map_type, delta, power, cost_of(weight, machine.arc_type, 0.0 if map_type == "times" else math.inf)))


def statemap(ifst: Fst, map_type: StateMapType) -> MutableFst:
    """Adds up ("arc_sum") or drops ("arc_unique") the arcs that a state has twice."""
    return _made(machine_of(ifst).map(map_type, DELTA, 1.0, math.inf))


def compose(ifst1: Fst, ifst2: Fst, compose_filter: ComposeFilter = "auto", connect: bool = True) -> MutableFst:
    """Feeds what `ifst1` writes to `ifst2`. Their arcs need not be sorted."""
    return _made(machine_of(ifst1).compose(machine_of(ifst2), compose_filter, bool(connect)))


def intersect(ifst1: Fst, ifst2: Fst, compose_filter: ComposeFilter = "auto", connect: bool = True) -> MutableFst:
    """The strings that both acceptors accept."""
    return _made(machine_of(ifst1).intersect(machine_of(ifst2), compose_filter, bool(connect)))


def difference(ifst1: Fst, ifst2: Fst, compose_filter: ComposeFilter = "auto", connect: bool = True) -> MutableFst:
    """The strings of the acceptor `ifst1` that the unweighted acceptor `ifst2` does not accept."""
    return _made(machine_of(ifst1).difference(machine_of(ifst2), compose_filter, bool(connect)))


def convert(ifst: Fst, fst_type: str = "") -> Fst:
    """The same machine, to be written in the layout `fst_type`."""
    return typed(machine_of(ifst).copy(), _native.layout(fst_type or "vector"))


def determinize(
    ifst: Fst,
    delta: float = SHORTEST_DELTA,
    det_type: DeterminizeType = "functional",
    nstate: int = NO_STATE_ID,
    subsequential_label: int = 0,
    weight: WeightLike | None = None,
    increment_subsequential_label: bool = False,
) -> MutableFst:
    """An equivalent machine in which no state has two arcs with one input label. Where there is none, the error shows why."""
    machine = machine_of(ifst)
    return _made(machine.determinize(delta, det_type, thresholds(machine, weight, nstate), subsequential_label, bool(increment_subsequential_label)))


def disambiguate(
    ifst: Fst, delta: float = DELTA, nstate: int = NO_STATE_ID, subsequential_label: int = 0, weight: WeightLike | None = None
) -> MutableFst:
    """An equivalent machine in which no two successful paths read the same."""
    machine = machine_of(ifst)
    return _made(machine.disambiguate(delta, thresholds(machine, weight, nstate)))


def epsnormalize(ifst: Fst, eps_norm_type: EpsNormalizeType = "input") -> MutableFst:
    """An equivalent machine whose paths have their epsilons on that side last."""
    return _made(machine_of(ifst).epsnormalize(eps_norm_type))


def equal(ifst1: Fst, ifst2: Fst, delta: float = DELTA) -> bool:
    """Whether the machines are the same, state for state and arc for arc."""
    return machine_of(ifst1).equal(machine_of(ifst2), delta)


def isomorphic(ifst1: Fst, ifst2: Fst, delta: float = DELTA) -> bool:
    """Whether the machines differ only in the numbers of their states and the order of their arcs."""
    return machine_of(ifst1).isomorphic(machine_of(ifst2), delta)


def equivalent(ifst1: Fst, ifst2: Fst, delta: float = DELTA) -> bool:
    """Whether two deterministic acceptors without epsilons give every string the same weight."""
    return machine_of(ifst1).equivalent(machine_of(ifst2), delta)


def randequivalent(
    ifst1: Fst, ifst2: Fst, npath: int = 1, delta: float = DELTA, select: RandArcSelection = "uniform", max_length: int = INT32_MAX, seed: int = 0
) -> bool:
    """Whether the machines agree on `npath` random paths. With the seed 0, each call draws others."""
    return machine_of(ifst1).randequivalent(machine_of(ifst2), delta, (npath, select, max_length, seed))


def randgen(
    ifst: Fst,
    npath: int = 1,
    select: RandArcSelection = "uniform",
    max_length: int = INT32_MAX,
    weighted: bool = False,
    remove_total_weight: bool = False,
    seed: int = 0,
) -> MutableFst:
    """A machine of `npath` random paths. With the seed 0, each call draws others."""
    return _made(machine_of(ifst).randgen((npath, select, max_length, seed), bool(weighted), bool(remove_total_weight)))


def prune(ifst: Fst, delta: float = DELTA, nstate: int = NO_STATE_ID, weight: WeightLike | None = None) -> MutableFst:
    """What lies on a path within `weight` of the cheapest, in at most `nstate` states."""
    return _made(machine_of(ifst)).prune(delta, nstate, weight)


def push(
    ifst: Fst,
    delta: float = DELTA,
    push_weights: bool = False,
    push_labels: bool = False,
    remove_common_affix: bool = False,
    remove_total_weight: bool = False,
    reweight_type: ReweightType = "to_initial",
) -> MutableFst:
    """Moves weights, output labels or both towards the start, or towards the final states."""
    weights, labels = (bool(push_weights), bool(remove_total_weight)), (bool(push_labels), bool(remove_common_affix))
    return _made(machine_of(ifst).push(delta, weights, labels, reweight_type))


def replace(
    pairs: Iterable[tuple[int, Fst]],
    call_arc_labeling: ReplaceLabelType = "input",
    return_arc_labeling: ReplaceLabelType = "neither",
    epsilon_on_replace: bool = False,
    return_label: int = 0,
) -> MutableFst:
    """The first machine, with each arc that writes the label of a pair replaced by the machine of that pair."""
    if epsilon_on_replace:
        call_arc_labeling = return_arc_labeling = "neither"
    return _made(_native.replace([(label, machine_of(fst)) for label, fst in pairs], call_arc_labeling, return_arc_labeling, return_label))


def reverse(ifst: Fst, require_superinitial: bool = True) -> MutableFst:
    """The machine that reads and writes backwards."""
    return _made(machine_of(ifst).reverse(bool(require_superinitial)))


def shortestdistance(
    ifst: Fst, delta: float = SHORTEST_DELTA, nstate: int = NO_STATE_ID, queue_type: QueueType = "auto", reverse: bool = False
) -> list[Weight]:
    """For each state, the sum of the paths to it from the start (or from the state `nstate`); with `reverse`, from it to the end.

    The highest states are left out if they have no path.
    """
    machine = machine_of(ifst)
    return [Weight._of(machine.arc_type, cost) for cost in machine.distances(delta, nstate, queue_type, bool(reverse))]


def shortestpath(
    ifst: Fst,
    delta: float = SHORTEST_DELTA,
    nshortest: int = 1,
    nstate: int = NO_STATE_ID,
    queue_type: QueueType = "auto",
    unique: bool = False,
    weight: WeightLike | None = None,
) -> MutableFst:
    """The machine of the `nshortest` cheapest paths; with `unique`, of as many different strings."""
    machine = machine_of(ifst)
    return _made(machine.shortestpath(delta, nshortest, queue_type, bool(unique), thresholds(machine, weight, nstate)))


def synchronize(ifst: Fst) -> MutableFst:
    """An equivalent machine that reads and writes in step for as long as it can."""
    return _made(machine_of(ifst).synchronize())
