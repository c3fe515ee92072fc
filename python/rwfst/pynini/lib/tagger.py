"""Marking the matches of an acceptor in a text."""

from rwfst.pynini import FstLike, cdrewrite
from rwfst.pynini.lib import pynutil, rewrite


class Error(Exception):
    """The error of this module."""


class Tagger:
    """Puts XML tags named `tag_label` around what `matcher` accepts. `sigma_star` must hold the text and the tags."""

    LTAG_TEMPLATE = "<{}>"
    RTAG_TEMPLATE = "</{}>"

    def __init__(self, tag_label: str, matcher: FstLike, sigma_star: FstLike) -> None:
        opening, closing = (pynutil.insert(template.format(tag_label)) for template in (self.LTAG_TEMPLATE, self.RTAG_TEMPLATE))
        self._tagger = cdrewrite(opening + matcher + closing, "", "", sigma_star).optimize()

    def tag(self, string: FstLike) -> str:
        """`string` with its matches tagged."""
        return rewrite.one_top_rewrite(string, self._tagger)
