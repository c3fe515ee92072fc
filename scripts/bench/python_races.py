"""Builds WeTextProcessing's and NeMo's grammars, unchanged, under Pynini and under the Python package.

Figures are wall times without the start of Python: of one long run under Pynini, and the median of
RUNS short ones under rwfst. It builds the wheel from this checkout.
"""

import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
RUNS = int(os.environ.get("RUNS", 3))
NAMES = ["wetext-zh-tn", "wetext-zh-itn", "wetext-en-tn", "wetext-ja-tn", "nemo-en-tn", "nemo-en-itn", "nemo-de-tn", "nemo-es-itn"]
# The geometric mean of each speed-up, and the least that any grammar may have.
TARGETS = {"build": 12, "apply": 10}
FLOOR = 4
NEEDS = "pynini==2.1.7 maturin==1.16.0 importlib_resources inflect joblib regex sacremoses tqdm editdistance cdifflib"


def prepare() -> tuple[Path, dict[str, str]]:
    """A Python that has Pynini and the grammars, and the variables under which it takes rwfst for Pynini."""
    script = f"""
        . scripts/install.sh
        bin=$(need_python grammars {NEEDS})
        "$bin/pip" -q install --no-deps nemo_text_processing==1.2.0 wetextprocessing==1.2.0 >&2
        rm -rf target/python-release
        "$bin/maturin" build -q --release --out target/python-release/wheel >&2
        "$bin/pip" -q install --target target/python-release target/python-release/wheel/*.whl >&2
        echo "$bin/python"
    """
    python = subprocess.check_output(["bash", "-ec", script], cwd=ROOT, text=True).strip()
    package = ROOT / "target" / "python-release"
    return Path(python), {"PYTHONPATH": os.pathsep.join([str(package / "rwfst" / "_aliases"), str(package)])}


def measure(python: Path, name: str, variables: dict[str, str]) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        command = [python, HERE / "python_grammar.py", name, folder]
        return json.loads(subprocess.check_output(command, env=os.environ | variables | {"PYTHONHASHSEED": "0"}))


def race(python: Path, name: str, variables: dict[str, str]) -> tuple[dict[str, float], bool]:
    """The speed-ups, and whether the grammar keeps every promise."""
    theirs, rounds = measure(python, name, {}), [measure(python, name, variables) for _ in range(RUNS)]
    ours = {key: statistics.median(figures[key] for figures in rounds) for key in ("build", "apply", "mib", "bytes")}
    speedups = {phase: theirs[phase] / ours[phase] for phase in TARGETS}
    checks = {
        "WRONG result": any(figures["outputs"] != theirs["outputs"] for figures in rounds),
        "SHORT": min(speedups.values()) < FLOOR,
        "MORE MEMORY": ours["mib"] > theirs["mib"],
        "LARGER": ours["bytes"] > 1.1 * theirs["bytes"],
    }
    figures = [f"{phase} {speedups[phase]:.1f}x ({theirs[phase]:.3f} s to {ours[phase]:.3f} s)" for phase in TARGETS]
    figures += [f"{theirs['mib']:.0f} to {ours['mib']:.0f} MiB", f"files {ours['bytes'] / theirs['bytes']:.2f} times as large"]
    print(f"python/{name}:", ", ".join(figures + [fault for fault, found in checks.items() if found]), flush=True)
    return speedups, not any(checks.values())


def run(wanted: tuple[str, ...]) -> dict[str, bool]:
    """Whether each of the `wanted` races reaches its target. The means count only if all are run."""
    names = [name for name in NAMES if not wanted or "python" in wanted or name in wanted]
    if not names:
        return {}
    python, variables = prepare()
    results = {name: race(python, name, variables) for name in names}
    verdicts = {name: held for name, (_, held) in results.items()}
    for phase, target in TARGETS.items() if names == NAMES else ():
        mean = statistics.geometric_mean(speedups[phase] for speedups, _ in results.values())
        verdicts[f"mean-{phase}"] = mean >= target
        print(f"python/mean-{phase}: {mean:.1f}x of {target}x" + ("" if mean >= target else " SHORT"))
    return verdicts
