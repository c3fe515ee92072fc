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
