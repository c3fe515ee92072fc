//! lexc, judged by `hfst-lexc`.

use fastrand::Rng;

use crate::common::{Sandbox, assert_mentions};
use crate::{analyses, ours, random, rounds};

/// HFST finds that both compilers give the same paths, pair for pair.
#[track_caller]
fn assert_like_hfst(sandbox: &Sandbox, text: &str) {
    sandbox
        .write("a.lexc", text)
        .ok("hfst-lexc -q a.lexc -o peer.hfst; rwcompile a.lexc ours.hfst");
    assert_eq!(sandbox.run("hfst-compare -q ours.hfst peer.hfst").status, 0, "{text}");
}

#[test]
fn each_construct() {
    let sandbox = Sandbox::new();
    for text in [
        "Multichar_Symbols +N +N0 a0 %<n%> <pl>\nLEXICON Root\nca0t+N0:c0b%0 # ; a%<n%>:x0 #; x: #; :y #; z : w #;".replace(" <pl>", "").as_str(),
        "LEXICON First\na Second ; Second ;\nLEXICON Second\nb # \"a gloss; with ! in it\" ; First ;",
        "LEXICON Other\no # ;\nLEXICON Root\nr Other ; m Missing ;\nEND\nignored # ;",
        "Lexicon Root\nENDing # ; LEXICONs # ; Definitions # ; END # ; a% b%;%!%% # ; @0@x#y # ;",
        "Multichar_Symbols @P.a.b@\nLEXICON Root\nx@P.a.b@yy:@P.a.b@z # ; @P.z.z@ # ; <\"@P.a.b@\":0 a> # ;",
        "Definitions\nV = a | e ;\nW = V V ;\nLEXICON Root\n<V:x {ab} ab \"e f\" %0 0:z> # ; V # ; <W+> # ;",
        "LEXICON Root\n<{abc}:{x}> #; <[a b]:[c|d e f]> #; <a b .x. c> #; <[a|b] .o. a:z> #; <q a:b.i> #;",
        "LEXICON Root\n<a^2 b^{1,2} c^<3> #; <[a b].r> #; <[a:b].u [a:b].l> #; <a b | c - c> #; <x/y> #;",
        "LEXICON Root\n<a | b | c - b | d | e & [a | d | e] | f> #;",
        "LEXICON Root\n<x ?> #; <y \\b> #; <~a & b> #; <$a & [b a]> #; <z ?:a> #; <w a:?> #; <v ?:?> #;",
    ] {
        assert_like_hfst(&sandbox, text);
    }
}

#[test]
fn random_lexicons() {
    let sandbox = Sandbox::new();
    for seed in rounds(40) {
        assert_like_hfst(&sandbox, &random::lexicon(&mut Rng::with_seed(seed)));
    }
}

#[test]
fn weights_add_up_along_a_word() {
    let sandbox = Sandbox::new();
    let text = "LEXICON Root\na A \"weight: 2\" ; a:x A \"note weight:-0.5 more\" ; <b::1 c::0.25> # \"weight: 3\" ;\n\
                a A \"weight: 1.5\" ;\nLEXICON A\n# ; s # \"weight: 1\" ;";
    sandbox.write("a.lexc", text).write("words", "a\nas\nbc\n");
    let peer =
        sandbox.ok("hfst-lexc -q a.lexc | hfst-fst2fst -w -o a.ol; hfst-lookup -q a.ol <words");
    assert_eq!(analyses(&peer).len(), 5);
    assert_eq!(ours(&sandbox, "a.lexc"), analyses(&peer));
}

#[test]
fn several_files_are_one_lexicon() {
    let sandbox = Sandbox::new();
    sandbox.write("root.lexc", "\u{feff}Multichar_Symbols +N\r\nLEXICON Root\r\nNouns ;\r\n");
    sandbox.write("nouns.lexc", "LEXICON Nouns\ncat+N:cat # ;\ndog Noun ;");
    let warning = sandbox.run("rwcompile --depfile=a.d root.lexc nouns.lexc a.hfst").stderr;
    assert_mentions(&warning, &["nouns.lexc:3:5", "no LEXICON Noun,", "there is a LEXICON Nouns"]);
    assert_mentions(&sandbox.ok("cat a.d"), &["a.hfst:", "root.lexc", "nouns.lexc"]);
    sandbox.ok("tail -c +4 root.lexc | cat - nouns.lexc | hfst-lexc -q | hfst-compare -q - a.hfst");
    sandbox.ok("cat root.lexc nouns.lexc | rwcompile --fst_type=hfst | cmp - a.hfst");
    sandbox.ok("rwcompile --fst_type=hfst root.lexc nouns.lexc | cmp - a.hfst");
    assert_mentions(
        &sandbox.fails(1, "rwcompile --strict root.lexc nouns.lexc b.fst"),
        &["--strict"],
    );
    assert!(!sandbox.exists("b.fst"));
}

#[test]
fn likely_mistakes_are_warned_of() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.lexc", "LEXICON Root\n@P.A.b@x # ;\nLEXICON Lost\ny # ;\nLEXICON Root\nz # ;\n");
    let outcome = sandbox.run("echo z | rwapply a.lexc");
    assert_eq!(outcome.text(), "z\n");
    assert_mentions(
        &outcome.stderr,
        &[
            "a.lexc:2:1: `@P.A.b@` is not declared",
            "a.lexc:3:9: nothing leads from Root to LEXICON Lost",
            "a.lexc:5:9: there is already",
        ],
    );
}

#[test]
fn mistakes_are_shown_in_their_place() {
    let sandbox = Sandbox::new();
    for (entries, parts) in [
        ("cat N\ndog N ;", &["a.lexc:2:1", "does not end with `;`"][..]),
        ("ice cream N ;\na:b:c # ;", &["a.lexc:2:1", "`% `", "a.lexc:3:1"]),
        ("cat<n> # ;", &["a.lexc:2:4", "`%<`"]),
        ("<a | > # ;", &["a.lexc:2:6", "ends too early"]),
        ("<x a^<0> # ;", &["a.lexc:2:5", "fewer than 0"]),
        ("<[a b> # ;", &["a.lexc:2:2", "no `]`"]),
        ("<a b # ;", &["a.lexc:2:1", "does not end with `>`"]),
        ("<~[a:b]> # ;", &["a.lexc:2:2", "no pairs"]),
        ("a # \"weight: much\" ;", &["a.lexc:2:5", "not a number"]),
        ("a # \"gloss ;", &["a.lexc:2:5", "does not end"]),
        ("a%", &["a.lexc:2:2", "`%%`"]),
    ] {
        sandbox.write("a.lexc", format!("LEXICON Root\n{entries}\n"));
        assert_mentions(&sandbox.fails(1, "rwcompile a.lexc a.fst"), parts);
    }
    sandbox.write("a.lexc", "Definitions\nR = a -> b ;\nLEXICON Root\n<R> # ;");
    assert_mentions(
        &sandbox.fails(1, "rwcompile a.lexc a.fst"),
        &["a.lexc:2:7", "`->` is not supported"],
    );
    sandbox.write("a.lexc", "Multichar_Symbols +N\n");
    assert_mentions(&sandbox.fails(1, "rwcompile a.lexc a.fst"), &["has no LEXICON"]);
}
