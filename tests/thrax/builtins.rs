//! Each built-in function but `CDRewrite`.

use rwfst::fst::Fst;

use crate::common::{Sandbox, assert_mentions};
use crate::{assert_relations, listing, machine, outputs, try_compile};

#[test]
fn operators_have_names() {
    assert_relations(&[
        (r#"Concat["a", ConcatDelayed["b", "c"]]"#, "abc"),
        (r#"Union["a", UnionDelayed["b", "c"]]"#, "a|b|c"),
        (r#"Difference["a" | "b", "a"]"#, "b"),
        (r#"Compose[Rewrite["a", "b"], "b" : "c"]"#, "a:c"),
        (r#"Compose["a" : "b", "b" : "c", 'both']"#, "a:c"),
    ]);
}

#[test]
fn operations_on_one_machine() {
    assert_relations(&[
        (r#"Invert["ab" : "x" <1>]"#, "x:ab/1"),
        (r#"Project["ab" : "x", 'input']"#, "ab"),
        (r#"Project["ab" : "x", 'output']"#, "x"),
        (r#"Reverse["abc" : "xy" <1>]"#, "cba:yx/1"),
        (r#"RmWeight[("a" <1>) | ("b" <-1>)]"#, "a|b"),
        (r#"Expand["a"?]"#, "|a"),
    ]);
}

#[test]
fn optimizations_keep_the_relation_and_change_the_shape() {
    let tangle = r#"("a" "b"? "c" <1>) | ("a" "b"? "d") | ("e" "b"? "d")"#;
    let shaped = |template: &str| {
        let fst = machine(&template.replace('_', tangle));
        assert_eq!(listing(&fst, true), "abc/1|abd|ac/1|ad|ebd|ed", "{template}");
        fst
    };
    let has_epsilons =
        |fst: &Fst| fst.states().flat_map(|state| fst.arcs(state)).any(|arc| arc.is_epsilon());
    let is_deterministic =
        |fst: &Fst| fst.states().all(|s| fst.arcs(s).is_sorted_by(|a, b| a.ilabel < b.ilabel));
    assert!(has_epsilons(&shaped("_")));
    let bare = shaped("RmEpsilon[_]");
    assert!(!has_epsilons(&bare) && !is_deterministic(&bare));
    let deterministic = shaped("Determinize[RmEpsilon[_]]");
    assert!(is_deterministic(&deterministic) && deterministic.num_states() > 6);
    assert_eq!(shaped("Minimize[Determinize[RmEpsilon[_]]]").num_states(), 6);
    assert_eq!(shaped("Optimize[_]").num_states(), 6);
    shaped("Minimize[_]");
}

#[test]
fn determinize_takes_the_unions_that_thrax_takes() {
    assert_relations(&[(r#"Determinize[("a" : "x") | ("a" : "y")]"#, "a:x|a:y")]);
    assert!(
        try_compile::<rwfst::fst::Tropical>(
            r#"x = Determinize[RmEpsilon[("a" : "x") | ("a" : "y")]];"#
        )
        .is_err()
    );
}

#[test]
fn exports_are_sorted_by_input_unless_told_otherwise() {
    let first = |expression| {
        let fst = machine(expression);
        fst.arcs(fst.start().unwrap())[0].ilabel as u8
    };
    assert_eq!(first(r#"("b" : "x") | ("a" : "y")"#), b'a');
    assert_eq!(first(r#"ArcSort[("b" : "x") | ("a" : "y"), 'input']"#), b'a');
    assert_eq!(first(r#"ArcSort[("b" : "x") | ("a" : "y"), 'output']"#), b'b');
    let reversed = machine(r#"RmEpsilon[Reverse["abc"]]"#);
    assert!(
        reversed.states().all(|state| reversed.arcs(state).iter().all(|arc| arc.nextstate > state))
    );
}

#[test]
fn replace() {
    assert_relations(&[
        (
            r#"Replace["[S][N][D]", "[N]+[N]" <1>, "[D]" | "n", "1" : "one" <2>]"#,
            "1+1:one+one/5|1+n:one+n/3|n+1:n+one/3|n+n/1",
        ),
        (r#"Replace["[S][N]", "a" | "[N]", "b" - "b"]"#, "a"),
        // It is the output label that names a part.
        (r#"Replace["[TOP][NP]", ("x" : "[NP]") ("[NP]" : "y"), "n"]"#, "n<f0001>:ny"),
    ]);
}

#[test]
fn lenient_composition_falls_back_where_nothing_survives() {
    let generator = r#"("a" : "x") | ("a" : "y") | ("b" : "y" <1>)"#;
    assert_relations(&[(
        &format!(r#"LenientlyCompose[{generator}, "x", ("a" | "b")*]"#),
        "a:x|b:y/1",
    )]);
}

const NOUN: &str = "num = Feature['num', 'sg', 'pl']; case = Feature['case', 'nom', 'acc', utf8];\nnoun = Category[num, case];\n";

#[test]
fn features() {
    assert_relations(&[
        (&format!("{NOUN}num"), "<f0000>|<f0001>"),
        (&format!("{NOUN}noun"), "<f0002><f0000>|<f0002><f0001>|<f0003><f0000>|<f0003><f0001>"),
        (&format!("{NOUN}FeatureVector[noun, 'num=pl']"), "<f0002><f0001>|<f0003><f0001>"),
        (
            &format!("{NOUN}FeatureVector[noun, 'num=pl', 'case=acc'] @ \"[case=acc][num=pl]\""),
            "<f0003><f0001>",
        ),
    ]);
}

#[test]
fn paradigms() {
    let grammar = r##"
        letter = "a" | "c" | "e" | "g" | "n" | "o" | "s" | "t" | "x";
        sigma = (letter | "+" | "#1" | "#2")*;
        regular = letter+ ("+#1" | "+s#2");
        irregular = ParadigmReplace[regular, letter+ "+s#2", letter+ "+en#2"];
        stemmer = letter+ ("+" sigma : "");
        deleter = CDRewrite["+" | "#1" | "#2" : "", "", "", sigma];
        joiner = CDRewrite["+" : "", "", "", sigma];
"##;
    assert_relations(&[
        (
            &format!("{grammar}Analyzer[regular, \"cat\", stemmer, deleter]"),
            "cat:cat+#1|cats:cat+s#2",
        ),
        (
            &format!("{grammar}Tagger[irregular, \"ox\", stemmer, deleter, joiner]"),
            "ox:ox#1|oxen:oxen#2",
        ),
    ]);
}

#[test]
fn assertions_that_hold_return_the_outputs() {
    assert_relations(&[
        (r#"AssertEqual["a" @ (("a" : "x" <1>) | ("a" : "y" <2>)), "x"]"#, "x"),
        (r#"AssertEqual["a" : "x" | "y", "y" | "z"]"#, "x|y"),
        (r#"AssertEqual["a" @ "b", "c" - "c", utf8]"#, "nothing"),
        (
            r#"AssertEqual[(("a" <0.1>) ("" <0.2>)?) @ (("a" <0.6>) | "b") | ("c" <0.7>), "c"]"#,
            "a|c",
        ),
        (r#"AssertEmpty["a" @ ("a" : "")]"#, ""),
        (r#"AssertNull["a" @ "b"]"#, "nothing"),
    ]);
}

/// The relation of `expression` in a grammar that has the files of `sandbox` at hand.
fn relation_in(sandbox: &Sandbox, expression: &str) -> String {
    sandbox.write("g.grm", format!("export X = {expression};")).ok("rwcompile g.grm g.far");
    let fst = rwfst::format::read(&sandbox.path("g.far:X"), &Default::default()).unwrap();
    listing(&fst.convert(), true)
}

#[test]
fn string_files() {
    let sandbox = Sandbox::new();
    sandbox.write("phones", "<eps> 0\nk 65\nae 66\n");
    let cases: [(&[u8], _, _); 11] = [
        (b"b\n\na\nb", "", "a|b"),
        (b"ab\txyz\nac\txw\t1.5\na\t\nz\n", "", "a:|ab:xyz|ac:xw/1.5|z"),
        (b"# all\na  # rest\n\\#\tb\n", "", "#:b|a"),
        (b"[noun]\t\\[\\t\n", "", "<f0000>:[\t"),
        (b"\xE9\n", "", "<e9>"),
        ("é\n".as_bytes(), ", utf8", "<e9>"),
        ("é\té\n".as_bytes(), ", 'utf8'", "<e9>:<c3><a9>"),
        ("é\té\n".as_bytes(), ", byte, utf8", "<c3><a9>:<e9>"),
        (b"ca\tk ae\n", ", byte, SymbolTable['phones']", "ca:AB"),
        (b"a\t\tb\n", "", "a:b"),
        (b"", "", "nothing"),
    ];
    for (rows, modes, wanted) in cases {
        sandbox.write("rows.tsv", rows);
        assert_eq!(relation_in(&sandbox, &format!("StringFile['rows.tsv'{modes}]")), wanted);
    }
}

#[test]
fn string_files_warn_of_what_may_surprise() {
    let sandbox = Sandbox::new();
    sandbox.write("rows.tsv", "a\r\n:-[\tsad");
    assert_eq!(relation_in(&sandbox, "StringFile['rows.tsv']"), ":-[:sad|a\r");
    let warnings = sandbox.run("rwcompile g.grm g.far").stderr;
    assert_mentions(&warnings, &["rows.tsv:1:2: a carriage return", "rows.tsv:2:3: this `[`"]);
}

#[test]
fn a_string_file_needs_no_guess_while_it_reads() {
    let mut rng = fastrand::Rng::with_seed(8);
    let mut word =
        |lengths| (0..rng.usize(lengths)).map(|_| rng.char('a'..='c')).collect::<String>();
    let rows: std::collections::BTreeMap<_, _> =
        (0..300).map(|_| (word(1..7), word(0..9))).collect();
    let sandbox = Sandbox::new();
    sandbox.write("rows.tsv", rows.iter().map(|(i, o)| format!("{i}\t{o}\n")).collect::<String>());
    let fst = machine(&format!("StringFile['{}']", sandbox.path("rows.tsv").display()));
    assert!(rows.iter().all(|(input, output)| outputs(&fst, input) == *output));
    assert!(fst.states().all(|state| fst.arcs(state).is_sorted_by(|a, b| a.ilabel < b.ilabel)));
}

#[test]
fn symbol_tables_and_stored_machines() {
    let sandbox = Sandbox::new();
    sandbox.write("words", "<eps> 0\nbig 65\ncat 66\n[x] 67\n").write("m.txt", "0 1 97 98 2\n1\n");
    sandbox.ok("fstcompile m.txt m.fst; fstconvert --fst_type=const m.fst c.fst; farcreate c.fst m.fst both.far");
    assert_eq!(relation_in(&sandbox, r#""big  <eps> cat [x]".SymbolTable['words']"#), "ABC");
    assert_eq!(relation_in(&sandbox, "LoadFst['m.fst'] LoadFst['c.fst']"), "aa:bb/4");
    assert_eq!(relation_in(&sandbox, "Invert[LoadFstFromFar['both.far', 'm.fst']]"), "b:a/2");
}

#[test]
fn a_chain_of_compositions_is_determinized_only_if_that_pays() {
    let fst = machine("s = \"a\" | \"b\";\n(s* \"a\" s{24}) @ s* @ s*");
    assert!(fst.num_states() < 200);
}

#[test]
fn cdrewrite_keeps_its_own_labels_apart() {
    let rule = r#"x = CDRewrite["a" : "b", "[2147483646]", "", ("a" | "b")*];"#;
    assert!(try_compile::<rwfst::fst::Tropical>(rule).unwrap_err().contains("labels up to"));
}
