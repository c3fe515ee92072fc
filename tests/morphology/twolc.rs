//! twolc and the intersection, judged by `hfst-twolc` and `hfst-compose-intersect`.

use fastrand::Rng;

use crate::common::{Sandbox, assert_mentions};
use crate::{ours, random, rounds, strings};

/// A folder with the lexicon of all short strings of `symbols`, as source and as HFST compiles it.
fn with_lexicon(symbols: &[&str], length: usize) -> Sandbox {
    let (sandbox, words) = (Sandbox::new(), strings(symbols, length));
    let text =
        format!("Multichar_Symbols @P.F.x@\nLEXICON Root\n# ;\n{} # ;\n", words.join(" # ;\n"));
    sandbox.write("all.lexc", text).write("words", words.join("\n"));
    sandbox.ok("hfst-lexc -q all.lexc -o all.hfst");
    sandbox
}

/// HFST finds the same paths in our result as in its own, whoever compiles the rules.
#[track_caller]
fn assert_like_hfst(sandbox: &Sandbox, text: &str) {
    sandbox.write("a.twol", text).ok("hfst-twolc -q a.twol -o peer.rules.hfst
        hfst-compose-intersect -q -1 all.hfst -2 peer.rules.hfst -o peer.hfst
        rwcompile a.twol ours.rules.hfst");
    for command in [
        "rwcompose --intersect all.lexc a.twol ours.hfst",
        "rwcompose --intersect all.hfst peer.rules.hfst ours.hfst",
        "hfst-compose-intersect -q -1 all.hfst -2 ours.rules.hfst -o ours.hfst",
    ] {
        sandbox.ok(command);
        assert_eq!(
            sandbox.run("hfst-compare -q ours.hfst peer.hfst").status,
            0,
            "{command}\n{text}"
        );
    }
}

#[test]
fn each_construct() {
    let sandbox = with_lexicon(&["a", "b", "c", "d", "#", "z", "@P.F.x@"], 4);
    for (head, rules) in [
        ("", "a:b <=> _ c ; except d _ ; \"s\" a:b <=> _ d ;"),
        ("", "a:b /<= .#. _ ; \"s\" c:d <= _ ? ? ; \"t\" d:0 => \\b _ ;"),
        ("", "a:b <=> X _ Y Z ; where X in (c d) Y in (c d) matched and Z in (c d) ;"),
        ("", "a:b <=> X _ Y Z ; where X in (c d b) Y in (c d b) Z in (c d b) mixed ;"),
        ("", "a:b <=> _ c/d* b ; \"s\" b:a <=> _ ~c* d ; \"t\" c:d <=> {a|b} [] _ a^1,2 ;"),
        ("", "a:b <=> _ [$.c] .#. ; \"s\" b:a <=> c : _ [c | d - c & d] ;"),
        ("", "a:b <=> _ # ; \"s\" c:d <=> #:0 _ ; \"t\" b:a <=> _ %# ;"),
        ("", "<[ a:b c ]> <==> _ d ; \"s\" <[ c:d d ]> /<== b _ ; \"t\" <[ d:a ]> ==> _ c ;"),
        (
            "Sets S = a c e ; T = S 0 ;",
            "S:b <=> _ :T ; \"s\" a:b | c:b /<= S _ ; \"t\" d:0 => _ S: ;",
        ),
        (
            "Rule-variables X ; Definitions D = c | d:c ; E = D+ ;",
            "a:b <=> E _ X ; where X in (D b) ;",
        ),
        ("Diacritics z @P.F.x@ ;", "a:b <=> _ c ;"),
        ("Diacritics z ;", "a:b <=> _ c ; \"s\" b:a <=> _ z c ;"),
        ("", "a:b <=> _ > | %[<%] ; \"s\" c:d <=> _ c: ;"),
    ] {
        assert_like_hfst(
            &sandbox,
            &format!("Alphabet a b c d ; ! a comment\n{head}\nRules \"r\" {rules}"),
        );
    }
}

/// HFST also keeps `ca`, since it can put the empty pair where the rule does not expect it.
#[test]
fn a_lone_zero_in_a_context_is_the_empty_string() {
    let sandbox = with_lexicon(&["a", "c"], 2);
    sandbox.write("a.twol", "Alphabet a c ; Rules \"r\" c:d <=> _ 0 a ;");
    assert_eq!(sandbox.ok("echo ca | rwapply --all all.lexc a.twol"), "ca\tda\t0\n");
}

/// With more than one rule, HFST loses every word that has the flag.
#[test]
fn rules_can_name_a_flag() {
    let sandbox = with_lexicon(&["a", "c", "@P.F.x@"], 2);
    let rules = "Alphabet a c ; Rules \"r\" a:b <=> _ @P.F.x@ ; \"s\" c:d <=> _ c ;";
    sandbox.write("a.twol", rules).ok("rwcompose --intersect all.lexc a.twol ours.hfst");
    assert_eq!(sandbox.ok("echo a | rwapply --all ours.hfst"), "a\ta\t0\na\tb\t0\n");
}

/// Without flags, since HFST has a path for each order of a flag and an insertion.
#[test]
fn insertions() {
    let rules = "\"r\" 0:c <=> a _ b ; \"s\" 0:d => .#. _ a ; b _ .#. ; \"t\" 0:e => _ .#. b ;";
    assert_like_hfst(&with_lexicon(&["a", "b", "z"], 3), &format!("Alphabet a b ; Rules {rules}"));
}

#[test]
fn random_grammars() {
    let sandbox = with_lexicon(&["a", "b", "c", "#", "z"], 4);
    for seed in rounds(25) {
        assert_like_hfst(&sandbox, &random::grammar(&mut Rng::with_seed(seed)));
    }
}

#[test]
fn a_lexicon_with_any_other_symbol_meets_the_rules_symbols() {
    let sandbox = Sandbox::new();
    sandbox
        .write("all.lexc", "LEXICON Root\n<x ?* y> # ; <q:? y> # ;")
        .ok("hfst-lexc -q all.lexc -o all.hfst");
    assert_like_hfst(&sandbox, "Alphabet a y ; Rules \"r\" a:b <=> _ y ;");
}

const RULES: &str = "Alphabet a b p t N:n %+:0 ;
Rules
\"Labial N\" N:m <=> _ %+: p: ;
\"No p after t\" p /<= t %+: _ ;
\"Final N stays\" N:n <= _ .#. ;
\"Final N goes\" N:0 <=> a _ .#. ;
\"Epenthesis\" 0:a <=> b %+: _ t ;
";

#[test]
fn rules_apply_to_each_input_as_they_do_to_a_lexicon() {
    let sandbox = with_lexicon(&["a", "b", "p", "t", "N", "+", "é"], 4);
    sandbox.write("a.twol", RULES).ok("rwcompile a.twol a.far; rwcompile a.twol a.fst; rwcompile all.lexc all.fst
        hfst-twolc -q a.twol -o a.hfst; rwcompile --text a.twol a.att
        hfst-compose-intersect -q -1 all.hfst -2 a.hfst -o peer.hfst; rwcompose --intersect all.fst a.att both.fst");
    let wanted = ours(&sandbox, "peer.hfst");
    assert_eq!(wanted.get(&("b+t".into(), "bat".into())), Some(&0.0));
    for machines in
        ["a.twol", "a.far", "a.fst", "a.hfst", "all.fst a.twol", "all.lexc a.hfst", "both.fst"]
    {
        assert_eq!(ours(&sandbox, machines), wanted, "{machines}");
    }
    sandbox.ok("grep -v N words >list; rwcompile --format=list list list.fst");
    assert_eq!(sandbox.ok("echo éb+t | rwapply list.fst a.twol"), "ébat\n");
    sandbox.write("words", "mp\nbat\nép\n");
    assert_eq!(ours(&sandbox, "--inverse all.fst a.twol"), ours(&sandbox, "--inverse peer.hfst"));
    assert_eq!(sandbox.ok("echo amp | rwapply --inverse a.twol"), "aN+p\n");
}

#[test]
fn a_form_without_output_is_traced_to_its_rules() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.twol", RULES)
        .write("a.lexc", "Multichar_Symbols +V\nLEXICON Root\nat+V:at+p # ;");
    sandbox.ok("rwcompile a.twol a.far; hfst-twolc -q a.twol -o a.hfst");
    for (command, parts) in [
        ("echo at+p | rwapply a.twol", &["the rule \"No p after t\" (a.twol:4) forbids it"][..]),
        (
            "echo aN | rwapply a.twol",
            &["\"Final N stays\" (a.twol:5) and \"Final N goes\" (a.twol:6) together"],
        ),
        ("echo am | rwapply a.twol", &["no pair of the rules reads `m`"]),
        ("echo at+V | rwapply a.lexc a.far", &["has the form \"at+p\"", "\"No p after t\""]),
        ("echo at+p | rwapply a.hfst", &["the rule \"No p after t\" forbids it"]),
    ] {
        assert_mentions(&sandbox.fails(1, command), parts);
    }
    let warning = sandbox.run("rwcompose --intersect a.lexc a.twol out.fst").stderr;
    assert_mentions(&warning, &["allows no word", "No p after t"]);
}

/// Each rule remembers whether its own letter has been seen, so together they have 2⁴⁰ states.
#[test]
fn rules_are_never_all_intersected() {
    let sandbox = Sandbox::new();
    let rules = String::from_iter((0..40).map(|n| format!("\"r{n}\" x{n}:y <=> a{n} ?* _ ;\n")));
    let symbols = String::from_iter((0..40).map(|n| format!("a{n} x{n} ")));
    sandbox.write("a.twol", format!("Alphabet {symbols};\nRules\n{rules}"));
    sandbox.write("a.lexc", format!("Multichar_Symbols {symbols}\nLEXICON Root\na7x7x8 # ;"));
    let script =
        "rwcompose --max_states=1000 --intersect a.lexc a.twol a.fst; echo a7x7x8 | rwapply a.fst
        echo a39x39 | rwapply --max_states=1000 a.twol";
    assert_eq!(sandbox.ok(script), "a7yx8\na39y\n");
}

#[test]
fn mistakes_are_shown_in_their_place() {
    let sandbox = Sandbox::new();
    for (rule, parts) in [
        ("a:b <=> _ c ;", &["a.twol:3:1", "name of a rule"][..]),
        ("\"r\" a:b -> _ c ;", &["a.twol:3:9", "`<=>`"]),
        ("\"r\" a:b => c ;", &["a.twol:3:14", "expected `_`"]),
        ("\"r\" a:b => _ [ c ;", &["a.twol:3:18", "expected `]`"]),
        ("\"r\" a:b => _ c", &["the file ends"]),
        ("\"r\" a:b => _ = ;", &["a.twol:3:14", "`%=`"]),
        ("\"r\" X:Y => _ ; where X in (a b) Y in (c) matched ;", &["a.twol:3:16", "2 and 1"]),
        ("\"r\" a:b => _ D: ;", &["a.twol:3:14", "a definition cannot"]),
    ] {
        sandbox.write("a.twol", format!("Alphabet a b c ; Definitions D = a ;\nRules\n{rule}\n"));
        assert_mentions(&sandbox.fails(1, "rwcompile a.twol a.hfst"), parts);
    }
    sandbox.write("a.twol", "Alphabet a b ; Sets Vow = a ;\nRules \"r\" a:b => vow _ :q ;");
    let warnings = sandbox.run("rwcompile a.twol a.hfst").stderr;
    assert_mentions(&warnings, &["a.twol:2:18: `vow` is not a set", "a.twol:2:24: no pair fits"]);
}

/// Each `x` has to guess whether its own trigger will follow, which in this lexicon none does. All
/// rules at once would make 2²⁴ guesses.
#[test]
fn guesses_that_no_word_bears_out_are_dropped_early() {
    let sandbox = Sandbox::new();
    let rules = String::from_iter((0..24).map(|n| format!("\"r{n}\" x{n}:y <=> _ ?* t{n} ;\n")));
    let [word, triggers] =
        ["x", "t"].map(|name| String::from_iter((0..24).map(|n| format!("{name}{n} "))));
    sandbox.write("a.twol", format!("Alphabet {word};\nRules\n{rules}\"i\" 0:e <=> t1 _ .#. ;"));
    let text = format!(
        "Multichar_Symbols {triggers} @P.F.x@ +V\nLEXICON Root\n<{word}> End ;\nLEXICON End\n# ; +V:é@P.F.x@t1 # \"weight: 2\" ;"
    );
    let word = word.replace(' ', "");
    sandbox.write("a.lexc", text).write("words", format!("{word}\n{word}+V\n"));
    sandbox.ok("rwcompose --max_states=5000 --intersect a.lexc a.twol a.fst");
    let wanted = format!("{word}\t{word}\n{word}+V\t{}ét1e\t2", word.replacen("x1", "y", 1));
    assert_eq!(ours(&sandbox, "a.fst"), crate::analyses(&wanted));
}

#[test]
fn a_tag_may_be_spelled_like_openfsts_epsilon() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lexc", "Multichar_Symbols %<eps%>\nLEXICON Root\n%<eps%>aa # ;\n");
    sandbox.write("a.twol", "Alphabet a b %<eps%> ; Rules \"r\" a:b <=> %<eps%> _ ;\n");
    sandbox.ok("hfst-lexc -q a.lexc -o words.hfst; hfst-twolc -q a.twol -o rules.hfst");
    for files in ["a.lexc a.twol", "words.hfst rules.hfst"] {
        sandbox.ok(&format!("rwcompose --intersect {files} a.hfst"));
        assert_eq!(sandbox.ok("echo '<eps>aa' | rwapply a.hfst"), "<eps>ba\n", "{files}");
        assert_eq!(sandbox.ok("hfst-fst2strings a.hfst"), "<eps>aa:<eps>ba\n", "{files}");
    }
}
