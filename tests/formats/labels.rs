//! Symbol tables as OpenFst takes them, and labels that meet by name.

use crate::common::{Sandbox, assert_mentions};

#[test]
fn tables_that_openfst_takes_compile_and_print_as_there() {
    let cases: [(&[u8], &[u8]); 7] = [
        (b"<eps> 0\n<blk> 0\na 1\n", b"0 1 <blk> a\n1\n"),
        (b"<eps> 0\nx 1\ny 1\n", b"0 1 x y\n1\n"),
        (
            b"<eps> 0\n\xD6\xD0 1\n\xCE\x5C 2\n\xC3\xA9 3\n",
            b"0 1 \xD6\xD0 \xCE\x5C\n1 2 \xC3\xA9 <eps>\n2\n",
        ),
        (b"<eps> 0\ncaf\xE9 1\n", b"0 1 caf\xE9 caf\xE9 0.5\n1\n"),
        (b"<eps> 0\nfar 4294967296\na 1\nhalf 2147483649\n", b"0 1 a a\n1\n"),
        ("<eps> 0\n\u{feff}the 1\nthe 2\n".as_bytes(), "0 1 the \u{feff}the\n1\n".as_bytes()),
        (b"b 7\n<eps> 0\na 3\nb 9\n", b"0 1 a b\n1\n"),
    ];
    let sandbox = Sandbox::new();
    for (table, text) in cases {
        // OpenFst's text of a table has one name for both entries of a repeated key.
        let run = |tool: &str| {
            let outcome = sandbox.write("t", table).write("m", text).run(&format!(
                "{tool}compile --isymbols=t --osymbols=t --keep_isymbols --keep_osymbols m a.fst
                 {tool}print --numeric a.fst; {tool}print --save_isymbols=s a.fst; sort -muk2 s
                 {tool}print --isymbols=t --save_isymbols=s a.fst; sort -muk2 s; tail -c +67 a.fst"
            ));
            assert_eq!(outcome.status, 0, "{}", outcome.stderr);
            outcome.stdout.escape_ascii().to_string()
        };
        assert_eq!(run("rw"), run("fst"));
    }
}

#[test]
fn a_second_name_is_warned_of_and_survives() {
    let sandbox = Sandbox::new();
    sandbox.write("t", "y 1\n<eps> 0\nx 1\n").write("u", "<eps> 0\ny 5\n");
    let warning = sandbox.run("rwcompile --symbols=t --string=y a.fst").stderr;
    assert_mentions(&warning, &["warning: t:3:3", "repeated", "`y`", "`x`"]);
    let saved = sandbox.ok("rwarcsort a.fst | rwprint --save_isymbols=s; cat s");
    assert_eq!(saved, "0\t1\tx\tx\n1\ny\t1\n<eps>\t0\nx\t1\n");
    assert_eq!(sandbox.ok("printf 'x\\ny\\n' | rwapply a.fst"), "x\nx\n");
    assert_eq!(
        sandbox.ok("rwcompile --symbols=u --string=y b.fst; echo x | rwapply a.fst b.fst"),
        "y\n"
    );
}

#[test]
fn a_list_keeps_the_marks_and_bytes_that_its_table_has() {
    let sandbox = Sandbox::new();
    sandbox.write("t", b"<eps> 0\n\xEF\xBB\xBFthe 1\nthe 2\nth\xE9 3\n");
    sandbox.write("a.list", b"the\n\xEF\xBB\xBFthe\nth\xE9\n");
    let script = "rwcompile --symbols=t --token_type=symbol a.list | rwprint --paths --numeric";
    assert_eq!(sandbox.ok(script), "1\t1\t0\n2\t2\t0\n3\t3\t0\n");
}

#[test]
fn a_symbol_with_key_0_is_said_to_be_epsilon() {
    let sandbox = Sandbox::new();
    sandbox.write("t", "a 0\nb 1\n").write("w.list", "ba\n");
    for input in ["--string=ab", "--token_type=symbol --string='a b'", "w.list"] {
        let error = sandbox.fails(1, &format!("rwcompile --symbols=t {input}"));
        assert_mentions(&error, &["`a` has the key 0", "epsilon"]);
    }
}

#[test]
fn a_name_among_numbers_is_warned_of() {
    let sandbox = Sandbox::new();
    let warning = |text: &str| sandbox.write("a.att", text).run("rwcompile a.att a.fst").stderr;
    assert_mentions(
        &warning("0 1 17 17\n1 2 42 42\n2 3 <unk> <unk>\n3\n"),
        &["a.att:3:5", "--symbols"],
    );
    assert_mentions(&warning("0 1 17 5\n1 2 42 <eps>\n2\n"), &["a.att:2:8"]);
    assert_eq!(warning("0 1 1 one\n0 1 2 two\n1\n"), "");
    assert_eq!(warning("0 1 a a\n0 1 b b\n0 1 7 7\n1\n"), "");
}

#[test]
fn composing_and_applying_agree_on_what_labels_mean() {
    let sandbox = Sandbox::new();
    sandbox
        .write("t", "<eps> 0\n<space> 1\nb 2\na 3\né 4\n😀 5\n")
        .write(
            "g.grm",
            r#"export B = "a b" | "é"; export U = "a b".utf8 | "é".utf8 | "Ã©".utf8 | "😀".utf8;"#,
        )
        .write("one.grm", r#"export A = "a" : "[x][y]";"#)
        .write("two.grm", r#"export B = ("[y][x]" : "wrong") | ("[x][y]" : "right");"#)
        .write("w.list", "a b\né\n😀\n")
        .ok("rwcompile --save_symbols g.grm g.far; rwcompile --symbols=t w.list T
             rwcompile one.grm one.far; rwcompile two.grm two.far");
    for (machines, input, output) in [
        ("g.far:B g.far:U", "a b", "a b"),
        ("g.far:U g.far:B", "a b", "a b"),
        ("g.far:B T", "a b", "a b"),
        ("T g.far:B", "a b", "a b"),
        ("T g.far:U", "é", "é"),
        ("T g.far:U", "😀", "😀"),
        ("g.far:U T", "😀", "😀"),
        // Two bytes are not two characters.
        ("g.far:B g.far:U", "é", ""),
        ("one.far:A two.far:B", "a", "right"),
    ] {
        let applied = sandbox.run(&format!("echo '{input}' | rwapply {machines}"));
        let composed = sandbox.run(&format!("rwcompose {machines} c; echo '{input}' | rwapply c"));
        let wanted = format!("{output}\n");
        assert_eq!([applied.text(), composed.text()], [&*wanted; 2], "{machines} on {input}");
    }
}

#[test]
fn every_tool_takes_the_dialect_of_its_text() {
    let sandbox = Sandbox::new();
    sandbox.ok(r#"foma -q -e 'regex "1":"2" | "0":"7";' -e 'write att d.att' -s"#);
    assert_eq!(sandbox.ok("echo 0 | rwapply --dialect=foma d.att"), "7\n");
    assert_eq!(sandbox.ok("rwinvert --dialect=foma d.att i.fst; echo 7 | rwapply i.fst"), "0\n");
    assert_eq!(sandbox.ok("rwprint --paths --dialect=foma d.att | sort"), "0\t7\t0\n1\t2\t0\n");
    let text = sandbox.ok("rwprint --input_dialect=foma --dialect=foma d.att | sort");
    assert_eq!(text, sandbox.ok("sort d.att"));
}

#[test]
fn hfsts_tag_space_is_not_a_space() {
    let sandbox = Sandbox::new();
    let text = "0\t1\t<space>\t@_SPACE_@\t0\n1\t2\ta<tab>\t@0@\t0\n2\t0\n";
    sandbox.write("a.att", text).ok("hfst-txt2fst a.att -o a.hfst");
    for input in ["cat a.att", "rwcompile a.att", "rwcompile a.hfst"] {
        assert_eq!(sandbox.ok(&format!("{input} | rwprint --dialect=hfst")), text, "{input}");
    }
    assert_eq!(sandbox.ok("echo '<space>a<tab>' | rwapply a.att"), " \n");
}

#[test]
fn lttoolboxs_epsilon_is_named_and_read() {
    let sandbox = Sandbox::new();
    // As `lt-print` writes the entry `a s` : `a<n>`.
    let arcs =
        ["0\t1\ta\ta", "1\t2\t \t<n>", "2\t3\ts\tε"].map(|arc| format!("{arc}\t0.000000\t\n"));
    sandbox.write("a.att", arcs.concat() + "3\t0.000000\n");
    assert_mentions(
        &sandbox.run("rwcompile a.att a.fst").stderr,
        &["a.att:3:7", "--dialect=lttoolbox"],
    );
    assert_eq!(sandbox.ok("echo 'a s' | rwapply --dialect=lttoolbox a.att"), "a<n>\n");
    let greek = sandbox.write("b.att", "0 1 ε η\n1\n").run("rwcompile b.att b.fst");
    assert_eq!(greek.stderr, "");
}

#[test]
fn flags_for_a_binary_input_are_obeyed_or_warned_of() {
    let sandbox = Sandbox::new();
    let arc_type =
        |script: &str| sandbox.ok(&format!("{script} | fstinfo | awk '/^arc type/ {{print $3}}'"));
    assert_eq!(arc_type("rwcompile --string=a | rwcompile --arc_type=log"), "log\n");
    assert_eq!(arc_type("rwcompile --arc_type=log64 --string=a | rwcompile"), "log64\n");
    let warning = sandbox.run("rwcompile --string=a | rwcompile --acceptor - a.fst").stderr;
    assert_mentions(&warning, &["--acceptor has no effect"]);
}

#[test]
fn repeated_rows_add_up_in_log_weights_but_a_plain_list_is_a_set() {
    let sandbox = Sandbox::new();
    sandbox.write("a.tsv", "a\tb\t1\na\tb\t1\n").write("a.list", "a\na\n");
    assert_eq!(
        sandbox.ok("rwcompile --arc_type=log a.tsv | rwprint --paths | cut -c-9"),
        "a\tb\t0.306\n"
    );
    assert_eq!(sandbox.ok("rwcompile --arc_type=log a.list | rwprint --paths"), "a\ta\t0\n");
}

#[test]
fn an_empty_name_is_standard_output_and_a_saved_table_keeps_its_order() {
    let sandbox = Sandbox::new();
    sandbox.write("t", "<eps>\t0\nz\t9\nb\t2\n").write("a", "0 1 z 2\n1\n");
    let script = r#"rwcompile --isymbols=t a a.fst; rwarcsort a.fst "" |
        rwprint --isymbols=t --save_isymbols=saved; cat saved"#;
    assert_eq!(sandbox.ok(script), "0\t1\tz\t2\n1\n<eps>\t0\nz\t9\nb\t2\n");
}
