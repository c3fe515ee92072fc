//! Indices, variables, probabilities, functions, Unicode, and the statements that go with them.
//! The tables of docs/reference/notation.md are run by `examples`.

use rwfst::fst::{Label, Log64};

use crate::common::{Sandbox, assert_mentions, python};
use crate::examples::check;
use crate::harness::{LONG, compile};
use crate::messages::{error, warnings};
use crate::walker::walk;

const HARMONY: &str =
    "@feature syllabic = a e\n@feature back = a\n@feature consonantal = l r t v\n";

const MATRIX: &str = "ipa,son,voi,lab,hi\np,-,-,+,0\nb,-,+,+,0\nt,-,-,-,0\nd,-,+,-,0\nt̪,-,-,-,0\nd̪,-,+,-,0\n\
                      ʔ,-,-,0,0\na,+,+,-,-\ni,+,+,-,+\n";

#[test]
fn indices() {
    check(&[
        ("$Stop = [ptk]\n$Soft = b | d | g\n$Stop@1 -> $Soft@1", "atak", "adag"),
        ("$A = [pt]\n[$A k]@1 -> [ffx]@1", "ptk", "ffx"),
        ("([a-z] - [aeiou])@1 @1 -> @1", "aatta", "aata"),
        ("∅ -> @1 / a _ [tk]@1", "ataka", "attakka"),
        ("[ab]@1 -> (x <1> | yz)@1 @1", "ab", "xayzb 1"),
        ("(a <1> | b)@1 -> @1 @1", "a", "aa 1"),
        ("@rewrite ([ab]@1 : ∅) c (∅ : @1)", "bc", "cb"),
        ("@longest [ab]@1 @1{1,2} -> @1", "aaabb", "ab"),
        ("\\p{Greek}@1 @1 -> @1", "λλα", "λα"),
        ("@twolevel {\n[ptk]@1:[bdg]@1 <=> a _ a\n}", "atakap", "adagap"),
        ("@twolevel {\nn:[mŋ]@1 <=> _ [pk]@1\n}", "npnkn", "mpŋkn"),
    ]);
}

#[test]
fn mistakes_with_indices_are_errors_of_the_rule_as_written() {
    for (grammar, place, part) in [
        ("a -> [bc]@1", "1:6", "only the replacement"),
        ("[ab]@1* c -> x", "1:1", "under `*`"),
        ("[ab]@1 -> [cde]@1", "1:11", "3 members, but `[ab]@1` has 2"),
        ("[a-z]@1 [a-z]@2 [a-z]@3 [a-z]@4 -> x", "1:1", "too many instances"),
        (".@1 @1 -> @1", "1:1", "too many members"),
        ("(a+)@1 -> @1", "1:1", "too many members"),
        ("([ab][cd])@1 -> [wxyz]@1", "1:1", "cannot be paired"),
        ("([ab] | c)@1 -> @1", "1:17", "`[ab]` is not one string"),
        ("a -> b@1", "1:7", "nothing in this rule has the index 1"),
        ("$X = [ab]@1", "1:6", "only in a rule"),
        ("([ab]@1 c)@2 -> x", "1:1", "inside"),
        ("@feature back = a\n@feature low = a e\na -> [αback]", "3:7", "only the replacement"),
        ("@feature back = a\n$X = [αback]", "2:7", "only in a rule"),
        ("@optional <1> a -> b", "1:11", "probability"),
        ("\\p{Elvish} -> x", "1:1", "Elvish"),
        ("@normalize nfc\n@normalize nfd", "2:1", "other form"),
        ("@compose a\n@test \"a\" -> @none", "2:1", "\"a\" is an output"),
    ] {
        assert_mentions(&error(grammar, place), &[part]);
    }
    // One instance is idle, but the rule is not.
    assert_eq!(warnings("p -> f\n[ptk]@1 -> [bdg]@1", "--check"), "");
    let idle = warnings("[pt] -> f\n[pt]@1 -> [bd]@1", "");
    assert_eq!(idle.matches("never apply").count(), 1, "{idle}");
    let trace = Sandbox::new()
        .write("g.rules", "[pt]@1 -> [bd]@1")
        .ok("echo t | rwapply --trace g.rules 2>&1");
    assert_mentions(&trace, &["by g.rules:1: [pt]@1 -> [bd]@1\n"]);
}

#[test]
fn feature_variables() {
    let agree = format!("{HARMONY}[+syllabic] -> [αback] / [+syllabic αback] [-syllabic]* _");
    let differ = format!("{HARMONY}[+syllabic] -> [-αback] / [αback, +syllabic] _");
    // No consonant is back, so one instance is dropped before it can fail.
    let dropped = format!("{HARMONY}[+consonantal] -> [αback] / _ [+consonantal αback]");
    check(&[
        (&agree, "atler", "atlar"),
        (&agree, "evlar", "evler"),
        (&differ, "aaa", "aea"),
        (&dropped, "tl", "tl"),
        (&format!("{HARMONY}[αβ] -> x"), "αβ", "xx"),
    ]);
    let impossible = format!("{HARMONY}t -> [αback] / _ [+syllabic αback]");
    assert_mentions(&error(&impossible, "4:6"), &["no symbol"]);
}

#[test]
fn a_feature_matrix() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", MATRIX).write("m.tsv", MATRIX.replace(',', "\t").replace('\n', "\r\n"));
    let rule = "[-son] -> [αvoi] / _ [-son αvoi]";
    sandbox.write("whole.rules", format!("@features \"m.csv\"\n{rule}"));
    let outcome = sandbox.run("echo 'atba at̪ba adpa aʔba' | rwapply whole.rules");
    assert_eq!(outcome.text(), "adba ad̪ba atpa aʔba\n");
    assert_mentions(&outcome.stderr, &["stay as they are", "[αvoi]: \"ʔ\""]);

    sandbox.write(
        "own.rules",
        format!("@alphabet p b t d a i x\n@features \"m.tsv\"\n{rule}\n[-hi] -> x"),
    );
    assert_eq!(sandbox.ok("echo atbi | rwapply own.rules 2>&1"), "xdbi\n");
    sandbox.write("own.rules", format!("@alphabet p b ʔ\n@features \"m.csv\"\n{rule}"));
    assert_mentions(&sandbox.fails(1, "rwcompile own.rules out"), &["no symbol", "ʔ"]);
    sandbox.write("m.csv", "ipa,son\np,-\nb,yes\np,+\nt\n");
    assert_mentions(
        &sandbox.fails(1, "rwcompile whole.rules out"),
        &["m.csv:3:3", "m.csv:4:1", "m.csv:5:1"],
    );
}

#[test]
fn a_batch_shares_its_context() {
    check(&[
        ("@batch / a _ a {\np -> b\nt -> d\nk -> g / _ $\n}", "apatakak pa", "abadakak pa"),
        ("@sim @batch / _ a{2}, ^ _\n{\np -> b\n}", "ppapaa", "bpabaa"),
        ("@batch / _ [pk]@1 { n -> [mŋ]@1 }", "nknp", "ŋkmp"),
    ]);
}

#[test]
fn with_probabilities_throughout_the_outputs_sum_to_one() {
    let rules = [
        "@optional <p=0.9> a -> b <p=0.3> | ∅ <p=0.7> / _ c* a",
        "@optional <p=0.2> ∅ -> c / b _ [^c]",
        "@optional <p=0.6> @longest [bc]+ -> a / a _",
        "@optional <p=0.5> [ab]@1 @1 -> @1",
        "@optional <p=1> c -> a <p=0.25> | c <p=0.75>",
    ];
    for mode in ["", "@rtl ", "@sim "] {
        let fst = compile::<Log64>(&rules.map(|rule| format!("{mode}{rule}\n")).concat());
        for input in ["", "a", "aa", "acaba", "bbaac"] {
            let outputs = walk(&fst, &Vec::from_iter(input.bytes().map(Label::from)), LONG);
            let sum: f64 = outputs.values().map(|score| score.probability()).sum();
            assert!((sum - 1.0).abs() < 1e-9, "{mode}{input}: {sum}");
        }
    }
}

#[test]
fn functions_and_unicode() {
    check(&[
        ("@compose (a:b | c)* >> (b:d | .)* >> [^b]*", "ac", "dc"),
        ("@compose @invert([ab] : x <1>)", "x", "a 1, b 1"),
        ("@compose @invert([ab] (c:∅))", "b", "bc"),
        ("@output(a:b <1> | c:d) -> x", "abcd", "axcx 1"),
        ("x -> y / @input(a:b <1>) _", "axbx", "aybx"),
        ("@rewrite @reverse(ab : cd)", "ba", "dc"),
        ("[\\p{Nd} \\p{Lu}] -> x", "a٣Ж", "axx"),
        ("[^\\P{L}] -> x", "1ж", "1x"),
        ("@compose @uppercase*", "aßжᾳᾀǆ1", "AßЖᾼᾈǄ1"),
        ("@compose @lowercase*", "AİΣẞ", "aiσß"),
    ]);
    let grammar =
        "@alphabet \\p{Cyrillic} CH ch a A B\n@rewrite @lowercase\n@test \"ЖCHAB\" -> \"жchaB\"";
    assert_eq!(warnings(&format!("{grammar}\n@compose .+\n@test \"\" -> @none"), ""), "");
}

#[test]
fn tables_with_probabilities_commas_and_no_case() {
    let sandbox = Sandbox::new();
    sandbox.write("t.tsv", "straße\tStr.\tp=0.5\n").write("w.list", "a\tp=0.25\n");
    sandbox
        .write("t.csv", "\"1,5\",\"one \"\"and\"\" a half\"\r\n\",\",comma,1\r\n")
        .write("semi.csv", "a;b,c\n");
    let run = |source: &str, input: &str| {
        sandbox.ok(&format!(
            "rwcompile {source} g.fst; echo '{input}' | rwapply --nbest=1 g.fst | cut -f2-"
        ))
    };
    assert_eq!(
        run(r#"-e '@rewrite @lowercase+ >> @table "t.tsv"'"#, "Die STRAßE"),
        "Die Str.\t0.693147182\n"
    );
    assert_eq!(run("w.list", "a"), "a\t1.38629436\n");
    assert_eq!(run("t.csv", "1,5"), "one \"and\" a half\t0\n");
    assert_eq!(run(r#"-e '@table "t.csv"'"#, "a,"), "acomma\t1\n");
    sandbox.write("excel.csv", "sep=;\r\na,b;c\r\n").write("spaced.csv", "a, b\nc, d\n");
    assert_eq!(run("excel.csv", "a,b"), "c\t0\n");
    assert_mentions(&sandbox.run("rwcompile spaced.csv out").stderr, &["begins with a space"]);
    assert_eq!(run("--format=csv - <semi.csv", "a"), "b,c\t0\n");
    assert_mentions(
        &sandbox.fails(1, "printf 'a\\tb\\tp=2' | rwcompile --format=tsv"),
        &["at most 1"],
    );
}

#[test]
fn normalize_takes_both_forms_in_kaldifst_too() {
    let sandbox = Sandbox::new();
    sandbox.write("t.tsv", "u\u{308}\tue\n");
    let rules = "é -> ay\n@table \"t.tsv\"\n[a\u{300}ệ] -> x\n@test \"e\u{301}ü\" -> \"ayue\"";
    sandbox.write("nfc.rules", format!("@normalize nfc\n{rules}"));
    sandbox
        .write("closed.rules", format!("@normalize nfc\n@alphabet [a-z] é ü à ệ \" \"\n{rules}"));
    sandbox.write("nfd.rules", "@normalize nfd\né -> ay\n@table \"t.tsv\"\n(à | ệ) -> x");
    sandbox.write("in", "café über là ệ\ncafe\u{301} u\u{308}ber la\u{300} e\u{323}\u{302}\n");
    let wanted = "cafay ueber lx x\n".repeat(2);
    let script = "import kaldifst, sys\nrun = kaldifst.TextNormalizer('g.fst')\n\
                  for line in sys.stdin: print(run(line.rstrip()))";
    sandbox.write("run.py", script);
    for grammar in ["nfc.rules", "nfd.rules", "--token_type=byte closed.rules"] {
        let printed =
            sandbox.ok(&format!("rwcompile --strict {grammar} g.fst; '{}' run.py <in", python()));
        assert_eq!(printed, wanted, "{grammar}");
    }
    assert_eq!(sandbox.ok("rwapply closed.rules <in"), wanted);
    sandbox.write("strip.rules", "@normalize nfd\n\\u{301} -> ∅");
    assert_eq!(sandbox.ok("echo áśё | rwapply strip.rules"), "asё\n");
}

#[test]
fn symbols_may_have_spaces_between_them() {
    let sandbox = Sandbox::new();
    sandbox.write("t.tsv", "mish\tM IH SH\nmis\tM IH S H\n");
    let alphabet = "@alphabet [a-z] M IH S H SH";
    sandbox.write(
        "g.rules",
        format!("{alphabet}\n@compose @table \"t.tsv\"\n@test \"mis\" -> \"M IH S H\""),
    );
    for flags in ["--token_type=symbol", "--output_token_type=symbol"] {
        let paths = sandbox
            .ok(&format!("rwcompile {flags} g.rules | rwprint --paths --token_type=symbol | sort"));
        assert_eq!(paths, "m i s\tM IH S H\t0\nm i s h\tM IH SH\t0\n");
    }
    let info = "rwcompile --input_token_type=byte --output_token_type=symbol g.rules | fstinfo | tr -s ' '";
    assert_mentions(
        &sandbox.ok(info),
        &["input symbol table none", "output symbol table alphabet (spaced)"],
    );
    assert_mentions(
        &sandbox.fails(1, "rwcompile g.rules out"),
        &["t.tsv:1:6", "token type `symbol`"],
    );
}
