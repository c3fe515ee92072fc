//! The limits of docs/reference/limits.md: work at them, and a refusal just past them, in 2 GB.

use crate::common::{Sandbox, assert_mentions};

const COMPILE: &str = "ulimit -v 2000000; rwcompile g.rules g.fst";

#[test]
fn rules_nest_200_deep() {
    // Many rules, so that the smaller stacks of other threads get some.
    let nested =
        |depth| format!("{}a{} -> b\n", "(c | ".repeat(depth), ")".repeat(depth)).repeat(16);
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", nested(200));
    assert_eq!(sandbox.ok(&format!("{COMPILE}; echo cad | rwapply g.fst")), "bbd\n");
    sandbox.write("g.rules", nested(201));
    assert_mentions(&sandbox.fails(1, COMPILE), &["g.rules:1:1001", "200 deep"]);
}

#[test]
fn a_repetition_counts_to_10_000() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "@alphabet a b\n@compose a{10000} : b").write("a", "a".repeat(10_000));
    assert_eq!(sandbox.ok(&format!("{COMPILE}; rwapply g.fst <a")), "b\n");
    sandbox.write("g.rules", "a{10001} -> b");
    assert_mentions(&sandbox.fails(1, COMPILE), &["at most 10000"]);
    sandbox.write("g.rules", "((a{10000}){10000}){10000} -> b");
    assert_mentions(&sandbox.fails(1, COMPILE), &["g.rules:1:", "--max_states"]);
}

#[test]
fn includes_nest_100_deep_and_cannot_multiply() {
    let chain = |length: usize, copies: usize| {
        let sandbox = Sandbox::new();
        for file in 0..length {
            let include = format!("@include \"{}.rules\"\n", file + 1);
            sandbox.write(&format!("{file}.rules"), include.repeat(copies));
        }
        sandbox.write(&format!("{length}.rules"), "a -> b\n").ok("mv 0.rules g.rules");
        sandbox
    };
    assert_eq!(chain(99, 1).ok(&format!("{COMPILE}; echo a | rwapply g.fst")), "b\n");
    assert_mentions(&chain(101, 1).fails(1, COMPILE), &["100"]);
    assert_mentions(&chain(40, 2).fails(1, COMPILE), &["10000"]);
}

#[test]
fn definitions_that_double_stop_at_the_budget() {
    for first in ["ab", "(a | bc)*"] {
        let doubling = (1..60).map(|n| format!("$D{n} = $D{0} $D{0}\n", n - 1));
        let sandbox = Sandbox::new();
        sandbox.write("g.rules", format!("$D0 = {first}\n{}", String::from_iter(doubling)));
        assert_mentions(&sandbox.fails(1, COMPILE), &["g.rules:", "--max_states"]);
    }
}

#[test]
fn running_out_of_memory_is_an_error_that_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "@compose ([a-z]{1000}){5000}").write("g.fst", "old");
    let error = sandbox.fails(1, "ulimit -v 100000; rwcompile --threads=1 g.rules g.fst");
    assert_mentions(&error, &["out of memory"]);
    assert_eq!(sandbox.ok("ls -A; cat g.fst"), "g.fst\ng.rules\nold");
}

#[test]
fn lexc_and_twolc_refuse_what_nests_or_repeats_without_bounds() {
    let nested = format!("{}a{}", "[".repeat(100_000), "]".repeat(100_000));
    for (expression, cause) in [(&*nested, "deep"), ("[[a^999]^999]^999", "--max_states")] {
        let sandbox = Sandbox::new();
        sandbox.write("g.lexc", format!("LEXICON Root\n<{expression}> # ;"));
        sandbox.write("g.twol", format!("Alphabet a a:b ; Rules\n\"r\" a:b => {expression} _ ;"));
        for name in ["g.lexc", "g.twol"] {
            let script = format!("ulimit -v 2000000; rwcompile --max_states=100000 {name} out");
            assert_mentions(&sandbox.fails(1, &script), &[&format!("{name}:2:"), cause]);
        }
    }
}

#[test]
fn indices_make_at_most_20_000_instances() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "[a-z]@1 [a-z]@2 [a-z]@3 [a-z]@4 -> @4 @3 @2 @1");
    assert_mentions(&sandbox.fails(1, COMPILE), &["g.rules:1:", "20000"]);
}

#[test]
fn the_false_counts_of_a_language_model_reserve_no_memory() {
    let model = "\\data\\\nngram 1=99999999999\n\\1-grams:\n-99 <s>\n0 </s>\n\\end\\\n";
    let script = "ulimit -v 200000; rwarpa2fst --threads=1 lm g.fst; rwprint --paths g.fst";
    assert_eq!(Sandbox::new().write("lm", model).ok(script), "<s></s>\t<s></s>\t0\n");
}

#[test]
fn operations_that_would_never_end_stop_at_the_budget() {
    let sandbox = Sandbox::new();
    sandbox.write("delay", "0 0 1 0\n0 1 2 2\n1\n").write("recursion", "0 1 1 1\n1 2 9 9\n2\n0\n");
    sandbox.write("wide", "0 0 1 1\n0 0 2 2\n0 1 1 1\n");
    sandbox.ok(
        "seq 40 | awk '{ for (l = 1; l < 3; l++) print $1, $1 + 1, l, l }' >>wide; echo 41 >>wide",
    );
    for (command, cause) in [
        ("rwsynchronize delay", "held back"),
        ("rwreplace recursion 9", "9"),
        ("rwdeterminizestar wide", "--max_states"),
        ("rwdifference wide wide", "--max_states"),
        ("rwrandgen --npath=1000000 wide", "--max_states"),
    ] {
        let error =
            sandbox.fails(1, &format!("ulimit -v 2000000; {command} --max_states=5000 out"));
        assert_mentions(&error, &[cause]);
        assert!(!sandbox.exists("out"), "{command}");
    }
}
