"""Acceptors of single bytes."""

from collections.abc import Iterable

from rwfst.pynini import Fst, string_map


def any_of(values: Iterable[int]) -> Fst:
    """The acceptor of each byte in `values`."""
    return string_map([f"[{value}]" for value in values], input_token_type="byte", output_token_type="byte").optimize()


def between(first: int, last: int) -> Fst:
    """The acceptor of each byte from `first` to `last`, both included."""
    return any_of(range(first, last + 1))
