"""Applying the rules of an archive one after another."""

from __future__ import annotations

from collections.abc import Iterable

from rwfst.pynini import Far, Fst, FstLike, TokenType
from rwfst.pynini.lib import rewrite


class Error(Exception):
    """A rule is missing."""


class RuleCascade:
    """Rules from an archive. Its methods are those of `rewrite`, over the rules that `set_rules` names."""

    def __init__(self, far_path: str) -> None:
        self.far = Far(far_path, "r")
        self.rules: list[Fst] = []

    def set_rules(self, rules: Iterable[str]) -> None:
        """Chooses the rules by their keys, in the order in which they apply."""
        chosen = []
        for key in rules:
            if not self.far.find(key):
                raise Error(f"Cannot find rule: {key}")
            chosen.append(self.far.get_fst().arcsort())
        self.rules = chosen

    def _lattice(self, string: FstLike, token_type: TokenType | None) -> Fst:
        if not self.rules:
            raise Error("No rules requested")
        lattice = rewrite.rewrite_lattice(string, self.rules[0], token_type)
        for rule in self.rules[1:]:
            lattice = rewrite.rewrite_lattice(lattice, rule)
        return lattice

    def matches(
        self, istring: FstLike, ostring: FstLike, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None
    ) -> bool:
        """Whether the rules can make `ostring` of `istring`."""
        return rewrite._holds(self._lattice(istring, input_token_type), ostring, output_token_type)

    def rewrites(
        self, string: FstLike, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None, state_multiplier: int = 4
    ) -> list[str]:
        """All outputs, each once."""
        dfa = rewrite.lattice_to_dfa(self._lattice(string, input_token_type), False, state_multiplier)
        return rewrite.lattice_to_strings(dfa, output_token_type)

    def top_rewrites(
        self, string: FstLike, nshortest: int, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None
    ) -> list[str]:
        """The `nshortest` cheapest outputs."""
        cheapest = rewrite.lattice_to_nshortest(self._lattice(string, input_token_type), nshortest)
        return rewrite.lattice_to_strings(cheapest, output_token_type)

    def top_rewrite(self, string: FstLike, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None) -> str:
        """One of the cheapest outputs."""
        return rewrite.lattice_to_top_string(self._lattice(string, input_token_type), output_token_type)

    def one_top_rewrite(
        self, string: FstLike, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None, state_multiplier: int = 4
    ) -> str:
        """The cheapest output. Raises `rewrite.Error` if two are as cheap."""
        dfa = rewrite.lattice_to_dfa(self._lattice(string, input_token_type), True, state_multiplier)
        return rewrite.lattice_to_one_top_string(dfa, output_token_type)

    def optimal_rewrites(
        self, string: FstLike, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None, state_multiplier: int = 4
    ) -> list[str]:
        """All outputs that are as cheap as the cheapest."""
        dfa = rewrite.lattice_to_dfa(self._lattice(string, input_token_type), True, state_multiplier)
        return rewrite.lattice_to_strings(dfa, output_token_type)
