//! A `.rules` file in place of a machine: composed, rule by rule, and unbuilt.

use fastrand::Rng;

use crate::common::{Sandbox, assert_mentions};
use crate::machines::random_text;

const GRAMMAR: &str = "\
N -> m <p=0.9> | n <p=0.1> / _ [bmp]
N -> n
s -> z / [aeiou] _ [aeiou]
@optional e -> é <1> / _ d
d -> t / _ $
";

#[test]
fn a_grammar_gives_what_its_compiled_machine_does() {
    let sandbox = Sandbox::new();
    sandbox.write("in", "iNposed\nNañ€d\n\nNbNbed\n");
    for alphabet in ["", "@alphabet [a-z] N é ñ €\n"] {
        sandbox
            .write("g.rules", format!("{alphabet}{GRAMMAR}"))
            .ok("rwcompile g.rules g.fst; cp g.rules plain");
        assert_eq!(sandbox.ok("rwapply g.rules <in"), "impozet\nnañ€t\n\nmbmbet\n");
        for flags in ["", "--all", "--nbest=2 --inverse --on_fail=copy"] {
            let run =
                |machine: &str| sandbox.ok(&format!("rwapply {flags} {machine} <in | cut -f1,2"));
            for grammar in ["g.rules", "--trace g.rules", "plain"] {
                assert_eq!(run(grammar), run("g.fst"), "{flags} {grammar}");
            }
        }
    }
}

#[test]
fn a_trace_names_each_rule_that_changed_the_string() {
    let outcome =
        Sandbox::new().write("g.rules", GRAMMAR).run("echo iNposed | rwapply --trace g.rules");
    let lines: Vec<_> = outcome.stderr.lines().collect();
    assert_eq!(lines.len(), 4, "{lines:?}");
    assert_mentions(lines[1], &["\"imposed\"", "g.rules:1", "N -> m <p=0.9>"]);
    assert_mentions(lines[2], &["\"impozed\"", "g.rules:3", "s -> z"]);
    assert_mentions(lines[3], &["\"impozet\"", "g.rules:5", "d -> t / _ $"]);
}

#[test]
fn a_mistake_in_the_grammar_stops_the_run() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "a -> b\n@test \"a\" -> \"c\"\n").write("h.rules", "a -> $Absent\n");
    assert_mentions(&sandbox.fails(1, "echo a | rwapply g.rules"), &["g.rules:2", "test fails"]);
    assert_mentions(&sandbox.fails(1, "echo a | rwapply h.rules"), &["h.rules:1", "$Absent"]);
    assert_mentions(&sandbox.write("g.grm", "x").fails(1, "rwapply g.grm:RULE"), &["rwcompile"]);
}

/// Each rule asks whether its own letter comes later, so the composition has 2²⁶ states.
#[test]
fn a_cascade_that_is_too_large_to_compose_runs_rule_by_rule() {
    let rule = |letter: char| format!("{} -> \"!\" / _ .* {letter}\n", letter.to_ascii_uppercase());
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(0));
    let lines: Vec<String> = (0..50).map(|_| (0..40).map(|_| rng.alphabetic()).collect()).collect();
    sandbox
        .write("g.rules", String::from_iter(('a'..='z').map(rule)))
        .write("in", lines.join("\n"));
    let rewrite = |line: &String| {
        let is_hit =
            |at: usize, c: char| c.is_uppercase() && line[at..].contains(c.to_ascii_lowercase());
        line.char_indices().map(|(at, c)| if is_hit(at, c) { '!' } else { c }).collect::<String>()
            + "\n"
    };
    sandbox.fails(1, "rwcompile --max_states=3000 g.rules g.fst");
    assert_eq!(
        sandbox.ok("rwapply --max_states=3000 g.rules <in"),
        String::from_iter(lines.iter().map(rewrite))
    );
}

/// The rule must remember seven letters and guess seven more.
#[test]
fn a_rule_that_is_too_large_runs_unbuilt() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(0));
    let lines: Vec<_> = (0..40).map(|_| random_text(&mut rng, 40)).collect();
    sandbox.write("in", lines.join("\n"));
    for mode in ["", "@rtl", "@optional", "@alphabet a b\n@sim"] {
        sandbox.write("g.rules", format!("{mode} a -> b <-1> / b [ab]{{6}} _ [ab]{{6}} a\n"));
        sandbox.fails(1, "rwcompile --max_states=2500 g.rules g.fst");
        let wanted = sandbox.ok("rwcompile g.rules g.fst; rwapply --nbest=3 g.fst <in");
        assert_eq!(sandbox.ok("rwapply --nbest=3 --max_states=2500 g.rules <in"), wanted, "{mode}");
    }
    let trace =
        sandbox.run("echo baaaaaaaaaaaaaa | rwapply --trace --max_states=2500 g.rules").stderr;
    assert_eq!(trace.lines().count(), 2, "{trace}");
    assert_mentions(&trace, &["\"baaaaaabaaaaaaa\"  by g.rules:2"]);
}

#[test]
fn a_failure_inside_a_grammar_points_to_the_trace() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "c -> k\n@compose cat | dog\n");
    assert_mentions(&sandbox.fails(1, "echo cat | rwapply g.rules"), &["--trace"]);
    assert_mentions(
        &sandbox.fails(1, "echo cat | rwapply --trace g.rules"),
        &["g.rules:2", "\"kat\""],
    );
}
