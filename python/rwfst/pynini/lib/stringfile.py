"""Writing the files that `string_file` reads."""

import logging
from collections.abc import Iterable
from typing import IO

from rwfst import pynini


def escape(string: str) -> str:
    """`string` as a cell in which no bracket, backslash or # has a special meaning."""
    return pynini.escape(string).replace("#", "\\#")


def writeline(file: IO[str], line: Iterable[str]) -> None:
    """Writes a row of one to three cells. Any other row is written too, and logged as an error."""
    cells = [escape(cell) for cell in line]
    if not 1 <= len(cells) <= 3:
        logging.error("a row of a string file has one to three cells, and this has %d: %r", len(cells), cells)
    file.write("\t".join(cells) + "\n")


def writelines(file: IO[str], lines: Iterable[Iterable[str]]) -> None:
    """Writes each row, as `writeline` does."""
    for line in lines:
        writeline(file, line)
