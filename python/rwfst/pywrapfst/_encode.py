"""Reading an arc's labels and weight as one label."""

from __future__ import annotations

from rwfst import _native
from rwfst.pywrapfst import _flags as flags
from rwfst.pywrapfst._arcs import Arc
from rwfst.pywrapfst._flags import EncodeMapperFlags, FstProperties
from rwfst.pywrapfst._symbols import SymbolTableView, table_of, view_of
from rwfst.pywrapfst._types import Filename
from rwfst.pywrapfst._weight import WEIGHT_TYPES


class EncodeMapper:
    """Remembers the codes that `encode` gives out, so that `decode` can undo them."""

    def __init__(self, arc_type: str = "standard", encode_labels: bool = False, encode_weights: bool = False) -> None:
        self._codes = _native.Codes(arc_type, bool(encode_labels), bool(encode_weights))

    @classmethod
    def _of(cls, codes: _native.Codes) -> EncodeMapper:
        mapper = cls.__new__(cls)
        mapper._codes = codes
        return mapper

    def __repr__(self) -> str:
        return f"<EncodeMapper at {id(self):#x}>"

    def __call__(self, arc: Arc) -> Arc:
        """The encoded form of `arc`."""
        return Arc._of(self.arc_type(), self._codes.encode_arc(arc._row(self.arc_type())))

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return _read_EncodeMapper_from_string, (self.write_to_string(),)

    def arc_type(self) -> str:
        return self._codes.arc_type()

    def weight_type(self) -> str:
        return WEIGHT_TYPES[self.arc_type()]

    def flags(self) -> EncodeMapperFlags:
        return EncodeMapperFlags(self._codes.flags())

    def properties(self, mask: FstProperties) -> FstProperties:
        """Those of the properties in `mask` that encoding keeps."""
        if flags.ENCODE_LABELS in self.flags():
            mask &= flags.I_LABEL_INVARIANT_PROPERTIES & flags.O_LABEL_INVARIANT_PROPERTIES
        if flags.ENCODE_WEIGHTS in self.flags():
            mask &= flags.I_LABEL_INVARIANT_PROPERTIES & flags.WEIGHT_INVARIANT_PROPERTIES & flags.ADD_SUPERFINAL_PROPERTIES
        return mask

    @classmethod
    def read(cls, source: Filename) -> EncodeMapper:
        return cls._of(_native.Codes.read(source))

    @staticmethod
    def read_from_string(state: bytes) -> EncodeMapper:
        return _read_EncodeMapper_from_string(state)

    def write(self, source: Filename) -> None:
        self._codes.write(source)

    def write_to_string(self) -> bytes:
        return self._codes.to_bytes()

    def input_symbols(self) -> SymbolTableView | None:
        return view_of(lambda: self._codes.symbols("input"))

    def output_symbols(self) -> SymbolTableView | None:
        return view_of(lambda: self._codes.symbols("output"))

    def set_input_symbols(self, symbols: SymbolTableView | None) -> EncodeMapper:
        self._codes.set_symbols("input", table_of(symbols))
        return self

    def set_output_symbols(self, symbols: SymbolTableView | None) -> EncodeMapper:
        self._codes.set_symbols("output", table_of(symbols))
        return self


def _read_EncodeMapper_from_string(state: bytes) -> EncodeMapper:
    return EncodeMapper._of(_native.Codes.from_bytes(state))
