//! What the compiler says about mistakes, and that it then writes nothing.

use crate::common::{Sandbox, assert_mentions};

/// The error for `grammar`, after checking that it shows `place` and that line of the grammar.
#[track_caller]
pub fn error(grammar: &str, place: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", grammar).write("old.fst", "old");
    let message = sandbox.fails(1, "rwcompile g.rules old.fst");
    let line: usize = place.split(':').next().unwrap().parse().unwrap();
    assert_mentions(
        &message,
        &[&format!("g.rules:{place}:"), grammar.lines().nth(line - 1).unwrap(), "hint"],
    );
    assert_eq!(sandbox.read("old.fst"), b"old");
    assert_eq!(sandbox.ok("ls -A"), "g.rules\nold.fst\n");
    message
}

/// What a compilation that succeeds prints on standard error.
#[track_caller]
pub fn warnings(grammar: &str, flags: &str) -> String {
    let sandbox = Sandbox::new();
    let outcome =
        sandbox.write("g.rules", grammar).run(&format!("rwcompile {flags} g.rules g.fst"));
    assert!(outcome.status == 0 && sandbox.exists("g.fst"), "{}", outcome.stderr);
    outcome.stderr
}

#[test]
fn errors_have_a_place_and_a_hint() {
    for (grammar, place, part) in [
        ("$Vowel = [ae]\né -> e / $Vowl _", "2:10", "`$Vowel`"),
        ("@feature voice = b\n[+voise] -> p", "2:3", "`voice`"),
        ("@optinal a -> b", "1:1", "`@optional`"),
        ("a* -> x", "1:1", "a+"),
        ("[a, e] -> x", "1:3", "no commas"),
        ("Devoicing: d -> t", "1:1", "`# Devoicing`"),
        ("@rewrite (a : b)?", "1:10", "empty"),
        ("a -> b / # _", "1:10", "`^`"),
        ("a -> b / _ #", "1:12", "`$`"),
        ("a -> b / _ # c", "1:12", "`$`"),
        ("a -> b / _  #", "1:13", "`$`"),
        ("a -> b / c  # _ d", "1:13", "`^`"),
        ("a -> b / c <1> _", "1:10", "cost"),
        ("a : b -> c", "1:1", "@rewrite"),
        ("a -> b / (c : d) _", "1:11", "context"),
        ("a <1> - b -> c", "1:1", "cost"),
        ("a $ -> b", "1:3", "context"),
        ("a -> b / _ ^", "1:12", "start"),
        ("@rtl @sim a -> b", "1:6", "direction"),
        ("a ->", "1:5", "\"\""),
        ("a -> b / c", "1:11", "`_`"),
        ("a -> \"b", "1:6", "\""),
        ("a -> b\n(a -> b", "2:1", "not closed"),
        ("@batch {\na -> b", "1:8", "}"),
        ("a -> b <p=1.5>", "1:8", "probability"),
        ("a{3,2} -> b", "1:2", "{2,3}"),
        ("a -> b / _ {p,t}", "1:12", "`[ptk]`"),
        ("@ltr a -> b", "1:1", "the default"),
        ("$my_v = a", "1:4", "ASCII letters"),
        ("s # -> z", "1:9", "began a comment"),
        ("@optional\na -> b", "1:10", "line of its rule"),
        ("a -> !", "1:6", "\"!\""),
        ("a -> \"\\q\"", "1:7", "\\q"),
        ("a -> \"\\u{0}\"", "1:7", "NUL"),
        ("@alphabet a b\na -> bc", "2:7", "\"c\""),
        ("@alphabet \"\\u{f0000}\"", "1:11", "F0000"),
        ("@include \"g.rules\"", "1:10", "itself"),
        ("@table \"missing.tsv\"", "1:8", "missing.tsv"),
        ("@feature voice = b\n@feature nasal = m\n[+nasal] -> [+voice]", "3:13", "no symbol"),
        ("@feature voice = b\n@feature stop = b p t\nb -> [-voice]", "3:6", "\"p\", \"t\""),
    ] {
        assert_mentions(&error(grammar, place), &[part]);
    }
}

#[test]
fn an_error_in_another_file_is_shown_there() {
    let sandbox = Sandbox::new();
    sandbox
        .write("g.rules", "@include \"lib/part.rules\"\n")
        .write("lib/part.rules", "a -> b\n\nb -> $X\n");
    assert_mentions(
        &sandbox.fails(1, "rwcompile g.rules g.fst"),
        &["lib/part.rules:3:6:", "b -> $X"],
    );
    sandbox
        .write("lib/part.rules", "@table \"map.tsv\"\n")
        .write("lib/map.tsv", "a\tb\nc\td\theavy\n");
    assert_mentions(&sandbox.fails(1, "rwcompile g.rules g.fst"), &["lib/map.tsv:2:5:", "heavy"]);
    assert!(!sandbox.exists("g.fst"));
}

#[test]
fn a_failed_test_shows_the_derivation() {
    let message = error("a -> b\nx -> y\nb -> c / _ $\n@test \"aa\" -> \"bb\"", "4:1");
    assert_mentions(&message, &["a -> b", "b -> c / _ $", "\"bb\"", "\"bc\""]);
    assert!(!message.contains("x -> y"), "{message}");
}

#[test]
fn a_test_wants_one_cheapest_output_or_exactly_the_set() {
    assert_mentions(&error("a -> b | c\n@test \"a\" -> \"b\"", "2:1"), &["\"c\""]);
    assert_mentions(&error("a -> b | c | d<1>\n@test \"a\" -> \"b\" | \"c\"", "2:1"), &["\"d\""]);
    assert_mentions(&error("a -> b | c\n@test \"a\" -> \"b\" | \"c\" | \"d\"", "2:1"), &["\"d\""]);
    assert_mentions(&error("@compose b*\n@test \"a\" -> \"a\"", "2:1"), &["no output"]);
    error("a -> b+\n@test \"a\" -> \"b\" | \"bb\"", "2:1");
    // Tests see the whole grammar, and two derivations of one output are no tie.
    assert_eq!(warnings("@test \"a\" -> \"d\"\na -> b | c | e<1>\n[bc] -> d", ""), "");
}

#[test]
fn a_rule_that_can_never_apply_is_warned_of() {
    let gone = "a -> b\nc -> d / _ a\n";
    assert_mentions(&warnings(gone, ""), &["g.rules:2:1:", "never", "\"a\""]);
    let bled = "a -> b / _ c\nac -> d\n";
    assert_eq!(warnings(bled, ""), "");
    assert_mentions(&warnings(bled, "--check"), &["g.rules:2:1:", "never"]);
    for alive in [
        "@optional a -> b <1>\na -> c\n",
        "a -> b\nc -> a\na -> d\n",
        "a -> b / _ c\na -> d\n",
        "a -> b\n@batch {\nc -> a\nd -> e / a _\n}\n",
    ] {
        assert_eq!(warnings(alive, "--check"), "", "{alive}");
    }
}

#[test]
fn a_blow_up_names_its_rule() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "x -> y\na -> b / c .{20} _\n");
    let message = sandbox.fails(1, "rwcompile --max_states=2000 g.rules g.fst");
    assert_mentions(&message, &["g.rules:2:1:", "a -> b / c .{20} _", "--max_states"]);
    assert!(!sandbox.exists("g.fst"));
}

#[test]
fn verbose_reports_each_rule() {
    let report = warnings("@alphabet a b c\na -> b / cc _\n\nb -> c\n", "--verbose");
    let lines: Vec<_> = report.lines().collect();
    assert_mentions(lines[0], &["g.rules:2", "3 states", "9 arcs", " ms"]);
    assert_mentions(lines[1], &["g.rules:4", "1 state", "3 arcs", " ms"]);
}

#[test]
fn pitfalls_are_warned_of() {
    for (grammar, part) in [
        ("@feature voice = b\n[−voice] -> x", "ASCII sign"),
        ("@feature voice = b\na -> x / _ ([voice] | c)", "[+voice]"),
        ("a\u{a0}-> b", "U+00A0"),
        ("$E = s #\na -> b / _ $E", "empty comment"),
        ("a -> b / _ $é", "nothing can follow"),
    ] {
        assert_mentions(&warnings(grammar, ""), &[part]);
    }
    assert_eq!(warnings("@feature voice = b\n\\u{a0} [vice] -> b # note\n#\n", ""), "");
}

#[test]
fn the_exact_check_looks_into_a_batch() {
    let dead = warnings("ab -> x\n@batch {\nc -> d\nab -> y\n}", "--check");
    assert_eq!(dead.matches("never apply").count(), 1);
    assert_mentions(&dead, &["g.rules:4:1"]);
    assert_eq!(warnings("ab -> x\n@batch {\nc -> a\nb -> y / a _\n}", "--check"), "");
    let overtaken = warnings("@longest @batch {\nab -> x\na -> y / _ b\n}", "--check");
    assert_mentions(&overtaken, &["g.rules:3:1", "the rest of the batch"]);
}

#[test]
fn a_ten_thousandth_is_no_tie() {
    assert_eq!(warnings("x -> y <5000>\na -> b <0.0001> | c\n@test \"xa\" -> \"yc\"", ""), "");
}

#[test]
fn a_table_must_leave_room_for_the_markers() {
    let script = "rwcompile --symbols=syms --stages=s -e '@alphabet a b' -e 'a -> b' out";
    let error = Sandbox::new().write("syms", "a 1\nb 2\nlast 2147483647\n").fails(1, script);
    assert_mentions(&error, &["`last`", "2000000000"]);
}

#[test]
fn a_path_with_backslashes_is_told_to_have_slashes() {
    assert_mentions(&error(r#"@include "lib\common.rules""#, "1:14"), &["`/` separates"]);
    assert_mentions(&error(r#"@table "data\table.tsv""#, "1:8"), &["`/` separates"]);
}

#[test]
fn a_dash_in_a_grammar_is_not_standard_input() {
    for grammar in [r#"@compose @fst "-""#, r#"@compose @fst "-:KEY""#] {
        assert_mentions(&error(grammar, "1:15"), &["cannot read"]);
    }
}
