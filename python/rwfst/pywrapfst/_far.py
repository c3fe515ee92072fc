"""Archives of machines."""

from __future__ import annotations

from rwfst import _native
from rwfst._errors import FstOpError
from rwfst.pywrapfst._arcs import _Cursor
from rwfst.pywrapfst._fst import Fst, machine_of, typed
from rwfst.pywrapfst._types import FarType, Filename


class FarReader(_Cursor):
    """A position in one or more archives. Make one with `open`."""

    _archives: list[_native.Archive]
    _entries: list[tuple[str, _native.Archive, int]]
    _first_positions: dict[str, int]

    def __init__(self) -> None:
        raise NotImplementedError("make a FarReader with FarReader.open")

    @classmethod
    def open(cls, *sources: Filename) -> FarReader:
        """Opens archives, whose entries are merged in the order of their keys."""
        reader = cls.__new__(cls)
        reader._archives = [_native.Archive(source) for source in sources]
        reader._entries = [(key, archive, index) for archive in reader._archives for index, key in enumerate(archive.keys())]
        if len(sources) > 1:
            reader._entries.sort(key=lambda entry: entry[0])
        reader._first_positions = {}
        for position, (key, _, _) in enumerate(reader._entries):
            reader._first_positions.setdefault(key, position)
        _Cursor.__init__(reader, len(reader._entries))
        return reader

    def __repr__(self) -> str:
        return f"<{self.far_type()} FarReader at {id(self):#x}>"

    def arc_type(self) -> str:
        if not self._entries:
            return "standard"
        _, archive, index = self._entries[0]
        return archive.get(index)[0].arc_type

    def far_type(self) -> str:
        return self._archives[0].far_type() if self._archives else "default"

    def error(self) -> bool:
        """Always false: what goes wrong raises an exception."""
        return False

    def find(self, key: str) -> bool:
        """Moves to the entry with this key, and says whether there is one. If not, it moves to where that would be."""
        found = self._first_positions.get(key)
        self._position = sum(entry[0] < key for entry in self._entries) if found is None else found
        return found is not None

    def get_key(self) -> str:
        return self._entries[self._here()][0]

    def get_fst(self) -> Fst:
        _, archive, index = self._entries[self._here()]
        return typed(*archive.get(index))

    def __getitem__(self, key: str) -> Fst:
        if not self.find(key):
            raise KeyError(key)
        return self.get_fst()

    def __iter__(self) -> FarReader:
        return self

    def __next__(self) -> tuple[str, Fst]:
        key, archive, index = self._entries[self._step()]
        return key, typed(*archive.get(index))


class FarWriter:
    """An archive that is being written. Make one with `create`. The file appears when the writer is closed or deleted."""

    _writer: _native.ArchiveWriter | None = None
    _arc_type: str
    _far_type: str

    def __init__(self) -> None:
        raise NotImplementedError("make a FarWriter with FarWriter.create")

    @classmethod
    def create(cls, source: Filename, arc_type: str = "standard", far_type: FarType = "default") -> FarWriter:
        writer = cls.__new__(cls)
        writer._arc_type = _native.Machine(arc_type).arc_type
        writer._far_type = "sttable" if far_type == "default" else far_type
        writer._writer = _native.ArchiveWriter(source, writer._far_type)
        return writer

    def __repr__(self) -> str:
        return f"<{self._far_type} FarWriter at {id(self):#x}>"

    def arc_type(self) -> str:
        return self._arc_type

    def far_type(self) -> str:
        return self._far_type

    def error(self) -> bool:
        """Always false: what goes wrong raises an exception."""
        return False

    def add(self, key: str, ifst: Fst) -> None:
        """Adds a machine. Keys must come in ascending order."""
        if self._writer is None:
            raise FstOpError("the archive has been closed")
        if machine_of(ifst).arc_type != self._arc_type:
            raise FstOpError(f"a machine of arc type {ifst.arc_type()!r} does not fit an archive of arc type {self._arc_type!r}")
        self._writer.add(key, ifst._m, ifst.fst_type())

    def __setitem__(self, key: str, fst: Fst) -> None:
        self.add(key, fst)

    def close(self) -> None:
        writer, self._writer = self._writer, None
        if writer is not None:
            writer.finish()

    def __del__(self) -> None:
        self.close()
