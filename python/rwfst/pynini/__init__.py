"""The API of Pynini 2.1.7, on rwfst's algorithms: `import rwfst.pynini as pynini`."""

# ruff: noqa: F401, F403

from rwfst._errors import FstArgError, FstBadWeightError, FstIndexError, FstIOError, FstOpError, FstStringCompilationError
from rwfst.pynini._copying import (
    arcmap, arcsort, closure, connect, decode, determinize, disambiguate, encode, epsnormalize, equal, equivalent, intersect, invert,
    isomorphic, minimize, optimize, project, prune, push, randequivalent, randgen, relabel_pairs, relabel_tables, reverse, reweight,
    rmepsilon, shortestdistance, shortestpath, statemap, synchronize, topsort,
)  # fmt: skip
from rwfst.pynini._far import Far, FarFileMode
from rwfst.pynini._fst import Fst, FstLike, _read_from_string
from rwfst.pynini._operations import (
    CDRewriteDirection, CDRewriteMode, accep, cdrewrite, compose, concat, cross, difference, leniently_compose, replace, string_file,
    string_map, union,
)  # fmt: skip
from rwfst.pynini._pushdown import (
    MPdtParentheses, PdtParentheses, mpdt_compose, mpdt_expand, mpdt_reverse, pdt_compose, pdt_expand, pdt_replace, pdt_reverse,
    pdt_shortestpath,
)  # fmt: skip
from rwfst.pynini._strings import TokenType, _StringPathIterator, default_token_type, escape, generated_symbols
from rwfst.pywrapfst import (
    Arc, ArcMapType, ComposeFilter, DeterminizeType, EncodeMapper, EpsNormalizeType, FarType, ProjectType, QueueType, RandArcSelection,
    ReplaceLabelType, ReweightType, SortType, StateMapType, SymbolTable, SymbolTableView, Weight, WeightLike, _ArcIterator,
    _MutableArcIterator, _StateIterator, compact_symbol_table, divide, merge_symbol_table, plus, power, times,
)  # fmt: skip
from rwfst.pywrapfst._flags import *

#: The version of Pynini whose API this is.
__version__ = "2.1.7"
