"""Builds one of the raced grammars under whichever `pynini` is on the path, and normalises sentences with it.

Usage: python_grammar.py NAME FOLDER. The machines go into FOLDER, and the figures to standard output as JSON.
"""

import importlib
import json
import logging
import random
import re
import sys
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

FOLDERS = {"zh": "chinese", "en": "english", "ja": "japanese"}
GERMAN = ["Das kostet {} € im Monat", "Am {}. Mai kamen {} Gäste", "Der Weg ist {},{} km lang", "Um {}:30 Uhr fährt Zug {}", "Es waren {} % mehr"]
SPANISH = ["cuesta {} euros", "llegaron {} personas el {} de mayo", "mide {} coma {} metros", "un total de {} por ciento", "tengo {} libros"]
SPANISH_NUMBERS = ["dos", "siete", "quince", "veintiuno", "treinta y cuatro", "ciento doce", "mil quinientos", "dos mil veinte"]


def sentences(language: str, direction: str) -> list[str]:
    """WeTextProcessing's test sentences. NeMo's wheel has none, so for its other languages we make some."""
    if language in FOLDERS:
        files = sorted((Path(find_spec(direction).origin).parent / FOLDERS[language] / "test" / "data").glob("*.txt"))
        return [line.split("=>")[0].strip() for file in files for line in file.read_text("utf-8").splitlines()]
    draw = random.Random(0).choice
    templates, numbers = (GERMAN, range(1, 24)) if language == "de" else (SPANISH, SPANISH_NUMBERS)
    return [draw(templates).format(draw(numbers), draw(numbers)) for _ in range(100)]


def build(suite: str, language: str, direction: str, folder: str) -> Callable[[str], str]:
    if suite == "wetext":
        module, name = ("normalizer", "Normalizer") if direction == "tn" else ("inverse_normalizer", "InverseNormalizer")
        make = getattr(importlib.import_module(f"{direction}.{FOLDERS[language]}.{module}"), name)
        return make(cache_dir=folder, overwrite_cache=True).normalize
    if direction == "tn":
        make = importlib.import_module("nemo_text_processing.text_normalization.normalize").Normalizer
        return make(input_case="cased", lang=language, cache_dir=folder, overwrite_cache=True).normalize
    make = importlib.import_module("nemo_text_processing.inverse_text_normalization.inverse_normalize").InverseNormalizer
    normalizer = make(lang=language, cache_dir=folder, overwrite_cache=True)
    return lambda text: normalizer.inverse_normalize(text, verbose=False)


def peak_mebibytes() -> int:
    """Of this program alone. `getrusage` would also count the one that started it."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) // 1024


def main(name: str, folder: str) -> None:
    suite, language, direction = name.split("-")
    logging.disable()
    # Loading these takes the same time in both runs, and has nothing to do with machines.
    for module in ["pynini", *(["inflect", "joblib", "regex", "sacremoses", "tqdm"] if suite == "nemo" else ["importlib_resources"])]:
        importlib.import_module(module)
    texts = sentences(language, direction)
    began = time.perf_counter()
    normalize = build(suite, language, direction, folder)
    built = time.perf_counter()
    outputs = [normalize(text) for text in texts]
    figures = {"build": built - began, "apply": time.perf_counter() - built, "mib": peak_mebibytes()}
    json.dump(figures | {"bytes": sum(file.stat().st_size for file in Path(folder).iterdir()), "outputs": outputs}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
