"""The API of OpenFst's Python module `pywrapfst`, on rwfst's algorithms."""

# ruff: noqa: F401, F403

from rwfst._errors import FstArgError, FstBadWeightError, FstError, FstIndexError, FstIOError, FstOpError
from rwfst.pywrapfst._arcs import Arc, _ArcIterator, _MutableArcIterator, _StateIterator
from rwfst.pywrapfst._compiler import Compiler
from rwfst.pywrapfst._encode import EncodeMapper, _read_EncodeMapper_from_string
from rwfst.pywrapfst._far import FarReader, FarWriter
from rwfst.pywrapfst._flags import *
from rwfst.pywrapfst._fst import Fst, MutableFst, VectorFst, _read_Fst_from_string
from rwfst.pywrapfst._operations import (
    arcmap, compose, convert, determinize, difference, disambiguate, epsnormalize, equal, equivalent, intersect, isomorphic, prune, push,
    randequivalent, randgen, replace, reverse, shortestdistance, shortestpath, statemap, synchronize,
)  # fmt: skip
from rwfst.pywrapfst._symbols import SymbolTable, SymbolTableView, _read_SymbolTable_from_string, compact_symbol_table, merge_symbol_table
from rwfst.pywrapfst._types import (
    ArcMapType, ClosureType, ComposeFilter, DeterminizeType, DrawFloatFormat, EpsNormalizeType, FarType, ProjectType, QueueType,
    RandArcSelection, ReplaceLabelType, ReweightType, SortType, StateMapType,
)  # fmt: skip
from rwfst.pywrapfst._weight import Weight, WeightLike, divide, plus, power, times
