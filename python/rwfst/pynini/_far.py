"""Archives, opened like files."""

from __future__ import annotations

import io
import os
from typing import Literal

from rwfst._errors import FstArgError
from rwfst.pynini._fst import Fst
from rwfst.pywrapfst import FarReader, FarType, FarWriter
from rwfst.pywrapfst._types import Filename

FarFileMode = Literal["r", "w"]


class Far:
    """An archive of machines by key, open for reading ("r") or for writing ("w")."""

    def __init__(self, filename: Filename, mode: FarFileMode = "r", arc_type: str = "standard", far_type: FarType = "default") -> None:
        if mode[:1] not in ("r", "w"):
            raise FstArgError(f"unknown mode {mode!r}: it must be 'r' or 'w'")
        self._name = os.fspath(filename)
        self._file: FarReader | FarWriter | None = FarReader.open(filename) if mode[0] == "r" else FarWriter.create(filename, arc_type, far_type)

    def __repr__(self) -> str:
        return f"<{'closed' if self.closed() else self.far_type()} Far {self._name}, mode {self.mode()!r} at {id(self):#x}>"

    def _open(self) -> FarReader | FarWriter:
        if self._file is None:
            raise ValueError(f"the archive {self._name} has been closed")
        return self._file

    def _reader(self) -> FarReader:
        file = self._open()
        if not isinstance(file, FarReader):
            raise io.UnsupportedOperation("not readable")
        return file

    def name(self) -> str:
        return self._name

    def mode(self) -> str:
        """One of "r", "w" and, once it is closed, "c"."""
        return "c" if self._file is None else "r" if isinstance(self._file, FarReader) else "w"

    def closed(self) -> bool:
        return self._file is None

    def error(self) -> bool:
        """Always false: what goes wrong raises an exception."""
        return False

    def arc_type(self) -> str:
        return self._open().arc_type()

    def far_type(self) -> str:
        return self._open().far_type()

    def done(self) -> bool:
        return self._reader().done()

    def find(self, key: str) -> bool:
        """Moves to the entry with this key, and says whether there is one."""
        return self._reader().find(key)

    def get_key(self) -> str:
        return self._reader().get_key()

    def get_fst(self) -> Fst:
        return Fst.from_pywrapfst(self._reader().get_fst())

    def next(self) -> None:
        self._reader().next()

    def reset(self) -> None:
        self._reader().reset()

    def __getitem__(self, key: str) -> Fst:
        return Fst.from_pywrapfst(self._reader()[key])

    def __iter__(self) -> Far:
        return self

    def __next__(self) -> tuple[str, Fst]:
        key, fst = next(self._reader())
        return key, Fst.from_pywrapfst(fst)

    def add(self, key: str, fst: Fst) -> None:
        """Adds a machine. Keys must come in ascending order."""
        file = self._open()
        if not isinstance(file, FarWriter):
            raise io.UnsupportedOperation("not writable")
        file.add(key, fst)

    def __setitem__(self, key: str, fst: Fst) -> None:
        self.add(key, fst)

    def close(self) -> None:
        file, self._file = self._file, None
        if isinstance(file, FarWriter):
            file.close()

    def __enter__(self) -> Far:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
