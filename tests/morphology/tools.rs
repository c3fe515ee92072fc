//! How the tools find and name the files of a morphology.

use crate::common::{Sandbox, assert_mentions};

fn with_sources() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.lexc", "! N -> m\nMultichar_Symbols +V %{N%}\nLEXICON Root\nimpa+V:i%{N%}pa # ;\ninta+V:i%{N%}ta # ;");
    sandbox.write("a.twol", "! N -> m\nAlphabet %{N%}:n ;\nRules \"Labial\" %{N%}:m <=> _ p ;");
    sandbox
}

#[test]
fn sources_are_known_by_their_content() {
    let sandbox = with_sources();
    let script = "rwcompile <a.lexc >a.fst; rwcompile --depfile=a.d - a.hfst <a.twol; cp a.twol rules.txt
        rwcompose --intersect a.fst a.hfst b.fst; echo impa+V | rwapply b.fst; echo inta+V | rwapply a.fst rules.txt";
    assert_eq!(sandbox.ok(script), "impa\ninta\n");
}

#[test]
fn a_script_is_named() {
    let sandbox = with_sources();
    sandbox
        .write("a.xfst", "echo hello\n")
        .write("a.foma", "# rules\ndefine R a -> b ;\nregex R ;\n");
    for command in [
        "rwcompile a.xfst a.fst",
        "rwcompile a.foma a.fst",
        "rwapply a.foma",
        "rwcompose --intersect a.lexc a.xfst",
    ] {
        assert_mentions(&sandbox.fails(1, command), &["is a script for xfst or foma"]);
    }
}

#[test]
fn bad_usage_writes_nothing() {
    let sandbox = with_sources();
    for (status, command, message) in [
        (2, "rwcompile a.twol a.lexc", "would be overwritten"),
        (2, "rwcompile a.lexc a.twol", "`rwcompose --intersect"),
        (2, "rwcompile a.twol a.lexc out", "a second input"),
        (2, "rwcompile a.lexc a.twol out", "`rwcompose --intersect"),
        (1, "rwcompose a.lexc a.twol out", "`rwcompose --intersect"),
        (2, "rwcompile a.lexc -o out", "named without a flag"),
        (2, "rwcompile --acceptor a.lexc out", "does not apply"),
        (2, "rwcompose --intersect a.lexc a.twol a.twol -o out", "one lexicon and one file"),
        (1, "rwcompose --intersect a.twol a.lexc out", "the lexicon comes first"),
    ] {
        assert_mentions(&sandbox.fails(status, command), &[message]);
        assert!(!sandbox.exists("out"));
    }
}

#[test]
fn a_lexicon_can_have_the_labels_of_other_machines() {
    let sandbox = with_sources();
    let script = "rwcompile --token_type=byte a.lexc a.fst; rwcompile -e '\"{N}\" -> n' | rwcompose a.fst - b.fst
        echo inta+V | rwapply b.fst";
    assert_eq!(sandbox.ok(script), "inta\n");
}

#[test]
fn a_grammar_names_both_kinds_of_file() {
    let sandbox = with_sources();
    sandbox.write("both.rules", "@compose @lexc \"a.lexc\"\n@twolevel \"a.twol\"\na -> o / _ $\n@test \"impa+V\" -> \"impo\"");
    sandbox.write("apart.rules", "@compose @lexc \"a.lexc\"\nt -> p\n@twolevel \"a.twol\"");
    let script = "rwcompile --depfile=a.d both.rules a.fst; echo inta+V | rwapply a.fst; echo inta+V | rwapply apart.rules";
    assert_eq!(sandbox.ok(script), "into\nimpa\n");
    assert_mentions(&sandbox.ok("cat a.d"), &["a.lexc", "a.twol"]);
    sandbox
        .write("a.lexc", "LEXICON Root\nx # ; y Lost ;")
        .write("a.rules", "@compose @lexc \"a.lexc\"");
    assert_mentions(
        &sandbox.run("rwcompile a.rules a.fst").stderr,
        &["a.lexc:2:9", "no LEXICON Lost"],
    );
}

/// Each rule remembers whether its own letter has been seen, so together they have 2²⁶ states.
#[test]
fn a_large_block_is_intersected_only_along_its_inputs() {
    let sandbox = Sandbox::new();
    let rules = String::from_iter(
        ('a'..='z').map(|c| format!("{c}:é <=> {} .* _\n", c.to_ascii_uppercase())),
    );
    let block = format!("@twolevel {{\n{rules}∅:x <=> q: _ $\n}}\n");
    sandbox.write("block.rules", &block).write("words", "BabCcb\nñQq\n");
    sandbox.write("lexicon.rules", format!("@compose @list \"words\"\n@optional Z -> A\n{block}"));
    for script in [
        "rwapply block.rules",
        "rwapply lexicon.rules",
        "rwcompile --max_states=9999 lexicon.rules a.fst; rwapply a.fst",
    ] {
        assert_eq!(sandbox.ok(&format!("{script} <words")), "BaéCéé\nñQéx\n", "{script}");
    }
    assert_mentions(
        &sandbox.fails(1, "rwcompile --max_states=9999 block.rules b.fst"),
        &["too large", "rwapply"],
    );
}
