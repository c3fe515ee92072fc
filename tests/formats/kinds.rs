//! Gzipped files, and files of another kind than they are taken for.

use crate::common::{Sandbox, assert_mentions};

#[test]
fn whatever_is_read_plain_is_read_gzipped() {
    let sandbox = Sandbox::new();
    sandbox
        .write("t.tsv", "a\tb\n")
        .write("m.att", "0 1 a b\n1\n")
        .write("syms", "<eps> 0\na 97\nb 98\n")
        .write("r.rules", "@rewrite @table \"t.tsv.gz\"\n")
        .write("g.grm", "export A = StringFile['t.tsv.gz'];")
        .ok("gzip -k t.tsv m.att syms r.rules g.grm
             rwcompile t.tsv m.fst; rwcompile g.grm.gz g.far; gzip m.fst g.far");
    for machine in [
        "m.att.gz",
        "m.fst.gz",
        "g.far.gz:A",
        "r.rules.gz",
        "<(rwcompile t.tsv.gz)",
        "<(rwcompile r.rules.gz)",
        "<(rwcompile --isymbols=syms.gz --osymbols=syms.gz <m.att.gz)",
    ] {
        assert_eq!(sandbox.ok(&format!("echo a | rwapply {machine}")), "b\n", "{machine}");
    }
    assert_eq!(sandbox.ok("rwfar list g.far.gz"), "A\n");
    // Files that were joined with `cat` are one file to gzip.
    sandbox
        .ok("(seq 100000 | gzip; echo ab | gzip) | rwapply r.rules | cmp - <(seq 100000; echo bb)");
    let cut_off = sandbox.fails(1, "head -c 30 m.fst.gz >cut.gz; rwprint cut.gz");
    assert_mentions(&cut_off, &["cut.gz is cut off", "gzip"]);
    sandbox.fails(1, "seq 100000 | gzip >all.gz; head -c 9999 all.gz | rwapply r.rules >/dev/null");
}

#[test]
fn text_of_another_kind_is_named_with_the_way_forward() {
    let cases: [(&str, &[&str]); 9] = [
        ("\n\\data\\\nngram 1=1\n\n\\1-grams:\n-1.5\ta\n\n\\end\\\n", &["ARPA", "rwarpa2fst"]),
        ("utt1 \n0 1 2 3\n1\n\nutt2 \n0 1 2 3\n1\n\n", &["Kaldi text archive", "fstcopy"]),
        ("cat,chat\ndog,chien\n", &["commas", "--format="]),
        ("<eps> 0\ncat 1\n", &["symbol table", "--isymbols"]),
        ("cat\ndog\n7\n", &["word list", "--format=list"]),
        ("cat\tchat\ndog\tchien\n", &["table of strings", "--format=tsv"]),
        ("cat k ae t\ndog d ao g\n", &["lexicon", "--format="]),
        ("1 w ah n\ncat k ae t\n", &["lexicon", "--format="]),
        ("x = \"a\";\nexport A = x;\n", &["Thrax", "--format=grm"]),
    ];
    let sandbox = Sandbox::new();
    for (text, parts) in cases {
        for tool in ["rwcompile", "rwinfo"] {
            let error = sandbox.write("a.txt", text).fails(1, &format!("{tool} a.txt"));
            assert_mentions(&error, parts);
            assert!(!error.contains("header row"), "{error}");
        }
    }
    let error = sandbox.write("a.txt", "LEXICON Root\ncat # ;\n").fails(1, "rwinfo a.txt");
    assert_mentions(&error, &["--format=lexc"]);
    let error = sandbox.write("a.txt", "My machine\n0 1 2 3\n1\n").fails(1, "rwcompile a.txt");
    assert_mentions(&error, &["header row"]);
    let numbered = sandbox.write("a.txt", "17 \n0 1 2 3\n1\n\n").run("rwcompile a.txt a.fst");
    assert_mentions(&numbered.stderr, &["Kaldi text archive"]);
}

#[test]
fn a_binary_of_another_kind_is_named_wherever_it_is_given() {
    let header = |name: &str| {
        let name = [&(name.len() as i32).to_le_bytes(), name.as_bytes()].concat();
        [b"\xD6\xFD\xB2\x7E", &name[..], b"\x08\0\0\0standard", &[0; 40]].concat()
    };
    let sandbox = Sandbox::new();
    let cases: [(&[u8], &str); 3] = [
        (b"PK\x03\x04\x14\0\0\0", "spreadsheet"),
        (b"LTTB\0\0\0\0\0\0\0\0\x1a", "lt-print"),
        (&1_858_869_554_i32.to_le_bytes(), "compressed FST"),
    ];
    sandbox.write("g.grm", "export A = StringFile['f'];");
    for (bytes, name) in cases {
        sandbox.write("f", bytes);
        for command in [
            "rwprint f",
            "rwfar list f",
            "rwcompile -e '@rewrite @table \"f\"'",
            "rwcompile --symbols=f --string=a",
            "rwcompile g.grm g.far",
        ] {
            assert_mentions(&sandbox.fails(1, command), &[name]);
        }
    }
    let linear = sandbox.write("f", header("linear-tagger")).fails(1, "rwprint f");
    assert_mentions(&linear, &["linear model", "linear-tagger"]);
    assert_mentions(&sandbox.fails(2, "rwinfo --pdt_parentheses=p f"), &["pushdown"]);
    for (tool, kind) in
        [("pdtcompose", "pushdown"), ("fstcompress", "compressed"), ("fstlinear", "linear models")]
    {
        assert_mentions(&sandbox.fails(2, &format!("rwfst {tool} f")), &[kind, "not supported"]);
    }
    let machine = sandbox.fails(1, "rwcompile --string=a f; rwcompile --symbols=f --string=a");
    assert_mentions(&machine, &["f is a binary FST"]);
}

#[test]
fn att_text_under_another_extension_is_not_misread_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("g.list", "0 1 97 98\n1\n").write("g.tsv", "0\t1\t97\n1\t0.5\n");
    assert_mentions(&sandbox.run("rwcompile g.list a.fst").stderr, &["warning", "--format=att"]);
    assert_eq!(sandbox.ok("rwcompile --acceptor g.tsv | rwprint --paths"), "a\ta\t0.5\n");
    let error = sandbox.write("h.tsv", "0\t1\ta\tb\n1\n").fails(1, "rwcompile h.tsv");
    assert_mentions(&error, &["--format=att"]);
    assert_eq!(sandbox.write("n.tsv", "1\t2\t0.5\n3\t4\n").run("rwcompile n.tsv a.fst").stderr, "");
}

#[test]
fn text_of_several_machines_is_an_archive_to_every_tool() {
    let sandbox = Sandbox::new();
    sandbox.write("t.att", "0 1 a a\n1\n--\n0 1 b b\n1\n");
    assert_mentions(&sandbox.fails(1, "rwinfo t.att"), &["archive of 2 machines"]);
    assert_eq!(sandbox.ok("rwfar list t.att"), "1\n2\n");
    assert_eq!(sandbox.ok("rwfar extract t.att; fstprint 2"), "0\t1\tb\tb\n1\n");
}

#[test]
fn a_check_on_a_terminal_prints_no_machine() {
    let shown = Sandbox::new().ok("script -qec \"rwcompile --check -e 'a -> b'\" /dev/null");
    assert!(shown.contains("check is done") && !shown.contains('\t'), "{shown}");
}
