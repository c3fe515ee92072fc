"""Applying a rule to a string.

A lattice is the acceptor of all that a rule makes of one input. The functions at the top work on
lattices, and those below them go from a string to strings.
"""

from __future__ import annotations

import itertools
import logging

from rwfst.pynini import NO_STATE_ID, Fst, FstLike, TokenType, Weight, accep, compose, determinize, intersect, shortestpath


class Error(Exception):
    """A rule gives no output, or more than the one that was asked for."""


def _acceptor(string: FstLike, arc_type: str, token_type: TokenType | None) -> Fst:
    return string if isinstance(string, Fst) else accep(string, arc_type=arc_type, token_type=token_type)


def rewrite_lattice(string: FstLike, rule: Fst, token_type: TokenType | None = None) -> Fst:
    """The acceptor, without epsilons, of what `rule` makes of `string`. Raises `Error` if that is nothing."""
    arc_type = rule.arc_type() if isinstance(rule, Fst) else "standard"
    lattice = compose(_acceptor(string, arc_type, token_type), rule, compose_filter="alt_sequence")
    if lattice.start() == NO_STATE_ID:
        why = lattice._m.why_empty()
        raise Error(f"Composition failure: {why}" if why else "Composition failure")
    return lattice.project("output").rmepsilon()


def lattice_to_dfa(lattice: Fst, optimal_only: bool, state_multiplier: int = 4) -> Fst:
    """Determinizes `lattice`, keeping only the cheapest strings if `optimal_only`.

    The result has at most `state_multiplier` times as many states, and 256 more. A warning is logged
    if it gets that far, since strings may then be missing.
    """
    limit = 256 + state_multiplier * lattice.num_states()
    dfa = determinize(lattice, nstate=limit, weight=Weight.one(lattice.weight_type()) if optimal_only else None)
    if dfa.num_states() == limit:
        logging.warning("the lattice was cut off at %d states; a higher state_multiplier keeps more of it", limit)
    return dfa


def lattice_to_nshortest(lattice: Fst, nshortest: int) -> Fst:
    """The acceptor of the `nshortest` cheapest strings of `lattice`."""
    return shortestpath(lattice, nshortest=nshortest, unique=True)


def lattice_to_top_string(lattice: Fst, token_type: TokenType | None = None) -> str:
    """One of the cheapest strings of `lattice`."""
    return shortestpath(lattice).string(token_type)


def lattice_to_strings(lattice: Fst, token_type: TokenType | None = None) -> list[str]:
    """The string of each path of `lattice`, which must have no cycle."""
    return list(lattice.paths(output_token_type=token_type).ostrings())


def lattice_to_one_top_string(lattice: Fst, token_type: TokenType | None = None) -> str:
    """The only string of `lattice`, as `lattice_to_dfa` prunes it. Raises `Error` if there are more."""
    strings = list(itertools.islice(lattice.paths(output_token_type=token_type).ostrings(), 2))
    if len(strings) > 1:
        raise Error(f"Multiple top rewrites found: {strings[0]!r} and {strings[1]!r}")
    return strings[0] if strings else ""


def _holds(lattice: Fst, string: FstLike, token_type: TokenType | None) -> bool:
    return intersect(lattice, _acceptor(string, lattice.arc_type(), token_type)).start() != NO_STATE_ID


def matches(
    istring: FstLike, ostring: FstLike, rule: Fst, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None
) -> bool:
    """Whether `rule` can make `ostring` of `istring`. Raises `Error` if it makes nothing of it."""
    return _holds(rewrite_lattice(istring, rule, input_token_type), ostring, output_token_type)


def rewrites(
    string: FstLike, rule: Fst, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None, state_multiplier: int = 4
) -> list[str]:
    """All outputs, each once."""
    return lattice_to_strings(lattice_to_dfa(rewrite_lattice(string, rule, input_token_type), False, state_multiplier), output_token_type)


def top_rewrites(
    string: FstLike, rule: Fst, nshortest: int, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None
) -> list[str]:
    """The `nshortest` cheapest outputs."""
    return lattice_to_strings(lattice_to_nshortest(rewrite_lattice(string, rule, input_token_type), nshortest), output_token_type)


def top_rewrite(string: FstLike, rule: Fst, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None) -> str:
    """One of the cheapest outputs."""
    return lattice_to_top_string(rewrite_lattice(string, rule, input_token_type), output_token_type)


def one_top_rewrite(
    string: FstLike, rule: Fst, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None, state_multiplier: int = 4
) -> str:
    """The cheapest output. Raises `Error` if two are as cheap."""
    return lattice_to_one_top_string(lattice_to_dfa(rewrite_lattice(string, rule, input_token_type), True, state_multiplier), output_token_type)


def optimal_rewrites(
    string: FstLike, rule: Fst, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None, state_multiplier: int = 4
) -> list[str]:
    """All outputs that are as cheap as the cheapest."""
    return lattice_to_strings(lattice_to_dfa(rewrite_lattice(string, rule, input_token_type), True, state_multiplier), output_token_type)
