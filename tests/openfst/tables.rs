//! Labels and their names.

use crate::common::{Sandbox, assert_mentions};
use crate::harness::*;

fn with_tables(sandbox: &Sandbox) {
    sandbox.write("old", "<eps> 0\nx 1\ny 2\nz 3\n").write("new", "<eps> 0\nz 1\nx 70000\ny 5\n");
    sandbox
        .write("partial", "<eps> 0\nx 4\n<unk> 9\n")
        .write("pairs", "0 6\n1 2\n\n2\t1\n1 9\n3 0\n");
    sandbox.write("turn", "0 0\n1 3\n3 1\n");
    sandbox.write("b", theirs(sandbox, "fstsymbols --isymbols=old --osymbols=old b").stdout);
}

#[test]
fn relabelling_and_setting_tables() {
    let lines = [
        "fstrelabel --relabel_ipairs=pairs a",
        "fstrelabel --relabel_ipairs=turn --relabel_opairs=pairs b",
        "fstrelabel --isymbols=old --relabel_isymbols=new a",
        "fstrelabel --relabel_isymbols=new --relabel_osymbols=partial --unknown_osymbol=<unk> b",
        "fstrelabel --relabel_isymbols=new a",
        "fstsymbols --isymbols=new a",
        "fstsymbols --clear_osymbols --verify b",
        "fstsymbols --osymbols=new --clear_osymbols --relabel_ipairs=turn b",
    ];
    each_case(ANY, 3, "", |sandbox, _| {
        with_tables(sandbox);
        lines.iter().for_each(|line| drop(same_machine(sandbox, line, EXACT)));
        ours(sandbox, "fstsymbols --save_isymbols=ours --clear_isymbols b");
        theirs(sandbox, "fstsymbols --save_isymbols=theirs --clear_isymbols b");
        assert_eq!(sandbox.read("ours"), sandbox.read("theirs"));
    });
}

#[test]
fn tables_pass_through_each_tool_as_in_openfst() {
    let sandbox = Sandbox::new();
    sandbox.ok("printf '0 1 1 0 0.5\n1 2 0 2\n2 3 3 3\n3\n' | fstcompile | tee a >b");
    with_tables(&sandbox);
    let lines = "concat b b, concat a b, union a b, union b a, connect b, disambiguate b, \
                 epsnormalize b, map --map_type=input_epsilon b, map --map_type=superfinal b, \
                 map --map_type=to_log b, prune --weight=1 b, push --push_labels b, \
                 push --push_labels --to_final b, randgen b, replace b 9 b 8, reverse b, \
                 synchronize b, topsort b";
    for line in lines.split(", ") {
        same_machine(&sandbox, &format!("fst{line}"), Likeness::Meaning);
    }
    same_machine(&sandbox, "fstclosure b", EXACT);
}

#[test]
fn a_machine_without_states_passes_through_each_tool() {
    let sandbox = Sandbox::new();
    sandbox.ok("fstcompile </dev/null >a; printf '0 1 1 1\n1\n' | fstcompile >b; : >none");
    let lines = "closure a, closure --closure_plus a, concat a b, concat b a, union a b, union b a, \
                 connect a, difference a b, difference b a, disambiguate a, epsnormalize a, \
                 encode --encode_weights a codex, intersect a b, map --map_type=superfinal a, \
                 prune --weight=1 a, push --push_weights a, push --push_labels a, randgen a, \
                 replace a 9 b 8, replace b 9 a 1, reverse a, reweight a none, synchronize a, topsort a";
    for line in lines.split(", ") {
        same_machine(&sandbox, &format!("fst{line}"), EXACT);
    }
    same_output(&sandbox, "fstshortestdistance a");
    same_output(&sandbox, "fstisomorphic a a");
}

#[test]
fn a_missing_table_is_an_error_except_under_openfsts_name() {
    let sandbox = Sandbox::new();
    sandbox.ok("printf '0 1 1 2\n1\n' | fstcompile | tee a >b");
    with_tables(&sandbox);
    same_machine(&sandbox, "fstsymbols --isymbols=new --osymbols=absent b", EXACT);
    assert_mentions(&sandbox.fails(1, "rwsymbols --osymbols=absent b out"), &["absent"]);
    assert!(!sandbox.exists("out"));
}
