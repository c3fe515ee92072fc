//! Text as people and their programs save it.

use crate::common::{Sandbox, assert_mentions};

/// `clean` as other systems would have saved it.
fn variants(clean: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    vec![
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        windows.into(),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\n\u{feff}").into(),
        format!("\n{}", clean.replace('\n', "\n\n  \n")).into(),
        clean.trim_end().into(),
    ]
}

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("named", "0 1 é ß\n1\n");
    let files = [
        ("a.att", "0\t1\té\tß\t0.5\n1\t2\t<eps>\tz\n2\n", "rwcompile a.att"),
        ("a.tsv", "été\tete\t1.5\n日本\tnihon\n", "rwcompile a.tsv"),
        ("a.list", "été\nhiver\n", "rwcompile a.list"),
        ("syms", "<eps>\t0\nß\t4\né\t9\n", "rwcompile --symbols=syms named"),
    ];
    for (name, clean, command) in files {
        let wanted = sandbox.write(name, clean).run(command);
        assert_eq!(wanted.status, 0);
        // In a symbol table, a mark that does not begin the file is part of a symbol.
        let has_later_mark =
            |text: &[u8]| text.windows(4).any(|part| part == "\n\u{feff}".as_bytes());
        for variant in variants(clean).into_iter().filter(|v| name != "syms" || !has_later_mark(v))
        {
            let got = sandbox.write(name, &variant).run(command);
            assert!(got.stdout == wanted.stdout, "{}: {}", variant.escape_ascii(), got.stderr);
        }
    }
}

#[test]
fn a_legacy_code_page_has_to_be_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a.list", b"tea\ncaf\xE9\n");
    assert_mentions(&sandbox.fails(1, "rwcompile a.list"), &["a.list:2:4", "UTF-8", "--encoding"]);
    let paths = sandbox.ok("rwcompile --encoding=latin-1 a.list | rwprint --paths");
    assert_eq!(paths, "café\tcafé\t0\ntea\ttea\t0\n");
}

#[test]
fn a_long_line_is_read_to_its_end() {
    let (sandbox, word) = (Sandbox::new(), "x".repeat(300_000));
    let text = format!("0\t1\t{word}\ty\n1\n");
    assert_eq!(sandbox.write("a.att", &text).ok("rwcompile a.att | rwprint"), text);
}

#[test]
fn string_maps_keep_every_row() {
    let sandbox = Sandbox::new();
    let paths = |rows: &str| sandbox.write("a.tsv", rows).ok("rwcompile a.tsv | rwprint --paths");
    assert_eq!(paths("a\tx\t0.1\na\tyy\nb\t\n\t\t\n"), "a\tx\t0.1\na\tyy\t0\nb\t\t0\n");
    assert_eq!(paths("\"a,b\"\t\"say \"\"x\"\"\"\t\"2\"\t\t\n"), "a,b\tsay \"x\"\t2\n");
    assert_eq!(paths("\"\tquote\n\"open\tend\"s\n"), "\"open\tend\"s\t0\n\"\tquote\t0\n");
    assert_eq!(paths("\"a\tb\"\t\"c\nd\"\n"), "\"a\tb\"\t\"c\nd\"\t0\n");
}

#[test]
fn ambiguous_files_get_a_cause_and_a_remedy() {
    let sandbox = Sandbox::new();
    let cases: [(&str, &str, &[&str]); 10] = [
        ("a.tsv", "a\tb\t1,000\n", &["a.tsv:1:5", "write 1000"]),
        ("a.att", "0 1 2 3 12,345.5\n", &["without: 12345.5"]),
        ("a.tsv", "a\tb\t1\nc\td\t1,5\n", &["a.tsv:2:5", "decimal comma", "1.5"]),
        ("a.att", "0 1 2 3 0,5\n", &["a.att:1:9", "decimal comma"]),
        ("a.tsv", "My lexicon\na\tb\n", &["a.tsv:1:1", "title"]),
        ("a.tsv", "word\tsound\tweight\na\tb\t1\n", &["a.tsv:1:12", "header"]),
        ("a.tsv", "a,b\nc,d\n", &["no tab", "commas"]),
        ("a.att", "0 1 -2 3\n", &["negative", "--allow_negative_labels"]),
        ("a.att", "0 1 4294967297 3\n", &["4294967297", "31 bits"]),
        ("a.att", "0 1 2 3\n# note\n", &["a.att:2:1", "comments"]),
    ];
    for (name, text, parts) in cases {
        assert_mentions(&sandbox.write(name, text).fails(1, &format!("rwcompile {name}")), parts);
    }
}

#[test]
fn one_name_makes_all_labels_names() {
    let sandbox = Sandbox::new();
    sandbox.write("a.att", "5 6 0 ε\n6 7 <eps> <epsilon>\n7 8 -1 0\n8\n");
    let numbers = sandbox.ok("rwcompile a.att a.fst; fstinfo a.fst >&2; fstprint --numeric a.fst");
    assert_eq!(numbers, "0\t1\t1\t2\n1\t2\t0\t0\n2\t3\t3\t1\n3\n");
    assert_eq!(sandbox.ok("rwprint --paths a.fst"), "0-1\tε0\t0\n");
}

#[test]
fn strings_are_split_and_spelled_by_token_type() {
    let sandbox = Sandbox::new();
    sandbox.write("syms", "<eps> 0\nc 1\nh 2\nch 3\n<space> 4\n");
    let labels = |flags: &str| {
        sandbox.ok(&format!("rwcompile {flags} | rwprint --numeric --paths | cut -f1"))
    };
    assert_eq!(labels("--string=é"), "195 169\n");
    assert_eq!(labels("--string=é --token_type=utf8"), "233\n");
    assert_eq!(labels("--string="), "\n");
    assert_eq!(labels("--string='chc h' --symbols=syms"), "3 1 4 2\n");
    assert_eq!(labels("--string='c h ch' --symbols=syms --token_type=symbol"), "1 2 3\n");
    assert_mentions(&sandbox.fails(1, "rwcompile --string=cx --symbols=syms"), &["`x`", "syms"]);

    let text =
        sandbox.ok("rwcompile --string='é a' a.fst; rwprint --acceptor --token_type=byte a.fst");
    assert_eq!(text, "0\t1\t<0xC3>\n1\t2\t<0xA9>\n2\t3\t<space>\n3\t4\ta\n4\n");
    sandbox.ok("rwprint --token_type=byte a.fst | rwcompile --token_type=byte | fstequal - a.fst");
    assert_mentions(&sandbox.fails(1, "rwprint --paths <<<$'0 0 1 1\n0'"), &["infinitely many"]);
}

#[test]
fn a_title_is_no_row_and_spaces_after_a_word_are_no_letters() {
    let sandbox = Sandbox::new();
    sandbox
        .write("titled.tsv", "Drinks\t\t\n\t\t\ntea\tthé\t1\n")
        .write("w.list", "a b  \nc\t2 \n");
    assert_mentions(&sandbox.fails(1, "rwcompile titled.tsv"), &["titled.tsv:1:1", "title"]);
    sandbox.write("deleting.tsv", "h\t\n\ntea\tthé\n");
    assert_eq!(
        sandbox.ok("rwcompile deleting.tsv | rwprint --paths | sort"),
        "h\t\t0\ntea\tthé\t0\n"
    );
    assert_eq!(sandbox.ok("rwcompile w.list | rwprint --paths | sort"), "a b\ta b\t0\nc\tc\t2\n");
}

#[test]
fn a_weight_or_a_slip_that_makes_all_labels_names_is_warned_of() {
    let warning = |text: &str| Sandbox::new().write("m", text).run("rwcompile m out").stderr;
    assert_mentions(&warning("0 1 1 0.5\n1\n"), &["m:1:7", "--acceptor"]);
    assert_mentions(&warning("0 1 1 2\n1 2 3 4x\n2\n"), &["m:2:7", "`4x`"]);
    assert_eq!(warning("0 1 1 one\n0 1 2 <eps>\n1\n"), "");
}
