//! Compiled rules in the hands of OpenFst, Pynini and kaldifst.

use crate::common::{Sandbox, assert_mentions, python};

const NASAL: &str = "N -> m <p=0.9> | n <p=0.1> / _ [bmp]\nN -> n\né -> e / _ $\n";

#[test]
fn rules_go_through_an_openfst_pipeline() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", NASAL);
    let printed = sandbox.ok(
        "rwcompile --string=iNpué word.fst
         rwcompile g.rules | fstarcsort | rwcompose word.fst - | fstshortestpath | tee best.fst | rwprint",
    );
    assert_eq!(printed, sandbox.ok("fstprint best.fst"));
    assert_mentions(
        &sandbox.ok("rwprint --paths --token_type=byte best.fst"),
        &["iNpué\timpue\t0.105"],
    );
}

#[test]
fn openfst_accepts_every_kind_of_compiled_grammar() {
    let sandbox = Sandbox::new();
    sandbox.write("open.rules", NASAL);
    sandbox.write("closed.rules", format!("@alphabet [a-z] N é \" \" \"\\t\"\n{NASAL}"));
    sandbox.write("longer.rules", format!("@alphabet [a-z] N é \"ch\" \"a b\" \"\\n\"\n{NASAL}"));
    sandbox.write("g.syms", "<eps> 0\nN 7\nm 3\nn 2\nb 90\np 4\né 5\ne 6\n");
    for (arguments, has_tables) in [
        ("open.rules", false),
        ("--arc_type=log open.rules", false),
        ("--fst_type=const --fst_align open.rules", false),
        ("closed.rules", true),
        ("--token_type=byte closed.rules", false),
        ("--arc_type=log64 longer.rules", true),
        ("--symbols=g.syms open.rules", true),
    ] {
        let info = sandbox.ok(&format!("rwcompile {arguments} g.fst; fstinfo g.fst | tr -s ' '"));
        assert_eq!(!info.contains("input symbol table none"), has_tables, "{arguments}");
        assert_eq!(!info.contains("output symbol table none"), has_tables, "{arguments}");
        assert_eq!(sandbox.ok("rwprint g.fst"), sandbox.ok("fstprint g.fst"), "{arguments}");
    }
}

#[test]
fn pynini_and_kaldifst_run_an_open_grammar() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", format!("{NASAL}\"\" -> \"|\" / 日 _ .\n"));
    sandbox.write(
        "run.py",
        r#"
import sys
if sys.argv[1] == "pynini":
    import pynini
    rules = pynini.Fst.read("g.fst")
    apply = lambda text: pynini.shortestpath(pynini.accep(text) @ rules).string()
else:
    import kaldifst
    apply = kaldifst.TextNormalizer("g.fst")
for text in ["iNput iNto été", "日本語 𝄞 日"]:
    print(apply(text))
"#,
    );
    sandbox.ok("rwcompile g.rules g.fst");
    for library in ["pynini", "kaldifst"] {
        let printed = sandbox.ok(&format!("'{}' run.py {library}", python()));
        assert_eq!(printed, "imput into éte\n日|本語 𝄞 日\n", "{library}");
    }
}
