"""Times what the textbook notation costs: $(scripts/bench/setup) -B scripts/bench/notation.py BIN_DIR

Figures are the least processor time of three runs. Exit status 1 if one misses its bound or is wrong.
"""

import os
import resource
import shutil
import string
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

from grammar import package_dir

# An indexed rule may take so much longer than its instances, for the noise of a short run.
NOISE = 1.1

FALLBACK = """$Known = @lexicon "cmudict.dict"
@compose $Known | [a-z]+ - @input($Known)
(sh | ch | th | ng)@1 -> (SH | CH | TH | NG)@1
a -> AE1 <p=0.6> | AH0 <p=0.4>
[eiouy]@1 -> (EH1 | IH1 | AA1 | AH1 | IY0)@1
[bcdfghjklmnpqrstvwxz]@1 -> (B | K | D | F | G | HH | JH | K | L | M | N | P | K | R | S | T | V | W | K S | Z)@1
"""


def output(command: str) -> str:
    return subprocess.run(command, shell=True, check=True, capture_output=True, text=True).stdout


def seconds(command: str) -> float:
    def once() -> float:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        output(command)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    return min(once() for _ in range(3))


def compile_time(name: str, rules: str) -> float:
    Path(f"{name}.rules").write_text(rules, "utf-8")
    return seconds(f"rwcompile --threads=1 {name}.rules {name}.fst")


def matrix() -> bool:
    shutil.copy(package_dir("panphon") / "data/ipa_all.csv", ".")
    taken = compile_time("voicing", '@features "ipa_all.csv"\n[-son] -> [αvoi] / _ [-son αvoi]\n')
    is_right = output("echo 'atba azta at͡ʃda' | rwapply voicing.fst") == "adba asta ad͡ʒda\n"
    print(f"voicing over PanPhon's matrix: {taken:.3f} s of 1 s" + ("" if is_right else " WRONG"))
    return is_right and taken < 1


def indices(name: str, rule: str, instances: list[str]) -> bool:
    indexed = compile_time("indexed", rule)
    written = compile_time("written", "@batch {\n" + "\n".join(instances) + "\n}\n")
    is_same = Path("indexed.fst").read_bytes() == Path("written.fst").read_bytes()
    print(f"{name}: {indexed:.3f} s, {len(instances)} instances {written:.3f} s" + ("" if is_same else " WRONG"))
    return is_same and indexed <= written * NOISE


def dictionary() -> bool:
    shutil.copy(package_dir("cmudict") / "data/cmudict.dict", ".")
    Path("fallback.rules").write_text(FALLBACK, "utf-8")
    command = "printf 'mishap\\nblorth\\n' | rwapply --threads=1 --format=lexicon fallback.rules"
    is_right = output(command) == "mishap M IH1 S HH AE2 P\nblorth B L AA1 R TH\n"
    print(f"CMUdict with rules behind it: {seconds(command):.3f} s" + ("" if is_right else " WRONG"))
    return is_right


def main(bin_dir: str) -> int:
    os.environ["PATH"] = f"{Path(bin_dir).resolve()}:{os.environ['PATH']}"
    letters = string.ascii_lowercase
    swaps = [f"{a} {b} -> {b} {a} / _ $" for b, a in product(letters, repeat=2)]
    copies = [f"{a} {b} {c} -> {a} {b} {a} {b} {c} / ^ _" for c, b, a in product(letters, "aeiou", letters)]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        verdicts = [
            matrix(),
            indices("metathesis", "[a-z]@1 [a-z]@2 -> @2 @1 / _ $", swaps),
            indices("reduplication", "[a-z]@1 [aeiou]@2 [a-z]@3 -> @1 @2 @1 @2 @3 / ^ _", copies),
            dictionary(),
        ]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
