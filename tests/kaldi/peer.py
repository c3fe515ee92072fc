"""Runs kaldifst or kaldilm on each of the files 0 to COUNT - 1: peer.py OPERATION COUNT.

The result for N is N.peer.
"""

import json
import sys
from pathlib import Path

operation, count = sys.argv[1], int(sys.argv[2])
if operation == "arpa2fst":
    import kaldilm

    for n in range(count):
        kaldilm.arpa2fst(str(n), f"{n}.peer", **json.loads(Path(f"{n}.json").read_text()))
    sys.exit()

import kaldifst  # noqa: E402

for n in range(count):
    fst = kaldifst.StdVectorFst.read(str(n))
    if operation == "compose":
        right = kaldifst.StdVectorFst.read(f"{n}.right")
        kaldifst.arcsort(fst, "olabel")
        kaldifst.arcsort(right, "ilabel")
        fst = kaldifst.compose(fst, right)
    elif operation == "self_loops":
        kaldifst.add_self_loops(fst, [7, 5], [8, 9])
    elif operation == "minimize":
        kaldifst.minimize_encoded(fst)
    else:
        kaldifst.determinize_star(fst, use_log=operation == "star_in_log")
    fst.write(f"{n}.peer")
