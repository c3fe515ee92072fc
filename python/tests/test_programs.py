"""Seeded random programs, run under Pynini and under rwfst."""

import random

import pytest
from compare import OURS, THEIRS, Raised, assert_same_relation, evaluate, is_machine, plain

SIGMA_STAR = "union('a', 'b', 'c').star"


class Writer:
    """Writes expressions. Costs are halves, so that sums are exact and ties are common."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *choices):
        return self.random.choice(choices)

    def word(self, shortest=0):
        return repr("".join(self.random.choices("abc", k=self.random.randint(shortest, 2))))

    def cost(self):
        return self.pick(0, 0.5, 1, 1, 2.5)

    def fill(self, template, depth=0):
        """`template` with each {kind} replaced by an expression of that kind."""
        head, brace, rest = template.partition("{")
        if not brace:
            return head
        kind, _, rest = rest.partition("}")
        if "|" in kind:
            part = self.pick(*kind.split("|"))
        else:
            part = getattr(self, kind)() if kind in ("word", "cost") else getattr(self, kind)(depth - 1)
        return f"{head}{part}{self.fill(rest, depth)}"

    def expression(self, depth, leaves, nodes):
        return "(" + self.fill(self.pick(*leaves, *(nodes * 2 if depth > 0 else ())), depth) + ")"

    def words(self, depth):
        """An unweighted acceptor without cycles."""
        leaves = ["accep({word})", "union({word}, {word})", "string_map([{word}, {word}, {word}])"]
        return self.expression(depth, leaves, ["{words} + {words}", "{words} | {words}", "{words}.ques", "{words} - {words}", "{words}.optimize()"])

    def language(self, depth):
        """An unweighted acceptor."""
        nodes = ["{language}.star", "{language}.plus", "{language} + {language}", "{language} | {word}", "intersect({language}, {language})"]
        return self.expression(depth, ["{words}", SIGMA_STAR], [*nodes, "{language} - {language}"])

    def finite(self, depth):
        """A weighted transducer without cycles."""
        leaves = ["accep({word}, {cost})", "cross({word}, {word})", "string_map([({word}, {word}, '{cost}'), ({word}, {word}), {word}])"]
        nodes = ["{finite} + {finite}", "{finite} | {finite}", "union({finite}, {finite}, {word})", "cross({words}, {words})", "{finite}.ques"]
        nodes += ["pynutil.{insert|delete}({words}, {cost})", "pynutil.add_weight({finite}, {cost})", "{finite}.invert()", "{finite} @ {rule}"]
        return self.expression(depth, leaves, [*nodes, "{finite}.optimize()", "{finite} ** (1, 2)"])

    def rule(self, depth):
        change = "cross(union('a', {'b'|'ab'|'cc'}), {words})"
        contexts = "{''|''|'[BOS]'|'a'|'bc'}, {''|''|'[EOS]'|'b'}"
        return self.fill(f"cdrewrite({change}, {contexts}, {SIGMA_STAR}, {{'ltr'|'rtl'|'sim'}}, {{'obl'|'obl'|'opt'}})", depth)

    def machine(self, depth):
        """Any weighted transducer."""
        nodes = ["{machine} + {machine}", "{machine} | {machine}", "{machine} @ {machine}", "{machine}.optimize()", "{machine}.star"]
        nodes += ["closure({machine}, {0|1|2}, {0|2|3})", "{machine}.project({'input'|'output'})", "pynutil.join({machine}, {word})"]
        return self.expression(depth, ["{finite}", "{finite}", "{language}", "{rule}"], [*nodes, "{word} + {machine}", "{word} | {machine}"])

    def logged(self, depth):
        return self.fill("arcmap({finite}, map_type={'to_log'|'to_log64'})", depth)

    def plainly(self, depth):
        """A machine that only union, concatenation and closure have touched."""
        # Where an input has several outputs, Pynini numbers the states in another order.
        table = "string_map([({''|'a'}, {word}, '{cost}'), ('b' + {word}, 'cc'), ({'ab'|'c'|'ca'}, {word})])"
        nodes = ["{plainly} + {plainly}", "{plainly} | {plainly}", "union({word}, {plainly}, {plainly})", "{plainly}.{star|plus|ques}"]
        leaves = ["accep({word}, {cost})", "cross({word}, {word})", table]
        return self.expression(depth, leaves, [*nodes, "{plainly} ** {1|2|(0, 2)|(2, 3)|(2, ...)}", "pynutil.add_weight({plainly}, {cost})"])


def programs(template, count, depth):
    for seed in range(count):
        code = Writer(f"{template} {seed}").fill(template, depth)
        yield code, evaluate(OURS, code), evaluate(THEIRS, code)


SAME_RELATION = [
    "{machine}",
    "{machine}.optimize({True|False})",
    "{machine}.rmepsilon(connect={True|False})",
    "{machine}.connect().arcsort({'ilabel'|'olabel'})",
    "reverse({machine}, {True|False})",
    "compose({machine}, {machine}, {'auto'|'sequence'|'alt_sequence'|'match'|'trivial'|'no_match'}, {True|False})",
    "compose({word}, {machine}, {'auto'|'alt_sequence'}, {True|False})",
    "difference({language}, {language}, connect={True|False})",
    # Pynini does not sort all that it composes here.
    f"leniently_compose({{rule}}.arcsort(), {{language}}.optimize(), {SIGMA_STAR}.optimize())",
    f"priority_union(cross({{words}}, {{words}}), {{machine}}, {SIGMA_STAR})",
    f"cdrewrite(pynutil.add_weight(cross('a' + {{words}}, {{words}}), {{cost}}), {{language}}, {{language}}, {SIGMA_STAR}, {{'ltr'|'rtl'|'sim'}})",
    "determinize({finite}.project('input').rmepsilon()).minimize()",
    "determinize({finite}.project('output').rmepsilon(), weight={cost})",
    "disambiguate({finite}.project('input').rmepsilon())",
    "epsnormalize({finite}.project('input'), {'input'|'output'})",
    "synchronize({finite})",
    "prune({finite}.project('input').optimize(), weight=9)",
    "push({finite}.connect(), push_weights=True, remove_total_weight={True|False}, reweight_type={'to_initial'|'to_final'})",
    "push({finite}.connect(), push_labels=True, reweight_type={'to_initial'|'to_final'})",
    "{finite}.connect().push(reweight_type={'to_initial'|'to_final'})",
    "{machine}.relabel_pairs([(97, 98), (98, 0)], [(99, 97)])",
    "{finite}.topsort()",
    "arcmap({machine}, map_type={'input_epsilon'|'output_epsilon'|'rmweight'|'superfinal'|'quantize'|'identity'})",
    "arcmap({finite}, map_type={'power'|'invert'}, power=2)",
    "statemap({machine}, {'arc_sum'|'arc_unique'})",
    "replace([(1, {finite} + '[2]' + {word}), (2, {machine})], epsilon_on_replace=True)",
    "mapper = EncodeMapper('standard', {True|False}, {True|False})\ndecode(encode({machine}, mapper), mapper)",
    "{logged}.{optimize|rmepsilon|invert}()",
    "x = {logged}\n(x + {word} | x) @ x.copy().invert()",
    "determinize({logged}.project('input').rmepsilon())",
    "x = {machine}\nx += {word}\nx |= {finite}\nx @= {rule}\nx",
]


@pytest.mark.parametrize("template", SAME_RELATION)
def test_machines_give_strings_the_same_weights(template):
    useful = 0
    for code, ours, theirs in programs(template, 25, 3):
        assert_same_relation(ours, theirs, code)
        useful += is_machine(theirs) and theirs.num_states() > 0
    assert useful >= 5


SAME_VALUE = [
    "{plainly}",
    "{plainly}.{invert|connect|arcsort|topsort}()",
    "{plainly}.project({'input'|'output'})",
    "{word} @ {plainly}",
    "{plainly} @ {plainly}",
    "reverse({plainly})",
    "arcmap({plainly}, map_type={'plus'|'times'|'to_log'}, weight={cost})",
    "x = {plainly}\nx.reweight([state % 3 for state in x.states()], {'to_initial'|'to_final'})",
    "{plainly}.encode(EncodeMapper('standard', True, {True|False}))",
    "{plainly}.properties(FST_PROPERTIES, True)",
    "x = {plainly}\n[x.print(acceptor=True, show_weight_one=True), x.verify(), x.copy().delete_states([0]), (x + 'a').delete_arcs(x.start(), 1)]",
    "x = {plainly}\n[(x.final(s), x.num_arcs(s), x.num_input_epsilons(s), x.num_output_epsilons(s), list(x.arcs(s))) for s in x.states()]",
    "list({plainly}.paths().items())",
    "x = {plainly}.paths()\n[x.ilabels(), x.olabels(), x.istring(), x.weight(), x.next(), x.done()]",
    "shortestdistance({plainly}, reverse={True|False})",
    "shortestpath({word} @ {plainly}.star).string()",
    "shortestpath({plainly})",
    "list(shortestpath({plainly}, nshortest=3).paths().items())",
    "x, y = {plainly}, {plainly}\n[x == y, x != x, equal(x, y), isomorphic(x, arcsort(x)), randequivalent(x, optimize(x), 5, max_length=20, seed=1)]",
    "equivalent({language}.optimize(), {language}.optimize())",
    "sorted(rewrite.{rewrites|optimal_rewrites}({word}, {finite} | {rule}))",
    "rewrite.one_top_rewrite({word}, {finite} | {rule})",
    "rewrite.matches({word}, {word}, {rule})",
    "len(rewrite.top_rewrites({word}, {finite} | {rule}, 3))",
    "{language}.optimize().num_states()",
]


@pytest.mark.parametrize("template", SAME_VALUE)
def test_values_are_the_same_to_the_last_state_number(template):
    values = 0
    for code, ours, theirs in programs(template, 60, 4):
        assert plain(ours) == plain(theirs), code
        values += not isinstance(theirs, Raised)
    assert values >= 10


def test_string_map_has_the_same_shape():
    for code, ours, theirs in programs("string_map([" + "({word} + {word}, {word} + {word}, '{cost}'), " * 8 + "])", 100, 0):
        assert THEIRS.isomorphic(THEIRS.Fst.read_from_string(ours.write_to_string()), theirs), code


def test_a_tagger_breaks_its_ties_as_in_pynini():
    token = "pynutil.add_weight(cross({words}, {words}) + pynutil.insert({'x'|'y'|'z'}), {1|1|1.5})"
    tagger = f"tagger = union({token}, {token}, {token}, accep('a', 2), accep('b', 2), accep('c', 2)).optimize().star.optimize()"
    for code, ours, theirs in programs(tagger + "\n[shortestpath(text @ tagger).string() for text in ['abcab', 'aabbcc', 'cabac']]", 150, 2):
        assert ours == theirs and not isinstance(theirs, Raised), code
