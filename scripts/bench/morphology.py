"""The inputs of the group `morphology`: an agglutinating grammar on French stems, and Apertium's English analyser."""

import re
import subprocess
from pathlib import Path

ANALYSER = "/usr/share/apertium/apertium-eng-spa/eng-spa.automorf.bin"
HFST_BUILD = (
    "sh -ec 'hfst-lexc -q stems.lexc -o lexicon.hfst; hfst-twolc -q stems.twol -o rules.hfst;"
    " hfst-compose-intersect -q -1 lexicon.hfst -2 rules.hfst -o peer.hfst'"
)
FOMA_LEXC = "foma -q -e 'read lexc stems.lexc' -e 'save stack peer.foma' -s"

SUFFIXES = """
LEXICON Noun
+N:0 Number ;
LEXICON Number
+Sg:0 Owner ;
+Pl:%>lAr Owner ;
LEXICON Owner
Case ;
+P1:%>Hm Case ;
+P2:%>Hn Case ;
+P3:%>SH Case ;
LEXICON Case
+Nom:0 # ;
+Acc:%>YH # ;
+Dat:%>YA # ;
+Loc:%>DA # ;
+Abl:%>DAn # ;
"""

RULES = """Alphabet a b c d e f g h i j k l m n o p q r s t u v w x y z A:a H:u D:d S:s Y:y %>:0 ;
Sets
Vowel = a e i o u ; Front = e i ; Voiceless = c f h k p q s t x ;
Consonant = b c d f g h j k l m n p q r s t v w x y z ;
Rules
"Harmony" X:Z <=> :Front [ :Consonant | :0 ]* _ ; except :Vowel %>: _ ; where X in (A H) Z in (e i) matched ;
"No vowel after a vowel" H:0 <=> :Vowel %>: _ ;
"No glide after a consonant" X:0 <=> :Consonant/:0 _ ; where X in (S Y) ;
"Devoicing" D:t <=> :Voiceless/:0 _ ;
"Voicing" X:Z <=> :Vowel _ %>: (:0) :Vowel ; where X in (p t k c) Z in (b d g j) matched ;
"Degemination" X:0 <=> X _ [ %>: :Consonant | %>: .#. | .#. ] ; where X in (l m n r s) ;
"""


def shell(command: str) -> str:
    return subprocess.run(["bash", "-eo", "pipefail", "-c", command], stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True).stdout


def write_inputs() -> None:
    if Path("english.hfstol").exists():
        return
    stems = [word for word in Path("/usr/share/dict/french").read_text("utf-8").split() if re.fullmatch("[a-z]+", word)][::3]
    tags = " ".join(sorted(set(re.findall(r"\+\w+", SUFFIXES))))
    Path("stems.lexc").write_text(f"Multichar_Symbols {tags}\nLEXICON Root\n" + "".join(f"{stem} Noun ;\n" for stem in stems) + SUFFIXES)
    Path("stems.twol").write_text(RULES)
    Path("tokens.txt").write_text("".join(f"{word}\n" for word in re.findall("[a-z]+", shell("bible -f gen1:1-rev22:21").lower())))
    # The dictionary's sections become one machine, in the form in which HFST looks words up fastest.
    shell(
        f"lt-print -H {ANALYSER} | hfst-txt2fst | hfst-split -p section-; cp section-1.hfst all.hfst;"
        "for section in section-*.hfst; do hfst-union all.hfst $section -o both.hfst; mv both.hfst all.hfst; done;"
        "hfst-minimize all.hfst | hfst-fst2fst -O -o english.hfstol"
    )


def same_paths(convert: str) -> bool:
    """HFST finds `ours.hfst` equal to the machine that the command `convert` writes."""
    return subprocess.run(f"{convert} | hfst-compare -q - ours.hfst", shell=True, check=False).returncode == 0


def same_analyses() -> bool:
    def analyses(path: str, failure: str) -> set[tuple[str, ...]]:
        rows = Path(path).read_text("utf-8").splitlines()
        return {tuple(row.split("\t")[:2]) for row in rows if row and not row.endswith(failure)}

    ours = analyses("ours.txt", "\tInfinity")
    return len(ours) > 1000 and ours == analyses("peer.txt", "+?")
