"""How strings stand for labels, and the strings of a machine's paths."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Literal

from rwfst import _native
from rwfst._errors import FstArgError
from rwfst.pywrapfst._symbols import SymbolTableView, _LiveView
from rwfst.pywrapfst._weight import Weight

TokenType = SymbolTableView | Literal["byte", "utf8"]

# The token types that `default_token_type` has set, the innermost last. As in Pynini, threads share them.
defaults: list[str | _native.Table] = ["byte"]


def tokens_of(token_type: TokenType | None) -> str | _native.Table:
    """The token type as the extension module takes it."""
    if token_type is None:
        return defaults[-1]
    if isinstance(token_type, SymbolTableView):
        return token_type._table().copy()
    if not isinstance(token_type, str):
        raise TypeError(f"a token type is a str or a SymbolTable, not {type(token_type).__name__}")
    if token_type not in ("byte", "utf8"):
        raise FstArgError(f"unknown token type {token_type!r}: it must be 'byte', 'utf8' or a SymbolTable")
    return token_type


class default_token_type(contextlib.ContextDecorator):
    """Sets the token type of strings that are given none, within a `with` block or a decorated function."""

    def __init__(self, token_type: TokenType) -> None:
        self._token_type = token_type

    def __enter__(self) -> None:
        defaults.append(tokens_of(self._token_type))

    def __exit__(self, *exception: object) -> None:
        defaults.pop()


def escape(data: str) -> str:
    """`data`, with a backslash before each bracket and backslash, so that it compiles to its own characters."""
    return str.replace(data, "\\", "\\\\").replace("[", "\\[").replace("]", "\\]")


def generated_symbols() -> SymbolTableView:
    """The labels that names in brackets, such as "[noun]", have been given in this process."""
    return _LiveView(_native.generated_symbols)


class _StringPathIterator:
    """The paths of a machine without cycles. The methods with plural names run through those that are left."""

    def __init__(self, machine: _native.Machine, input_token_type: TokenType | None, output_token_type: TokenType | None) -> None:
        self._machine = machine.copy()
        self._input_tokens = tokens_of(input_token_type)
        self._output_tokens = tokens_of(output_token_type)
        self.reset()

    def __repr__(self) -> str:
        return f"<_StringPathIterator at {id(self):#x}>"

    def reset(self) -> None:
        self._paths = _native.Paths(self._machine)
        self.next()

    def next(self) -> None:
        path = self._paths.advance()
        self._done = path is None
        self._ilabels, self._olabels, self._cost = path or ([], [], 0.0)

    def done(self) -> bool:
        return self._done

    def error(self) -> bool:
        """Always false: what goes wrong raises an exception."""
        return False

    def ilabels(self) -> list[int]:
        """The input label of each arc of this path, epsilons included."""
        return list(self._ilabels)

    def olabels(self) -> list[int]:
        """The output label of each arc of this path, epsilons included."""
        return list(self._olabels)

    def istring(self) -> str:
        return _native.spell(self._ilabels, self._input_tokens)

    def ostring(self) -> str:
        return _native.spell(self._olabels, self._output_tokens)

    def weight(self) -> Weight:
        return Weight._of(self._machine.arc_type, self._cost)

    def _rest(self) -> Iterator[None]:
        while not self._done:
            yield
            self.next()

    def istrings(self) -> Iterator[str]:
        return (self.istring() for _ in self._rest())

    def ostrings(self) -> Iterator[str]:
        return (self.ostring() for _ in self._rest())

    def weights(self) -> Iterator[Weight]:
        return (self.weight() for _ in self._rest())

    def items(self) -> Iterator[tuple[str, str, Weight]]:
        return ((self.istring(), self.ostring(), self.weight()) for _ in self._rest())
