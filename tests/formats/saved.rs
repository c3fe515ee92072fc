//! Each kind of text file, as editors and spreadsheets save it.

use rwfst::format::{GeneratedLabels, Input, StringFile, StringMode};

use crate::common::{Sandbox, assert_mentions};

/// A name, and the bytes that saving a text in that way gives.
type Way = (&'static str, fn(&str) -> Vec<u8>);

const WAYS: [Way; 8] = [
    ("clean", |text| text.into()),
    ("BOM", |text| format!("\u{feff}{text}").into()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("UTF-16LE", |text| utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("no last newline", |text| text.trim_end_matches('\n').into()),
    ("blank lines", |text| format!("{text}\n\n").into()),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

struct Kind {
    file: &'static str,
    text: &'static str,
    script: &'static str,
    expected: &'static str,
    /// The ways that change what the file means, as they do for the tool that it was made for.
    differs: &'static [&'static str],
}

const KINDS: &[Kind] = &[
    Kind {
        file: "lm.arpa",
        text: "\\data\\\nngram 1=3\n\n\\1-grams:\n-99\t<s>\n-1\tété\n-2\t</s>\n\n\\end\\\n",
        script: "rwarpa2fst --disambig_symbol='#0' lm.arpa | rwprint",
        expected: "0\t0\tété\tété\t2.30258512\n0\t4.60517025\n",
        differs: &[],
    },
    Kind {
        file: "lexicon.txt",
        text: "été 1.0 e t e\nread(2) 0.5 R EH D\n",
        script: "rwcompile --format=lexicon lexicon.txt | rwprint --paths",
        expected: "read\tR EH D\t0.6931472\nété\te t e\t0\n",
        differs: &[],
    },
    Kind {
        file: "table.csv",
        text: "un,\"a, an\",2\nété,summer\n",
        script: "rwcompile table.csv | rwprint --paths",
        expected: "un\ta, an\t2\nété\tsummer\t0\n",
        differs: &[],
    },
    Kind {
        file: "features.csv",
        text: "segment,voi,cont\nt,-,-\nd,+,-\nθ,-,+\nð,+,+\n",
        script: "echo tθ | rwapply voicing.rules",
        expected: "dð\n",
        differs: &[],
    },
    Kind {
        file: "nouns.lexc",
        text: "Multichar_Symbols +Pl\nLEXICON Root\nété N ; ! summer\nLEXICON N\n+Pl:s # ;\n",
        script: "echo été+Pl | rwapply nouns.lexc",
        expected: "étés\n",
        differs: &[],
    },
    Kind {
        file: "raising.twolc",
        text: "Alphabet a b a:é ; ! pairs\nRules\n\"raising\"\na:é <=> _ b ;\n",
        script: "echo aab | rwapply raising.twolc",
        expected: "aéb\n",
        differs: &[],
    },
    Kind {
        file: "pairs",
        text: "1 5\n# a comment\n2 6\n",
        script: "rwrelabel --relabel_ipairs=pairs m.att | rwprint",
        expected: "0\t1\t5\t1\n1\t2\t6\t2\n2\n",
        differs: &[],
    },
    Kind {
        file: "potentials",
        text: "0\t0\n1\t0.5\n2\t1.5\n",
        script: "rwreweight m.att potentials | rwprint",
        expected: "0\t1\t1\t1\t0.5\n1\t2\t2\t2\t1\n2\t-1.5\n",
        differs: &[],
    },
    Kind {
        file: "disambig.int",
        text: "1\n2\n",
        script: "rwrmsymbols disambig.int m.att | rwprint",
        expected: "0\t1\t0\t1\n1\t2\t0\t2\n2\n",
        differs: &[],
    },
    Kind {
        file: "loops.int",
        text: "7\n8\n",
        script: "echo 0 | rwaddselfloops loops.int loops.int | rwprint",
        expected: "0\t0\t7\t7\n0\t0\t8\t8\n0\n",
        differs: &[],
    },
    Kind {
        file: "files",
        text: "m.att\nn.att\n",
        script: "rwfar create --file_list_input files all.far; rwfar list all.far",
        expected: "m.att\nn.att\n",
        differs: &[],
    },
    Kind {
        file: "rows.tsv",
        text: "chat\tcat\nété\tsummer\t0.5\n",
        script: "rwcompile rows.grm rows.far; rwprint --paths rows.far:ROWS",
        expected: "chat\tcat\t0\nété\tsummer\t0.5\n",
        differs: &["BOM", "CRLF"],
    },
    Kind {
        file: "strings",
        text: "été\nun an\n",
        script: "rwfar compilestrings --token_type=utf8 strings | rwfar printstrings --token_type=utf8",
        expected: "été\nun an\n",
        differs: &["BOM", "CRLF", "blank lines"],
    },
];

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.att", "0 1 1 1\n1 2 2 2\n2\n")
        .write("n.att", "0\n")
        .write("voicing.rules", "@features \"features.csv\"\n[-voi] -> [+voi]\n")
        .write("rows.grm", "export ROWS = StringFile['rows.tsv'];\n");
    sandbox
}

#[test]
fn a_file_means_the_same_however_it_is_saved() {
    let sandbox = project();
    for Kind { file, text, script, expected, differs } in KINDS {
        for (way, save) in WAYS.iter().filter(|(way, _)| !differs.contains(way)) {
            assert_eq!(sandbox.write(file, save(text)).ok(script), *expected, "{file}: {way}");
        }
    }
}

#[test]
fn a_string_file_warns_of_what_thrax_and_openfst_keep() {
    let sandbox = project();
    for (text, what) in [("\u{feff}a\tb\n", "byte order mark"), ("a\tb\r\n", "carriage return")] {
        let outcome = sandbox.write("rows.tsv", text).run("rwcompile rows.grm rows.far");
        assert_mentions(&outcome.stderr, &["rows.tsv:1:", what]);
        let outcome = sandbox.run("rwfar compilestrings --token_type=byte rows.tsv rows.far");
        assert_mentions(&outcome.stderr, &["rows.tsv:1:", what]);
    }
}

#[test]
fn the_library_decodes_a_string_file_that_thrax_could_not_read() {
    let (text, mut generated) = ("a\né\n", GeneratedLabels::new());
    let marked = utf16(&format!("\u{feff}{text}"), u16::to_be_bytes);
    for bytes in [text.replace('\n', "\r").into(), marked, utf16(text, u16::to_le_bytes)] {
        let input = Input::new("rows", bytes);
        let file = StringFile::parse(input, &StringMode::Utf8, None, &mut generated).unwrap();
        assert_eq!(Vec::from_iter(file.rows.into_iter().map(|row| row.input)), [[0x61], [0xE9]]);
        assert!(file.warnings.is_empty());
    }
}

#[test]
fn a_table_that_either_separator_could_split_has_to_name_one() {
    let (sandbox, script) = (Sandbox::new(), "rwcompile t.csv t.fst; rwprint --paths t.fst");
    let error = sandbox.write("t.csv", "1,5;one\n2,5;two\n").fails(1, script);
    assert_mentions(&error, &["t.csv:1:1", "either could separate", "`sep=;`"]);
    let error = sandbox.write("t.csv", "1,5;one\n2;two\n").fails(1, script);
    assert_mentions(&error, &["t.csv:2:1", "`sep=;`"]);
    for (text, expected) in [
        ("sep=;\n1,5;one\n", "1,5\tone\t0\n"),
        ("\"1,5\";one\n", "1,5\tone\t0\n"),
        ("a,b;c\nd,e\n", "a\tb;c\t0\nd\te\t0\n"),
    ] {
        assert_eq!(sandbox.write("t.csv", text).ok(script), expected);
    }
}

#[test]
fn what_a_spreadsheet_adds_to_a_dictionary_is_no_word_and_no_phone() {
    let sandbox = Sandbox::new();
    for (text, parts) in [
        ("My words\t\n\t\nread\tR IY D\n", ["d:1:1", "title"]),
        ("read\tR IY D\tchecked\n", ["d:1:6", "more than one column"]),
        ("read\t12\tR IY D\n", ["d:1:6", "more than one column"]),
        ("read\t\"R IY D\"\n", ["d:1:6", "in quotes"]),
        ("read\u{a0}R IY D\n", ["d:1:5", "no-break space"]),
        ("read R\u{a0}IY D\n", ["d:1:7", "no-break space"]),
        ("read, R IY D\nbe, B IY\n", ["d:1:1", "with tabs"]),
        ("read,R IY D\n,\nbe,B IY\n", ["d:1:1", "with tabs"]),
    ] {
        let error = sandbox.write("d", text).fails(1, "rwcompile --format=lexicon d out");
        assert_mentions(&error, &parts);
    }
}

#[test]
fn a_dictionary_may_look_like_what_a_spreadsheet_saves() {
    let sandbox = Sandbox::new();
    for (text, expected) in [
        ("read R IY D\t# a verb\n", "read\tR IY D\t0\n"),
        ("read R IY D # a\u{a0}verb\n", "read\tR IY D\t0\n"),
        ("read\tR\tIY\tD\n", "read\tR IY D\t0\n"),
        ("a be\t# EY B IY #\n", "a be\t# EY B IY #\t0\n"),
        (",COMMA K AA\n", ",COMMA\tK AA\t0\n"),
        ("ah\t\"a_\"\n", "ah\t\"a_\"\t0\n"),
    ] {
        let script = "rwcompile --format=lexicon d | rwprint --paths";
        assert_eq!(sandbox.write("d", text).ok(script), expected);
    }
}

#[test]
fn a_byte_order_mark_does_not_hide_that_a_model_is_irstlms() {
    let sandbox = Sandbox::new();
    sandbox.write("lm", format!("\u{feff}iARPA\n{}", KINDS[0].text));
    assert_mentions(&sandbox.fails(1, "rwarpa2fst lm out"), &["IRSTLM's intermediate format"]);
}

#[test]
fn columns_of_numbers_name_a_header_or_commas_as_the_cause() {
    let sandbox = project();
    for script in ["rwrelabel --relabel_ipairs=c m.att out", "rwreweight m.att c out"] {
        for (text, cause) in [("old new\n1 2\n", "header row"), ("1,2\n", "not commas")] {
            assert_mentions(&sandbox.write("c", text).fails(1, script), &["c:1:1", cause]);
        }
    }
}
