//! What the tools say when they fail, and the spellings that Debian's OpenFst does not know.

use crate::common::{Sandbox, assert_mentions};

fn machines() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("word", "0 1 1 1 0.5\n1 2 2 2\n2 3\n").write("pair", "0 1 1 2\n1 2 0 3 1\n2\n");
    sandbox.write("deleting", "0 1 1 1\n1 1 2 0\n1\n").write("twice", "0 1 a x\n0 1 a y\n1\n");
    sandbox.write("gaining", "0 0 1 1 -1\n0\n").write("table", "<eps> 0\nb 1\n");
    sandbox
}

#[test]
fn a_failure_has_its_cause_and_leaves_no_file() {
    let sandbox = machines();
    sandbox.write("ragged", "1 2\n3\n").write("wordy", "0 x\n").write("vast", "99999999999 1\n");
    let cases: &[(i32, &str, &[&str])] = &[
        (1, "rwsynchronize deleting", &["state 1", "writes fewer labels"]),
        (1, "rwepsnormalize --eps_norm_type=output deleting", &["state 1", "writes fewer labels"]),
        (1, "rwinvert deleting | rwepsnormalize -", &["state 1", "writes more labels"]),
        (1, "rwdisambiguate twice", &[r#""a" gives both "x" and "y""#]),
        (1, "rwintersect word pair", &["pair", "second machine is not an acceptor", "state 0"]),
        (1, "rwpush --push_weights gaining", &["state 0", "negative"]),
        (1, "rwshortestdistance gaining", &["state 0", "negative"]),
        (1, "rwshortestdistance --nstate=7 word", &["no state 7"]),
        (1, "rwreplace word 9 pair 2", &["label 2", "never end"]),
        (2, "rwreplace word ROOT", &["`ROOT` is not the number of a label"]),
        (1, "rwrelabel --relabel_isymbols=table twice", &["`a`", "table", "--unknown_isymbol"]),
        (1, "rwrelabel --relabel_ipairs=ragged word", &["ragged:2", "two columns"]),
        (1, "rwrelabel --relabel_ipairs=vast word", &["`99999999999`"]),
        (1, "rwreweight word wordy", &["wordy:1", "`x`"]),
        (1, "rwsymbols --verify --isymbols=table word", &["label 2 is not in its table"]),
        (1, "rwsymbols --save_osymbols=saved word", &["no output table"]),
        (1, "rwencode --decode word table", &["table is not a codex"]),
        (
            1,
            "rwencode gaining codex >/dev/null; rwencode --decode word codex",
            &["label 2 at state 1", "not in the codex"],
        ),
        (1, "head -c 30 codex >cut; rwencode --decode word cut", &["cut off"]),
        (1, "rwrandgen --npath=1000 --max_states=50 word", &["50 states"]),
        (2, "rwmap --map_type=times --weight=nan word", &["a weight is a number"]),
        (2, "rwunion word word word", &["-o OUT"]),
    ];
    for (status, line, parts) in cases {
        assert_mentions(&sandbox.fails(*status, &format!("{line} out")), parts);
        assert!(!sandbox.exists("out"), "{line}");
    }
}

#[test]
fn comparisons_keep_the_status_2_for_a_difference() {
    let sandbox = machines();
    for tool in ["rwequal", "rwisomorphic"] {
        let outcome = sandbox.run(&format!("{tool} word pair"));
        assert_eq!(outcome.status, 2);
        assert_mentions(&outcome.text(), &["word and pair differ", "1:1/0.5", "1:2/0"]);
        sandbox.fails(1, &format!("{tool} word"));
    }
}

#[test]
fn both_spellings_of_a_flag_do_the_same_and_not_the_default() {
    let sandbox = machines();
    sandbox.write("potentials", "0 1\n1 2\n2 4\n");
    for (tool, old, new, files) in [
        ("closure", "--closure_plus", "--closure_type=plus", "word"),
        ("epsnormalize", "--eps_norm_output", "-eps_norm_type=output", "late"),
        ("push --push_weights", "--to_final", "--reweight_type to_final", "word"),
        ("reweight", "--to_final", "--reweight_type=to_final", "word potentials"),
    ] {
        sandbox.write("late", "0 1 1 0\n1 2 2 2\n2\n");
        let [old, new, plain] =
            [old, new, ""].map(|flag| sandbox.ok(&format!("rw{tool} --text {flag} {files}")));
        assert!(old == new && old != plain, "{tool}");
    }
}

#[test]
fn several_machines_are_joined_by_the_names_of_their_labels() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a", "0 1 x x\n1\n")
        .write("b", "0 1 y y\n0 1 x x\n1\n")
        .write("c", "0 1 z z\n0 1 y y\n1\n");
    let strings = |line: &str| {
        sandbox.ok(&format!("{line} -o - | rwprint --paths | cut -f1 | tr -d ' ' | sort | xargs"))
    };
    assert_eq!(strings("rwunion a b c"), "x x y y z\n");
    assert_eq!(strings("rwconcat a b c"), "xxy xxz xyy xyz\n");
    assert_eq!(strings("rwintersect b c b"), "y\n");
    assert_eq!(strings("rwunion a c | rwdifference - b a"), "z\n");
}
