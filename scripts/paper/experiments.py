"""The experiments of Mohri and Sproat's section 5, and pictures of their rule 9: experiments.py FOLDER."""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
import pynini

HERE = Path(__file__).resolve().parent
LENGTHS = range(11)
RUNS = 9
SYMBOLS = 194
ALGORITHMS = {"ms": "Mohri and Sproat", "kk": "Kaplan and Kay"}

plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "rwfst", "figure.figsize": (5.2, 3.4)})


def run(*command: str | Path, text: bytes | None = None) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, input=text, capture_output=True, check=True)


def size(fst: bytes) -> tuple[int, int]:
    info = run("rwinfo", "--test_properties=false", text=fst).stdout.decode()
    states, arcs = (int(re.findall(rf"# of {what} +(\d+)", info)[0]) for what in ("states", "arcs"))
    return states, arcs


def milliseconds(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return (time.perf_counter() - began) * 1e3

    return statistics.median(once() for _ in range(RUNS))


def rule_time(rule: str, algorithm: str) -> float:
    """What `--verbose` reports for the rule and for expanding it, which leaves out starting the tool."""
    command = ("rwcompile", "--verbose", f"--algorithm={algorithm}", *statements(rule))
    reports = (run(*command).stderr.decode() for _ in range(RUNS))
    return statistics.median(sum(map(float, re.findall(r"([\d.]+) ms", report))) for report in reports)


def statements(rule: str) -> tuple[str, ...]:
    return "-e", f'@include "{HERE / "alphabet.rules"}"', "-e", rule


def save(path: Path, xlabel: str, ylabel: str) -> None:
    plt.yscale("log")
    plt.xlabel(xlabel)
    plt.ylabel(ylabel)
    plt.grid(alpha=0.3)
    plt.savefig(path, bbox_inches="tight", metadata={"Date": None, "Creator": None})
    plt.close()


def contexts(side: str, path: Path) -> None:
    """Figures 9 and 10."""
    others = (label for label in range(1, 256) if chr(label) not in "abc")
    labels = [*b"abc", *others][:SYMBOLS]
    sigma_star = pynini.union(*(f"[{label}]" for label in labels)).closure().optimize()
    times: dict[str, list[float]] = {name: [] for name in (*ALGORITHMS.values(), "Pynini")}
    print(f"\n{side} context: k, ms by each of {list(times)}, ms for the whole tool, states, Pynini's states")
    for k in LENGTHS:
        left, right = ("c" * k, "") if side == "left" else ("", "c" * k)
        rule = f"a -> b / {left} _ {right}"

        def peer(left: str = left, right: str = right) -> pynini.Fst:
            return pynini.cdrewrite(pynini.cross("a", "b"), left, right, sigma_star).optimize()

        def tool(rule: str = rule) -> bytes:
            return run("rwcompile", *statements(rule)).stdout

        for algorithm, name in ALGORITHMS.items():
            times[name].append(rule_time(rule, algorithm))
        times["Pynini"].append(milliseconds(peer))
        figures = [series[-1] for series in times.values()] + [milliseconds(tool)]
        print(k, *(f"{figure:.2f}" for figure in figures), size(tool())[0], peer().num_states(), sep="\t")
    for (name, series), marker in zip(times.items(), "os^", strict=True):
        plt.plot(LENGTHS, series, marker=marker, label=name)
    plt.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, columnspacing=1)
    save(path, f"length k of the {side} context", "milliseconds")


def right_context_expression(k: int) -> bytes:
    """~(Σ* R) (cᵏ Σ* − R Σ*), with the brackets R and the deletion mark free everywhere."""
    c, mark, brackets = 3, SYMBOLS + 1, range(SYMBOLS + 2, SYMBOLS + 5)
    plain = range(1, mark + 1)
    # 0 and 1 tell whether the last symbol was a bracket. In 2 + i, i of the c's have been read.
    arcs = [(q, 0, label) for q in (0, 1) for label in plain] + [(q, 1, b) for q in (0, 1) for b in brackets]
    arcs += [(0, 2, mark), (0, 3, c)] if k else [(0, 2, label) for label in plain]
    for state in range(2, 2 + k):
        arcs += [(state, state + 1, c)] + [(state, state, label) for label in (mark, *brackets)]
    arcs += [(2 + k, 2 + k, label) for label in (*plain, *brackets)]
    lines = [f"{source} {target} {label}" for source, target, label in arcs] + [f"{2 + k}"] + ["0"] * (k == 0)
    return run("rwcompile", "--acceptor", text="\n".join(lines).encode()).stdout


def determinization(path: Path) -> None:
    """Figure 11."""
    machines = [right_context_expression(k) for k in LENGTHS]
    before = [size(fst)[1] for fst in machines]
    after = [size(run("rwdeterminize", text=fst).stdout)[1] for fst in machines]
    print("\narcs before and after determinization", before, after, sep="\n")
    plt.plot(before[1:], after[1:], marker="s", color="C1")
    for k in (1, 5, 10):
        plt.annotate(f"k = {k}", (before[k], after[k]), (-8, 7), textcoords="offset points", ha="center")
    plt.margins(0.12)
    save(path, "arcs before determinization", "arcs after")


def cascades() -> None:
    """Table 1."""
    print("\ncascade, algorithm, ms for the whole tool, states, arcs")
    for name in ("o-umlaut", "a"):
        for algorithm in ALGORITHMS:
            command = ("rwcompile", f"--algorithm={algorithm}", HERE / f"{name}.rules")
            taken = milliseconds(lambda command=command: run(*command))
            print(name, algorithm, f"{taken:.1f}", *size(run(*command).stdout), sep="\t")


def pictures(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as stages:
        run("rwcompile", f"--stages={stages}", HERE / "rule9.rules")
        for stage in Path(stages).glob("*.fst"):
            name = re.split(r"[-.]", stage.stem)[-1]
            dot = run("rwdraw", "--nodesep=0.35", stage).stdout
            if name == "cascade":
                # Above the start state, Graphviz would run an edge through the label of its loop.
                dot = dot.replace(b"\t0 -> 0 [", b"\t0:w -> 0:w [")
            picture = run("dot", "-Tsvg", text=dot).stdout
            (folder / f"rule9-{name}.svg").write_bytes(picture)


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    pictures(folder)
    contexts("left", folder / "left-context.svg")
    contexts("right", folder / "right-context.svg")
    determinization(folder / "determinization.svg")
    cascades()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
