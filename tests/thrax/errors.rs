//! Mistakes in a grammar: each message has its place, its cause and a way out.

use rwfst::fst::Tropical;

use crate::common::{Sandbox, assert_mentions};
use crate::try_compile;

#[track_caller]
fn assert_errors(cases: &[(&str, &[&str])]) {
    for (grammar, parts) in cases {
        let error =
            try_compile::<Tropical>(grammar).err().unwrap_or_else(|| panic!("{grammar} compiled"));
        assert_mentions(&error, parts);
    }
}

#[test]
fn syntax() {
    assert_errors(&[
        ("a = \"x\"\nb = a;", &["g.grm:1:8: ", "no `;`", "a = \"x\""]),
        ("a = \"x\" <1>\nexport b = a;", &["1:12", "no `;`"]),
        ("a = \"x\"", &["1:8", "no `;`"]),
        ("a = \"x;\n", &["1:5", "never closed"]),
        ("a = (\"x\" | \"y\";", &["1:5", "`(` is never closed"]),
        ("a = Optimize[\"x\";", &["1:13", "`[` is never closed"]),
        ("a = \"x\" | ;", &["1:11", "expected an expression"]),
        ("a = \"x\" <1> | \"y\";", &["1:13", "nothing may follow a weight"]),
        ("a = \"x\" <nan>;", &["1:10", "not a weight"]),
        ("a = \"x\" <1;", &["`>`"]),
        ("a = \"a\" : \"x\" | \"b\" : \"y\";", &["1:21", "second `:`"]),
        ("a = \"x\"{3,2};", &["1:8", "lower count"]),
        ("a = \"x\"{3,};", &["1:11", "a count"]),
        ("a = \"x\"*?;", &["1:9", "parentheses"]),
        ("a = \"é[x\";", &["1:7", "no partner", r"\["]),
        ("a = \"[4294967297]\";", &["1:6", "up to 2147483647"]),
        ("a = “x”;", &["1:5", "straight quotes"]),
        ("// note", &["1:1", "`#`"]),
        ("byte = \"x\";", &["1:1", "reserved"]),
        ("a.b = \"x\";", &["1:1", "dot"]),
        ("a = \"x\"; import 'b.grm' as b;", &["1:10", "imports come before"]),
        ("import \"b.grm\" as b;", &["1:8", "single"]),
        ("return \"x\";", &["1:1", "only a function"]),
        ("func F[] { export a = \"x\"; }", &["1:19", "cannot export"]),
        ("func F[] { return \"x\";", &["the file ends"]),
    ]);
}

#[test]
fn names_and_arguments() {
    assert_errors(&[
        ("vowel = \"a\";\nb = vowle;", &["2:5", "`vowle` is not defined", "`vowel`"]),
        ("a = b; b = \"x\";", &["1:5", "before it is used"]),
        ("a = \"x\";\na = \"y\";", &["2:1", "already defined, at g.grm:1"]),
        ("a = lib.x;", &["nothing is imported as `lib`"]),
        ("a = Optimise[\"x\"];", &["1:5", "`Optimize`"]),
        ("a = Invert[\"x\", \"y\"];", &["takes 1 argument, not 2"]),
        ("func F[x, y] { return x; } a = F[\"x\"];", &["1:32", "F[x, y]"]),
        (
            "s = \"x\"; func F[] { return s; }\na = F[];",
            &["1:28", "as an argument", "called at g.grm:2"],
        ),
        ("func F[] { x = \"x\"; } a = F[];", &["1:6", "no `return`"]),
        ("func F[] { return G[]; } func G[] { return F[]; } a = F[];", &["`F` calls itself"]),
        ("a = \"x\" 'y';", &["1:9", "double quotes"]),
        ("export a = 'y';", &["must be a machine"]),
        ("a = Project[\"x\", 'in'];", &["1:18", "'input' or 'output'"]),
        ("a = CDRewrite[\"x\", \"\", \"\", \"x\"*, 'ltr', 'optional'];", &["'obl' or 'opt'"]),
        ("a = StringFile[\"x\"];", &["single quotes"]),
        ("a = StringFile['absent.tsv'];", &["1:16", "no file absent.tsv"]),
        ("t = \"t\"; a = \"x\".t;", &["1:18", "symbol table"]),
        ("a = PdtCompose[\"a\", \"b\", \"c\"];", &["`PdtCompose` is not supported"]),
        ("a = MPdtCompose[\"a\", \"b\", \"c\", \"d\"];", &["`MPdtCompose` is not supported"]),
    ]);
}

#[test]
fn machines_that_an_operation_cannot_take() {
    assert_errors(&[
        ("a = \"x\" - (\"x\" <1>);", &["1:5", "right side of `-`", "RmWeight"]),
        ("a = (\"x\" : \"y\") - \"x\";", &["left side of `-`", "Project"]),
        ("a = CDRewrite[\"x\", \"y\" <1>, \"\", \"x\"*];", &["left context", "weights"]),
        ("a = CDRewrite[\"x\", \"\", \"x\" : \"y\", \"x\"*];", &["right context", "acceptor"]),
        ("a = CDRewrite[\"x\", \"\", \"\", (\"x\" <1>)*];", &["sigma_star"]),
        (
            "a = Replace[\"[TOP][NP]\", \"[NP]\", \"a[NP]\"];",
            &["\"[NP]\" is replaced by something that holds it"],
        ),
        ("a = Replace[\"[S]\", \"x\", \"y\"];", &["one string of 2 labels"]),
        ("a = Category[\"x\"];", &["not a `Feature`"]),
        ("a = FeatureVector[Category[Feature['n', 'sg']], 'n=sh'];", &["'n=sh'", "'n=sg'"]),
        ("a = FeatureVector[Category[Feature['n', 'a', 'b']], 'n=a', 'n=b'];", &["given twice"]),
    ]);
}

#[test]
fn failed_assertions_show_what_was_wanted_and_what_came() {
    assert_errors(&[
        (
            "\nt = AssertEqual[\"a\" @ (\"a\" : \"né[pl]\"), \"no\"];",
            &["2:5", r#"wanted "no", but got "né[pl]""#],
        ),
        ("t = AssertEqual[\"a\" @ \"b\", \"b\"];", &["got no output", "does not accept"]),
        ("t = AssertEqual[\"a\" | (\"b\" <2>), \"b\"];", &[r#"got "a""#, "costs 2 against 0"]),
        ("t = AssertEqual[\"ж\".utf8, \"я\".utf8, utf8];", &[r#"wanted "я", but got "ж""#]),
        ("t = AssertEmpty[\"a\"?];", &[r#"got "" | "a""#]),
        ("t = AssertEmpty[\"a\" - \"a\"];", &["got no output"]),
        ("t = AssertNull[\"a\"+];", &[r#"got "a" | "aa" | "aaa" | "aaaa" | …"#]),
        (
            "func T[x] { t = AssertNull[x]; return x; }\n\nt = T[\"a\"];",
            &["1:17", "called at g.grm:3"],
        ),
    ]);
}

#[test]
fn the_first_failure_is_reported_at_any_thread_count() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.grm",
        r#"s = "a" | "b"; t = AssertNull[Optimize[s* "a" s{12}]]; u = AssertNull["a"];"#,
    );
    for threads in [1, 4] {
        assert_mentions(
            &sandbox.fails(1, &format!("rwcompile --threads={threads} g.grm g.far")),
            &["g.grm:1:20"],
        );
    }
}

#[test]
fn limits() {
    let doubling: String = (0..40)
        .map(|n| format!("func F{n}[x] {{ a = F{0}[x]; return F{0}[a]; }}", n + 1))
        .collect();
    let deep: String =
        (0..2000).map(|n| format!("func F{n}[] {{ return F{}[]; }}", n + 1)).collect();
    let growing: String = (0..60).map(|n| format!("a{} = a{n} a{n};", n + 1)).collect();
    assert_errors(&[
        (&format!("a = {}", "(".repeat(100_000)), &["more than 200 deep"]),
        (&format!("a = {}", "F[".repeat(100_000)), &["more than 200 deep"]),
        (&format!("a = {}", "\"x\".F[".repeat(100_000)), &["more than 200 deep"]),
        ("a = \"x\"{99999999999999999999999};", &["at most 100000"]),
        ("export big = (\"x\"{1000}){1000};", &["in `big`", "grew past"]),
        (
            &format!("{doubling} func F40[x] {{ return x; }} a = F0[\"x\"];"),
            &["expand to more than"],
        ),
        (&format!("{deep} a = F0[];"), &["more than 1500 deep"]),
        (&format!("a0 = \"x\"; {growing} export b = a60;"), &["grew past"]),
    ]);
}

#[test]
fn mutated_grammars_compile_or_fail_cleanly() {
    let seed = r#"func F[x, m] { y = x{1,2} <1>; return Project[y, m]; } s = ("a" | "b" | "[t]" | "é".utf8)*;
        export R = Optimize[CDRewrite[F["a", 'input'] : "b"?, "[BOS]" s, "", s, 'rtl', 'opt'] @ (s - "ab")];
        n = Feature['n', 'a', 'b']; export V = Replace["[S][t]", "[t]"+, FeatureVector[Category[n], 'n=a']];
        t = AssertEqual["a" @ R, "a"]; export D = Minimize[Determinize[Reverse[LenientlyCompose[R, "b", s]]]];"#;
    try_compile::<Tropical>(seed).unwrap();
    let (mut rng, mut compiled) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let mut text: Vec<_> = seed.chars().collect();
        for _ in 0..rng.usize(1..3) {
            let (at, from) = (rng.usize(..text.len()), rng.usize(..text.len()));
            let piece: Vec<_> = text[from..].iter().copied().take(rng.usize(..6)).collect();
            text.splice(at..text.len().min(at + rng.usize(..3)), piece);
        }
        match try_compile::<Tropical>(&text.into_iter().collect::<String>()) {
            Ok(_) => compiled += 1,
            Err(error) => assert!(error.starts_with("g.grm:"), "{error}"),
        }
    }
    assert!(compiled > 100, "only {compiled} mutants got as far as building");
}

#[test]
fn comments_after_a_mistake_are_read_once_and_hold_no_statement() {
    let comments = "# was: b = c; d = {e}\n".repeat(50_000);
    for mistake in ["a = ;", "func F[x] { return ;"] {
        let error = try_compile::<Tropical>(&format!("{mistake}\n{comments}")).err().unwrap();
        assert_eq!(error.matches("g.grm:").count(), 1, "{error}");
        assert_mentions(&error, &["g.grm:1:", "expected an expression"]);
    }
}
