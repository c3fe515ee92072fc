"""Living in a Python process: threads, signals, child processes, installing and the manual."""

import doctest
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import rwfst
from rwfst import pynini

ROOT = Path(__file__).parents[2]
# The deterministic form of each has 2^40 states.
ENDLESS = {
    "optimize": "ab = pynini.union('a', 'b'); (ab.star + 'a' + ab**40).optimize()",
    "thrax": """rwfst.compile_thrax('ab = "a" | "b"; export X = Optimize[ab* "a" ab{40}]; export Y = Optimize[ab* "b" ab{40}];')""",
}


@pytest.mark.parametrize("work", ENDLESS)
def test_ctrl_c_stops_long_work_while_other_threads_run(work):
    # A process that a script starts in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    ticks = []

    def interrupt():
        # It gets this far only if the work has let go of the interpreter.
        for _ in range(20):
            time.sleep(0.01)
            ticks.append(sys._current_frames()[threading.main_thread().ident].f_code.co_name)
        os.kill(os.getpid(), signal.SIGINT)

    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        exec(ENDLESS[work])
    thread.join()
    assert ticks[-1] in ("optimize", "compile_thrax")
    assert pynini.optimize("a").string() == "a"


def shout(rule, text):
    return pynini.shortestpath(text @ rule.to_pynini()).string(), list(rule.rewrite_all([text] * 300))[-1]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes(method):
    rule = rwfst.compile_rules("a -> A")
    shout(rule, "the parent has used its threads")
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.starmap_async(shout, [(rule, "ab"), (rule, "ca")]).get(60) == [("Ab", "Ab"), ("cA", "cA")]


def test_threads_share_a_machine():
    rule = (pynini.cross("a", "b") | "c").star
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda n: pynini.shortestpath("ac" * n @ rule).string(), range(200))) == ["bc" * n for n in range(200)]


def test_a_long_chain_of_operations_needs_no_deep_stack():
    words = pynini.accep("0")
    for number in range(1, 200_000):
        words |= str(number)
    kept = words + "!"
    assert words.optimize().num_states() == 7
    del kept


def test_the_limit_on_states():
    old = rwfst.set_max_states(1000)
    try:
        with pytest.raises(pynini.FstOpError, match="1000 states"):
            exec(ENDLESS["optimize"])
    finally:
        rwfst.set_max_states(old)


def test_an_example_that_is_left_out_says_so():
    from rwfst.pynini.examples import plurals

    with pytest.raises(ImportError, match="copy its file"):
        from rwfst.pynini.examples import g2p  # noqa: F401
    with pytest.raises(AttributeError, match="copy its file"):
        plurals.plural("wife")


def test_enable_and_disable(tmp_path):
    import pynini as real

    venv.create(tmp_path)
    python = str(tmp_path / "bin" / "python")
    paths = os.pathsep.join(str(Path(module.__file__).parents[1]) for module in (rwfst, real))

    def run(*words):
        done = subprocess.run([python, *words], env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    names = "import pynini, pywrapfst; from pynini.lib import pynutil; print(pynini.__name__, pywrapfst.__name__, pynutil.__name__)"
    assert run("-c", "import rwfst.pynini;" + names) == ["pynini", "pywrapfst", "pynini.lib.pynutil"]
    run("-m", "rwfst.pynini", "enable")
    in_child = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {names!r}])"
    assert run("-c", in_child) == ["rwfst.pynini", "rwfst.pywrapfst", "rwfst.pynini.lib.pynutil"]
    assert run("-c", f"import pickle; print(pickle.loads({pickle.dumps(real.accep('old'))!r}).string())") == ["old"]
    run("-m", "rwfst.pynini", "disable")
    assert run("-c", names) == ["pynini", "pywrapfst", "pynini.lib.pynutil"]


@pytest.mark.parametrize("module, flag, take", [("grm", "--output=", "e"), ("multi_grm", "--outputs=x=", "e['x']")])
def test_a_grammar_exports_itself(module, flag, take, tmp_path):
    script = f"from rwfst.pynini import accep\nfrom rwfst.pynini.export import {module}\n"
    script += f"{module}.run(lambda e: {take}.__setitem__('A', accep('a')))"
    (tmp_path / "grammar.py").write_text(script)
    subprocess.run([sys.executable, "grammar.py", flag + "out.far"], cwd=tmp_path, check=True)
    assert subprocess.check_output(["farprintstrings", "--token_type=byte", "out.far"], cwd=tmp_path) == b"a\n"


def test_pip_installs_every_tool(tmp_path):
    folder = Path(rwfst.__file__).parents[1] / "bin"
    assert sorted(os.listdir(folder)) == sorted(re.findall(r'\{ name = "(rw\w+)"', (ROOT / "Cargo.toml").read_text())), "see pyproject.toml"
    (tmp_path / "a.rules").write_text("a -> b")
    script = "rwcompile a.rules | rwfst invert | rwinvert - a.fst; echo cat | rwapply a.fst; rwinfo nowhere 2>/dev/null; echo $?"
    assert subprocess.check_output(script, shell=True, cwd=tmp_path, env=os.environ | {"PATH": str(folder)}) == b"cbt\n1\n"


@pytest.mark.parametrize("key", ["b.lexc", "b.twol", "b.tsv"])
def test_a_key_does_not_name_the_format(key, tmp_path):
    (tmp_path / "a.txt").write_text("0 1 97 98\n1\n")

    def complaint(key):
        done = subprocess.run([sys.executable, "-m", "rwfst", "compile", f"a.txt:{key}"], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 1, done.stderr
        return done.stderr.replace(key, "KEY")

    assert complaint(key) == complaint("plain")


def test_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "how-to" / "python.md").read_text("utf-8").replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert not failed and attempted > 10
