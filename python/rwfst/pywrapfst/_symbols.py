"""Symbol tables, and views of those that belong to something else."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import overload

from rwfst import _native
from rwfst._errors import FstOpError
from rwfst.pywrapfst._flags import NO_SYMBOL
from rwfst.pywrapfst._types import Filename


def _checksum(parts: Iterable[bytes]) -> bytes:
    """OpenFst's checksum: the bytes folded into 32 by exclusive or."""
    data = b"".join(parts)
    folded = 0
    for at in range(0, len(data), 32):
        folded ^= int.from_bytes(data[at : at + 32], "little")
    return folded.to_bytes(32, "little")


class SymbolTableView:
    """The names of labels, to be read only."""

    def __init__(self) -> None:
        raise NotImplementedError(f"a {type(self).__name__} comes from a machine; make a SymbolTable instead")

    def _table(self) -> _native.Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name()!r} at {id(self):#x}>"

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return iter(self._table().entries())

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return _read_SymbolTable_from_string, (self.write_to_string(),)

    def available_key(self) -> int:
        """The key that the next new symbol will get."""
        return self._table().next_key()

    def checksum(self) -> bytes:
        """A checksum of the symbols, in the order of their keys."""
        return _checksum(symbol.encode() + b"\0" for _, symbol in sorted(self))

    def labeled_checksum(self) -> bytes:
        """A checksum of the symbols and their keys."""
        return _checksum(f"{symbol}\t{key}".encode() for key, symbol in sorted(self) if key >= 0)

    def copy(self) -> SymbolTable:
        return SymbolTable._of(self._table().copy())

    @overload
    def find(self, key: str) -> int: ...
    @overload
    def find(self, key: int) -> str: ...
    def find(self, key: str | int) -> int | str:
        """The key of a symbol, or else `NO_SYMBOL`; the symbol of a key, or else ""."""
        if isinstance(key, str):
            found = self._table().key(key)
            return NO_SYMBOL if found is None else found
        return self._table().symbol(key) or ""

    def member(self, key: str | int) -> bool:
        """Whether the table has this symbol, or this key."""
        return (self._table().key(key) if isinstance(key, str) else self._table().symbol(key)) is not None

    def get_nth_key(self, pos: int) -> int:
        """The key at this place in the table, or else `NO_SYMBOL`."""
        return self._table().nth_key(pos) if 0 <= pos < self.num_symbols() else NO_SYMBOL

    def name(self) -> str:
        return self._table().name()

    def num_symbols(self) -> int:
        return len(self._table())

    def write(self, source: Filename) -> None:
        """Writes the table in OpenFst's binary format."""
        self._table().write(source)

    def write_text(self, source: Filename, *, sep: str = "\t ") -> None:
        """Writes a line for each symbol, with the first character of `sep` before its key."""
        self._table().write_text(source, sep)

    def write_to_string(self) -> bytes:
        """What `write` would put in a file."""
        return self._table().to_bytes()


class _MutableSymbolTable(SymbolTableView):
    def _change(self, change: Callable[[_native.Table], int | None]) -> int | None:
        return change(self._table())

    def add_symbol(self, symbol: str, key: int = NO_SYMBOL) -> int:
        """Adds `symbol` unless it is there, and returns its key."""
        return self._change(lambda table: table.add(symbol, None if key == NO_SYMBOL else key)) or 0

    def add_table(self, symbols: SymbolTableView) -> None:
        """Adds the symbols that are new, under new keys."""
        for _, symbol in symbols:
            self.add_symbol(symbol)

    def set_name(self, new_name: str) -> None:
        self._change(lambda table: table.set_name(new_name))


class _LiveView(SymbolTableView):
    """Shows whichever table its owner has at the moment."""

    def __init__(self, get: Callable[[], _native.Table | None]) -> None:
        self._get = get

    def _table(self) -> _native.Table:
        table = self._get()
        if table is None:
            raise FstOpError("the symbol table has been removed from its owner")
        return table


class _MutableLiveView(_LiveView, _MutableSymbolTable):
    def __init__(self, get: Callable[[], _native.Table | None], put: Callable[[_native.Table | None], None]) -> None:
        super().__init__(get)
        self._put = put

    def _change(self, change: Callable[[_native.Table], int | None]) -> int | None:
        table = self._table()
        # A table that its owner still held would be copied for each change.
        self._put(None)
        try:
            return change(table)
        finally:
            self._put(table)


class SymbolTable(_MutableSymbolTable):
    """The names of labels."""

    def __init__(self, name: str = "<unspecified>") -> None:
        self._own = _native.Table(name)

    def _table(self) -> _native.Table:
        return self._own

    @classmethod
    def _of(cls, table: _native.Table) -> SymbolTable:
        symbols = cls.__new__(cls)
        symbols._own = table
        return symbols

    @classmethod
    def read(cls, source: Filename) -> SymbolTable:
        """Reads a table in OpenFst's binary format."""
        return cls._of(_native.Table.read(source))

    @classmethod
    def read_text(cls, source: Filename, *, sep: str = "\t ") -> SymbolTable:
        """Reads lines of a symbol and its key, parted by any character of `sep`."""
        return cls._of(_native.Table.read_text(source, sep))

    @classmethod
    def read_fst(cls, source: Filename, input_table: bool) -> SymbolTable:
        """Reads the input or the output table of the machine in a file."""
        return cls._of(_native.Table.read_fst(source, input_table))


def _read_SymbolTable_from_string(state: bytes) -> SymbolTable:
    return SymbolTable._of(_native.Table.from_bytes(state))


def table_of(symbols: SymbolTableView | None) -> _native.Table | None:
    if symbols is not None and not isinstance(symbols, SymbolTableView):
        raise TypeError(f"expected a SymbolTable, not {type(symbols).__name__}")
    return None if symbols is None else symbols._table()


def view_of(get: Callable[[], _native.Table | None]) -> SymbolTableView | None:
    return None if get() is None else _LiveView(get)


def compact_symbol_table(symbols: SymbolTableView) -> SymbolTable:
    """The same symbols in the order of their keys, numbered from 0 without gaps."""
    compact = SymbolTable(symbols.name() + "_compact")
    for _, symbol in sorted(symbols):
        compact.add_symbol(symbol)
    return compact


def merge_symbol_table(lhs: SymbolTableView, rhs: SymbolTableView) -> SymbolTable:
    """The symbols of both tables. Those of `rhs` keep their keys only where `lhs` leaves them free."""
    if set(rhs) <= set(lhs):
        return lhs.copy()
    if set(lhs) <= set(rhs):
        return rhs.copy()
    merged = lhs.copy()
    merged.set_name(f"merge_{lhs.name()}_{rhs.name()}")
    for key, symbol in rhs:
        if not merged.member(key):
            merged.add_symbol(symbol, key)
    merged.add_table(rhs)
    return merged
