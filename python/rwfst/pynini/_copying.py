"""The functions of `pywrapfst` and the methods of `Fst`, as functions that take strings too and change no operand."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from rwfst import pywrapfst
from rwfst.pynini._fst import Fst, FstLike, made, operand, operands

P = ParamSpec("P")
R = TypeVar("R")


def _of_one(function: Callable[Concatenate[Fst, P], pywrapfst.Fst]) -> Callable[Concatenate[FstLike, P], Fst]:
    @functools.wraps(function)
    def on_copy(fst: FstLike, *args: P.args, **kwargs: P.kwargs) -> Fst:
        # Each of these replaces the machine of the handle that it is given, and leaves the old machine alone.
        return made(function(made(operand(fst)), *args, **kwargs)._m.copy())

    return _keep_name(on_copy, function)


def _of_two(function: Callable[Concatenate[Fst, Fst, P], R]) -> Callable[Concatenate[FstLike, FstLike, P], R]:
    @functools.wraps(function)
    def on_machines(fst1: FstLike, fst2: FstLike, *args: P.args, **kwargs: P.kwargs) -> R:
        left, right = operands(fst1, fst2)
        return function(made(left), made(right), *args, **kwargs)

    return _keep_name(on_machines, function)


def _keep_name(wrapper: Callable[..., R], function: Callable[..., object]) -> Callable[..., R]:
    """Lets pickle find `wrapper` here, so that it can be sent to another process."""
    wrapper.__module__, wrapper.__qualname__ = __name__, function.__name__
    return wrapper


arcmap = _of_one(pywrapfst.arcmap)
determinize = _of_one(pywrapfst.determinize)
disambiguate = _of_one(pywrapfst.disambiguate)
epsnormalize = _of_one(pywrapfst.epsnormalize)
prune = _of_one(pywrapfst.prune)
push = _of_one(pywrapfst.push)
randgen = _of_one(pywrapfst.randgen)
reverse = _of_one(pywrapfst.reverse)
shortestpath = _of_one(pywrapfst.shortestpath)
statemap = _of_one(pywrapfst.statemap)
synchronize = _of_one(pywrapfst.synchronize)

arcsort = _of_one(Fst.arcsort)
closure = _of_one(Fst.closure)
connect = _of_one(Fst.connect)
decode = _of_one(Fst.decode)
encode = _of_one(Fst.encode)
invert = _of_one(Fst.invert)
minimize = _of_one(Fst.minimize)
optimize = _of_one(Fst.optimize)
project = _of_one(Fst.project)
relabel_pairs = _of_one(Fst.relabel_pairs)
relabel_tables = _of_one(Fst.relabel_tables)
reweight = _of_one(Fst.reweight)
rmepsilon = _of_one(Fst.rmepsilon)
topsort = _of_one(Fst.topsort)

equal = _of_two(pywrapfst.equal)
equivalent = _of_two(pywrapfst.equivalent)
isomorphic = _of_two(pywrapfst.isomorphic)
randequivalent = _of_two(pywrapfst.randequivalent)


def intersect(fst1: FstLike, fst2: FstLike, compose_filter: pywrapfst.ComposeFilter = "auto", connect: bool = True) -> Fst:
    """The strings that both acceptors accept."""
    left, right = operands(fst1, fst2)
    return made(left.intersect(right, compose_filter, bool(connect)))


def shortestdistance(
    ifst: FstLike,
    delta: float = pywrapfst._types.SHORTEST_DELTA,
    nstate: int = pywrapfst.NO_STATE_ID,
    queue_type: pywrapfst.QueueType = "auto",
    reverse: bool = False,
) -> list[pywrapfst.Weight]:
    """For each state, the sum of the paths to it from the start (or from the state `nstate`); with `reverse`, from it to the end.

    The highest states are left out if they have no path.
    """
    return pywrapfst.shortestdistance(made(operand(ifst)), delta, nstate, queue_type, reverse)
