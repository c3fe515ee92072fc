"""WeTextProcessing's six taggers on the sentences of its own tests, with ties broken as in OpenFst.

Run as a program, it writes the machines and the sentences into the current folder.
"""

import shutil
from pathlib import Path

from grammar import package_dir

TAGGERS = {f"{code}-{way}": (way, language) for code, language in (("en", "english"), ("zh", "chinese"), ("ja", "japanese")) for way in ("tn", "itn")}
OURS = f"sh -ec 'for t in {' '.join(TAGGERS)}; do rwapply --threads=1 --ties=openfst $t.fst <$t.txt; done >ours.txt'"


def write_inputs() -> None:
    for name, (way, language) in TAGGERS.items():
        shutil.copy(package_dir("wetext") / "fsts" / name.replace("-", "/") / "tagger.fst", f"{name}.fst")
        files = sorted((package_dir(way) / language / "test/data").glob("*.txt"))
        sentences = (line.split("=>")[0].strip() for f in files for line in f.read_text("utf-8").splitlines() if "=>" in line)
        Path(f"{name}.txt").write_text("".join(f"{sentence}\n" for sentence in sentences if sentence), "utf-8")


if __name__ == "__main__":
    write_inputs()
