//! Flag diacritics, judged by `hfst-optimized-lookup` and `flookup`.

use fastrand::Rng;

use crate::common::{Sandbox, assert_mentions};
use crate::{analyses, ours, random, rounds, strings};

const OPERATORS: [&str; 6] = ["P", "N", "R", "D", "C", "U"];

fn with_words() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("words", strings(&["a", "b"], 4).join("\n") + "\n");
    sandbox
        .write("copy.lexc", "Multichar_Symbols +T\nLEXICON Root\n# ; a Root ; b Root ; +T Root ;");
    sandbox
}

#[test]
fn followed_as_hfst_does() {
    let (sandbox, mut total) = (with_words(), 0);
    for seed in rounds(15) {
        let text = random::flagged_lexicon(&mut Rng::with_seed(seed), &OPERATORS, true);
        let peer = sandbox.write("a.lexc", &text).ok("hfst-lexc -q a.lexc -o a.hfst; hfst-fst2fst -w a.hfst -o a.ol
            hfst-fst2txt a.hfst >a.att; rwcompile a.lexc a.fst; rwconvert --expand_flags a.fst plain.fst
            rwcompile copy.lexc copy.fst; rwcompose copy.fst a.fst copy.fst -o three.fst
            hfst-lookup -q a.ol <words");
        let peer = analyses(&peer);
        total += peer.len();
        // A cascade takes the general way, and a machine alone is searched depth first.
        for machines in
            ["a.fst", "a.ol", "a.att", "plain.fst", "three.fst", "copy.fst a.hfst copy.fst"]
        {
            assert_eq!(ours(&sandbox, machines), peer, "{machines}\n{text}");
        }
    }
    assert!(total > 100, "{total}");
}

#[test]
fn followed_as_foma_does() {
    let (sandbox, mut total) = (with_words(), 0);
    for seed in rounds(15) {
        let text = random::flagged_lexicon(&mut Rng::with_seed(seed), &OPERATORS, false);
        sandbox
            .write("a.lexc", &text)
            .ok("foma -q -e 'read lexc a.lexc' -e 'save stack a.foma' -s");
        let peer = analyses(&sandbox.ok("flookup -i a.foma <words"));
        total += peer.len();
        assert_eq!(ours(&sandbox, "a.foma"), peer, "{text}");
        assert_eq!(
            ours(&sandbox, "--inverse a.foma"),
            analyses(&sandbox.ok("flookup a.foma <words")),
            "{text}"
        );
    }
    assert!(total > 100, "{total}");
}

#[test]
fn each_file_has_the_meaning_of_its_tool() {
    let sandbox = Sandbox::new();
    let text = "Multichar_Symbols @N.F.x@ @D.F.y@ @E.F.G@\nLEXICON Root\n@N.F.x@@D.F.y@a # ;\n@E.F.G@b # ;";
    sandbox.write("a.lexc", text).write("words", "a\nb\n@E.F.G@b\n");
    sandbox.ok("foma -q -e 'read lexc a.lexc' -e 'save stack a.foma' -s; hfst-lexc -q a.lexc | hfst-fst2fst -w -o a.ol");
    let inputs =
        |machine| Vec::from_iter(ours(&sandbox, machine).into_keys().map(|(input, _)| input));
    assert_eq!(inputs("a.foma"), ["b"]);
    assert_eq!(inputs("a.ol"), ["@E.F.G@b", "a"]);
    assert_eq!(ours(&sandbox, "a.lexc"), analyses(&sandbox.ok("hfst-lookup -q a.ol <words")));
}

#[test]
fn only_the_side_that_is_read_counts() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lexc", "Multichar_Symbols @R.F.x@\nLEXICON Root\n0a:@R.F.x@b # ;");
    assert_eq!(sandbox.ok("echo a | rwapply a.lexc"), "b\n");
    assert_mentions(
        &sandbox.fails(1, "echo b | rwapply --inverse a.lexc"),
        &["no path reads \"b\" at offset 0"],
    );
}

/// Words of 30 letters and then the same 30 again, which takes 2³⁰ states without flags.
fn reduplication() -> String {
    let (mut symbols, mut lexicons) = (String::new(), String::new());
    for place in 0..60 {
        let (operator, feature) = (if place < 30 { 'P' } else { 'R' }, place % 30);
        let next = if place == 59 { "#".into() } else { format!("L{}", place + 1) };
        lexicons += &format!("LEXICON L{place}\n");
        for letter in ["a", "b"] {
            symbols += &format!(" @{operator}.F{feature}.{letter}@");
            lexicons += &format!("@{operator}.F{feature}.{letter}@{letter} {next} ;\n");
        }
    }
    format!("Multichar_Symbols{symbols}\n{lexicons}")
}

#[test]
fn many_flags_are_not_expanded() {
    let (sandbox, half) = (Sandbox::new(), "abb".repeat(10));
    sandbox
        .write("a.lexc", reduplication())
        .write("words", format!("{half}{half}\n{half}{}\n", "abb".repeat(9) + "aba"));
    sandbox.write("a.twol", "Alphabet a b ; Rules \"r\" b:c <=> b _ ;");
    sandbox.ok("rwcompile a.lexc a.fst; hfst-lexc -q a.lexc -o a.hfst; echo 'b -> c || b _' | hfst-regexp2fst -o rule.hfst
        rwinvert a.fst | rwoptimize - b.fst; rwinvert a.hfst b.hfst
        rwcompose a.fst rule.hfst c.fst; rwcompose a.hfst rule.hfst c.hfst; rwcompose --intersect a.hfst a.twol d.fst
        rwcompose a.fst a.fst twice.fst");
    let warning = sandbox.run("rwcompose --max_states=9999 a.hfst rule.hfst e.fst").stderr;
    assert_mentions(&warning, &["flag diacritics are kept"]);
    for machines in [
        "a.fst",
        "a.hfst",
        "b.fst",
        "b.hfst",
        "c.fst",
        "c.hfst",
        "d.fst",
        "e.fst",
        "twice.fst",
        "a.fst rule.hfst",
        "a.fst a.twol",
    ] {
        let is_changed = machines.starts_with(['c', 'd', 'e']) || machines.contains(' ');
        let output = if is_changed { "abc" } else { "abb" }.repeat(20);
        let found =
            Vec::from_iter(ours(&sandbox, &format!("--max_states=9999 {machines}")).into_keys());
        assert_eq!(found, [(half.repeat(2), output)], "{machines}");
    }
    let error = sandbox.fails(1, "rwconvert --max_states=9999 --expand_flags a.fst plain.fst");
    assert_mentions(&error, &["cannot expand the flag diacritics", "9999"]);
}

#[test]
fn composed_machines_do_not_share_features() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lexc", "Multichar_Symbols @P.F.x@\nLEXICON Root\n@P.F.x@ab # ;");
    sandbox.write("b.lexc", "Multichar_Symbols @D.F@\nLEXICON Root\nab@D.F@:xy@D.F@ # ;");
    let script = "rwcompile a.lexc a.fst; rwcompile b.lexc b.fst; rwcompose a.fst b.fst c.fst; echo ab | rwapply c.fst";
    assert_eq!(sandbox.ok(script), "xy\n");
}

#[test]
fn what_goes_to_openfst_has_no_flags() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lexc", "Multichar_Symbols @P.F.x@ @R.F.x@\nLEXICON Root\n@P.F.x@a A ; b A ;\nLEXICON A\n@R.F.x@c # ;");
    sandbox.ok("hfst-lexc -q a.lexc -o a.hfst; rwcompile a.lexc a.fst");
    for command in [
        "rwcompile --expand_flags a.lexc",
        "rwconvert a.hfst",
        "rwcompose a.hfst a.hfst",
        "rwshortestpath --nshortest=9 a.fst",
    ] {
        let arcs = sandbox.ok(&format!("{command} | fstrmepsilon | fstprint | cut -sf3 | xargs"));
        assert_eq!(arcs, "a c\n", "{command}");
    }
}
