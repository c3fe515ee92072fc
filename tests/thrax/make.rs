//! `--depfile`, with GNU make as the judge.

use crate::archives::tree;
use crate::common::{Sandbox, assert_mentions};

const MAKEFILE: &str = "%.far: %.grm\n\trwcompile --depfile=$@.d $< $@\n\
    %.fst: %.rules\n\trwcompile --depfile=$@.d $< $@\n\
    -include $(wildcard *.d lib/*.d)\n";

/// Asserts that `target` is up to date, and is no longer so once `file` changes.
#[track_caller]
fn assert_depends(sandbox: &Sandbox, target: &str, file: &str) {
    let aged = format!("find . -type f -exec touch -d 2020-01-01 {{}} +; make -q {target}");
    assert_eq!(sandbox.run(&aged).status, 0, "{target} is out of date, because of {file}");
    let opened = std::fs::File::options().write(true).open(sandbox.path(file)).unwrap();
    opened.set_modified(std::time::SystemTime::now()).unwrap();
    assert_eq!(sandbox.run(&format!("make -q {target}")).status, 1, "{target} ignores {file}");
}

#[test]
fn a_grammar_depends_on_all_that_it_reads() {
    let sandbox = tree();
    sandbox.write("Makefile", MAKEFILE).write("syms", "a 1\n").write("m.txt", "0\n");
    sandbox.write("g.grm", "import 'main.grm' as m; s = SymbolTable['syms']; export X = LoadFst['m.bin'] LoadFstFromFar['m.arc', 'm.bin'];");
    sandbox.ok("fstcompile m.txt m.bin; farcreate m.bin m.arc; make g.far");
    for file in [
        "g.grm",
        "main.grm",
        "lib/words.grm",
        "lib/tags.grm",
        "lib/words.tsv",
        "syms",
        "m.bin",
        "m.arc",
    ] {
        assert_depends(&sandbox, "g.far", file);
    }
    // A file that is dropped and deleted does not stop make.
    sandbox.write("g.grm", "export X = \"x\";").ok("rm -r lib syms; make g.far");
}

#[test]
fn rules_depend_on_all_that_they_read() {
    let sandbox = Sandbox::new();
    sandbox
        .write("Makefile", MAKEFILE)
        .write("g.rules", "@include \"lib/more.rules\"\n@list \"w.txt\" -> x\n");
    sandbox
        .write("lib/more.rules", "@table \"t.tsv\"\n")
        .write("lib/t.tsv", "a\tb\n")
        .write("w.txt", "c\n");
    sandbox.ok("make g.fst");
    for file in ["lib/more.rules", "lib/t.tsv", "w.txt"] {
        assert_depends(&sandbox, "g.fst", file);
    }
}

#[test]
fn symbol_tables_on_the_command_line_count() {
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", "0 1 a b\n1\n").write("in", "a 1\n").write("out", "b 1\n");
    let rule = sandbox.ok("rwcompile --isymbols=in --osymbols=out --depfile=- m.txt m.fst");
    assert_eq!(rule, "m.fst: \\\n  m.txt \\\n  in \\\n  out\n\nin:\n\nout:\n");
}

#[test]
fn odd_file_names_stay_names() {
    let names = [
        "a b",
        "a#b",
        "a$b",
        "$(shell touch ran)x",
        "a:b",
        "a%b",
        "a=b",
        "a;b",
        "a|b",
        "a*b",
        "a?b",
        "a[b]",
        r"a\b",
        r"a\ b",
        "a&",
        "~",
        "é(1).txt",
        "include",
        "define",
    ];
    for name in names {
        let sandbox = Sandbox::new();
        sandbox.write("Makefile", MAKEFILE).write(name, "x\n").write("axb", "").write("ab", "");
        sandbox.write("g.grm", format!("export X = StringFile['{name}'];")).ok("make g.far");
        assert_depends(&sandbox, "g.far", name);
        sandbox.ok("find . -type f -exec touch -d 2020-01-01 {} +; touch axb ab; make -q g.far");
        std::fs::remove_file(sandbox.path(name)).unwrap();
        sandbox.write("g.grm", "export X = \"x\";").ok("make g.far");
        assert!(!sandbox.exists("ran"));
    }
}

#[test]
fn what_make_cannot_say_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("a\nb", "x\n").write("g.grm", "export X = StringFile['a\nb'];");
    assert_mentions(&sandbox.fails(1, "rwcompile --depfile=d g.grm g.far"), &["no way to name"]);
    sandbox.fails(2, "rwcompile --depfile=d g.grm");
    sandbox.fails(2, "rwcompile --depfile=g.grm g.grm g.far");
    assert_eq!(sandbox.ok("ls -Aq"), "a?b\ng.grm\n");
}

#[test]
fn a_failed_or_killed_build_leaves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("Makefile", MAKEFILE).write("g.grm", "export X = \"x\"; t = AssertNull[X];");
    sandbox.fails(2, "make g.far");
    sandbox.write("g.grm", r#"s = "a" | "b"; export X = Optimize[s* "a" s{28}];"#);
    sandbox.fails(124, "timeout 0.2 rwcompile --depfile=d g.grm g.far");
    assert_eq!(sandbox.ok("ls -A"), "Makefile\ng.grm\n");
}

#[test]
fn parallel_builds_need_no_order() {
    let sandbox = tree();
    sandbox.write("Makefile", MAKEFILE).ok("rwcompile main.grm wanted");
    sandbox.ok("for round in 1 2 3 4 5; do
        rm -f *.d *.far lib/*.d lib/*.far
        make -j3 main.far lib/words.far lib/tags.far; cmp main.far wanted
    done");
}
