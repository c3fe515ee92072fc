//! Imports, the archives that they come from, and `thraxcompiler`'s flags.

use crate::common::{Sandbox, assert_mentions};

/// `main.grm` imports `lib/words.grm`, which reads a table and imports `lib/tags.grm`.
pub fn tree() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("lib/tags.grm", r#"export PL = "[pl]"; func Add[x] { return x ("" : PL); }"#)
        .write("lib/words.tsv", "cat\tchat\n")
        .write("lib/words.grm", "import 'lib/tags.grm' as t; file = 'lib/words.tsv'; export W = StringFile[file]; hidden = W;")
        .write("main.grm", r#"import 'lib/words.grm' as w; export M = w.t.Add[w.W] @ (("chat" w.t.PL) : "chats[noun]");"#);
    sandbox
}

const BUILD_IMPORTS: &str = "touch -d 2020-01-01 lib/*; rwcompile lib/tags.grm lib/tags.far; rwcompile lib/words.grm lib/words.far";

#[test]
fn one_command_builds_a_tree_and_gives_the_same_bytes_as_many() {
    let sandbox = tree();
    sandbox.ok("rwcompile main.grm alone.far");
    assert!(!sandbox.exists("lib/words.far"));
    assert_eq!(sandbox.ok("echo cat | rwapply alone.far:M"), "chats[noun]\n");
    sandbox.ok(BUILD_IMPORTS);
    sandbox.ok("rwcompile --threads=1 main.grm main.far --depfile=d; grep words.far d; cmp alone.far main.far");
}

#[test]
fn openfst_reads_the_archive_and_its_generated_labels() {
    let sandbox = tree();
    sandbox.ok("rwcompile main.grm main.far; farextract main.far; fstinfo M");
    assert_mentions(&sandbox.ok("farinfo main.far"), &["sttable"]);
    let table = "fstinfo '*StringFstSymbolTable'; fstsymbols --save_isymbols=/dev/stdout '*StringFstSymbolTable' /dev/null | cat";
    assert_mentions(
        &sandbox.ok(&format!("({table}) | cat")),
        &["**Generated symbols", "<epsilon>\t0\npl\t983040\nnoun\t983041\n"],
    );
    sandbox.write("plain.grm", r#"export A = "[BOS]a";"#).ok("rwcompile plain.grm plain.far");
    assert!(!sandbox.ok("farinfo --list_fsts plain.far").contains('*'));
}

#[test]
fn an_archive_is_used_only_while_it_is_up_to_date() {
    // The table changes under an old date, so the output shows which of the two was read.
    let prepare = format!(
        "{BUILD_IMPORTS}; printf 'cow\\tchat\\n' >lib/words.tsv; touch -d 2020-01-01 lib/words.tsv"
    );
    let cases = [
        ("true", "", "cat"),
        ("rm lib/words.tsv", "", "cat"),
        ("rm lib/tags.far", "", "cat"),
        ("touch -d tomorrow lib/words.tsv", "", "cow"),
        ("touch -d tomorrow lib/words.grm", "", "cow"),
        ("touch -d tomorrow lib/tags.grm", "", "cow"),
        ("echo junk >lib/words.far", "", "cow"),
        ("cp lib/tags.far lib/words.far", "", "cow"),
        ("true", "--arc_type=log", "cow"),
        ("true", "--save_symbols", "cow"),
    ];
    for (change, flags, word) in cases {
        let script = format!(
            "{prepare}; {change}; rwcompile {flags} main.grm m.far; echo {word} | rwapply m.far:M"
        );
        assert_eq!(tree().ok(&script), "chats[noun]\n", "{change} {flags}");
    }
}

#[test]
fn generated_labels_of_separate_archives_meet_by_name() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.grm", r#"export A = "x" : "[one][two]";"#)
        .write("b.grm", r#"unused = "[two][three]"; export B = "[one][two]" : "y";"#)
        .write("c.grm", "import 'a.grm' as a; import 'b.grm' as b; export C = a.A @ b.B;")
        .write("d.grm", "export D = LoadFstFromFar['a.far', 'A'] @ LoadFstFromFar['b.far', 'B'];");
    sandbox.ok("touch -d 2020-01-01 *.grm; for g in a b c d; do rwcompile $g.grm $g.far; done");
    assert_eq!(sandbox.ok("echo x | rwapply c.far:C; echo x | rwapply d.far:D"), "y\ny\n");
}

#[test]
fn archives_in_the_old_numbering_are_renumbered() {
    let sandbox = Sandbox::new();
    sandbox
        .write("old.grm", r#"export EDGE = "[BOS]"; export TAG = "[tag]";"#)
        .write("old.syms", "tag 1048576\n")
        .write("g.grm", r#"import 'old.grm' as o; export R = CDRewrite["a" : o.TAG, o.EDGE, "", ("a" | "[tag]")*];"#);
    sandbox.ok("touch -d 2020-01-01 old.grm
        printf '0 1 1114108 1114108\\n1\\n' | fstcompile >EDGE
        printf '0 1 1048576 1048576\\n1\\n' | fstcompile >TAG
        fstcompile --isymbols=old.syms --keep_isymbols /dev/null '*StringFstSymbolTable'
        farcreate '*StringFstSymbolTable' EDGE TAG old.far
        rwcompile g.grm g.far --depfile=d; grep old.far d");
    assert_eq!(sandbox.ok("echo aa | rwapply g.far:R"), "[tag]a\n");
    assert_mentions(&sandbox.ok("rwprint g.far:R"), &["983040"]);
}

#[test]
fn mistakes_in_imports() {
    let sandbox = tree();
    sandbox
        .write("ring.grm", "import 'g.grm' as g;")
        .write("failing.grm", "\nt = AssertNull[\"a\"];");
    let cases: [(_, &[_]); 8] = [
        ("import 'lib/words.grm' as w; x = w.hidden;", &["g.grm:1:34", "does not export"]),
        ("import 'lib/words.grm' as w; x = W;", &["`w.W`"]),
        ("import 'lib/words.grm' as w; import 'lib/tags.grm' as w;", &["both called `w`"]),
        ("import 'lib/words.far' as w;", &[".grm file"]),
        ("import 'absent.grm' as w;", &["g.grm:1:9", "no file absent.grm"]),
        ("import 'ring.grm' as r;", &["ring.grm:1:9", "g.grm imports ring.grm imports g.grm"]),
        ("import 'failing.grm' as f;", &["failing.grm:2:5"]),
        ("import 'lib/tags.grm' as t; x = t.Add['a'];", &["lib/tags.grm:1:", "called at g.grm:1"]),
    ];
    for (grammar, parts) in cases {
        assert_mentions(&sandbox.write("g.grm", grammar).fails(1, "rwcompile g.grm g.far"), parts);
    }
    assert_mentions(
        &sandbox.fails(1, "cd lib; rwcompile words.grm w.far"),
        &["found with --indir="],
    );
    let chain = "for i in $(seq 200); do echo \"import 'n$((i+1)).grm' as n;\" >n$i.grm; done; rwcompile n1.grm g.far";
    assert_mentions(&sandbox.fails(1, chain), &["more than 100 deep"]);
    assert!(!sandbox.exists("g.far"));
}

#[test]
fn thraxcompilers_flags() {
    let sandbox = tree();
    sandbox.ok("rwcompile main.grm main.far; mkdir elsewhere; cd elsewhere
        rwcompile --indir=.. --outdir=out --input_grammar=main.grm --output_far=deep/main.far --print_rules=false
        cmp out/deep/main.far ../main.far; cd ..
        rwcompile --format=grm <main.grm | cmp - main.far
        cp main.grm main.txt; rwcompile -input_grammar=main.txt -output_far=t.far; cmp t.far main.far");
    let rules = sandbox.ok("rwcompile --print_rules --always_export lib/words.grm w.far");
    assert_eq!(rules, "Evaluating rule: file\nEvaluating rule: W\nEvaluating rule: hidden\n");
    assert_mentions(&sandbox.ok("farinfo --list_fsts w.far"), &["hidden"]);
    for arc_type in ["log", "log64"] {
        let info =
            sandbox.ok(&format!("rwcompile --arc_type={arc_type} main.grm l.far; farinfo l.far"));
        assert_mentions(&info, &[&format!(" {arc_type}\n")]);
    }
    sandbox.write("loop.grm", r#"export L = "a"* "a"*;"#);
    assert_eq!(
        sandbox.ok("rwcompile --optimize_all_fsts loop.grm l.far; rwprint l.far:L"),
        "0\t0\t97\t97\n0\n"
    );
    for misuse in ["--text main.grm x.far", "--input_grammar=main.grm a b", "main.grm main.grm"] {
        sandbox.fails(2, &format!("rwcompile {misuse}"));
    }
}

#[test]
fn saved_symbols() {
    let sandbox = Sandbox::new();
    sandbox.write("words", "<eps> 0\ncat 1\n");
    sandbox.write("g.grm", r#"w = SymbolTable['words']; export B = Optimize["a [tag]"]; export U = Invert["é ".utf8 : "cat".w];"#);
    sandbox.ok("rwcompile --save_symbols g.grm g.far; farextract g.far");
    assert_eq!(sandbox.ok("fstprint B | cut -sf3 | xargs"), "a 0x20 tag\n");
    assert_eq!(sandbox.ok("fstprint U | cut -sf3,4 | xargs"), "cat é <eps> 0x0020\n");
    assert_mentions(&sandbox.ok("fstinfo B; fstinfo U"), &["**Byte symbols", "**UTF8 symbols"]);
    assert_eq!(
        sandbox.ok("rwcompile g.grm g.far; rwprint g.far:B | cut -sf3 | xargs"),
        "97 32 983040\n"
    );

    sandbox.write("mixed.grm", r#"export M = "a" "b".utf8;"#).ok("rwcompile mixed.grm m.far");
    assert_mentions(
        &sandbox.fails(1, "rwcompile --save_symbols mixed.grm m.far"),
        &["mixed.grm:1:12", "differ"],
    );
}

#[test]
fn a_file_that_many_calls_name_is_read_once() {
    let sandbox = Sandbox::new();
    let calls = r#"func F[x] { return x @ StringFile['rows'] @ LoadFstFromFar['lib', 'A']; }
        export X = F["a"] | F["b"] | LoadFstFromFar['lib', 'B'];"#;
    sandbox
        .write("lib.grm", r#"export A = ("c" | "d") : "e"; export B = "f";"#)
        .write("g.grm", calls)
        .write("t", "a\tc\nb\td\n");
    // A second reader of a named pipe would wait for ever.
    let script = r"rwcompile lib.grm lib.far; mkfifo lib rows
        timeout 60 sh -c 'cat lib.far >lib' & timeout 60 sh -c 'cat t >rows' &
        timeout 60 rwcompile g.grm g.far; rwprint --paths g.far:X | sort";
    assert_eq!(sandbox.ok(script), "a\te\t0\nb\te\t0\nf\tf\t0\n");
}
