"""The races of the small tools against OpenFst's, each on about a million arcs."""

import math
import random
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from agree import chain, cost, load, same_relation, sample_paths
from workloads import pronunciations, sh, write_lines

TARGET = 3
INFO_TARGET = 5


@dataclass
class Contest:
    name: str
    ours: str
    peer: str
    agrees: Callable[[], bool]
    target: float = TARGET


def succeeds(command: str) -> Callable[[], bool]:
    return lambda: subprocess.run(command, shell=True, capture_output=True).returncode == 0


def same_meaning() -> bool:
    return same_relation(load("ours.fst"), load("peer.fst"), 100)


def same_distances() -> bool:
    ours, theirs = ([float(line.split()[1]) for line in Path(name).read_text().splitlines()] for name in ("ours.txt", "peer.txt"))
    return len(ours) == len(theirs) and all(math.isclose(a, b, rel_tol=1e-4, abs_tol=1e-3) for a, b in zip(ours, theirs, strict=True))


def drawn_from_lexicon() -> bool:
    """As many walks as the peer took, of which a sample are entries of the lexicon."""
    ours, theirs, lexicon = load("ours.fst"), load("peer.fst"), load("lexicon.fst")
    entries = (cost(chain(upper) @ lexicon @ chain(lower)) < 1e29 for upper, lower in sample_paths(ours, 5))
    return ours.num_arcs(ours.start()) == theirs.num_arcs(theirs.start()) and all(entries)


EQUAL = succeeds("fstequal ours.fst peer.fst")
ISOMORPHIC = succeeds("fstisomorphic ours.fst peer.fst")
SAME_TEXT = succeeds("cmp ours.txt peer.txt")


def machine(name: str, arguments: str, agrees: Callable[[], bool] = EQUAL) -> Contest:
    """A race of two tools that write a machine. The tool is the first word of the name."""
    tool = name.split("-")[0]
    return Contest(name, f"rw{tool} {arguments} ours.fst", f"fst{tool} {arguments} peer.fst", agrees)


def comparison(name: str, ours: str, peer: str, same: str, other: str) -> Contest:
    """A race on two inputs that are the same. The tool must also tell the first of them from `other`."""
    return Contest(name, f"{ours} {same}", f"{peer} {same}", succeeds(f"{ours} {same.split()[0]} {other}; test $? = 2"))


def info(name: str, fst: str) -> Contest:
    agrees = succeeds("head -n -3 ours.txt | cmp - peer.txt")
    return Contest(name, f"rwinfo {fst} >ours.txt", f"fstinfo {fst} >peer.txt", agrees, INFO_TARGET)


CONTESTS = [
    machine("closure", "detLG.fst"),
    machine("concat", "lexicon.fst detLG.fst"),
    machine("connect", "frayed.fst"),
    machine("difference", "lattice.fst unwanted.fst", same_meaning),
    machine("disambiguate", "lattice.fst", same_meaning),
    machine("encode", "--encode_labels --encode_weights detLG.fst scratch.codex"),
    machine("encode-decode", "--decode encoded.fst codex"),
    machine("epsnormalize", "lexicon.fst", ISOMORPHIC),
    comparison("equal", "rwequal", "fstequal", "detLG.fst detLG.fst", "lattice.fst"),
    machine("intersect", "lattice.fst bigrams.fst", same_meaning),
    comparison("isomorphic", "rwisomorphic", "fstisomorphic", "detLG.fst sorted.fst", "lattice.fst"),
    machine("map", "--map_type=times --weight=2 detLG.fst"),
    machine("map-sum", "--map_type=arc_sum detLG.fst"),
    machine("prune", "--weight=20 detLG.fst", same_meaning),
    machine("push", "--push_weights detLG.fst", succeeds("fstequal --delta=0.01 ours.fst peer.fst")),
    machine("push-labels", "--push_labels --to_final lexicon.fst", ISOMORPHIC),
    machine("randgen", "--npath=10000 --seed=1 lexicon.fst", drawn_from_lexicon),
    machine("relabel", "--relabel_opairs=pairs.txt detLG.fst"),
    machine("replace", "lattice.fst 1000 part.fst 7"),
    machine("reverse", "detLG.fst"),
    machine("reweight", "detLG.fst potentials.txt"),
    Contest("shortestdistance", "rwshortestdistance detLG.fst ours.txt", "fstshortestdistance detLG.fst peer.txt", same_distances),
    machine("symbols", "--isymbols=phones.txt detLG.fst", succeeds("fstprint ours.fst >ours.txt && fstprint peer.fst | cmp - ours.txt")),
    machine("synchronize", "lexicon.fst"),
    machine("topsort", "lattice.fst"),
    machine("union", "lexicon.fst detLG.fst", same_meaning),
    Contest(
        "compilestrings", "rwfar compilestrings --symbols=phones.txt spoken.txt ours.fst",
        "farcompilestrings --symbols=phones.txt spoken.txt peer.fst", succeeds("farequal ours.fst peer.fst"),
    ),
    Contest(
        "printstrings", "rwfar printstrings --symbols=phones.txt spoken.far >ours.txt",
        "farprintstrings --symbols=phones.txt spoken.far >peer.txt", SAME_TEXT,
    ),
    comparison("far-equal", "rwfar equal", "farequal", "spoken.far spoken.far", "other.far"),
    comparison("far-isomorphic", "rwfar isomorphic", "farisomorphic", "spoken.far spoken.far", "other.far"),
    info("info-lexicon", "L.fst"),
    info("info-graph", "detLG.fst"),
]  # fmt: skip


def lexicon(entries: list[list[int]]) -> Iterator[str]:
    """A chain for each pronunciation, which writes its word before it reads."""
    state = 1
    for word, phones in enumerate(entries, 1):
        yield f"0 {state} 0 {word}"
        for phone in phones:
            yield f"{state} {state + 1} {phone} 0"
            state += 1
        yield str(state)
        state += 1


def lattice(pick: random.Random, dead_ends: float) -> Iterator[str]:
    """Columns of 500 states, each state with four arcs to the next column."""
    width, states = 500, 250_000
    yield from (f"0 {state} {state} {state}" for state in range(1, width))
    for state in range(1, states):
        column = state // width + 1
        for _ in range(0 if pick.random() < dead_ends else 4):
            label = pick.randrange(1, 200)
            yield f"{state} {column * width + pick.randrange(width)} {label} {label} {pick.uniform(0, 5):.3f}"
    yield from (str(state) for state in range(states, states + width))


def write_inputs() -> None:
    """Writes them beside those of workloads.py, unless this version of the script has done so."""
    ready, source = Path("tools-ready"), Path(__file__).read_bytes()
    if ready.exists() and ready.read_bytes() == source:
        return
    pick, phones = random.Random(5), {"<eps>": 0}
    entries = [[phones.setdefault(sound, len(phones)) for sound in sounds] for _, sounds in pronunciations()]
    names = [*phones, *(f"#{number}" for number in range(100))]
    write_lines("phones.txt", (f"{name} {label}" for label, name in enumerate(names)))
    write_lines("spoken.txt", (" ".join(names[p] for entry in pick.sample(entries, 8) for p in entry) for _ in range(20_000)))
    write_lines("pairs.txt", (f"{old} {new}" for old, new in enumerate(pick.sample(range(1, 130_000), 129_999), 1)))
    texts = {
        "lexicon": lexicon(entries),
        "lattice": lattice(pick, 0),
        "frayed": lattice(pick, 0.1),
        "unwanted": [*(f"{s} {int(a == 5)} {a} {a}" for s in (0, 1) for a in range(1, 500)), "1"],
        "bigrams": [*(f"{s} {int(a < 20)} {a} {a} {pick.random():.3f}" for s in (0, 1) for a in range(1, 500)), "0", "1"],
        "part": [*(f"{s} {s + 1} {a} {a}" for s in range(5) for a in (300, 301)), "5"],
    }
    for name, lines in texts.items():
        write_lines(f"{name}.txt", lines)
        sh(f"fstcompile {name}.txt {name}.fst")
    sh("fstencode --encode_labels --encode_weights detLG.fst codex encoded.fst")
    sh("fstarcsort --sort_type=olabel detLG.fst sorted.fst && fstshortestdistance --reverse detLG.fst potentials.txt")
    sh("farcompilestrings --symbols=phones.txt spoken.txt spoken.far && farcreate part.fst other.far")
    ready.write_bytes(source)
