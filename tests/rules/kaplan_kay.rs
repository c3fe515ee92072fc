//! `--algorithm=kk` on the command line. Random rules are in `agreement`.

use crate::common::{Sandbox, assert_mentions};

#[test]
fn what_it_cannot_compile_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("map.tsv", "a\tb\n");
    for (statement, name) in [
        ("@rtl a -> b", "`@rtl`"),
        ("@sim a -> b", "`@sim`"),
        ("@optional a -> b", "`@optional`"),
        ("@longest a+ -> b", "`@longest`"),
        ("@batch { a -> b\nb -> a }", "`@batch`"),
        ("@rewrite a : b", "`@rewrite`"),
        ("@table \"map.tsv\"", "`@rewrite` or `@table`"),
        ("@compose .*", "`@compose`"),
        ("@twolevel { a:b => _ }", "`@twolevel`"),
        ("a -> b / c _, _ c", "several contexts"),
        ("\"\" -> b", "an insertion"),
        ("a -> b / ^ _", "an edge"),
        ("a -> b / _ c $", "an edge"),
        ("a -> b <1>", "a weight"),
        ("a <1> -> b", "a weight"),
    ] {
        sandbox.write("g.rules", format!("c -> d\n{statement}\n"));
        let message = sandbox.fails(1, "rwcompile --algorithm=kk g.rules g.fst");
        assert_mentions(
            &message,
            &["g.rules:2:", &format!("cannot compile {name}"), "--algorithm=ms"],
        );
        assert!(!sandbox.exists("g.fst"));
    }
    let message = sandbox.fails(1, "rwcompile --algorithm=kk --arc_type=log -e 'a -> b' g.fst");
    assert_mentions(&message, &["--arc_type=log"]);
}

#[test]
fn openfst_composes_the_six_transducers() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.rules",
        "@alphabet [a-d]\n@feature f = a\n@feature g = a b\n[ab] -> [-f] / c _ d\n",
    );
    let names = sandbox
        .ok("rwcompile --algorithm=kk --stages=s g.rules g.fst; ls s | sed 's/.fst//' | xargs");
    let wanted = "01.1-prologue 01.2-obligatory 01.3-rightcontext 01.4-replace 01.5-leftcontext \
                  01.6-prologue-inverse 01.cascade\n";
    assert_eq!(names, wanted);
    let outputs = sandbox.ok(
        "cp s/01.1-* all.fst; for stage in s/01.[2-6]-*; do fstcompose all.fst $stage all.fst; done
         fstrmepsilon all.fst all.fst; echo cadadcbd | rwapply --all all.fst | cut -f2",
    );
    assert_eq!(outputs, "cbdadcbd\n");
}

#[test]
fn both_algorithms_compile_the_papers_experiments_alike() {
    let sandbox = Sandbox::new();
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/paper");
    let outcome = sandbox.run(&format!(
        "rwcompile --algorithm=kk '{folder}/o-umlaut.rules' kk.fst
         rwcompile --algorithm=ms '{folder}/o-umlaut.rules' ms.fst
         fstencode --encode_labels kk.fst codes kk.fst; fstencode --encode_labels --encode_reuse ms.fst codes ms.fst
         fstequivalent kk.fst ms.fst"
    ));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
}
