"""Compares the log weights of g.far with sums over derivations; cdrewrite.rs appends the calls."""

import functools
import itertools
import math

import pynini
from pynini import cross  # noqa: F401

accep = functools.partial(pynini.accep, arc_type="log64")
FAR = pynini.Far("g.far", arc_type="log64")
WORDS = ["".join(w) for n in range(4) for w in itertools.product("abc", repeat=n)] + ["abab"]
SIGMA_STAR = pynini.union("a", "b", "c").closure()
summed = 0


def paths(fst):
    """Each path's labels as text, with its cost. Nothing is merged."""
    found, at = [], fst.paths()
    while not at.done():
        sides = ("".join(chr(x) for x in side if x) for side in (at.ilabels(), at.olabels()))
        found.append((*sides, float(at.weight())))
        at.next()
    return found


def derivations(word, changes, lefts, rights, direction, mode):
    """Each output with its cost, once for each derivation."""
    start, end = "\uf8fe", "\uf8ff"
    flip = (lambda text: text[::-1]) if direction == "rtl" else (lambda text: text)
    if direction == "rtl":
        lefts, rights, start, end = rights, lefts, end, start
    word, lefts, rights = flip(word), tuple(map(flip, lefts)), tuple(map(flip, rights))
    pending = [(0, "", 0.0)]
    while pending:
        at, written, cost = pending.pop()
        if at == len(word):
            yield flip(written), cost
            continue
        behind = start + (word[:at] if direction == "sim" else written)
        live = [
            (at + len(phi), written + flip(psi), cost + more)
            for phi, psi, more in changes
            if word.startswith(flip(phi), at) and behind.endswith(lefts) and (word[at + len(phi) :] + end).startswith(rights)
        ]
        pending += live
        if mode == "opt" or not live:
            pending.append((at + 1, written + word[at], cost))


def sums(outputs):
    costs = {}
    for output, cost in outputs:
        costs.setdefault(output, []).append(cost)
    return {output: min(c) - math.log(sum(math.exp(min(c) - cost) for cost in c)) for output, c in costs.items()}


def compare(name, tau, left, right, direction, mode):
    global summed
    tropical = (pynini.arcmap(fst, map_type="to_std") for fst in (tau, left, right))
    theirs = pynini.cdrewrite(*tropical, SIGMA_STAR, direction, mode)
    ours, changes = FAR[name], paths(tau)
    lefts, rights = ([path[0] for path in paths(side)] for side in (left, right))
    for word in WORDS:
        every = list(derivations(word, changes, lefts, rights, direction, mode))
        wanted = sums(every)
        got = sums(path[1:] for path in paths(accep(word) @ ours))
        assert got.keys() == wanted.keys() == {path[1] for path in paths(word @ theirs)}
        for output, cost in wanted.items():
            is_close = abs(got[output] - cost) <= 2e-6 + 2e-7 * abs(cost)
            assert is_close, f"{name} on {word!r}: wanted {wanted}, got {got}"
        summed += len(every) > len(wanted)
