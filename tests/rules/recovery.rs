//! A grammar shows all its mistakes at once, and names those that come from other notations.

use rwfst::fst::Tropical;
use rwfst::grammar::Rules;

use crate::common::{Sandbox, assert_mentions};
use crate::messages::error;

/// The line of each error that compiling `grammar` gives.
fn lines(grammar: &str) -> Vec<usize> {
    let rules = Rules::parse("g.rules", grammar, &Default::default());
    match rules.and_then(|rules| rules.compile::<Tropical>()) {
        Err(rwfst::format::Error::Text(first)) => {
            [&first].into_iter().chain(first.others()).map(|error| error.line()).collect()
        }
        other => panic!("{grammar} gives {other:?}"),
    }
}

#[test]
fn every_mistake_is_reported_and_none_that_only_follows() {
    for (grammar, wanted) in [
        ("a -> \nb -> c\nc -> !\n$X -> d", &[1, 3, 4][..]),
        ("a -> $X / $Y _\nb* -> c\n[+none] -> d", &[1, 1, 2, 3]),
        ("$V = [a\n$V -> b\n$W -> c", &[1, 3]),
        ("$V = $U\n$W = $V a\n$W -> b\nb -> $X", &[1, 4]),
        ("a -> (b |\n ! |\n d)\nb -> ?", &[2, 4]),
        ("(a -> b\nc -> d\ne -> ?", &[1, 3]),
        ("@batch {\n a -> !\n b -> c\n $X -> d\n e -> }\nf ->", &[2, 4, 5, 6]),
        ("@bach {\n a -> b\n}\nb ->", &[1, 4]),
        ("@batch {\n a -> b\n@test \"a\" -> \"b\"\n@test \"a\" -> \"b\"", &[1]),
        ("@twolevel {\n a:b => \n a:c <= $X _\n}\nb -> c / d", &[2, 3, 5]),
        ("@alphabet a b !\nc -> d", &[1]),
        ("@alphabet a b\na -> c\nb -> d\n@test \"e\" -> \"a\"", &[2, 3, 4]),
        ("[ab]@1 -> @1 $X", &[1]),
        ("a -> b\n@test \"a\" -> \"c\"\n@test \"a\" -> \"b\"\n@test \"b\" -> \"d\"", &[2, 4]),
    ] {
        assert_eq!(lines(grammar), wanted, "{grammar}");
    }
    assert_eq!(lines(&"?\n".repeat(5000)).len(), 100);
}

#[test]
fn a_table_shows_each_symbol_that_the_alphabet_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("t.tsv", "a\tx\nb\tx\ny\ta\n");
    let message = sandbox.fails(1, r#"rwcompile -e '@alphabet a b' -e '@table "t.tsv"' out"#);
    assert_eq!(message.matches("not in the alphabet").count(), 2, "{message}");
    assert_mentions(&message, &["t.tsv:1:3:", "t.tsv:3:1:"]);
}

#[test]
fn the_habits_of_other_notations_are_named() {
    for (grammar, place, part) in [
        ("h ⟶ x", "1:3", "write `->`"),
        ("h ⇒ x / _ a", "1:3", "write `->`"),
        ("h => x", "1:3", "write `->`"),
        ("h --> x", "1:3", "write `->`"),
        ("h –> x", "1:3", "write `->`"),
        ("h > x", "1:3", "write `->`"),
        ("a -> b;", "1:7", "leave it out"),
        ("a -> b / _ c ;  # note", "1:14", "leave it out"),
        ("% comment", "1:1", "starts with `#`"),
        ("% a -> b", "1:1", "starts with `#`"),
        ("// comment", "1:1", "starts with `#`"),
        ("a -> b % comment", "1:8", "starts with `#`"),
        ("a -> b // comment", "1:8", "starts with `#`"),
        ("a -> b / _ c ! comment", "1:14", "starts with `#`"),
        ("a -> b, b -> a", "1:7", "@batch"),
        ("a -> b / _ c, b -> a", "1:13", "@batch"),
        ("a -> b || c _ d", "1:8", "after `/`"),
        ("a -> b / _ .#.", "1:12", "its end `$`"),
        ("a (->) b", "1:3", "@optional"),
        ("a+ @-> b", "1:4", "@longest"),
        ("@compose a:b @ b:c", "1:14", "`x >> y`"),
        ("([ptk]) -> \\1", "1:12", "`[ptk]@1 -> @1 @1`"),
        ("\\d -> x", "1:1", "`\\p{Nd}`"),
        ("@uppercase / ^ _", "1:1", "`@rewrite @uppercase"),
        ("a -> @uppercase", "1:6", "`@rewrite x >> @uppercase*`"),
        ("define V [a|e];", "1:1", "$Name"),
        ("% -> percent", "1:1", "\"%\""),
        ("a -> ;", "1:6", "\";\""),
        ("a -> b <1,000>", "1:8", "`1000`"),
        ("@alphabet h a\nh -> Ø", "2:6", "`∅`"),
    ] {
        assert_mentions(&error(grammar, place), &[part]);
    }
}

#[test]
fn one_rule_that_is_too_large_is_not_called_a_cascade() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "a -> b / _ .{15} e");
    let message = sandbox.fails(1, "rwcompile --max_states=20000 g.rules g.fst");
    assert_mentions(&message, &["this rule is too large", "rwapply"]);
    assert!(!message.contains("cascade"), "{message}");
    assert_eq!(
        sandbox.ok("echo aa012345678901234e | rwapply --max_states=20000 g.rules"),
        "ab012345678901234e\n"
    );
}

#[test]
fn the_library_names_no_flag() {
    let mut options = rwfst::grammar::RulesOptions::default();
    options.budget = rwfst::ops::Budget::new(2000);
    let rules = Rules::parse("g.rules", "a -> b / c .{20} _", &options).unwrap();
    let message = rules.compile::<Tropical>().unwrap_err().to_string();
    assert!(message.contains("too large") && !message.contains("--"), "{message}");
}

#[test]
fn a_trace_runs_although_a_test_fails() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "a -> b\n@test \"a\" -> \"c\"\n");
    let outcome = sandbox.run("echo a | rwapply --trace g.rules");
    assert_eq!((outcome.status, outcome.text().as_str()), (0, "b\n"));
    assert_mentions(
        &outcome.stderr,
        &["warning: g.rules:2:1: this test fails", "by g.rules:1: a -> b"],
    );
    assert_mentions(&sandbox.fails(1, "echo a | rwapply g.rules"), &["this test fails"]);
}

#[test]
fn a_failed_test_shows_a_difference_that_cannot_be_seen() {
    let message = error("x -> é\n@test \"x\" -> \"e\u{301}\"", "2:1");
    assert_mentions(&message, &["has U+00E9 where the test has U+0065 U+0301", "@normalize"]);
    assert_mentions(
        &error("x -> a\n@test \"x\" -> \"a\\u{200b}\"", "2:1"),
        &["has nothing where", "U+200B"],
    );
}

#[test]
fn the_deepest_nesting_needs_little_of_the_callers_stack() {
    let nested = |open: &str, close: &str| format!("{}a{}", open.repeat(200), close.repeat(200));
    let grammar = format!(
        "{} -> b / {} _\n@compose {}\n@twolevel {{\na:b => {} _\n}}",
        nested("(c? ", " | d - e)+"),
        nested("[b", "]"),
        nested("@invert(", " >> .* | .*)"),
        nested("(a:b ", ")?"),
    );
    let compile = move || {
        let rules = Rules::parse("g.rules", &grammar, &Default::default()).unwrap();
        assert!(rules.compile::<Tropical>().unwrap().start().is_some());
        assert!(!rules.rule_by_rule().unwrap().stages.is_empty());
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(compile).unwrap().join().unwrap();
}

#[test]
fn cancelling_is_not_taken_for_a_mistake() {
    let options = rwfst::grammar::RulesOptions::default();
    let rules = Rules::parse("g.rules", "a+ -> b / c _", &options).unwrap();
    options.budget.cancel();
    for error in [rules.compile::<Tropical>().unwrap_err(), rules.runnable().unwrap_err()] {
        assert!(
            matches!(error, rwfst::format::Error::Operation(rwfst::ops::Error::Cancelled)),
            "{error}"
        );
    }
}
