"""The package's own API: compile or load a machine, and rewrite text with it."""

from __future__ import annotations

import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from rwfst import _native
from rwfst._errors import FstArgError, GrammarWarning, RewriteError
from rwfst._notebook import svg

if TYPE_CHECKING:
    from rwfst import pynini, pywrapfst

Filename = str | os.PathLike[str]

# Enough strings to pay for starting threads, and few enough to hold in memory.
BATCH = 8192


class Transducer:
    """A machine that rewrites text. It never changes, and threads may share it.

    Get one from `compile_rules`, `compile_thrax` or `load`, or make one of an `Fst` of `rwfst.pynini`.
    Labels stand for the symbols of the machine's table, or else for bytes; `token_type` overrides that.
    """

    def __init__(self, fst: pywrapfst.Fst, token_type: Literal["byte", "utf8"] | None = None) -> None:
        self._machine = fst._m.copy()
        self._generated: _native.Table | None = _native.generated_symbols()
        self._token_type: str | None = token_type
        self._name = "the machine"

    @classmethod
    def _of(cls, name: str, machine: _native.Machine, generated: _native.Table | None, token_type: str | None) -> Transducer:
        transducer = cls.__new__(cls)
        transducer._name, transducer._machine, transducer._generated, transducer._token_type = name, machine, generated, token_type
        return transducer

    @cached_property
    def _rewriter(self) -> _native.Rewriter:
        return _native.Rewriter(self._name, self._machine, self._generated, self._token_type)

    def rewrite(self, text: str) -> str:
        """The cheapest output for `text`. Raises `RewriteError` if there is none."""
        return self._rewriter.rewrite(text)

    __call__ = rewrite

    def nbest(self, text: str, n: int) -> list[tuple[str, float]]:
        """The `n` cheapest outputs with their costs, cheapest first. Raises `RewriteError` if there is none."""
        return self._rewriter.nbest(text, n)

    def rewrite_all(self, texts: Iterable[str], *, otherwise: Callable[[str], str] | None = None, threads: int = 0) -> Iterator[str]:
        """The cheapest output for each of `texts`, in order, found on `threads` threads or by default on all cores.

        A text without output raises `RewriteError` in its turn, unless `otherwise` is there to give one.
        """
        if isinstance(texts, str):
            raise TypeError("rewrite_all takes many strings; for one, use rewrite")
        rest = iter(texts)
        while batch := list(itertools.islice(rest, BATCH)):
            for text, output in zip(batch, self._rewriter.rewrite_batch(batch, threads), strict=True):
                yield output if output is not None else (otherwise or self.rewrite)(text)

    def accepts(self, text: str) -> bool:
        """Whether there is an output for `text`."""
        try:
            self.rewrite(text)
        except RewriteError:
            return False
        return True

    def inverse(self) -> Transducer:
        """The machine that goes from outputs to inputs."""
        return self._of(self._name, self._machine.invert(), self._generated, self._token_type)

    def to_pynini(self) -> pynini.Fst:
        """The machine as an `Fst` of `rwfst.pynini`."""
        from rwfst import pynini

        return pynini.Fst._of(self._machine.copy())

    def write(self, path: Filename) -> None:
        """Writes the machine in OpenFst's binary format."""
        self._machine.write(path, "vector")

    def __repr__(self) -> str:
        return f"<Transducer {self._name!r} of {self._machine.num_states()} states>"

    def _repr_svg_(self) -> str | None:
        return svg(self._machine)

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        generated = None if self._generated is None else self._generated.to_bytes()
        return _unpickle, (self._name, self._machine.to_bytes("vector"), generated, self._token_type)


def _unpickle(name: str, machine: bytes, generated: bytes | None, token_type: str | None) -> Transducer:
    return Transducer._of(name, _native.from_bytes(machine)[0], None if generated is None else _native.Table.from_bytes(generated), token_type)


def _collect(found: _native.Found, token_type: str | None = None) -> dict[str, Transducer]:
    machines, generated, complaints = found
    for complaint in complaints:
        warnings.warn(complaint, GrammarWarning, stacklevel=3)
    return {name: Transducer._of(name, machine, generated, token_type) for name, machine in machines}


def compile_rules(text: str, *, name: str = "<rules>", arc_type: str = "standard") -> Transducer:
    """Compiles a grammar in the `.rules` language. Messages call it `name`, and what it includes is found from there."""
    return _collect(_native.compile_rules(name, text, arc_type))[name]


def compile_thrax(text: str, *, name: str = "<grammar>", arc_type: str = "standard", indir: Filename = "") -> dict[str, Transducer]:
    """Compiles a Thrax grammar, and returns what it exports, by name. Its paths start from the folder `indir`."""
    return _collect(_native.compile_thrax(name, text, arc_type, indir))


def _read(path: Filename, arc_type: str, indir: Filename) -> _native.Found:
    name = os.fspath(path)
    if name.lower().endswith(".rules"):
        return _native.compile_rules(name, None, arc_type)
    if name.lower().endswith(".grm"):
        return _native.compile_thrax(name, None, arc_type, indir)
    return _native.load(name)


def load_all(
    path: Filename, *, token_type: Literal["byte", "utf8"] | None = None, arc_type: str = "standard", indir: Filename = ""
) -> dict[str, Transducer]:
    """The machines of a file, by name. See `load` for the kinds of file."""
    return _collect(_read(path, arc_type, indir), token_type)


def load(
    path: Filename, key: str | None = None, *, token_type: Literal["byte", "utf8"] | None = None, arc_type: str = "standard", indir: Filename = ""
) -> Transducer:
    """The machine in a file: a `.rules` or `.grm` grammar, which is compiled, or any machine or archive that the tools read.

    Where there are several, `key` names one. `arc_type` and `indir` are for grammars.
    """
    machines = _collect(_read(path, arc_type, indir), token_type)
    if key is None and len(machines) == 1:
        return next(iter(machines.values()))
    if key not in machines:
        problem = "give the key of one machine" if key is None else f"no machine has the key {key!r}"
        raise FstArgError(f"{os.fspath(path)}: {problem}; the keys are: {', '.join(machines) or 'none'}")
    return machines[key]
