"""The functions that grammars are made of."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from rwfst import _native, pywrapfst
from rwfst.pynini._fst import Fst, FstLike, made, operand, operands
from rwfst.pynini._strings import TokenType, tokens_of
from rwfst.pywrapfst._types import ComposeFilter, Filename, ReplaceLabelType
from rwfst.pywrapfst._weight import WeightLike, cost_of

CDRewriteDirection = Literal["ltr", "rtl", "sim"]
CDRewriteMode = Literal["obl", "opt"]


def accep(astring: str, weight: WeightLike | None = None, arc_type: str = "standard", token_type: TokenType | None = None) -> Fst:
    """The acceptor of one string. In it, "[65]" is a label by number and "[name]" a generated symbol."""
    return made(_native.accep(astring, cost_of(weight, arc_type), arc_type, tokens_of(token_type)))


def cross(fst1: FstLike, fst2: FstLike) -> Fst:
    """Maps each string that `fst1` reads to each that `fst2` writes."""
    left, right = operands(fst1, fst2)
    return made(left.cross(right))


def concat(fst1: FstLike, fst2: FstLike) -> Fst:
    """One after the other."""
    left, right = operands(fst1, fst2)
    return made(left.concat(right))


def union(*fsts: FstLike) -> Fst:
    """Any of one or more machines."""
    if not fsts:
        raise ValueError("union needs at least one machine or string")
    return made(operand(fsts[0])).union(*fsts[1:])


def compose(fst1: FstLike, fst2: FstLike, compose_filter: ComposeFilter = "auto", connect: bool = True) -> Fst:
    """Feeds what `fst1` writes to `fst2`."""
    left, right = operands(fst1, fst2)
    return made(left.compose(right, compose_filter, bool(connect)))


def difference(fst1: FstLike, fst2: FstLike, compose_filter: ComposeFilter = "auto", connect: bool = True) -> Fst:
    """The strings of the acceptor `fst1` that the unweighted acceptor `fst2` does not accept."""
    left, right = operands(fst1, fst2)
    return made(left.difference(right, compose_filter, bool(connect)))


def leniently_compose(mu: FstLike, nu: FstLike, sigma_star: FstLike, compose_filter: ComposeFilter = "auto", connect: bool = True) -> Fst:
    """`mu @ nu` for the inputs that it has an output for, and `mu` alone for the other strings of `sigma_star`."""
    left, right = operands(mu, nu)
    return made(left.leniently_compose(right, operand(sigma_star, left.arc_type), compose_filter, bool(connect)))


def cdrewrite(
    tau: FstLike,
    l: FstLike,  # noqa: E741
    r: FstLike,
    sigma_star: FstLike,
    direction: CDRewriteDirection = "ltr",
    mode: CDRewriteMode = "obl",
) -> Fst:
    """The rule that applies `tau` between `l` and `r`, to the strings of `sigma_star`. "[BOS]" and "[EOS]" match the edges."""
    alphabet = operand(sigma_star)
    change, left, right = (operand(part, alphabet.arc_type) for part in (tau, l, r))
    return made(change.cdrewrite(left, right, alphabet, direction, mode))


def replace(
    pairs: Iterable[tuple[int, FstLike]],
    call_arc_labeling: ReplaceLabelType = "input",
    return_arc_labeling: ReplaceLabelType = "neither",
    epsilon_on_replace: bool = False,
    return_label: int = 0,
) -> Fst:
    """The first machine, with each arc that writes the label of a pair replaced by the machine of that pair."""
    machines = [(label, made(operand(fst))) for label, fst in pairs]
    return made(pywrapfst.replace(machines, call_arc_labeling, return_arc_labeling, epsilon_on_replace, return_label)._m)


def string_map(
    lines: Iterable[str | Iterable[str]],
    arc_type: str = "standard",
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
) -> Fst:
    """The union of rows. Each is a string, or an input and an output, which a weight in a string may follow."""
    rows = [[line] if isinstance(line, str) else list(line) for line in lines]
    return made(_native.string_map(rows, arc_type, tokens_of(input_token_type), tokens_of(output_token_type)))


def string_file(
    filename: Filename, arc_type: str = "standard", input_token_type: TokenType | None = None, output_token_type: TokenType | None = None
) -> Fst:
    """`string_map` of a file with tabs between its columns, in which # starts a comment."""
    return made(_native.string_file(filename, arc_type, tokens_of(input_token_type), tokens_of(output_token_type)))
