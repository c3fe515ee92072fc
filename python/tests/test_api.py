"""What random programs do not reach: strings, tables, files, errors and the libraries, each against Pynini."""

import inspect
import pickle

import pynini
import pytest
import pywrapfst
from compare import LIBRARIES, OURS, THEIRS, Raised, assert_same_relation, evaluate, plain

import rwfst.pynini
import rwfst.pywrapfst

TABLE = "t = SymbolTable('t')\n[t.add_symbol(s) for s in ['<eps>', 'cat', 'dog']]\nt.add_symbol('émeu', 9)\n"
TWO = "x = Fst()\nx.add_states(2)\nx.set_start(0).set_final(1, 2).add_arc(0, Arc(1, 2, 0.5, 1)).add_arc(0, Arc(9, 0, None, 1))\n"
NOUN = """case, number = features.Feature('case', 'nom', 'gen'), features.Feature('num', 'sg', 'pl', default='sg')
noun = features.Category(number, case)
nom, gen = features.FeatureVector(noun, 'case=nom', 'num=sg'), features.FeatureVector(noun, 'case=gen', 'num=pl')
stem = paradigms.make_byte_star_except_boundary()
rule = cdrewrite(cross('s', 'r'), '', '+u', noun.sigma_star)
first = paradigms.Paradigm(noun, [(stem, nom), (paradigms.suffix('+um', stem), gen)], nom, ['os', 'lux'], [rule])
second = paradigms.Paradigm(noun, [(paradigms.prefix('x+', stem), nom)], nom, ['mos'], parent_paradigm=first)
"""

VALUES = [
    r"[accep(s) for s in ['', 'é', '[97][0x62][0143]', r'\[\]\\\n\q', '[BOS]a[EOS]', '[noun][a b][noun]']]",
    r"accep('é[verb]', 1.25, 'log', 'utf8'), list(generated_symbols())[0], generated_symbols().find('verb') >= 0xF0000",
    r"escape('a[b]\\'), accep(escape('a[b]\\n')).string(), accep('日本', token_type='utf8').string('utf8')",
    "with default_token_type('utf8'):\n    x = accep('é') + 'ü'\n    s = x.string()\nx, s, accep('é')",
    TABLE + "x = accep('cat émeu', token_type=t)\nx, x.string(t), list(x.paths(t, t).items())",
    TABLE + "string_map([('cat', 'ab'), ('dog cat', 'c', '2')], 'log', t, 'byte')",
    "string_map([]), string_map(['']), string_map([('a', 'b', '1'), ('a', 'b', '0.5'), ('a', 'c'), ('', 'd')])",
    r"path.write_text('a\tb\t1.5\n# all\n\nb\\#\t # some\nc\n[65]\t\\[x\\]\n')" + "\nstring_file(path)",
    TABLE + "t.find('dog'), t.find(9), t.find('x'), t.find(5), t.member(0), t.member('x'), t.available_key(), t.get_nth_key(3), t.num_symbols()",
    TABLE + "t.checksum(), t.labeled_checksum(), t.write_to_string(), compact_symbol_table(t), t.add_symbol('cat', 5), t.copy()",
    TABLE + "u = SymbolTable('u')\n[u.add_symbol(s) for s in ['<eps>', 'ox', 'cat', 'hen']]\nm = merge_symbol_table(t, u)\nt.add_table(u)\nm, t",
    TABLE + "t.write_text(path)\npath.read_text(), list(SymbolTable.read_text(path)), t.write(path), SymbolTable.read(path)",
    TABLE + TWO + "x.set_input_symbols(t).mutable_input_symbols().add_symbol('new')\nx.write(path)\nx, t, SymbolTable.read_fst(path, True)",
    TABLE + TWO + "x.set_input_symbols(t).set_output_symbols(t).relabel_tables(new_isymbols=compact_symbol_table(t))",
    TABLE + TWO + "x.draw(path, t, t, title='x', portrait=True)\npath.read_text(), x.print(t, t)",
    TWO + "arcs = x.mutable_arcs(0)\nfor arc in arcs:\n    arc.olabel += 5\n    arcs.set_value(arc)\nx",
    TWO + "arcs = x.arcs(0)\narcs.seek(1)\narcs.value(), arcs.position(), arcs.flags(), arcs.next(), arcs.done(), arcs.reset(), next(arcs)",
    TWO + "y = x.copy()\nx.add_state()\nz = y | y\ny.delete_states()\nx, y, z",
    TWO + "x.add_arc(1, Arc(1, 1, 0, 7)).verify(), x.num_states(), x.copy().num_arcs(1)",
    TWO + "[(y := fst.convert(x, 'const')).fst_type(), y.write(path), fst.Fst.read(path), Fst.read(path), Fst.from_pywrapfst(y)]",
    TWO + "m = EncodeMapper('standard', True, True)\ny = encode(x, m)\nm.write(path)\n"
    "decode(y, EncodeMapper.read(path)), m.flags(), m(Arc(1, 2, 3, 4))",
    "Fst() | 'a', accep('a') + Fst(), Fst() + 'a', Fst().star, Fst().plus, Fst().ques, Fst().optimize(), Fst() @ 'a', shortestpath(Fst())",
    "c = fst.Compiler(acceptor=True)\nprint('0 1 5 0.5', file=c)\nc.write('1')\nc.compile(), c.compile()",
    TABLE + "c = fst.Compiler(arc_type='log', isymbols=t, osymbols=t, keep_isymbols=True)\nc.write('3 1 cat dog\\n1 2')\nc.compile()",
    "x = fst.VectorFst()\nx.set_start(x.add_state()).set_final(0)\nx.closure('plus').concat(x.copy()).union(x.copy())",
    "[Weight(t, w) for t in ['tropical', 'log', 'log64'] for w in [1 / 3, '2', 1e10, -1e-7, 'Infinity']], float(Weight('log', 0.1))",
    "a, b = Weight('log', 1), Weight('log', 2.5)\nplus(a, b), times(a, b), divide(a, b), power(b, 3), a == b, a.properties(), Weight.zero('log')",
    TWO + "x.add_states(2)\nshortestdistance(x), shortestdistance(x, reverse=True), shortestdistance(Fst())",
    "x = Fst('log')\nx.add_states(1)\nx.set_start(0).add_arc(0, Arc(1, 1, Weight('log', 0.1), 0))\n"
    "round(float(shortestdistance(x, delta=0.25)[0]), 3)",
    "x = randgen(union('a', 'bb').optimize(), 20, seed=1)\nsorted(set(x.paths().ostrings()))",
    "with Far(path, 'w') as far:\n    far['a'] = accep('x')\n    far.add('b', accep('y'))\nfar = Far(path)\n"
    "path.read_bytes()[:8], far.far_type(), far.arc_type(), far.mode(), list(far), far.find('b'), far.get_key(), far['a'], far.find('c')",
    "e = export.Exporter(path, far_type='stlist')\ne['b'] = accep('x')\ne['a'] = accep('y')\ne.close()\nlist(fst.FarReader.open(path))",
    "e = export.Exporter(path)\ne['one'] = cross('a', 'b')\ne['two'] = cross('b', union('c', accep('d', 1)))\ne.close()\n"
    "c = rule_cascade.RuleCascade(str(path))\nc.set_rules(['one', 'two'])\n"
    "c.top_rewrite('a'), c.one_top_rewrite('a'), sorted(c.rewrites('a')), c.optimal_rewrites('a'), c.top_rewrites('a', 1), c.matches('a', 'd')",
    "e = edit_transducer.LevenshteinAutomaton('abc', ['abc', 'cab', 'bb'], 1, 2, 1.5)\n"
    "[sorted(e.closest_matches(w)) for w in ['ab', 'cb', 'abcc']], e.closest_match('abcc')",
    "[edit_transducer.LevenshteinDistance('abc', 1, 2, 1.5, bound=2).distance(w, 'abca') for w in ['ab', 'abca', 'cbcaa']]",
    "tagger.Tagger('x', union('ab', 'c'), byte.BYTE.star).tag('abacus')",
    r"with path.open('w') as file:" + "\n" + r"    stringfile.writelines(file, [('#[', '\\', '2'), ('a',)])" + "\npath.read_text()",
    NOUN + "[repr(f(w)) for f in (first.analyze, first.tag, first.lemmatize) for w in ('orum', 'lux')], first.inflect('os', gen)",
    NOUN + "second.inflect('xmos', gen), repr(nom.unify(gen)), repr(features.FeatureVector(noun, 'num=sg').unify(nom) == nom)",
    NOUN + "sorted(rewrite.rewrites('os', first.stems_to_forms @ first.feature_label_rewriter))",
    NOUN + "rewrite.rewrites('[case=gen]', noun.feature_filler @ noun.feature_mapper), rewrite.rewrites('a+b[num=sg]', first.deleter)",
]

ERRORS = [
    "accep('[a')", "accep('a]')", "accep(3)", "accep('a', 'heavy')", "accep('a', float('nan'))", "accep('a', arc_type='real')",
    "accep('a', token_type='latin1')", "accep('[200]').string()", "Fst().string()", "union('a', 'b').string()", "union()",
    "accep('a').star.paths()", "accep('a') + accep('b', arc_type='log')", "accep('a') + 1", "accep('a') == None", "accep('a') ** 1.5",
    "closure('a', 3, 2)", "cross('a', 'b') - 'a'", "accep('a') - accep('a', 1)", "intersect(cross('a', 'b'), 'a')", "project('a', 'both')",
    "cdrewrite('a', cross('a', 'b'), '', 'a')", "cdrewrite('a', '', '', 'a', 'up')", "compose('a', 'a', 'best')", "arcsort('a', 'weight')",
    "determinize(cross('a', union('b', 'c')).optimize())", "shortestpath(accep('a', arc_type='log'))", "equivalent(union('a', 'b'), 'a')",
    "string_map([('a', 'b', 'c')])", "string_map([('a', 'b', '1', 'd')])", "string_map([('a', 'b', 1)])", "string_map(['['])",
    "string_file(path)", "Fst.read(path)", "Far(path)", "SymbolTable.read_text(path)", "Fst.read_from_string(b'junk')",
    "accep('a').write(path / 'x')", "accep('a').final(2)", "accep('a').arcs(-1)", "accep('a').set_start(9)", "accep('a').delete_states([5])",
    "accep('a', arc_type='log').add_arc(0, Arc(1, 1, 0, 1))", "accep('a').relabel_pairs()", "Weight('real', 1)", "Weight('log', '-inf')",
    "plus(Weight('log', 1), Weight('tropical', 1))", "divide(Weight('log', 1), Weight.zero('log'))", "hash(accep('a'))",
    "Far(path, 'w').get_key()", "Far(path, 'w').add('a', accep('a', arc_type='log'))", "Far(path, 'x')", "rewrite.top_rewrite('a', accep('b'))",
    "c = fst.Compiler()\nc.write('0 1 a b')\nc.compile()", TABLE + "accep('cow', token_type=t)",
    TABLE + "accep('a').set_output_symbols(t) @ accep('a').set_input_symbols(compact_symbol_table(t))",
]  # fmt: skip


def both(code, tmp_path):
    return evaluate(OURS, code, path=tmp_path / "ours"), evaluate(THEIRS, code, path=tmp_path / "theirs")


@pytest.mark.parametrize("code", VALUES)
def test_value(code, tmp_path):
    ours, theirs = both(code, tmp_path)
    assert not isinstance(theirs, Raised)
    assert plain(ours) == plain(theirs)


@pytest.mark.parametrize("code", ERRORS)
def test_exception_class(code, tmp_path):
    ours, theirs = both(code, tmp_path)
    assert isinstance(theirs, Raised)
    assert ours == theirs


def test_constants_of_bytes_and_characters():
    for name in ("byte", "utf8"):
        ours, theirs = getattr(OURS, name), getattr(THEIRS, name)
        for constant in filter(str.isupper, dir(theirs)):
            assert pynini.isomorphic(pynini.Fst.read_from_string(getattr(ours, constant).write_to_string()), getattr(theirs, constant)), constant


def public(holder):
    """Its names, without the modules that it imports and the leftovers of its loops."""
    values = {name: getattr(holder, name) for name in dir(holder) if not name.startswith("_")}
    strays = {"name", "member"} if holder is pywrapfst else set()
    strays |= {name for name, value in values.items() if getattr(value, "__module__", "") in ("typing", "collections.abc")}
    return [name for name, value in values.items() if name not in strays and not inspect.ismodule(value)]


def test_every_name_exists():
    pairs = [(rwfst.pynini, pynini), (rwfst.pywrapfst, pywrapfst)] + [(getattr(OURS, name), getattr(THEIRS, name)) for name in LIBRARIES]
    paradigm = evaluate(OURS, NOUN + "first")
    missing = []
    for ours, theirs in pairs:
        for name in public(theirs):
            own, other = getattr(ours, name, None), getattr(theirs, name)
            if own is None:
                missing.append(name)
            elif inspect.isclass(other) and "Parentheses" not in name:
                missing += [f"{name}.{part}" for part in public(other) if not hasattr(paradigm if name == "Paradigm" else own, part)]
    assert missing == []


def test_flags_have_the_same_values():
    for name in filter(str.isupper, dir(pywrapfst)):
        assert plain(getattr(rwfst.pywrapfst, name)) == plain(getattr(pywrapfst, name)), name


def test_pushdown_functions_say_that_they_are_not_supported():
    for call in (rwfst.pynini.PdtParentheses, rwfst.pynini.MPdtParentheses, rwfst.pynini.pdt_replace):
        with pytest.raises(NotImplementedError, match="not supported"):
            call()


@pytest.mark.parametrize("power", ["nan", "inf"])
def test_a_power_that_would_leave_no_weights_is_refused(power):
    with pytest.raises(rwfst.pynini.FstArgError, match="finite"):
        rwfst.pynini.arcmap("a", map_type="power", power=float(power))


def test_everything_pickles():
    code = TABLE + TWO + "x.set_input_symbols(t), fst.convert(x, 'const'), t, x.input_symbols(), x.final(1), next(x.arcs(0))"
    values = evaluate(OURS, code)
    assert plain(pickle.loads(pickle.dumps(values))) == plain(values)
    mapper = rwfst.pynini.EncodeMapper("standard", True)
    encoded = rwfst.pynini.encode(values[0], mapper)
    decode = pickle.loads(pickle.dumps(rwfst.pynini.decode))
    assert_same_relation(decode(encoded, pickle.loads(pickle.dumps(mapper))), values[0], "decode")


@pytest.mark.parametrize(
    "code, reason",
    [
        ("shortestpath('abx' @ union('abc', 'abd')).string()", "composition matched nothing"),
        ("determinize(cross('a', union('b', 'c')).optimize())", "not functional"),
        ("determinize((('a' + accep('b', 1).star + 'c') | ('a' + accep('b', 2).star + 'd')).rmepsilon())", "not twins"),
        ("accep('a') - accep('a', 1.5)", "has the weight 1.5"),
        ("closure('abc', 10**9)", "set_max_states"),
        ("Fst().add_states(10**12)", "set_max_states"),
        ("accep('a').add_arc(0, Arc(1, 1, 0, 7)).optimize()", "state 7, which was never added"),
    ],
)
def test_a_failure_says_why(code, reason):
    with pytest.raises(rwfst.pynini.FstOpError, match=reason):
        eval(code, dict(vars(OURS)))
