"""Turns what `race` prints into the table and the chart of docs/performance.md: chart.py OUT.svg <RACE.txt."""

import math
import re
import sys
from dataclasses import dataclass
from pathlib import Path

LEFT, DECADE, ROW = 270, 130, 24
# The races that the chart shows, and what it calls them. The table has all.
CHARTED = {
    "german": "compiling 71 German rules",
    "french": "compiling 48 French rules",
    "irish": "compiling 82 Irish rules",
    "wide": "compiling rules over 3,000 symbols",
    "table": "compiling 300 whole-word rules",
    "read-text": "reading a machine as text",
    "print": "printing a machine as text",
    "compose-LG": "composing a lexicon and a model",
    "compose-itn": "composing two normalisers",
    "determinize": "determinizing",
    "minimize": "minimizing",
    "words": "rewriting words",
    "sentences": "rewriting sentences, with weights",
    "lexc": "compiling a lexicon",
    "generator": "building a morphology",
    "analyser": "analysing words",
}


@dataclass
class Result:
    name: str
    ratio: float
    target: float
    # Seconds and MiB for each entrant.
    entrants: dict[str, tuple[float, int]]


def parse(line: str) -> Result | None:
    verdict = re.match(r"\w+/(\S+): ([\d.]+)x of ([\d.]+)x", line)
    figures = {who: (float(s), int(mib)) for who, s, mib in re.findall(r"(\w+) ([\d.]+) s (\d+) MiB", line)}
    return Result(verdict[1], float(verdict[2]), float(verdict[3]), figures) if verdict and figures else None


def row(result: Result) -> str:
    peers = {who: figures for who, figures in result.entrants.items() if who != "ours"}
    peer = min(peers, key=peers.__getitem__)
    cells = [f"{seconds * 1e3:,.0f} ms | {mib} MiB" for seconds, mib in (result.entrants["ours"], peers[peer])]
    return f"| {result.name} | {cells[0]} | {peer} | {cells[1]} | **{result.ratio:g}** | {result.target:g} |"


def chart(results: list[Result]) -> str:
    """Bars on a logarithmic scale, with a tick at each target."""

    def x(ratio: float) -> int:
        return round(LEFT + DECADE * math.log10(max(ratio, 1)))

    width, bottom = x(max(result.ratio for result in results)) + 70, ROW * len(results) + 10
    parts = [f'<rect width="{width}" height="{bottom + 45}" fill="white"/>']
    for power in range(4):
        parts.append(f'<path d="M{x(10**power)} 5V{bottom}" stroke="#ccc"/>')
        parts.append(f'<text x="{x(10**power)}" y="{bottom + 15}" text-anchor="middle">{10**power}</text>')
    for top, result in zip(range(10, bottom, ROW), results, strict=True):
        parts.append(f'<text x="{LEFT - 8}" y="{top + 13}" text-anchor="end">{CHARTED[result.name]}</text>')
        parts.append(f'<rect x="{LEFT}" y="{top}" width="{x(result.ratio) - LEFT}" height="16" fill="#6fa8dc"/>')
        parts.append(f'<path d="M{x(result.target)} {top - 2}v20" stroke="black" stroke-width="2"/>')
        parts.append(f'<text x="{x(max(result.ratio, result.target)) + 6}" y="{top + 13}">{result.ratio:g}</text>')
    parts.append(f'<text x="{LEFT}" y="{bottom + 36}">times faster than the fastest peer; a tick is the target</text>')
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 45}"'
    return "\n".join([head + ' font-family="sans-serif" font-size="13">', *parts, "</svg>\n"])


if __name__ == "__main__":
    all_results = [result for line in sys.stdin if (result := parse(line))]
    Path(sys.argv[1]).write_text(chart([result for result in all_results if result.name in CHARTED]))
    print(*map(row, all_results), sep="\n")
