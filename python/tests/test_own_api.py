"""The package's own API."""

import pickle
import subprocess

import pytest

import rwfst
from rwfst import pynini

NASALS = "N -> m <p=0.9> | n <p=0.1> / _ [bmp]"


def test_rules_rewrite_and_rank():
    nasals = rwfst.compile_rules(NASALS)
    assert nasals.rewrite("iNput") == nasals("iNput") == "imput"
    assert nasals.nbest("iNput", 5) == [("imput", pytest.approx(0.10536, abs=1e-4)), ("input", pytest.approx(2.30259, abs=1e-4))]
    assert pickle.loads(pickle.dumps(nasals))("iNb") == "imb"
    assert pynini.shortestpath("iNput" @ nasals.to_pynini()).string() == "imput"


@pytest.mark.parametrize("threads", [0, 1, 3])
def test_many_strings_come_back_in_order(threads):
    texts = (f"{number} Np" for number in range(20_000))
    assert list(rwfst.compile_rules(NASALS).rewrite_all(texts, threads=threads)) == [f"{number} mp" for number in range(20_000)]


def test_a_string_without_output_fails_in_its_turn():
    plural = rwfst.Transducer(pynini.string_map([("ox", "oxen")]))
    outputs = plural.rewrite_all(["ox", "cow", "ox"])
    assert next(outputs) == "oxen"
    with pytest.raises(rwfst.RewriteError, match="cow"):
        next(outputs)
    assert list(plural.rewrite_all(["cow", "ox"], otherwise=str.upper)) == ["COW", "oxen"]
    assert (plural.accepts("ox"), plural.accepts("oxen"), plural.inverse()("oxen")) == (True, False, "ox")


def test_thrax_with_generated_labels():
    grammar = rwfst.compile_thrax('export TAG = "cat" ("s" : "[pl]"); export OX = "ox";')
    assert sorted(grammar) == ["OX", "TAG"]
    assert pickle.loads(pickle.dumps(grammar["TAG"]))("cats") == "cat[pl]"


def test_mistakes_are_exceptions_with_their_place():
    with pytest.raises(rwfst.GrammarError, match="mine.rules:2:"):
        rwfst.compile_rules("a -> b\nc -> $Nowhere", name="mine.rules")
    with pytest.raises(rwfst.GrammarError, match=":1:"):
        rwfst.compile_thrax("export A = missing;")
    with pytest.raises(OSError, match="nowhere.rules"):
        rwfst.load("nowhere.rules")


def test_warnings_are_pythons(tmp_path):
    (tmp_path / "words.tsv").write_bytes(b"a\tb\r\n")
    with pytest.warns(rwfst.GrammarWarning, match="carriage return") as caught:
        rwfst.compile_thrax("export A = StringFile['words.tsv'];", indir=tmp_path)
        pynini.string_file(tmp_path / "words.tsv")
    assert [warning.filename for warning in caught] == [__file__] * 2


def test_a_doubtful_rule_is_warned_of():
    with pytest.warns(rwfst.GrammarWarning, match="mine.rules:2:"):
        assert rwfst.compile_rules("a -> b\na -> c", name="mine.rules")("a") == "b"


def test_any_file_loads(tmp_path):
    (tmp_path / "a.rules").write_text("a -> b")
    (tmp_path / "a.grm").write_text('export ONE = "a" : "b"; export TWO = "c";')
    (tmp_path / "a.txt").write_text("0 1 97 98\n1\n")
    subprocess.run("fstcompile a.txt ONE && cp ONE TWO && farcreate ONE TWO a.far && gzip -k ONE", shell=True, cwd=tmp_path, check=True)
    rwfst.load(tmp_path / "a.rules").write(tmp_path / "a.fst")
    for name, key in [("a.rules", None), ("a.grm", "ONE"), ("a.txt", None), ("ONE.gz", None), ("a.far", "TWO"), ("a.fst", None)]:
        assert rwfst.load(tmp_path / name, key)("a") == "b", name
    assert list(rwfst.load_all(tmp_path / "a.far")) == ["ONE", "TWO"]
    with pytest.raises(rwfst.Error, match="the keys are: ONE, TWO"):
        rwfst.load(tmp_path / "a.far")


def test_an_extension_may_have_capitals(tmp_path):
    (tmp_path / "A.RULES").write_text("a -> b")
    (tmp_path / "A.Grm").write_text('export ONE = "a" : "b";')
    assert [rwfst.load(tmp_path / name)("a") for name in ("A.RULES", "A.Grm")] == ["b", "b"]


def test_a_notebook_draws_small_machines():
    assert "<svg" in pynini.cross("a", "b")._repr_svg_() and "<svg" in rwfst.compile_rules("a -> b")._repr_svg_()
    assert pynini.accep("a" * 1000)._repr_svg_() is None
