"""Pynini's pushdown transducers, which rwfst does not have. The names exist, so that a program can import them."""

from typing import NoReturn


def _refuse(*args: object, **kwargs: object) -> NoReturn:
    raise NotImplementedError("pushdown transducers are not supported; `replace` expands a grammar without recursion")


class PdtParentheses:
    """Not supported."""

    __init__ = _refuse
    read = staticmethod(_refuse)


class MPdtParentheses(PdtParentheses):
    """Not supported."""


pdt_compose = pdt_expand = pdt_replace = pdt_reverse = pdt_shortestpath = _refuse
mpdt_compose = mpdt_expand = mpdt_reverse = _refuse
