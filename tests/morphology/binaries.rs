//! The files that foma, HFST and lttoolbox write, and those that we write for HFST.

use fastrand::Rng;

use crate::common::{Sandbox, assert_mentions};
use crate::{analyses, ours, random, rounds};

#[test]
fn every_kind_of_binary_gives_back_its_machine() {
    let sandbox = Sandbox::new();
    for seed in rounds(8) {
        let text = random::lexicon(&mut Rng::with_seed(seed));
        sandbox.write("a.lexc", &text).ok("hfst-lexc -q a.lexc -o a.hfst");
        for kind in ["-w", "-O", "-w -Q", "-F", "-F -b"] {
            let script = format!(
                "hfst-fst2fst {kind} a.hfst -o peer; rwconvert --arc_type=standard peer back.hfst"
            );
            sandbox.ok(&script);
            assert_eq!(sandbox.run("hfst-compare -q back.hfst a.hfst").status, 0, "{kind}\n{text}");
        }
    }
}

#[test]
fn a_stack_of_fomas_has_a_key_for_each_machine() {
    let sandbox = Sandbox::new();
    sandbox.ok("foma -q -e 'regex a -> b || _ \" \";' -e 'regex {cat} \"+Pl\":s;' -e 'save stack a.bin' -s");
    assert_eq!(
        sandbox.ok("echo 'éa a' | rwapply a.bin:1; echo cat+Pl | rwapply a.bin:2"),
        "éb a\ncats\n"
    );
    assert_mentions(&sandbox.fails(1, "rwinfo a.bin"), &["a.bin", "2"]);
}

#[test]
fn hfst_reads_any_machine_that_we_write() {
    let sandbox = Sandbox::new();
    sandbox.write("words", "éNp a\niNt\n");
    sandbox.ok(
        "rwcompile -e 'N -> m <0.5> | n <2> / _ p' a.fst; rwconvert --fst_type=hfst a.fst a.hfst",
    );
    let peer = sandbox.ok("hfst-fst2fst -w a.hfst -o a.ol; hfst-lookup -q a.ol <words");
    assert_eq!(analyses(&peer).len(), 3);
    assert_eq!(analyses(&peer), ours(&sandbox, "a.fst"));
    assert_eq!(ours(&sandbox, "a.ol"), ours(&sandbox, "a.fst"));
}

#[test]
fn input_is_split_into_the_symbols_that_each_tool_knows() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.lexc", "Multichar_Symbols ab\nLEXICON Root\nab:x # ;\n<y:a 0:b> # ;")
        .write("words", "ab\n");
    sandbox.ok("hfst-lexc -q a.lexc | hfst-invert | hfst-fst2fst -O -o a.ol; foma -q -e 'read lexc a.lexc' -e 'save stack a.foma' -s");
    assert_eq!(ours(&sandbox, "a.ol"), analyses(&sandbox.ok("hfst-optimized-lookup a.ol <words")));
    assert_eq!(ours(&sandbox, "--inverse a.foma"), analyses(&sandbox.ok("flookup a.foma <words")));
}

#[test]
fn the_sections_of_lttoolbox_are_one_machine() {
    let sandbox = Sandbox::new();
    let text = "0\t1\t1\t1\t0.000000\t\n1\t2\tε\t<num>\t0.000000\t\n2\t0.000000\n--\n\
                0\t1\t1\tI\t1.000000\t\n0\t1\t \t_\t0.000000\t\n1\t0.000000\n";
    sandbox.write("a.att", text).write("words", "1\n \n");
    for machine in ["a.att", "--dialect=lttoolbox a.att"] {
        assert_eq!(ours(&sandbox, machine), analyses("1\t1<num>\n1\tI\t1\n \t_\n"));
    }
    assert_eq!(ours(&sandbox, "--dialect=lttoolbox a.att:1"), analyses("1\t1<num>\n"));
}

#[test]
fn a_file_that_is_cut_off_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lexc", "LEXICON Root\ncat # ;\ndog # ;");
    sandbox.ok("hfst-lexc -q a.lexc | hfst-fst2fst -w -o a.ol; foma -q -e 'read lexc a.lexc' -e 'save stack a.gz' -s; gunzip a.gz");
    for (file, lost) in [("a.ol", 5), ("a.ol", 200), ("a", 3), ("a", 60)] {
        assert_mentions(
            &sandbox.fails(1, &format!("head -c -{lost} {file} >cut; rwinfo cut")),
            &["cut is cut off"],
        );
    }
}
