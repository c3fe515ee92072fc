"""Compiles weighted rewrite rules into finite-state transducers, and applies them to text.

`rwfst.pynini` and `rwfst.pywrapfst` offer the same algorithms under the names of Pynini and OpenFst.
"""

from rwfst._errors import Error, GrammarError, GrammarWarning, RewriteError
from rwfst._native import __version__, set_max_states
from rwfst._transducer import Transducer, compile_rules, compile_thrax, load, load_all

__all__ = [
    "Error",
    "GrammarError",
    "GrammarWarning",
    "RewriteError",
    "Transducer",
    "__version__",
    "compile_rules",
    "compile_thrax",
    "load",
    "load_all",
    "set_max_states",
]
