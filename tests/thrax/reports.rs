//! One run reports all that is wrong with a grammar, on any stack.

use rwfst::format::Error;
use rwfst::fst::Tropical;
use rwfst::grammar::{Thrax, ThraxOptions};

use crate::common::{Sandbox, assert_mentions};

/// The lines that have errors.
fn faulty_lines(lines: &[&str]) -> Vec<usize> {
    let grammar = Thrax::parse("g.grm", &lines.join("\n"), &ThraxOptions::default());
    let Err(Error::Text(first)) = grammar.and_then(|grammar| grammar.compile::<Tropical>()) else {
        panic!("no error in {lines:?}");
    };
    let mut lines = Vec::from_iter([&first].into_iter().chain(first.others()).map(|e| e.line()));
    lines.sort_unstable();
    lines
}

#[test]
fn every_error_is_reported_but_none_that_follows_from_another() {
    let grammar = [
        "import 'absent.grm' as lib;",
        r#"a = "a" | ;"#,
        r#"b = a "b" lib.C;"#,
        r#"func F[x] { y = (x;"#,
        r#"  z = y; return z; }"#,
        r#"c = F["c"]; d = lib.D;"#,
        r#"func G[x] { return unknown; }"#,
        r#"e = G["e"]; f = G["f"]; g = e f;"#,
        r#"h = "h""#,
        r#"export I = Optimise["i"];"#,
        r#"one = AssertEqual["j", "k"];"#,
        r#"two = AssertEqual[h, "k"];"#,
        r#"three = AssertNull["l"];"#,
    ];
    assert_eq!(faulty_lines(&grammar), [1, 2, 4, 7, 9, 10, 11, 13]);
}

#[test]
fn every_failed_operation_is_reported_at_any_number_of_threads() {
    let grammar = [
        r#"one = AssertEqual["a", "b"];"#,
        r#"two = AssertEqual[one, "c"];"#,
        r#"three = AssertEqual["a", "a"];"#,
        r#"export FOUR = ("a" : "b") - "c";"#,
        r#"five = AssertEmpty["a"];"#,
    ];
    for threads in [1, 4] {
        assert_eq!(rwfst::threads::at_most(threads, || faulty_lines(&grammar)), [1, 4, 5]);
    }
}

#[test]
fn the_errors_of_imports_are_reported_with_the_importers() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.grm", "export A = nothing;\nexport B = \"b\";\n").write(
        "g.grm",
        "import 'lib.grm' as l;\na = l.A;\nb = AssertEqual[l.B, \"c\"];\nc = l.C;\n",
    );
    let error = sandbox.fails(1, "rwcompile g.grm g.far");
    assert_mentions(&error, &["lib.grm:1:12", "g.grm:3:5", "g.grm:4:5"]);
    assert!(!error.contains("g.grm:2:"), "{error}");
}

#[test]
fn cancelling_is_no_error_of_the_grammar() {
    let options = ThraxOptions::default();
    let grammar = Thrax::parse("g.grm", r#"export A = "a"*;"#, &options).unwrap();
    options.budget.cancel();
    let cancelled = grammar.compile::<Tropical>();
    assert!(matches!(cancelled, Err(Error::Operation(rwfst::ops::Error::Cancelled))));
}

#[test]
fn the_deepest_nesting_needs_little_of_the_callers_stack() {
    let nested = |inner: &str| format!("{}{inner}{}", r#"("b" | "#.repeat(199), ")".repeat(199));
    let mut grammar = format!("func F0[x] {{ return {}; }}\n", nested("x"));
    for level in 1..1290 {
        grammar += &format!("func F{level}[x] {{ return F{}[x]; }}\n", level - 1);
    }
    grammar += &format!("export A = F1289[\"a\"];\nexport B = {};\n", nested("\"a\""));
    let sandbox = Sandbox::new();
    let script = "ulimit -s 1024; rwcompile g.grm g.far; echo a | rwapply g.far:A g.far:B";
    assert_eq!(sandbox.write("g.grm", &grammar).ok(script), "a\n");

    let compile = move || crate::try_compile::<Tropical>(&grammar).unwrap().len();
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(compile);
    assert_eq!(thread.unwrap().join().unwrap(), 2);
}
