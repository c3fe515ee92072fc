"""Checks, by sampling with Pynini, that two results mean the same."""

import functools
import random
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import pynini

NO_PATH = 1e30


def load(path: str | Path) -> pynini.Fst:
    return pynini.Fst.read(str(path)).set_input_symbols(None).set_output_symbols(None).arcsort()


def cost(lattice: pynini.Fst) -> float:
    lattice.connect()
    return float(pynini.shortestdistance(lattice, reverse=True)[lattice.start()]) if lattice.num_states() else NO_PATH


def chain(labels: list[int]) -> pynini.Fst:
    machine = pynini.Fst()
    machine.add_states(len(labels) + 1)
    for i, label in enumerate(labels):
        machine.add_arc(i, pynini.Arc(label, label, 0, i + 1))
    return machine.set_start(0).set_final(len(labels))


def sample_paths(machine: pynini.Fst, count: int, seed: int = 0) -> Iterator[tuple[list[int], list[int]]]:
    """Input and output labels of random walks, each finished by a shortest way to a final state."""
    unit = pynini.arcmap(pynini.arcmap(machine, map_type="rmweight"), map_type="times", weight=1).connect()
    to_final, pick = [float(w) for w in pynini.shortestdistance(unit, reverse=True)], random.Random(seed)

    @functools.cache
    def moves(state: int) -> list[list[tuple[int, int, int]]]:
        """Arcs grouped by effect, so that one rewrite is as likely as a thousand copies."""
        groups = defaultdict(list)
        for arc in unit.arcs(state):
            groups[arc.nextstate, arc.ilabel == arc.olabel].append((arc.ilabel, arc.olabel, arc.nextstate))
        return list(groups.values())

    for _ in range(count if unit.num_states() else 0):
        state, wander, path = unit.start(), pick.randrange(25), []
        while (len(path) < wander and moves(state)) or to_final[state] > 1:
            choices = [g for g in moves(state) if len(path) < wander or to_final[g[0][2]] < to_final[state]]
            path.append(pick.choice(pick.choice(choices)))
            state = path[-1][2]
        yield [i for i, _, _ in path if i], [o for _, o, _ in path if o]


def same_relation(a: pynini.Fst, b: pynini.Fst, samples: int) -> bool:
    """String pairs drawn from either machine cost the same in both. A sample: it can miss a rare difference."""
    for source in (a, b):
        for upper, lower in sample_paths(source, samples):
            x, y = (cost(chain(upper) @ m @ chain(lower)) for m in (a, b))
            if abs(x - y) > 0.05 + 1e-5 * abs(min(x, y)):
                return False
    return True


def cheapest_outputs(machine: pynini.Fst, given: list[str], got: list[str], samples: int = 100) -> bool:
    """A line out for each line in, and a sample of them are cheapest outputs of a byte machine."""
    if len(given) != len(got):
        return False
    for i in random.Random(0).sample(range(len(got)), min(samples, len(got))):
        lattice = pynini.escape(given[i]) @ machine
        if abs(cost(lattice) - cost(lattice @ pynini.escape(got[i]))) > 0.01:
            return False
    return True
