//! Rules that compile, and do not mean what their writer meant.

use rwfst::fst::Tropical;
use rwfst::grammar::{Rules, Warning};

use crate::common::{Sandbox, assert_mentions};
use crate::messages::{error, warnings};

fn found(grammar: &str) -> Vec<Warning> {
    let sandbox = Sandbox::new();
    sandbox.write("units.tsv", "km\tkilometers\nkm/h\tkilometers per hour\n");
    sandbox.write("stray.tsv", "km\tkilometers\ncm \tcentimeters\nmm\tmillimeters\n");
    sandbox.write("spaced.tsv", "a \tb\nc \td\n").write("nfd.tsv", "e\u{301}\tx\n");
    sandbox.write("cmu.dict", "at AE1 T\n");
    sandbox.write("lost.lexc", "LEXICON Root\na One ;\nb Two ;\nc # ;\n");
    sandbox.write("weighed.tsv", "km\tkilometers\t1\nkm/h\tkilometers per hour\n");
    let rules =
        Rules::parse(sandbox.path("g.rules").to_str().unwrap(), grammar, &Default::default());
    let warnings = rules.and_then(|rules| rules.cascade::<Tropical>()?.warnings());
    warnings.unwrap_or_else(|error| panic!("{error}"))
}

/// Each grammar, whose last line is at fault, with its warning and what that shows.
const MISTAKES: &[(&str, &str, &str)] = &[
    ("[ptk] -> [bdg]", "set-to-set", "`[ptk]@1 -> [bdg]@1`"),
    ("[A-Z] -> [a-z] / ^ _", "set-to-set", "`[A-Z]@1 -> [a-z]@1`"),
    ("$C = [ptk]\n$C $C -> $C", "set-to-set", "`$C@1 @1 -> @1`"),
    ("$V = a | e\n$V -> $V $V", "set-to-set", "`$V@1 -> @1 @1`"),
    ("[sz] [kp] -> [kp] [sz]", "set-to-set", "`[sz]@2 [kp]@1 -> @1 @2`"),
    ("[ae] [ae] -> [xy] [ae]", "set-to-set", "`[ae]@1 [ae]@2 -> [xy]@1 @2`"),
    ("$Vow = [ae]\n$Vow $Vow → [xy] $Vow", "set-to-set", "`$Vow@1 $Vow@2 → [xy]@1 @2`"),
    ("p | t -> b | d", "set-to-set", "`(p | t)@1 -> (b | d)@1`"),
    ("@rewrite [a-z] : [A-Z]", "set-to-set", "`[a-z]@1 : [A-Z]@1`"),
    ("[a-z] -> [A-Y]", "set-to-set", "as many members"),
    ("[ptk]1 -> [bdg]1", "set-to-set", "`[ptk]@1 -> [bdg]@1`"),
    ("[ab]2 -> [cd]", "set-to-set", "`[ab]@1 2 -> [cd]@1`"),
    ("$V = [ae]\ns -> z / V _", "bare-name", "`$V`"),
    ("$Vowel = [ae]\ns -> z / $Vowel _ Vowel", "bare-name", "`$Vowel`"),
    ("s -> z / _ VC", "bare-name", "`$V = [aeiou]`"),
    ("$V = a e i", "dropped-space", "`[aei]`"),
    ("a -> e / i (t) _", "foreign-operator", "`t?`"),
    ("$C = [ptk]\na -> e / _ ($C) i", "foreign-operator", "`$C?`"),
    ("[tʃ dʒ] -> x", "split-segment", "`(tʃ | dʒ)`"),
    ("k -> [tʃ]", "split-segment", "without them: `tʃ`"),
    ("@feature back = a\n[ae] -> [α back]", "feature-sign", "`[αback]`"),
    ("@feature back = a\na -> e / _ [−αback]", "feature-sign", "`[-αback]`"),
    ("d -> [tʰ]", "split-segment", "without them: `tʰ`"),
    ("[ɛ̃ ɔ̃] -> V", "split-segment", "`(ɛ̃ | ɔ̃)`"),
    ("a -> b / _ [pʰtʰk]", "split-segment", "`(pʰ | tʰ | k)`"),
    ("a -> b / _ [^t͡ʃ]", "split-segment", "`t͡ʃ`"),
    ("a -> b / _ [ch sh]", "split-segment", "`(ch | sh)`"),
    ("@alphabet a b t d ʃ ʒ tʃ dʒ\na -> b / _ [tʃ dʒ]", "split-segment", r#"`["tʃ" "dʒ"]`"#),
    ("$D = @lexicon \"cmu.dict\"\na -> AE", "split-segment", "written as `A E`"),
    ("@feature syllabic = a e\na -> e / _ [-syllabic]", "empty-class", "`[^+syllabic]`"),
    ("@feature syllabic = a e\na -> e / e [-syllabic]* _", "empty-class", "another `@feature`"),
    ("@feature back = a\na -> e / _ [αbak]", "feature-sign", "`back`"),
    ("@feature back = a\na -> e / _ [−back]", "feature-sign", "`[-back]`"),
    ("a -> “x”", "curly-quotes", "`\"x\"`"),
    ("a -> „x y“", "curly-quotes", "`\"x y\"`"),
    ("a -> “”", "curly-quotes", "`\"\"`"),
    ("h -> Ø", "empty-symbol", "`∅`"),
    ("h -> ε / _ $", "empty-symbol", "`∅`"),
    ("h -> 0", "empty-symbol", "`\"0\"`"),
    ("h -> h | 0 <1>", "empty-symbol", "`∅`"),
    ("0 -> e / ^ _ s", "empty-symbol", "`∅`"),
    ("@twolevel { \"+\":0 <= _ }", "empty-symbol", "`∅`"),
    ("NYC -> New York City", "dropped-space", "`\"New York City\"`"),
    ("New York -> NY", "dropped-space", "`NewYork`"),
    ("Dr. -> Doctor", "operator-in-text", "`\"Dr.\"`"),
    ("e.g. -> eg", "operator-in-text", "`\"e.g.\"`"),
    ("e-mail -> email", "operator-in-text", "`\"e-mail\"`"),
    ("C++ -> cpp", "operator-in-text", "`\"C++\"`"),
    ("d -> t / _  #  # final devoicing", "edge-comment", "`/ _ $`"),
    ("d -> t / _  #, _ s", "edge-comment", "`/ _ $`"),
    ("$Lower = a:b\n$Table = b:c\n@compose $Lower .o. $Table", "foreign-operator", "`x >> y`"),
    ("$T = a:b\n@compose $T.o.$T", "foreign-operator", "`x >> y`"),
    ("$T = a:b\n@compose $T.i", "foreign-operator", "`@invert(x)`"),
    ("$C = [ptk]\na -> e / _ $C₀ i", "foreign-operator", "`$C*`"),
    ("a -> e / _ [ptk]₁² i", "foreign-operator", "{1,2}"),
    ("a -> e / _ C₀ i", "foreign-operator", "`$C*`"),
    ("@rewrite \"$\":\"\" [0-9]", "colon-scope", r#"`("$":"") [0-9]`"#),
    ("@rewrite x a:b", "colon-scope", "`x (a:b)`"),
    ("a\u{200b} -> b", "invisible", "U+200B"),
    ("\"a\u{ad}b\" -> c", "invisible", "U+00AD"),
    ("[a\u{feff}] -> c", "invisible", "U+FEFF"),
    ("é -> x\ne\u{301} -> y", "normal-form", "U+0065 U+0301 here, but U+00E9"),
    ("é -> x\n@table \"nfd.tsv\"", "normal-form", "`@normalize nfc`"),
    ("@table \"stray.tsv\"", "key-space", "stray.tsv:2:1: this key ends with a space"),
    (
        "@table \"units.tsv\"",
        "overlapping-keys",
        r#""km/h" gives both "kilometers per hour" and "kilometers/h""#,
    ),
    ("@table \"units.tsv\" / [0-9] _ ([^a-z] | $)", "overlapping-keys", "\"0km/h!\" gives both"),
    ("@rtl @batch { b -> x\n ab -> y }", "overlapping-keys", "`@longest`"),
];

#[test]
fn each_mistake_gets_one_warning_that_shows_the_right_spelling() {
    for (grammar, name, part) in MISTAKES {
        let warnings = found(grammar);
        assert_eq!(Vec::from_iter(warnings.iter().map(Warning::name)), [*name], "{grammar}");
        assert_mentions(&warnings[0].to_string(), &[part, &format!("`@allow {name}`")]);
    }
}

#[test]
fn each_can_be_allowed_for_a_statement_or_everywhere() {
    for (grammar, name, _) in MISTAKES.iter().filter(|(grammar, ..)| !grammar.contains('{')) {
        let (above, last) = grammar.rsplit_once('\n').unwrap_or(("", grammar));
        assert!(found(&format!("{above}\n@allow tie {name}\n{last}")).is_empty(), "{grammar}");
        assert!(found(&format!("{grammar}\n@allow {name} everywhere")).is_empty(), "{grammar}");
        assert_eq!(found(&format!("@allow {name}\n$Other = a\n{grammar}")).len(), 1, "{grammar}");
    }
    assert_eq!(found("@batch {\n@allow empty-symbol\nh -> 0\nk -> 0\n}")[0].diagnostic().line(), 4);
    assert_mentions(&error("@allow set-to-sett\na -> b", "1:8"), &["`set-to-set`"]);
}

#[test]
fn every_warning_of_a_lexicon_is_passed_on() {
    let warnings = found("@compose @lexc \"lost.lexc\"");
    let places = warnings.iter().map(|warning| (warning.name(), warning.diagnostic().line()));
    assert_eq!(Vec::from_iter(places), [("morphology", 2), ("morphology", 3)]);
}

#[test]
fn what_is_well_written_gets_none() {
    for grammar in [
        "a -> [bc]",
        "$N = [mn]\nN -> m / $N _",
        "[ptk]@1 -> [bdg]@1",
        "[ab] -> x <1> | y <2>",
        "@feature voice = b\n@feature stop = p b\n[+stop] -> [+voice]",
        "[aeiouː] -> x",
        "[ptk bdg] -> x / _ [a \\u{303}]",
        "[αβγ] -> x / _ [α-ω]",
        "“ -> \"\\\"\"\n” -> \"\\\"\"\n[‘’] -> \"'\"\nkʼ -> k’",
        "zero -> 0\none -> 1",
        "e -> ε\na -> α",
        "0 -> zero",
        "h -> \"0\"",
        "x -> k s / tʃ aː _",
        "a -> b / c . _ .{2} d.* e",
        "a -> b / _ c  # before c, as in #1",
        "H₂O -> water",
        "I -> 1 / _ V",
        "[aeiou] -> V\ns -> z / V _ V",
        "$Word = a n a\n$Pair = k s",
        "a -> e / i (t)? (st) _ (t)",
        "@rewrite (a:e) [^aeiou] i | a b : c d",
        "\"\u{200b}\" -> ∅\nمی\u{200c}رود -> x",
        "e\u{301} -> é\né -> x",
        "@normalize nfc\né -> x / _ e\u{301}",
        "@table \"spaced.tsv\"",
        "@longest @table \"units.tsv\"",
        "@table \"weighed.tsv\"",
        "@table \"units.tsv\" / _ (\" \" | $)",
        "@rtl @table \"units.tsv\"",
    ] {
        assert!(found(grammar).is_empty(), "{}", found(grammar)[0]);
    }
}

#[test]
fn the_manual_names_every_warning() {
    let manual = include_str!("../../docs/reference/warnings.md");
    let message = error("@allow zzzzzzzzzzzzzzzzzzzzzzzz", "1:8");
    let names = message.split("the warnings are ").nth(1).unwrap().trim().split(", ");
    let (named, missing): (Vec<_>, Vec<_>) =
        names.partition(|name| manual.contains(&format!("| `{name}` |")));
    assert!(named.len() > 20 && missing.is_empty(), "{missing:?}");
}

#[test]
fn the_tools_show_them_and_strict_makes_them_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "h -> 0\n").write("t.tsv", "a\tb\nc \td\n");
    assert_mentions(&sandbox.fails(1, "rwcompile --strict g.rules g.fst"), &["`∅`"]);
    assert!(!sandbox.exists("g.fst"));
    assert_mentions(&sandbox.run("echo h | rwapply g.rules").stderr, &["warning: g.rules:1:6"]);
    assert_mentions(
        &sandbox.run("rwcompile t.tsv t.fst").stderr,
        &["t.tsv:2:1", "ends with a space"],
    );
}

#[test]
fn text_in_the_other_normal_form_is_warned_of_once() {
    let sandbox = Sandbox::new();
    sandbox.write("nfc.rules", "é -> x").write("nfd.rules", "e\u{301} -> x");
    sandbox.write("in", "a\né\ne\u{301}\né\ne\u{301}\n");
    for (grammar, part) in [
        ("nfc.rules", "line 3: \"é\" is U+0065 U+0301 here, but U+00E9 in the grammar"),
        ("nfd.rules", "line 2: \"é\" is U+00E9 here, but U+0065 U+0301 in the grammar"),
    ] {
        let said = sandbox.run(&format!("rwapply {grammar} <in")).stderr;
        assert_mentions(&said, &[part, "@normalize"]);
        assert_eq!(said.lines().count(), 1, "{said}");
    }
    assert_eq!(sandbox.ok("rwapply --normalize=nfc nfc.rules <in 2>&1"), "a\nx\nx\nx\nx\n");
}

#[test]
fn the_check_shows_an_input_with_two_cheapest_outputs() {
    for (grammar, parts) in [
        ("x -> y\na -> b | c / d _\ny -> z", ["g.rules:2:1", r#""da" gives both "db" and "dc""#]),
        ("a -> b <0.3> | c <0.1>\nc -> d <0.2>", ["g.rules:2:1", r#""b" and "d""#]),
        ("a -> b <1> | c\n∅ -> x <1> / c{4} _ $", ["g.rules:2:1", "gives both"]),
        ("@compose (.:∅) . | . (.:∅)", ["g.rules:1:1", "gives both"]),
        ("@optional <p=0.5> a -> b", ["g.rules:1:1", "gives both"]),
    ] {
        assert_eq!(warnings(grammar, ""), "");
        assert_mentions(&warnings(grammar, "--check"), &parts);
    }
    for grammar in [
        "a -> b <0.0001> | c",
        "a -> b | c\n[bc] -> d",
        "a -> b <1> / _ a* c",
        "a -> b | c<1> | d<1>",
    ] {
        assert_eq!(warnings(grammar, "--check"), "", "{grammar}");
    }
}
