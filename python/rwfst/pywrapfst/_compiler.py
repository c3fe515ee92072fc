"""Machines from AT&T text."""

from __future__ import annotations

from rwfst import _native
from rwfst.pywrapfst._fst import Fst, typed
from rwfst.pywrapfst._symbols import SymbolTable, table_of


class Compiler:
    """Collects lines of AT&T text, as by `print(line, file=compiler)`. The arguments are `fstcompile`'s flags."""

    def __init__(
        self,
        fst_type: str = "vector",
        arc_type: str = "standard",
        isymbols: SymbolTable | None = None,
        osymbols: SymbolTable | None = None,
        ssymbols: SymbolTable | None = None,
        acceptor: bool = False,
        keep_isymbols: bool = False,
        keep_osymbols: bool = False,
        keep_state_numbering: bool = False,
    ) -> None:
        self._fst_type = fst_type
        self._arc_type = arc_type
        self._tables = (table_of(isymbols), table_of(osymbols), table_of(ssymbols))
        self._acceptor = bool(acceptor)
        self._keep = (bool(keep_isymbols), bool(keep_osymbols), bool(keep_state_numbering))
        self._lines: list[str] = []

    def write(self, expression: str) -> None:
        """Adds one or more lines."""
        self._lines += expression.removesuffix("\n").split("\n") if expression.strip() else []

    def compile(self) -> Fst:
        """The machine of the lines so far, which are then forgotten."""
        text, self._lines = "\n".join(self._lines), []
        return typed(_native.compile_text(text, self._arc_type, self._tables, self._acceptor, self._keep), _native.layout(self._fst_type))
