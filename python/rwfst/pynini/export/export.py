"""Collecting machines by name, in any order, for an archive."""

from __future__ import annotations

import os

from rwfst.pynini import Far, FarType, Fst


class Exporter:
    """Takes machines as a dictionary does, and writes them to `filename` when it is closed."""

    def __init__(self, filename: str | os.PathLike[str], arc_type: str = "standard", far_type: FarType = "default") -> None:
        self._filename = filename
        self._arc_type = arc_type
        self._far_type = far_type
        self._fsts: dict[str, Fst] = {}

    def __setitem__(self, name: str, fst: Fst) -> None:
        self._fsts[name] = fst

    def close(self) -> None:
        """Writes the archive."""
        with Far(self._filename, "w", self._arc_type, self._far_type) as far:
            for name in sorted(self._fsts):
                far[name] = self._fsts[name]
