//! Under OpenFst's and Thrax's names, the tools do as those do.

use crate::common::{Sandbox, assert_mentions};

#[test]
fn fstcompile_reads_only_openfsts_text() {
    let sandbox = Sandbox::new();
    for name in ["a.tsv", "a.list", "a.rules", "a.grm"] {
        sandbox.write(name, "3\t1\t5\t6\n1\n");
        assert_eq!(sandbox.ok(&format!("rwfst fstcompile {name} | fstprint")), "0\t1\t5\t6\n1\n");
    }
    for text in ["0 1 a b\n1\n", "0 1 @0@ @0@\n1\n", "a -> b\n", "0 1 1 1\n1\n--\n", "0 1 -1 a\n"] {
        sandbox.write("m", text).fails(1, "fstcompile m");
        sandbox.fails(1, "rwfst fstcompile m");
    }
    let empty = sandbox.run("rwfst fstcompile </dev/null | fstprint");
    assert_eq!((empty.status, empty.text() + &empty.stderr), (0, String::new()));
}

#[test]
fn fstdraw_and_fstprint_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    sandbox
        .write("t", b"<eps> 0\n\"q\" 97\nb\\ 98\n\xE9 99\n")
        .write("states", "s 0\nt 1\nu 2\nv 3\n")
        .write(
            "a",
            "2 1 97 97 0.123456789\n2 1 98 98\n1 0 0 0 1e10\n1 3 99 99 Infinity\n0 2.5\n1\n",
        )
        .write("b", "0 1 97 98 -1e-7\n0 1 98 0\n1\n")
        .write("c", "")
        .ok("for m in a b c; do fstcompile --keep_state_numbering $m $m.fst; done");
    let named = "--isymbols=t --osymbols=t --ssymbols=states";
    for (tool, flags) in [
        ("fstdraw", ""),
        ("fstdraw", named),
        ("fstdraw", "--acceptor --portrait --vertical --show_weight_one --title=Title"),
        ("fstdraw", "--float_format=e --precision=2 --width=3.14159 --fontsize=9"),
        ("fstdraw", "--float_format=f --precision=12 --numeric --isymbols=t --ranksep=0.1"),
        ("fstprint", ""),
        ("fstprint", named),
        ("fstprint", "--acceptor --show_weight_one --fst_field_separator=,"),
    ] {
        sandbox.ok(&format!(
            "for m in a b c; do rwfst {tool} {flags} $m.fst >ours; {tool} {flags} $m.fst | diff - ours; done"
        ));
    }
}

#[test]
fn thraxcompiler_takes_any_name_for_a_grammar_and_lists_its_rules() {
    let sandbox = Sandbox::new();
    sandbox.write("src/g.txt", r#"a = "a"; export B = a : "b";"#);
    let command = "rwfst thraxcompiler --indir=src --outdir=built --save_symbols \
                   --input_grammar=g.txt --output_far=g.far";
    assert_eq!(sandbox.ok(command), "Evaluating rule: a\nEvaluating rule: B\n");
    assert_eq!(sandbox.ok(&format!("{command} --print_rules=false --print_ast=false")), "");
    assert_eq!(sandbox.ok("farextract built/g.far; fstprint B"), "0\t1\ta\tb\n1\n");
    assert_mentions(&sandbox.fails(1, &format!("{command} --emit_ast_only")), &["syntax tree"]);
}
