//! Each construct of the language.

use rwfst::fst::{Log, Weight};
use rwfst::ops;

use crate::{assert_relations, machine, outputs, try_compile};

#[test]
fn operators() {
    assert_relations(&[
        (r#""ab""#, "ab"),
        (r#""""#, ""),
        (r#""a" "b" "c""#, "abc"),
        (r#""b" | "a" | "b""#, "a|b"),
        (r#""ab" : "x""#, "ab:x"),
        (r#"("a" | "b") : ("x" | "")"#, "a:|a:x|b:|b:x"),
        (r#"("a" : "b") : ("c" : "d")"#, "a:d"),
        (r#"(("a" : "b") | "e") : (("c" : "d") | "f")"#, "a:d|a:f|e:d|e:f"),
        (r#"("a" : "b") @ ("b" : "c") @ ("c" : "d")"#, "a:d"),
        (r#""a" @ "b""#, "nothing"),
        (r#"("a" | "b" | "c") - "a" - "c""#, "b"),
        (r#"(("a" <2>) | "b") - "b""#, "a/2"),
        (r#"("a" - "a") "b""#, "nothing"),
    ]);
}

#[test]
fn precedence_runs_from_repetition_to_weight() {
    assert_relations(&[
        (r#""a" "b"?"#, "a|ab"),
        (r#""a" "b"? - "a" "b""#, "a"),
        (r#"("a" : "b") @ ("b" | "c") - "c""#, "a:b"),
        (r#""a" | "b" @ "c""#, "a"),
        (r#""a" | "b" : "c" | "d""#, "a:c|a:d|b:c|b:d"),
        (r#""a" | "b" : "c" <2>"#, "a:c/2|b:c/2"),
    ]);
}

#[test]
fn repetition() {
    assert_relations(&[
        (r#""ab"{2}"#, "abab"),
        (r#""a"{0}"#, ""),
        (r#""a"{0,2}"#, "|a|aa"),
        (r#"("a" | "b"){ 2 , 2 }"#, "aa|ab|ba|bb"),
        (r#"("a" : "x" <1>){2,3}"#, "aa:xx/2|aaa:xxx/3"),
        (r#"("" <1>){3}"#, "/3"),
    ]);
    let (star, plus) = (machine(r#"("a" : "x" <1>)*"#), machine(r#"("a" : "x" <1>)+"#));
    assert_eq!([outputs(&star, ""), outputs(&star, "aaa")], ["", "xxx/3"]);
    assert_eq!([outputs(&plus, ""), outputs(&plus, "aaa")], ["nothing", "xxx/3"]);
    assert_eq!(outputs(&machine(r#""a"{2000} : "x""#), &"a".repeat(2000)), "x");
}

#[test]
fn weights() {
    assert_relations(&[
        (r#""a" <1.5>"#, "a/1.5"),
        (r#""a" < -2 >"#, "a/-2"),
        (r#"("a" <1e1>) ("b" <.5>)"#, "ab/10.5"),
        (r#"("a" <3>) | ("a" <1>)"#, "a/1"),
        (r#"("a" <1>) : ("b" <2>)"#, "a:b/3"),
        (r#"("a" <Infinity>) | "b""#, "b"),
    ]);
}

#[test]
fn log_weights_add_up() {
    for expression in [r#"("a" <1>) | ("a" <1>)"#, r#"Optimize[("a"? @ "a" <1>) | ("a" <1>)]"#] {
        let archive = try_compile::<Log>(&format!("export X = {expression};")).unwrap();
        let total =
            ops::paths(&archive["X"]).unwrap().fold(Log::ZERO, |sum, path| sum.plus(path.weight));
        assert!((total.cost() - (1.0 - 2f64.ln())).abs() < 1e-3, "{expression}: {total:?}");
    }
}

#[test]
fn strings() {
    assert_relations(&[
        (r#""é""#, "<c3><a9>"),
        (r#""é".byte"#, "<c3><a9>"),
        (r#""é".utf8 : "é""#, "<e9>:<c3><a9>"),
        (r##""\"\\\[\]\t\n\r#'""##, "\"\\[]\t\n\r#'"),
        (r#""\q""#, r"\q"),
        ("\"two\nlines\"", "two\nlines"),
        (r#""[65][0x41][0101][A][0]""#, "AAAA"),
        (r#""[0x3b1]".utf8"#, "<3b1>"),
        (r#""[BOS][EOS]""#, "<f8fe><f8ff>"),
        (r#""[noun]a[verb]" "[noun]".utf8"#, "<f0000>a<f0001><f0000>"),
        (r#""[sg 1 pl]""#, "<f0000>1<f0001>"),
        (r#""[08][é]""#, "<f0000><f0001>"),
    ]);
}

#[test]
fn functions() {
    assert_relations(&[
        ("func Swap[a, b] { both = b a; return both; } x = \"x\";\nSwap[x, \"y\"]", "yx"),
        ("x = Late[]; func Late[] { return \"z\"; } y = x;\ny", "z"),
        ("func F[a] { return a a; } func G[a] { return F[F[a]]; } a = \"b\";\nG[\"a\"] a", "aaaab"),
        ("func F[] { return \"a\"; x = undefined; return \"b\"; } x = F[];\nx", "a"),
        ("func Invert[a] { return a \"!\"; } x = \"a\";\nInvert[x]", "a!"),
        ("func Side[f, s] { return Project[f, s]; } s = 'output';\nSide[\"a\" : \"b\", s]", "b"),
        ("export k = \"k\"; func F[] { return k; } x = F[];\nx", "k"),
    ]);
}

#[test]
fn layout_is_free() {
    let grammar =
        "\u{feff}# \"a comment\r\n\r\nexport\t_x1 # here\r\n=\"a\"\"b\"|Optimize [ \"c\" ] ;#";
    assert_eq!(crate::listing(&try_compile(grammar).unwrap()["_x1"], true), "ab|c");
}

#[test]
fn only_exports_are_kept() {
    let archive =
        try_compile::<Log>(r#"a = "a"; export b = a; export B = a; exported = a;"#).unwrap();
    assert_eq!(archive.keys().collect::<Vec<_>>(), ["B", "b"]);
}

#[test]
fn long_runs_and_deep_nesting_within_the_limits_work() {
    let words: Vec<_> = (0..20_000).map(|number| format!("\"{number}\"")).collect();
    assert_eq!(outputs(&machine(&words.join(" | ")), "19999"), "19999");
    assert_eq!(outputs(&machine(&format!("\"x\"? - {}", words[..2000].join(" - "))), "x"), "x");
    let nested = format!("{}\"a\"{}", "(\"b\" | ".repeat(200), ")".repeat(200));
    assert_relations(&[(&nested, "a|b")]);
    let calls: String =
        (0..700).map(|n| format!("func F{n}[x] {{ return F{}[x]; }}", n + 1)).collect();
    assert_relations(&[(&format!("{calls} func F700[x] {{ return x; }} a = \"a\";\nF0[a]"), "a")]);
}

#[test]
fn files_that_thrax_cannot_read_are_decoded() {
    let sandbox = crate::common::Sandbox::new();
    sandbox.write("g", "# é\nexport X = \"é\" StringFile['t.tsv'];\n").write("t", "a\tb\nc\td\n");
    for save in ["iconv -f utf-8 -t utf-16", "tr '\\n' '\\r'"] {
        let script = format!("{save} <g >g.grm; {save} <t >t.tsv; rwcompile g.grm g.far");
        assert_eq!(sandbox.ok(&format!("{script}; echo éc | rwapply g.far:X")), "éd\n");
    }
}
