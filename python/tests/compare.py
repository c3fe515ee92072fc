"""Running one piece of code under Pynini and under rwfst, and telling whether they agree."""

import importlib
import math
from collections import defaultdict
from types import SimpleNamespace

import pynini
import pywrapfst

import rwfst.pynini
import rwfst.pywrapfst

assert not pynini.__name__.startswith("rwfst"), "the tests need the real Pynini"

LIBRARIES = ["byte", "edit_transducer", "features", "paradigms", "pynutil", "rewrite", "rule_cascade", "stringfile", "tagger", "utf8"]


def world(package, wrapper):
    names = {name: getattr(package, name) for name in dir(package) if not name.startswith("__")}
    names |= {name: importlib.import_module(f"{package.__name__}.lib.{name}") for name in LIBRARIES}
    names |= {"fst": wrapper, "export": importlib.import_module(f"{package.__name__}.export.export")}
    return SimpleNamespace(**names, priority_union=importlib.import_module(f"{package.__name__}.examples.plurals")._priority_union)


THEIRS = world(pynini, pywrapfst)
OURS = world(rwfst.pynini, rwfst.pywrapfst)


class Raised(str):
    """The name of an exception's class."""


def evaluate(library, code, **names):
    """The value of the last line of `code`."""
    *statements, last = code.strip().split("\n")
    names = vars(library) | names
    try:
        exec("\n".join(statements), names)
        return eval(last, names)
    except Exception as error:
        assert not isinstance(error, NameError | SyntaxError | AttributeError), (code, error)
        return Raised(type(error).__name__)


def is_machine(value):
    return isinstance(value, pywrapfst.Fst | rwfst.pywrapfst.Fst)


def plain(value):
    """`value` without the classes of either library, so that == can compare it."""
    if is_machine(value):
        tables = plain([value.input_symbols(), value.output_symbols()])
        return isinstance(value, pynini.Fst | rwfst.pynini.Fst), value.arc_type(), value.fst_type(), value.start(), str(value), tables
    if type(value).__name__ == "Weight":
        return value.type(), str(value)
    if type(value).__name__ == "Arc":
        return value.ilabel, value.olabel, plain(value.weight), value.nextstate
    if hasattr(value, "labeled_checksum"):
        return value.name(), list(value)
    if hasattr(value, "_value_"):
        return value.value
    if isinstance(value, list | tuple):
        return [plain(part) for part in value]
    return value


def add(arc_type, one, other):
    low, high = sorted([one, other])
    return low if arc_type == "standard" or high == math.inf else low - math.log1p(math.exp(low - high))


def relation(machine, longest=3):
    """The cost of each pair of strings up to `longest`, by walking the arcs. Epsilon cycles must be dear enough to die out."""
    arcs = {state: [(a.ilabel, a.olabel, float(a.weight), a.nextstate) for a in machine.arcs(state)] for state in machine.states()}
    finals = {state: float(machine.final(state)) for state in arcs}
    arc_type, result, best = machine.arc_type(), {}, {}
    frontier = {(machine.start(), (), ()): 0.0} if machine.start() >= 0 else {}
    while frontier:
        following = defaultdict(lambda: math.inf)
        for (state, read, written), cost in frontier.items():
            if finals[state] < math.inf:
                result[read, written] = add(arc_type, result.get((read, written), math.inf), cost + finals[state])
            for ilabel, olabel, weight, target in arcs[state]:
                key = target, read + (ilabel,) * bool(ilabel), written + (olabel,) * bool(olabel)
                if len(key[1]) <= longest >= len(key[2]):
                    following[key] = add(arc_type, following[key], cost + weight)
        # A tropical path counts only if it is the best so far, and any other while it is not negligible.
        frontier = {key: cost for key, cost in following.items() if cost < best.get(key, math.inf) + (0 if arc_type == "standard" else 14)}
        best |= {key: min(cost, best.get(key, math.inf)) for key, cost in frontier.items()}
    return result


def assert_same_relation(ours, theirs, context):
    if not is_machine(ours) or not is_machine(theirs):
        assert plain(ours) == plain(theirs), context
        return
    assert ours.arc_type() == theirs.arc_type(), context
    # Pynini reads what we write, so that our accessors have no say in it.
    got, wanted = relation(pywrapfst.Fst.read_from_string(ours.write_to_string())), relation(theirs)
    assert got.keys() == wanted.keys(), context
    assert all(abs(got[pair] - wanted[pair]) < 0.01 for pair in wanted), (context, got, wanted)
