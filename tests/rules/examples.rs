//! Worked examples: the definition of the language, the paper's, and those in docs/reference/rules.md.

use rwfst::fst::{Fst, Label, Log64, Tropical};

use crate::common::Sandbox;
use crate::harness::{LONG, compile};
use crate::walker::walk;

fn bytes(text: &str) -> Vec<Label> {
    text.bytes().map(Label::from).collect()
}

/// The outputs as `text cost, …`, cheapest first, and without costs of 0.
fn outputs(grammar: &str, input: &str) -> String {
    let fst: Fst<Tropical> = compile(grammar);
    let mut outputs: Vec<_> = walk(&fst, &bytes(input), LONG).into_iter().collect();
    outputs.sort_by_key(|(_, score)| (score.best * 1e5).round() as i64);
    let entries = outputs.into_iter().map(|(labels, score)| {
        let text = String::from_utf8(labels.iter().map(|&label| label as u8).collect()).unwrap();
        match (score.best * 1000.0).round() / 1000.0 {
            0.0 => text,
            cost => format!("{text} {cost}"),
        }
    });
    entries.collect::<Vec<_>>().join(", ")
}

#[track_caller]
pub fn check(rows: &[(&str, &str, &str)]) {
    for (grammar, input, wanted) in rows {
        assert_eq!(outputs(grammar, input), *wanted, "{grammar} on {input:?}");
    }
}

#[test]
fn directions() {
    for (rule, input, [ltr, rtl, sim]) in [
        ("aa -> b", "aaa", ["ba", "ab", "ba"]),
        ("a -> b / a _", "aaaa", ["abab", "abbb", "abbb"]),
        ("a -> b / b _", "baaa", ["bbbb", "bbaa", "bbaa"]),
    ] {
        let (from_right, at_once) = (format!("@rtl {rule}"), format!("@sim {rule}"));
        check(&[(rule, input, ltr), (&from_right, input, rtl), (&at_once, input, sim)]);
    }
}

#[test]
fn the_defining_examples() {
    check(&[
        ("\"\" -> x", "añ", "xaxñx"),
        ("@optional a -> b <1>", "aa", "aa, ab 1, ba 1, bb 2"),
        ("a+ -> x", "aa", "x, xx"),
        ("@longest a+ -> x", "aa", "x"),
        ("a -> b / ^ _, _ $", "aaa", "bab"),
        ("@batch {\na -> b\nb -> a\n}", "abba", "baab"),
        ("@longest @batch {\nab -> x\nabc -> y\n}", "abcab", "yx"),
        ("N -> m <p=0.9> | n <p=0.1> / _ [bmp]", "Nb", "mb 0.105, nb 2.303"),
    ]);
}

#[test]
fn the_papers_power_series() {
    check(&[
        ("@compose a<4> (b<2>)* b<3>", "abbb", "abbb 11"),
        ("a<4> (b<2>)* b<3> -> x / _ $", "abbb", "x 11"),
        ("@compose a<2> b<3> b<4> | a<5> (b<3>)*", "abb", "abb 9"),
        ("x -> a<2> b<3> b<4> | a<5> (b<3>){2}", "x", "abb 9"),
    ]);
}

#[test]
fn cases_that_other_tools_get_wrong() {
    check(&[
        ("@sim @batch {\np -> ff\n\"\" -> e / p _\n}", "pp", "ffeffe"),
        ("@optional ab -> ac", "ab", "ab, ac"),
    ]);
    let sandbox = Sandbox::new();
    sandbox.write("units.tsv", "k\tthousand\nkm\tkilometre\n").write("in", "km\nk\nkkm\n");
    let outputs = sandbox.ok(
        "rwcompile -e '@longest @table \"units.tsv\"' g.fst; rwapply --all g.fst <in | cut -f2",
    );
    assert_eq!(outputs, "kilometre\nthousand\nthousandkilometre\n");
}

#[test]
fn how_text_is_read() {
    check(&[
        ("ab+ -> x / _ $", "abab", "abx"),
        ("\"ab\"+ -> x / ^ _ $", "abab", "x"),
        ("a -> x / (^ | $ | b) _ (^ | $ | b)", "abaa", "xbaa"),
        ("0 -> 1", "a0", "a1"),
        ("a → ∅", "bab", "bb"),
        ("[a-c] -> x", "abcd-", "xxxd-"),
        ("[^a-c] -> x", "a日d", "axx"),
        ("[\"-\" \\u{301}] -> x", "e\u{301}-", "exx"),
        ("\"\\t\" -> \"\\\\\\\"\\n\"", "\t", "\\\"\n"),
        ("\"\\u{e9}\" -> e", "é", "e"),
        (". -> x / _ $", "añ", "ax"),
        ("a -> (b |\n c) |\n d / _ e,\n _ f", "af", "bf, cf, df"),
        ("a -> b # comment\n# another\nb -> c / _ d  # a third", "ad", "cd"),
        ("a -> \"#\" / \"#\" _", "#a", "##"),
        ("a -> b\r\nb -> c\r\n", "a", "c"),
        ("$V1 = [ae]\n$V1 -> x / _ $V1$", "aea", "axa"),
        ("a -> b / (^ | \" \") _", "aa a", "ba b"),
        ("a -> b / . _", "aa", "ab"),
        ("a -> b / _ [^c]", "aa", "ba"),
        ("[a-d] - b - c -> x", "abcd", "xbcx"),
        ("a | b - a -> x", "ab", "xx"),
        ("a -> b <-1.5> | c <1e1>", "a", "b -1.5, c 10"),
        ("", "añ", "añ"),
    ]);
}

#[test]
fn derivations_add_up_in_the_log_semiring() {
    for (grammar, input, output, derivations) in [
        ("a -> b / ^ _, _ $", "a", "b", 1.0),
        ("@batch {\na -> b / ^ _\na -> b / _ $\n}", "a", "b", 2.0),
        ("a+ -> \"\"", "aaa", "", 4.0),
        ("@optional a -> a", "aa", "aa", 4.0),
        ("a -> \"\"\n\"\" -> x", "aa", "x", 1.0),
        ("a -> b | c\n[bc] -> d", "a", "d", 2.0),
        // What has neither costs nor mappings is a set of strings.
        ("a | a -> b | b", "a", "b", 1.0),
        ("a -> b? b? (c<p=0.5>)", "a", "bc", 0.5),
        ("a -> b | b | b<p=0.5>", "a", "b", 1.5),
        ("a -> (b | b)<p=0.5>", "a", "b", 0.5),
        // In anything else, the ways add up.
        ("ac -> (b<p=0.5>) c | b (c<p=0.25>)", "ac", "bc", 0.75),
        ("@rewrite (a:b<p=0.5>) c | (a:b) (c<p=0.25>)", "ac", "bc", 0.75),
        ("@rtl @rewrite a:b | a:b", "a", "b", 2.0),
        ("@compose (a:b | a:d) >> [bd]:c", "a", "c", 2.0),
        ("@compose ((a:b)?)*", "aa", "bb", 1.0),
    ] {
        let sum =
            walk(&compile::<Log64>(grammar), &bytes(input), LONG)[&bytes(output)].probability();
        assert!((sum - derivations).abs() < 1e-6, "{grammar} on {input} sums to {sum}");
    }
}

#[test]
fn repeated_rows_and_paths_add_up_in_the_log_semiring() {
    let sandbox = Sandbox::new();
    sandbox.write("t.tsv", "a\tb\t1\na\tb\t1\n").write("w.list", "a\na\n");
    sandbox.write("m.txt", "0 1 97 98 1\n0 2 97 98 1\n1\n2\n");
    sandbox.write("named.txt", "0 1 a b 1\n0 2 a <eps> 1\n2 1 <eps> b\n1\n");
    for (source, total) in [
        (r#"-e '@compose @fst "m.txt"'"#, 0.30685),
        (r#"-e '@compose @fst "named.txt"'"#, 0.30685),
        (r#"-e '@rewrite @fst "m.txt"'"#, 0.30685),
        (r#"-e '@table "t.tsv"'"#, 0.30685),
        ("t.tsv", 0.30685),
        (r#"-e '@compose @list "w.list"'"#, 0.0),
        ("w.list", 0.0),
    ] {
        let printed = sandbox.ok(&format!(
            "rwcompile --arc_type=log {source} g.fst; rwcompile --arc_type=log --string=a |
             fstcompose - g.fst | fstshortestdistance --reverse | sed -n 1p | cut -f2"
        ));
        assert!(
            (printed.trim().parse::<f64>().unwrap() - total).abs() < 1e-4,
            "{source}: {printed}"
        );
    }
}

#[test]
fn a_table_is_plain_text() {
    let sandbox = Sandbox::new();
    sandbox.write("data/map.tsv", "c sharp\tC#\n#1\t[first]\n[x] \t\"y\" \\n\t0.5\n");
    sandbox
        .write("data/part.rules", "@table \"map.tsv\"\n")
        .write("g.rules", "@include \"data/part.rules\"\n");
    let output =
        sandbox.ok("rwcompile g.rules g.fst; echo 'c sharp #1 [x] !' | rwapply --all g.fst");
    assert_eq!(output, "c sharp #1 [x] !\tC# [first] \"y\" \\\\n!\t0.5\n");
}

#[test]
fn longer_symbols_are_matched_whole() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.rules",
        "@alphabet a t s x \"ts\" \" \"\nt -> x\n@optional a -> t s / _ $\nts -> a\n",
    );
    let output =
        sandbox.ok("rwcompile g.rules g.fst; echo 'tst a' | rwapply --all g.fst | cut -f2 | sort");
    assert_eq!(output, "ax a\nax ts\n");
    let table = sandbox.ok("fstprint --save_isymbols=syms g.fst >/dev/null; cat syms");
    assert_eq!(table, "<eps>\t0\n<space>\t32\na\t97\ns\t115\nt\t116\nx\t120\nts\t983040\n");
}

/// The paper's rules 10 and 11, over its 194 symbols. The bounds are the sizes of Pynini's.
#[test]
fn the_22_rules_are_no_larger_than_pyninis() {
    for k in 0..=10 {
        let context = "c".repeat(k);
        for (place, states) in
            [(format!("{context} _"), k + 1), (format!("_ {context}"), 2 * k + 1)]
        {
            let fst: Fst =
                compile(&format!("@alphabet [a-z \\u{{100}}-\\u{{1a7}}]\na -> b / {place}"));
            assert_eq!(fst.input_symbols().unwrap().len(), 1 + 194);
            assert!(fst.num_states() <= states, "{place} has {} states", fst.num_states());
        }
    }
}

#[test]
fn the_manual_is_right() {
    let manual = concat!(
        include_str!("../../docs/reference/rules.md"),
        include_str!("../../docs/reference/warnings.md"),
        include_str!("../../docs/reference/notation.md")
    );
    let grammars: Vec<_> =
        manual.split("```rules\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(grammars.len() >= 4 && grammars.iter().all(|grammar| grammar.contains("@test")));
    let sandbox = Sandbox::new();
    for grammar in grammars {
        let outcome = sandbox.write("g.rules", grammar).run("rwcompile g.rules g.fst");
        assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""), "{grammar}");
    }

    let tables = manual.split("| rule | input | outputs |\n|---|---|---|\n").skip(1);
    let rows: Vec<_> =
        tables.flat_map(|table| table.lines().take_while(|row| !row.is_empty())).collect();
    assert!(rows.len() >= 15);
    for row in rows {
        let cells: Vec<_> = row.trim_matches(['|', ' ']).split(" | ").collect();
        check(&[(
            &cells[0].trim_matches('`').replace("\\|", "|"),
            cells[1],
            cells[2].trim_matches('`'),
        )]);
    }
}

#[test]
fn each_side_of_a_machine_has_its_own_spelling() {
    let sandbox = Sandbox::new();
    sandbox.write("x.syms", "<eps> 0\nXY 1\n").write("g.rules", "@compose @fst \"m.far:R\"");
    sandbox.write("m.grm", r#"t = SymbolTable['x.syms']; export R = "a b" : "XY".t;"#);
    let printed =
        sandbox.ok("rwcompile --save_symbols m.grm m.far; rwcompile g.rules | rwprint --paths");
    assert_eq!(printed, "a b\tXY\t0\n");
}

#[test]
fn a_large_batch_needs_no_more_room_than_its_table() {
    let rules = (10_000..99_999).step_by(90).map(|key| format!("{key} -> x{key}\n"));
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", format!("@batch {{\n{}}}", String::from_iter(rules)));
    let script = "ulimit -v 500000; rwcompile --threads=1 g.rules g.fst; echo 10090 1 | rwapply --threads=1 g.fst";
    assert_eq!(sandbox.ok(script), "x10090 1\n");
}
