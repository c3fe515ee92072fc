"""The names of the choices that functions take, for annotations."""

import os
from typing import Literal

Filename = str | os.PathLike[str]

ArcMapType = Literal[
    "identity", "input_epsilon", "invert", "output_epsilon", "plus", "power", "quantize", "rmweight", "superfinal", "times",
    "to_log", "to_log64", "to_std", "to_standard",
]  # fmt: skip
ClosureType = Literal["star", "plus"]
ComposeFilter = Literal["alt_sequence", "auto", "match", "no_match", "null", "sequence", "trivial"]
DeterminizeType = Literal["functional", "nonfunctional", "disambiguate"]
DrawFloatFormat = Literal["e", "f", "g"]
EpsNormalizeType = Literal["input", "output"]
FarType = Literal["fst", "stlist", "sttable", "default"]
ProjectType = Literal["input", "output"]
QueueType = Literal["auto", "fifo", "lifo", "shortest", "state", "top"]
RandArcSelection = Literal["uniform", "log_prob", "fast_log_prob"]
ReplaceLabelType = Literal["neither", "input", "output", "both"]
ReweightType = Literal["to_initial", "to_final"]
SortType = Literal["ilabel", "olabel"]
StateMapType = Literal["arc_sum", "arc_unique", "identity"]

# OpenFst's two default tolerances: for comparing weights, and for the sums of paths.
DELTA = 1 / 1024
SHORTEST_DELTA = 1e-6
INT32_MAX = 2**31 - 1
