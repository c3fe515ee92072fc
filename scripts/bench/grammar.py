"""One description of a rule cascade, written out for rwcompile, foma and Pynini.

An expression is a tuple: ("text", s), ("set", chars), ("except", chars), ("start",),
("end",), ("cat", *parts), ("alt", *parts) or ("repeat", part, least, most or None).
"""

import importlib.util
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from re import _parser
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pynini import Fst

EMPTY = ("text", "")


@dataclass
class Rule:
    phi: tuple
    psi: list[tuple[str, float]]
    left: tuple = EMPTY
    right: tuple = EMPTY
    direction: str = "ltr"
    optional: bool = False


def package_dir(name: str) -> Path:
    return Path(importlib.util.find_spec(name).submodule_search_locations[0])


def letters(rules: list[Rule]) -> set[str]:
    def of(e: tuple) -> set[str]:
        if e[0] in ("text", "set", "except"):
            return set(e[1])
        return set().union(*(of(p) for p in e[1:] if isinstance(p, tuple)))

    return set().union(*(of(r.phi) | of(r.left) | of(r.right) | set("".join(s for s, _ in r.psi)) for r in rules))


def read_epitran(*names: str) -> list[Rule]:
    """Epitran's rule files, such as "post/deu-Latn", less the rules that are not regular as written."""
    rules = []
    for name in names:
        macros: dict[str, str] = {}
        text = (package_dir("epitran") / "data" / f"{name}.txt").read_text("utf-8")
        for line in map(str.strip, unicodedata.normalize("NFD", text).splitlines()):
            line = re.sub(r"(?<=.)::\w+::", lambda m, macros=macros: macros.get(m[0], m[0]), line)
            if m := re.match(r"(::\w+::)\s*=\s*(.+)", line):
                macros[m[1]] = m[2]
            elif m := re.match(r"([^%\s]\S*)\s*->\s*(\S+)\s*/\s*(\S*)\s*_\s*(\S*)", line):
                phi, psi = m[1].replace("0", ""), m[2].replace("0", "")
                try:
                    if phi and re.fullmatch(phi, ""):
                        continue
                    parts = [_parser.parse(p) for p in (phi, m[3].replace("#", "^"), m[4].replace("#", "$"))]
                    if not any(p.state.groupdict for p in parts) and "::" not in line and "#" not in phi:
                        phi, left, right = map(_from_regex, parts)
                        rules.append(Rule(phi, [(psi, 0)], left, right))
                except (ValueError, re.error):
                    continue
    return rules


def _from_regex(items: _parser.SubPattern) -> tuple:
    parts = []
    for op, arg in items:
        match str(op):
            case "LITERAL":
                parts.append(("text", chr(arg)))
            case "NOT_LITERAL":
                parts.append(("except", chr(arg)))
            case "ANY":
                parts.append(("except", ""))
            case "IN" if all(str(k) in ("LITERAL", "RANGE", "NEGATE") for k, _ in arg):
                spans = [(v, v) if str(k) == "LITERAL" else v for k, v in arg if str(k) != "NEGATE"]
                chars = "".join(sorted({chr(c) for a, b in spans for c in range(a, b + 1)}))
                parts.append(("except" if str(arg[0][0]) == "NEGATE" else "set", chars))
            case "BRANCH":
                parts.append(("alt", *map(_from_regex, arg[1])))
            case "SUBPATTERN":
                parts.append(_from_regex(arg[3]))
            case "MAX_REPEAT":
                parts.append(("repeat", _from_regex(arg[2]), arg[0], None if arg[1] > 999 else arg[1]))
            case "AT" if str(arg) in ("AT_BEGINNING", "AT_END"):
                parts.append(("start",) if str(arg) == "AT_BEGINNING" else ("end",))
            case _:
                raise ValueError(op)
    return EMPTY if not parts else parts[0] if len(parts) == 1 else ("cat", *parts)


def quote(s: str) -> str:
    return '"' + s.replace("\\", "\\\\").replace('"', '\\"') + '"'


def as_rules(rules: list[Rule], alphabet: list[str] | None = None) -> str:
    def write(e: tuple) -> str:
        match e:
            case ("text", s):
                return s if s.isalnum() else quote(s)
            case ("except", ""):
                return "."
            case ("set" | "except", chars):
                inside = "".join(c if c.isalnum() else f"\\u{{{ord(c):x}}}" for c in chars)
                return f"[{'^' if e[0] == 'except' else ''}{inside}]"
            case ("start",):
                return "^"
            case ("end",):
                return "$"
            case ("repeat", part, least, most):
                return f"({write(part)}){{{least},{'' if most is None else most}}}"
        return "(" + (" " if e[0] == "cat" else " | ").join(map(write, e[1:])) + ")"

    lines = ["@alphabet " + " ".join(map(quote, alphabet))] if alphabet else []
    for r in rules:
        modes = ("" if r.direction == "ltr" else f"@{r.direction} ") + ("@optional " if r.optional else "")
        psi = " | ".join(quote(s) + (f" <{w}>" if w else "") for s, w in r.psi)
        left, right = ("" if e == EMPTY else write(e) for e in (r.left, r.right))
        lines.append(f"{modes}{write(r.phi)} -> {psi} / {left} _ {right}".rstrip())
    return "\n".join(lines) + "\n"


def as_foma(rules: list[Rule], output: str) -> str:
    """Unweighted left-to-right rules only. foma keeps its alphabet open, so it writes fewer arcs."""

    def write(e: tuple) -> str:
        match e:
            case ("text", s):
                return "[" + (" ".join("%" + c for c in s) or "0") + "]"
            case ("except", ""):
                return "?"
            case ("set" | "except", chars):
                return ("[\\[" if e[0] == "except" else "[[") + "|".join("%" + c for c in chars) + "]]"
            case ("start",) | ("end",):
                return ".#."
            case ("repeat", part, least, None):
                return f"[{write(part)}^>{least - 1}]" if least else f"[{write(part)}*]"
            case ("repeat", part, least, most):
                return f"[{write(part)}^{{{least},{most}}}]"
        return "[" + (" " if e[0] == "cat" else " | ").join(map(write, e[1:])) + "]"

    def rule(r: Rule) -> str:
        head = f"{'[..]' if r.phi == EMPTY else write(r.phi)} -> {write(('text', r.psi[0][0]))}"
        left, right = ("" if e == EMPTY else write(e) for e in (r.left, r.right))
        return f"[{head} // {left} _ {right}]" if left or right else f"[{head}]"

    return "regex " + "\n.o. ".join(map(rule, rules)) + f";\nsave stack {output}\n"


def with_pynini(rules: list[Rule], alphabet: list[str], compose: bool = True) -> "Fst | list[Fst]":
    """Code-point labels. The paper's procedure: compile each rule, compose in order, compact each time."""
    import pynini

    def text(s: str, weight: float = 0) -> pynini.Fst:
        return pynini.accep(pynini.escape(s), weight=weight, token_type="utf8")

    def one_of(chars: Iterable[str]) -> pynini.Fst:
        return pynini.string_map(map(pynini.escape, chars), input_token_type="utf8", output_token_type="utf8")

    def build(e: tuple) -> pynini.Fst:
        match e:
            case ("text", s):
                return text(s)
            case ("set", chars):
                return one_of(chars)
            case ("except", chars):
                return one_of(c for c in alphabet if c not in chars)
            case ("start",) | ("end",):
                return pynini.accep("[BOS]" if e[0] == "start" else "[EOS]")
            case ("repeat", part, least, None):
                return build(part) ** least + build(part).star if least else build(part).star
            case ("repeat", part, least, most):
                return pynini.closure(build(part), least, most)
            case ("alt", *parts):
                return pynini.union(*map(build, parts))
        result = text("")
        for part in e[1:]:
            result += build(part)
        return result

    sigma_star = one_of(alphabet).closure().optimize()
    machines = []
    for r in rules:
        tau = pynini.cross(build(r.phi).optimize(), pynini.union(*(text(s, w) for s, w in r.psi)))
        contexts = build(r.left).optimize(), build(r.right).optimize()
        machine = pynini.cdrewrite(tau, *contexts, sigma_star, r.direction, "opt" if r.optional else "obl")
        machines.append((machines.pop() @ machine if compose and machines else machine).optimize())
    return machines[0] if compose else machines
