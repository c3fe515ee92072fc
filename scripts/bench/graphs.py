"""The inputs and the checks of the races on speech graphs. The peers make the inputs, from the King James Bible."""

import math
import re
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import pynini

from agree import cost, load, same_relation
from workloads import pronunciations, sh, write_lines

Entry = tuple[str, tuple[str, ...]]


def sentences() -> list[list[str]]:
    text = subprocess.run(["bible", "-f", "gen1:1-rev22:21"], stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True).stdout
    return [re.findall(r"[a-z][a-z']*", verse.split(" ", 1)[1].lower()) for verse in text.splitlines()]


def marked(entries: list[Entry]) -> Iterator[Entry]:
    """A pronunciation that is also another word's, or begins one, gets a disambiguation symbol."""
    uses, seen = Counter(sounds for _, sounds in entries), Counter()
    prefixes = {sounds[:length] for sounds in uses for length in range(len(sounds))}
    for word, sounds in entries:
        seen[sounds] += 1
        yield word, (*sounds, f"#{seen[sounds]}") if uses[sounds] > 1 or sounds in prefixes else sounds


def lexicon(entries: list[Entry]) -> Iterator[str]:
    yield "0 0 #0 #0"
    state = 0
    for word, sounds in entries:
        for i, sound in enumerate(sounds):
            last = i + 1 == len(sounds)
            yield f"{state if i else 0} {0 if last else state + 1} {sound} {'<eps>' if i else word}"
            state += not last
    yield "0"


def tokens(phones: list[str]) -> Iterator[str]:
    """The T of a CTC model: a phone may last several frames, and blanks may come between phones."""
    yield "0 0 <blank> <eps>"
    for state, phone in enumerate(phones, 1):
        if phone.startswith("#"):
            yield f"0 0 <eps> {phone}"
        else:
            yield from (f"0 {state} {phone} {phone}", f"{state} {state} {phone} <eps>", f"{state} 0 <eps> <eps>")
    yield "0"


def write_table(name: str, symbols: Iterable[str]) -> None:
    write_lines(name, (f"{symbol} {label}" for label, symbol in enumerate(["<eps>", *symbols])))


def write_sources() -> None:
    """A trigram model by IRSTLM, and a lexicon from CMUdict in which the words that it lacks are spelled."""
    verses, known = sentences(), defaultdict(set)
    write_lines("kjv.txt", (f"<s> {' '.join(verse)} </s>" for verse in verses))
    sh("irstlm tlm -tr=kjv.txt -n=3 -lm=wb -bo=yes -ps=no -o=kjv.arpa 2>/dev/null")
    for word, sounds in pronunciations():
        known[word].add(tuple(sound.rstrip("012") for sound in sounds))
    words = sorted({"<unk>", *(word for verse in verses for word in verse)})
    entries = list(marked([(word, sounds) for word in words for sounds in sorted(known[word] or {tuple(word)})]))
    phones = sorted({"#0", *(sound for _, sounds in entries for sound in sounds)})
    write_table("kjv-words.txt", [*words, "#0", "<s>", "</s>"])
    write_table("kjv-phones.txt", [*phones, "<blank>"])
    write_lines("kjv-disambig.int", (str(label) for label, phone in enumerate(phones, 1) if phone.startswith("#")))
    write_lines("unused.int", [str(len(words) + 10)])
    for name, lines, outputs in (("L", lexicon(entries), "words"), ("T", tokens(phones), "phones")):
        write_lines(f"kjv-{name}.txt", lines)
        tables = f"--isymbols=kjv-phones.txt --osymbols=kjv-{outputs}.txt"
        sh(f"fstcompile {tables} kjv-{name}.txt | fstarcsort --sort_type=olabel >kjv-{name}.fst")


def write_inputs(peer: str) -> None:
    """Writes them into the current folder with the command `peer`, unless this version of the script has done so."""
    ready, source = Path("graphs-ready"), Path(__file__).read_bytes()
    if ready.exists() and ready.read_bytes() == source:
        return
    write_sources()
    sh(f"{peer} kaldilm_arpa2fst kjv.arpa kjv-words.txt kjv-G.fst 2>/dev/null")
    sh(f"{peer} kaldifst_steps tablecompose:kjv-G.fst kjv-L.fst kjv-LG.fst")
    sh(f"{peer} kaldifst_steps determinizestar kjv-LG.fst kjv-det.fst")
    sh(f"{peer} kaldifst_steps minimizeencoded kjv-det.fst kjv-min.fst")
    sh("fstarcsort kjv-min.fst | fstcompose kjv-T.fst - kjv-TLG.fst")
    sh("sed 's/$/ 0/' kjv-disambig.int | fstrelabel --relabel_ipairs=/dev/stdin kjv-min.fst kjv-plain.fst")
    ready.write_bytes(source)


def same_model() -> bool:
    """Sentences cost the same. Backoff arcs may differ, since kaldilm keeps states that Kaldi bypasses."""
    ours, theirs = (load(name).project("output").arcsort() for name in ("ours.fst", "peer.fst"))
    return ours.num_states() <= theirs.num_states() and same_relation(ours, theirs, 100)


def same_graph() -> bool:
    """The same relation, in at most 2% more states and arcs, and deterministic if the peer's is."""
    ours, theirs = machines = load("ours.fst"), load("peer.fst")
    arcs = [sum(map(machine.num_arcs, machine.states())) for machine in machines]
    deterministic = [bool(machine.properties(pynini.I_DETERMINISTIC, True)) for machine in machines]
    is_small = ours.num_states() <= 1.02 * theirs.num_states() and arcs[0] <= 1.02 * arcs[1]
    return is_small and deterministic[0] == deterministic[1] and same_relation(ours, theirs, 100)


def equal() -> bool:
    return pynini.equal(*(pynini.Fst.read(name) for name in ("ours.fst", "peer.fst")))


def same_numbers() -> bool:
    ours, theirs = (map(float, Path(name).read_text().split()) for name in ("ours.txt", "peer.txt"))
    return all(math.isclose(a, b, abs_tol=1e-5) for a, b in zip(ours, theirs, strict=True))


def same_path() -> bool:
    """One path, as cheap as the peer's, whose strings have that cost in the graph."""
    ours, theirs = load("ours.fst"), load("peer.fst")
    upper, lower = (pynini.arcmap(pynini.project(ours, side), map_type="rmweight").rmepsilon() for side in ("input", "output"))
    costs = cost(ours), cost(upper @ load("kjv-TLG.fst") @ lower)
    return len(list(ours.paths().weights())) == 1 and all(math.isclose(found, cost(theirs), abs_tol=1e-3) for found in costs)


def same_info() -> bool:
    ours, theirs = (Path(name).read_text() for name in ("ours.txt", "peer.txt"))
    return bool(theirs) and ours.startswith(theirs)
