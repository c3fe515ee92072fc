"""Times the rw tools beside their peers, in turn, and checks that the results agree.

Figures are medians of wall time over whole processes, less the harness's own cost and a Python peer's
start-up. Speed-up is against the fastest peer. Exit status 1 if a race is short.
RUNS sets the number of rounds. KALDI_BIN names a folder with Kaldi's own programs, which no package has; they
then join the races of the group graph, and add some. The inputs stay in the folder that the first line names.
"""

import hashlib
import os
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pynini

import cliffs
import graphs
import morphology
import openfst_tools
import python_races
import scale
import ties
import workloads
from agree import cheapest_outputs, load, same_relation

HERE = Path(__file__).resolve().parent
PEER = shlex.join([sys.executable, "-B", str(HERE / "peer.py")])
KALDI_BIN = os.environ.get("KALDI_BIN") and Path(os.environ["KALDI_BIN"]).resolve()
RUNS = int(os.environ.get("RUNS", 3))


@dataclass
class Race:
    group: str
    name: str
    target: float
    ours: str
    peers: dict[str, str]
    agrees: Callable[[], bool]
    prepare: str = "true"
    no_larger_than: str | None = None
    in_less_memory: bool = False


def same_machine(peer: str, deterministic: bool = False, samples: int = 300) -> Callable[[], bool]:
    def check() -> bool:
        ours, theirs = load("ours.fst"), load(peer)
        if deterministic and not ours.properties(pynini.I_DETERMINISTIC, True):
            return False
        return same_relation(ours, theirs, samples)

    return check


def same_bytes(a: str, b: str) -> Callable[[], bool]:
    return lambda: Path(a).read_bytes() == Path(b).read_bytes()


def best_outputs(fst: str, text: str) -> Callable[[], bool]:
    return lambda: cheapest_outputs(load(fst), *(Path(p).read_text("utf-8").splitlines() for p in (text, "ours.txt")))


def rewrites_table() -> bool:
    """Whole words of the table are replaced, and no others. The peers' machines have about 3,800 states."""
    ours, table = load("ours.fst"), dict(line.split("\t") for line in Path("table.tsv").read_text().splitlines())
    lines = [f"{word} {word}é é{word} {word[1:]} {word}" for word in table]
    wanted = [" ".join(table.get(word, word) for word in line.split()) for line in lines]
    outputs = ((line @ ours).project("output").optimize().string() for line in lines)
    return ours.num_states() < 5000 and all(got == want for got, want in zip(outputs, wanted, strict=True))


def cascade(name: str, target: float) -> Race:
    peers = {"pynini": f"{PEER} cascade {name}", "foma": f"foma -f {name}.foma"}
    ours = f"rwcompile {name}.rules ours.fst"
    reference = f"{name}.peer.fst"
    return Race("rules", name, target, ours, peers, same_machine(reference, samples=3000), no_larger_than=reference)


def operation(name: str, target: float, verb: str, inputs: str) -> Race:
    peers = {"openfst": f"fst{verb} {inputs} peer.fst"}
    agrees = same_machine("peer.fst", deterministic=verb != "compose")
    return Race("ops", name, target, f"rw{verb} {inputs} ours.fst", peers, agrees, no_larger_than="peer.fst")


def graph_step(tool: str, arguments: str, steps: str | None, agrees: Callable[[], bool]) -> Race:
    """One of Kaldi's tools on a million arcs or more, against the same `steps` in kaldifst if it has them."""
    peers = {"kaldifst": f"{PEER} kaldifst_steps {steps} peer.fst"} if steps else {}
    if KALDI_BIN:
        peers["kaldi"] = f"{KALDI_BIN}/fst{tool} {arguments.replace('WHO', 'peer')}"
    return Race("graph", tool, 3, f"rw{tool} {arguments.replace('WHO', 'ours')}", peers, agrees)


def graph_races() -> list[Race]:
    model = "--disambig-symbol=#0 --read-symbol-table=kjv-words.txt kjv.arpa"
    pipeline = "sh -c '{0}tablecompose kjv-L.fst kjv-G.fst | {0}determinizestar --use-log=true | {0}minimizeencoded - {1}.fst'".format
    model_peers = {"kaldilm": f"{PEER} kaldilm_arpa2fst kjv.arpa kjv-words.txt peer.fst"}
    pipeline_peers = {"kaldifst": f"{PEER} kaldifst_steps tablecompose:kjv-G.fst,determinizestar,minimizeencoded kjv-L.fst peer.fst"}
    if KALDI_BIN:
        model_peers["kaldi"] = f"{KALDI_BIN}/arpa2fst {model} kaldi.fst"
        pipeline_peers["kaldi"] = pipeline(f"{KALDI_BIN}/fst", "kaldi")
    races = [
        Race("graph", "arpa2fst", 5, f"rwarpa2fst {model} ours.fst", model_peers, graphs.same_model),
        Race("graph", "build-LG", 8, pipeline("rw", "ours"), pipeline_peers, graphs.same_graph, in_less_memory=True),
        graph_step("tablecompose", "kjv-L.fst kjv-G.fst WHO.fst", "tablecompose:kjv-G.fst kjv-L.fst", graphs.same_graph),
        graph_step("determinizestar", "--use-log=true kjv-LG.fst WHO.fst", "determinizestar kjv-LG.fst", graphs.same_graph),
        graph_step("minimizeencoded", "kjv-det.fst WHO.fst", "minimizeencoded kjv-det.fst", graphs.same_graph),
        graph_step("addselfloops", "unused.int unused.int kjv-min.fst WHO.fst", "addselfloops:unused.int:unused.int kjv-min.fst", graphs.equal),
        graph_step("isstochastic", "--delta=100 kjv-min.fst >WHO.txt", None, graphs.same_numbers),
        graph_step("rmsymbols", "kjv-disambig.int kjv-min.fst WHO.fst", None, graphs.equal),
        graph_step("rmepslocal", "kjv-plain.fst WHO.fst", None, graphs.equal),
        graph_step("pushspecial", "kjv-min.fst WHO.fst", None, graphs.equal),
        Race(
            "graph", "shortestpath-TLG", 5, "rwshortestpath kjv-TLG.fst ours.fst",
            {"openfst": "fstshortestpath kjv-TLG.fst peer.fst"}, graphs.same_path,
        ),
        Race("graph", "info-TLG", 5, "rwinfo kjv-TLG.fst >ours.txt", {"openfst": "fstinfo kjv-TLG.fst >peer.txt"}, graphs.same_info),
    ]  # fmt: skip
    return [race for race in races if race.peers]


RACES = [
    cascade("german", 20),
    cascade("french", 20),
    cascade("irish", 10),
    cascade("wide", 5),
    Race("rules", "table", 200, "rwcompile table.rules ours.fst", {"foma": "foma -f table.foma"}, rewrites_table),
    Race("io", "read-text", 8, "rwcompile detLG.txt ours.fst", {"openfst": "fstcompile detLG.txt peer.fst"}, same_machine("peer.fst")),
    Race("io", "print", 6, "rwprint detLG.fst ours.txt", {"openfst": "fstprint detLG.fst peer.txt"}, same_bytes("ours.txt", "peer.txt")),
    operation("compose-LG", 10, "compose", "L.fst G.fst"),
    operation("compose-itn", 10, "compose", "itn-tagger.fst itn-verbalizer.fst"),
    operation("determinize", 8, "determinize", "LG.fst"),
    operation("minimize", 15, "minimize", "detLG.fst"),
    Race(
        "apply", "words", 20, "rwapply --threads=1 open-french.fst <words.txt >ours.txt",
        {"foma": "flookup -i -x french.foma.bin <words.txt >peer.txt", "hfst": "hfst-optimized-lookup french.hfstol <words.txt >peer.txt"},
        best_outputs("open-french.fst", "words.txt"), prepare="rwcompile open-french.rules open-french.fst",
    ),
    Race(
        "apply", "sentences", 30, "rwapply --threads=1 tagger.fst <sentences.txt >ours.txt",
        {name: f"{PEER} {name}_apply tagger.fst sentences.txt" for name in ("pynini", "kaldifst")},
        best_outputs("tagger.fst", "sentences.txt"),
    ),
    Race(
        "apply", "two-threads", 1.7, "rwapply --threads=2 tagger.fst <corpus.txt >ours.txt",
        {"single": "rwapply --threads=1 tagger.fst <corpus.txt >peer.txt"}, same_bytes("ours.txt", "peer.txt"),
    ),
    Race(
        "apply", "ties", 5, ties.OURS, {"pynini": f"{PEER} pynini_tag {' '.join(ties.TAGGERS)}"}, same_bytes("ours.txt", "peer.txt"),
        prepare=shlex.join([sys.executable, "-B", ties.__file__]),
    ),
    Race(
        "morphology", "lexc", 2, "rwcompile stems.lexc ours.hfst", {"foma": morphology.FOMA_LEXC},
        lambda: morphology.same_paths("hfst-lexc -q stems.lexc"),
    ),
    Race(
        "morphology", "generator", 10, "rwcompose --intersect stems.lexc stems.twol ours.hfst", {"hfst": morphology.HFST_BUILD},
        lambda: morphology.same_paths("cat peer.hfst"), in_less_memory=True,
    ),
    Race(
        "morphology", "analyser", 3, "rwapply --all --on_fail=copy --threads=1 english.hfstol <tokens.txt >ours.txt",
        {"hfst": "hfst-optimized-lookup english.hfstol <tokens.txt >peer.txt"}, morphology.same_analyses,
    ),
    *graph_races(),
    *(Race("tools", c.name, c.target, c.ours, {"openfst": c.peer}, c.agrees) for c in openfst_tools.CONTESTS),
]  # fmt: skip


def measure(command: str, overhead: float = 0) -> tuple[float, int] | None:
    """Seconds and peak MiB, or None if the command fails or takes two minutes."""
    began = time.perf_counter()
    done = subprocess.run(f"exec /usr/bin/time -f %M -o peak timeout 120 {command}", shell=True, capture_output=True)
    wall = max(time.perf_counter() - began - overhead, 0.001)
    if done.returncode:
        return None
    return float(done.stdout) if command.startswith(PEER) else wall, int(Path("peak").read_text()) // 1024


def agrees(race: Race) -> bool:
    try:
        return race.agrees()
    except (OSError, UnicodeError, pynini.FstOpError):
        return False


def run(race: Race) -> bool:
    for stale in ("ours.fst", "ours.hfst", "ours.txt"):
        Path(stale).unlink(missing_ok=True)
    measure(race.prepare)
    entrants = race.peers | {"ours": race.ours}
    overhead = min(measure("true")[0] for _ in range(5))
    rounds = [{who: measure(command, overhead) for who, command in entrants.items()} for _ in range(RUNS)]
    finishers = [who for who in entrants if all(r[who] for r in rounds)]
    seconds = {who: statistics.median(r[who][0] for r in rounds) for who in finishers}
    peak = {who: max(r[who][1] for r in rounds) for who in finishers}
    if len(finishers) < len(entrants):
        held, verdict = False, "FAILED: " + ", ".join(who for who in entrants if who not in finishers)
    elif not agrees(race):
        held, verdict = False, "WRONG result"
    else:
        speedup = min(seconds[who] for who in race.peers) / seconds["ours"]
        held = speedup >= race.target
        verdict = f"{speedup:.1f}x of {race.target}x" + ("" if held else " SHORT")
        if race.no_larger_than:
            ours, theirs = (load(path).num_states() for path in ("ours.fst", race.no_larger_than))
            if ours > theirs * 1.1 + 2:
                held, verdict = False, f"{verdict} LARGER ({ours} states against {theirs})"
        if race.in_less_memory and peak["ours"] >= min(peak[who] for who in race.peers):
            held, verdict = False, f"{verdict} in MORE MEMORY"
    figures = ", ".join(f"{who} {seconds[who]:.3f} s {peak[who]} MiB" for who in finishers)
    print(f"{race.group}/{race.name}: {verdict} ({figures})", flush=True)
    return held


def main(bin_dir: str, *wanted: str) -> int:
    os.environ["PATH"] = f"{Path(bin_dir).resolve()}:{os.environ['PATH']}"
    version = hashlib.sha1(b"".join((HERE / f).read_bytes() for f in ("grammar.py", "workloads.py"))).hexdigest()[:8]
    folder = Path(sys.prefix).parent / f"inputs-{version}"
    folder.mkdir(exist_ok=True)
    os.chdir(folder)
    if not Path("ready").exists():
        workloads.write_all()
        Path("ready").touch()
    print(f"inputs: {folder}")
    races = [r for r in RACES if not wanted or r.group in wanted or r.name in wanted]
    if any(r.group == "graph" for r in races):
        graphs.write_inputs(PEER)
    if any(r.group == "morphology" for r in races):
        morphology.write_inputs()
    if any(r.group == "tools" for r in races):
        openfst_tools.write_inputs()
    verdicts = {r.name: run(r) for r in races} | cliffs.run(wanted) | python_races.run(wanted)
    if not wanted or "scale" in wanted:
        scale.run(measure)
    short = [name for name, held in verdicts.items() if not held]
    print(f"{len(verdicts) - len(short)} of {len(verdicts)} races reach their target; short: {', '.join(short) or 'none'}")
    return 1 if short or not (verdicts or "scale" in wanted) else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
