//! No tool writes over what it has read, or over what it did not write.

use crate::common::{Sandbox, assert_mentions};

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "g.rules",
            "@include \"part\"\n@rewrite @table \"pairs\"\n@compose @fst \"any.fst\"\n",
        )
        .write("part", "a -> b\n")
        .write("pairs", "b\tc\n")
        .write("t.tsv", "a\tb\n")
        .write("syms", "<eps> 0\na 1\n")
        .write("m.att", "0 1 a a\n1\n")
        .write("main", "export A = StringFile['pairs'] | LoadFst['any.fst']; export B = \"b\";\n")
        .ok("rwcompile -e 'x -> y' any.fst; rwcompile --format=grm main two.far
             ln -s g.rules soft; ln g.rules hard; ln -s . here");
    sandbox
}

#[test]
fn a_source_is_never_the_output() {
    let sandbox = project();
    let state = || sandbox.ok("ls -A; cksum $(find . -type f | sort)");
    let before = state();
    for command in [
        "rwcompile g.rules g.rules",
        "rwcompile g.rules ./g.rules",
        "rwcompile g.rules soft",
        "rwcompile g.rules hard",
        "rwcompile soft here/hard",
        "rwcompile - hard <g.rules",
        "rwcompile g.rules part",
        "rwcompile g.rules pairs",
        "rwcompile g.rules any.fst",
        "rwcompile --text g.rules part",
        "rwcompile --depfile=d g.rules part",
        "rwcompile --depfile=here/part g.rules out",
        "rwcompile --depfile=here/out g.rules out",
        "rwcompile -e '@include \"part\"' part",
        "rwcompile t.tsv t.tsv",
        "rwcompile m.att m.att",
        "rwcompile --symbols=syms m.att syms",
        "rwcompile --format=grm main main",
        "rwcompile --format=grm main here/pairs",
        "rwcompile --format=grm main any.fst",
        "rwarcsort m.att m.att",
        "rwarcsort two.far:A two.far",
        "rwprint --isymbols=syms any.fst syms",
        "rwprint --save_isymbols=m.att m.att out",
        "rwprint --paths two.far:B two.far",
        "rwdraw any.fst any.fst",
        "rwfar create any.fst m.att any.fst",
    ] {
        assert_mentions(&sandbox.fails(2, command), &["overwrit"]);
        assert_eq!(state(), before, "{command}");
    }
}

#[test]
fn a_machine_may_replace_the_machine_that_it_was_made_from() {
    let script = "rwcompile m.att a.fst; rwinvert a.fst a.fst; rwcompose a.fst a.fst a.fst
                  rwarcsort --text a.fst a.fst; rwarcsort a.fst a.fst; rwprint a.fst
                  rwarcsort --text m.att m.att; cat m.att";
    assert_eq!(project().ok(script), "0\t1\ta\ta\n1\n".repeat(2));
}

#[test]
fn stages_replace_only_stages() {
    let sandbox = Sandbox::new();
    sandbox.write("st/1.0-release.fst", "mine").ok("rwcompile --string=x st/07.cascade.fst
         rwcompile --stages=st -e 'a -> b' -e 'b -> c' -e 'c -> d' out
         echo edited >st/02.cascade.fst
         rwcompile --stages=st -e 'a -> c' out");
    let later = sandbox.ok("LC_ALL=C ls st | grep -v '^01\\.'");
    assert_eq!(later, "02.cascade.fst\n07.cascade.fst\n1.0-release.fst\n");
    assert_eq!(sandbox.ok("echo a | rwapply st/01.cascade.fst"), "c\n");

    let error = sandbox.fails(2, "rwcompile --stages=st -e 'a -> b' -e 'b -> c' out");
    assert_mentions(&error, &["2.cascade.fst would be overwritten"]);
    let error =
        sandbox.fails(2, "rwcompile --stages=st -e '@compose @fst \"st/01.cascade.fst\"' out");
    assert_mentions(&error, &["1.cascade.fst would be overwritten"]);
    assert_eq!(
        sandbox.ok("cat st/02.cascade.fst; echo a | rwapply st/01.cascade.fst"),
        "edited\nc\n"
    );
}

#[test]
fn a_writable_file_in_a_protected_folder_is_written() {
    // Nothing is protected from root, unless it gives up that power.
    let script = "mkdir ro; seq 1000 >ro/a.fst; chmod 555 ro; trap 'chmod 755 ro' EXIT
                  [ $(id -u) != 0 ] || plain='setpriv --bounding-set=-dac_override'
                  if $plain touch ro/new; then exit 9; fi
                  if $plain rwcompile -e 'a ->' -e '(' ro/a.fst; then exit 9; fi
                  tail -1 ro/a.fst
                  $plain rwcompile --string=a ro/a.fst
                  rwcompile --string=a | cmp - ro/a.fst; ls -A ro";
    assert_eq!(Sandbox::new().ok(script), "1000\na.fst\n");
}

#[test]
fn a_command_is_no_file_name() {
    let sandbox = project();
    for command in ["rwprint 'cat m.att |'", "rwcompile --isymbols='cat m.att|' m.att"] {
        assert_mentions(&sandbox.fails(2, command), &["is a command", "<(cat m.att)"]);
    }
    assert_mentions(&sandbox.fails(2, "rwarcsort any.fst '| gzip'"), &[">(gzip)"]);
    assert!(!sandbox.exists("| gzip"));
    assert_eq!(sandbox.ok("cp m.att 'odd|'; rwprint 'odd|' ''"), "0\t1\ta\ta\n1\n");
}

#[test]
fn under_strict_any_warning_keeps_everything_from_being_written() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.att", "0 1 17 17\n1 2 <unk> <unk>\n2\n")
        .write("syms", "<eps> 0\na 1\nb 1\n")
        .write("g.grm", r#"export A = "\q";"#)
        .write("none.grm", r#"a = "q";"#)
        .write("empty.tsv", "");
    for flags in [
        "a.att",
        "--symbols=syms --string=a",
        "--depfile=d g.grm",
        "none.grm",
        "empty.tsv",
        "--stages=st -e '@compose a' -e '@compose b'",
    ] {
        let error = sandbox.fails(1, &format!("rwcompile --strict {flags} out"));
        assert_mentions(&error, &["warning", "--strict"]);
        assert!(!["out", "d", "st"].iter().any(|name| sandbox.exists(name)), "{flags}");
        sandbox.ok(&format!("rwcompile {flags} out; rm -rf out d st"));
    }
    sandbox.ok("rwcompile --strict -e 'a -> b' out; test -s out");
}
