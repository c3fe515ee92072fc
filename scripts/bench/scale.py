"""Shows how rwfst's time and memory grow with its input. These figures have no peer and no target."""

import os
import statistics
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from workloads import pronunciations, sh, write_lexicon_and_model, write_lines

RUNS = int(os.environ.get("RUNS", 3))

# A name and a command. Whatever the command needs is there by the time that it is yielded.
Work = Iterator[tuple[str, str]]


def graphs() -> Work:
    entries = pronunciations()
    tenfold = [(f"{word}/{n}", (*sounds[:1], f"V{n}", *sounds[2:])) for n in range(10) for word, sounds in entries]
    for size, lexicon, histories in (("tenth", entries[::10], 1000), ("whole", entries, 10_000), ("tenfold", tenfold, 100_000)):
        write_lexicon_and_model(lexicon, histories)
        sh("rwcompile L.txt L.fst && rwcompile G.txt G.fst")
        yield f"compose-{size}", "rwcompose L.fst G.fst LG.fst"
        yield f"determinize-{size}", "rwdeterminize LG.fst det.fst"
        yield f"minimize-{size}", "rwminimize det.fst min.fst"


def corpora(inputs: Path) -> Work:
    yield "big-table", f"rwcompile {inputs}/big-table.rules table.fst"
    sh(f"rwcompile {inputs}/open-french.rules french.fst")
    Path("words.txt").write_bytes(4 * (inputs / "words.txt").read_bytes())
    for threads in (1, 2):
        yield f"corpus-{threads}", f"rwapply --threads={threads} french.fst <words.txt >out.txt"
    text = " ".join((inputs / "corpus.txt").read_text("utf-8").splitlines())
    for megabytes in (1, 5):
        write_lines("line.txt", [text[: megabytes * 10**6].rsplit(" ", 1)[0]])
        yield f"line-{megabytes}MB", f"rwapply {inputs}/tagger.fst <line.txt >out.txt"
    sh(f"rwconvert --fst_type=const --fst_align {inputs}/detLG.fst const.fst && echo >line.txt")
    yield "first-answer", "rwapply --on_fail=copy const.fst <line.txt >out.txt"


def run(measure: Callable[[str], tuple[float, int] | None]) -> None:
    """Prints the figures. The working folder must hold the inputs of the races."""
    inputs = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for work in (graphs(), corpora(inputs)):
            for name, command in work:
                rounds = [figures for _ in range(RUNS) if (figures := measure(command))]
                if len(rounds) < RUNS:
                    raise SystemExit(f"scale/{name}: FAILED: {command}")
                seconds, peaks = zip(*rounds, strict=True)
                print(f"scale/{name}: {statistics.median(seconds):.3f} s, {max(peaks)} MiB", flush=True)
        os.chdir(inputs)
