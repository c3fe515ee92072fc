//! Pronunciation dictionaries in and out, and symbols as speech recognisers keep them.

use crate::common::{Sandbox, assert_mentions};

const READ: &str = "read 1.0 R IY1 D\nread 0.5 R EH1 D\n";

#[test]
fn every_kind_of_dictionary_is_read_by_the_tool_and_by_a_grammar() {
    let plain = "read 1.0 R EH1 D\nread 1.0 R IY1 D\n";
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "@compose @lexicon \"d.txt\"");
    for (text, wanted) in [
        (";;; old style\nread  R EH1 D\nread(1)  R IY1 D\n", plain),
        ("\u{feff}read R EH1 D # past\r\nread(2) R IY1 D\r\n\r\n", plain),
        ("read\tR EH1 D\nread\tR IY1 D", plain),
        ("read 1 R IY1 D\nread 0.5 R EH1 D\n", READ),
        ("read 0.8\tR IY1 D\nread 4e-1\tR EH1 D\n", READ),
        ("read\t0.99\t0.1\t1.5\t0.9\tR IY1 D\nread\t0.495\tR EH1 D\nup\tAH1 P\n", READ),
    ] {
        sandbox.write("d.txt", text).ok("rwcompile --strict --format=lexicon d.txt d.fst");
        for machine in ["d.fst", "g.rules"] {
            let printed =
                sandbox.ok(&format!("echo read | rwapply --all --format=lexiconp {machine}"));
            assert_eq!(printed, wanted, "{machine} of {text:?}");
        }
    }
    // Tones are phones, and no probabilities.
    sandbox.write("d.txt", "ma 1 m a\nmo 3 m o\n");
    assert_eq!(sandbox.ok("echo ma | rwapply g.rules"), "1 m a\n");
    for (text, parts) in [
        ("a A\nb\n", ["d.txt:2:1", "no phones"]),
        ("a\t0,5\tA\n", ["d.txt:1:3", "decimal comma"]),
        ("a\tnoun\tA B\n", ["d.txt:1:3", "not a probability"]),
        ("a,A B\nb,B A\n", ["d.txt:1:1", "with tabs"]),
        ("\"a\"\t\"A B\"\n", ["d.txt:1:1", "in quotes"]),
        ("a <eps>\n", ["d.txt:1:3", "no phone"]),
        ("a 1.5 A\n", ["d.txt:1:3", "at most 1"]),
    ] {
        let message = sandbox.write("d.txt", text).fails(1, "rwcompile --format=lexicon d.txt out");
        assert_mentions(&message, &parts);
    }
}

#[test]
fn each_form_is_written_and_read_back() {
    let sandbox = Sandbox::new();
    sandbox.write("d.txt", READ).ok("rwcompile --format=lexicon d.txt d.fst");
    for (form, wanted) in [
        ("lexicon", "read R IY1 D\nread R EH1 D\n"),
        ("lexiconp", READ),
        ("cmudict", "read R IY1 D\nread(2) R EH1 D\n"),
        ("mfa", "read\t1.0\tR IY1 D\nread\t0.5\tR EH1 D\n"),
    ] {
        let printed = sandbox.ok(&format!("echo read | rwapply --nbest=5 --format={form} d.fst"));
        assert_eq!(printed, wanted);
        let paths = sandbox
            .write("again", printed)
            .ok("rwcompile --format=lexicon again | rwprint --paths | cut -f1,2 | sort");
        assert_eq!(paths, "read\tR EH1 D\nread\tR IY1 D\n");
    }
}

#[test]
fn a_dictionary_has_no_blank_or_repeated_line() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "@alphabet a b h A B\n[ab]@1 -> [AB]@1\nh -> ∅");
    sandbox.write("in", [&b"ab \r\n\nx\nab\nh\n\xff\n"[..], &b"ba\nab\n".repeat(2000)].concat());
    let outcome = sandbox.run("rwapply --format=lexicon g.rules <in");
    assert_eq!((outcome.status, outcome.text().as_str()), (1, "ab A B\nba B A\n"));
    assert_mentions(&outcome.stderr, &["line 3:", "line 5: \"h\" gets no entry", "line 6:"]);
    assert_eq!(
        sandbox.ok("printf 'x\\na\\n' | rwapply --format=lexicon --on_fail=copy g.rules 2>&1"),
        "a A\n"
    );

    sandbox.write("open.rules", "a -> AE");
    assert_mentions(
        &sandbox.fails(1, "echo a b | rwapply --format=lexicon open.rules"),
        &["one word on each line"],
    );
    assert_mentions(
        &sandbox.run("echo cat | rwapply --format=lexicon open.rules").stderr,
        &["single phone", "@alphabet"],
    );
}

#[test]
fn a_compiled_grammar_remembers_the_spaces_between_its_phones() {
    let sandbox = Sandbox::new();
    sandbox
        .write("d.txt", "mish M IH SH\n")
        .write("g.rules", "@rewrite @lexicon \"d.txt\" / ^ _ $\n[hm]@1 -> (SH | M)@1");
    sandbox.ok("rwcompile g.rules | fstarcsort >g.fst");
    for machine in ["g.fst", "g.rules", "--trace g.rules"] {
        assert_eq!(
            sandbox.ok(&format!("printf 'mish\\nhm\\n' | rwapply {machine}")),
            "M IH SH\nSH M\n"
        );
    }
    assert_eq!(
        sandbox.ok("echo M IH SH | rwapply --inverse --all g.fst | cut -f2 | grep -x mish"),
        "mish\n"
    );
}

#[test]
fn a_dictionary_in_capitals_takes_words_in_either_case() {
    let sandbox = Sandbox::new();
    sandbox.write("d.txt", "THE  DH AH0\nTHIN  TH IH1 N\n");
    sandbox.write("g.rules", "@compose @uppercase* >> @lexicon \"d.txt\"");
    assert_eq!(
        sandbox.ok("printf 'the\\nThin\\nTHIN\\n' | rwapply g.rules"),
        "DH AH0\nTH IH1 N\nTH IH1 N\n"
    );
}

/// A lexicon as Kaldi keeps it, from phones to words, with tables beside it.
fn kaldi() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("phones.txt", "<eps> 0\nAE_B 1\nT_E 2\nAH_S 3\n#0 4\n");
    sandbox.write("words.txt", "<eps> 0\na 1\nat 2\nthe 3\nto 4\nup 65\n#0 66\n");
    sandbox.write(
        "L.txt",
        "0 1 AE_B at\n1 0 T_E <eps>\n0 0 AH_S a\n0 0 AH_S the 1\n0 0 T_E to\n0 0 #0 up\n0\n",
    );
    sandbox.ok("fstcompile --isymbols=phones.txt --osymbols=words.txt L.txt L.fst; fstprint L.fst numbers.txt");
    sandbox
}

#[test]
fn tables_name_the_labels_of_a_machine_that_has_none() {
    let (sandbox, tables) = (kaldi(), "--isymbols=phones.txt --osymbols=words.txt");
    for machine in ["L.fst", "L.txt", "numbers.txt", "--token_type=symbol L.fst"] {
        assert_eq!(
            sandbox.ok(&format!("echo AH_S AE_B T_E | rwapply {tables} {machine}")),
            "a at\n"
        );
        assert_eq!(
            sandbox.ok(&format!("echo at a | rwapply --inverse {tables} {machine}")),
            "AE_B T_E AH_S\n"
        );
    }
    let numbers = "--isymbols=phones.txt --output_token_type=symbol L.fst";
    assert_eq!(sandbox.ok(&format!("echo AH_S T_E | rwapply {numbers}")), "1 4\n");
    assert_eq!(sandbox.ok(&format!("echo 1 4 | rwapply --inverse {numbers}")), "AH_S T_E\n");
    sandbox.write("G.txt", "0 0 1 3\n0 0 2 2\n0\n");
    assert_eq!(sandbox.ok("echo a at | rwapply --symbols=words.txt G.txt"), "the at\n");
    assert_eq!(sandbox.ok(&format!("echo AH_S | rwapply {tables} L.fst G.txt")), "the\n");
    sandbox.write("g.rules", "a -> the");
    assert_eq!(
        sandbox.ok("echo a at | rwapply --symbols=words.txt --token_type=symbol g.rules"),
        "the at\n"
    );
    assert_mentions(&sandbox.fails(2, "rwapply --isymbols=words.txt g.rules"), &["--symbols"]);
}

#[test]
fn labels_that_are_no_text_are_not_printed() {
    let sandbox = kaldi();
    // The label 65 could pass for a letter, but the machine's other labels show that it is none.
    for phones in ["AH_S", "#0"] {
        for flags in ["", "--nbest=2", "--format=lexicon"] {
            let outcome = sandbox
                .run(&format!("echo '{phones}' | rwapply {flags} --isymbols=phones.txt L.fst"));
            assert_eq!((outcome.status, outcome.text().trim()), (1, ""));
            assert_mentions(&outcome.stderr, &["no text", "--osymbols"]);
        }
    }
    sandbox.write("marks.txt", "0 0 97 1\n0 0 98 98\n0 0 27 27\n0\n");
    assert_eq!(sandbox.ok("printf 'b\\033' | rwapply marks.txt"), "b\x1b\n");
    assert_mentions(&sandbox.fails(1, "echo ab | rwapply marks.txt"), &["label 1,"]);
    assert_eq!(sandbox.ok("echo ab | rwapply --output_token_type=byte marks.txt"), "\x01b\n");
}

#[test]
fn printing_and_drawing_take_a_token_type_for_each_side() {
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", "0 1 97 7\n1 2 98 8\n2\n");
    let flags = "--input_token_type=byte --output_token_type=symbol m.txt";
    assert_eq!(sandbox.ok(&format!("rwprint --paths {flags}")), "ab\t7 8\t0\n");
    assert_eq!(sandbox.ok(&format!("rwprint {flags}")), "0\t1\ta\t7\n1\t2\tb\t8\n2\n");
    assert_mentions(&sandbox.ok(&format!("rwdraw {flags}")), &["a:7"]);
}

#[test]
fn a_model_with_clusters_is_recognised() {
    let sandbox = Sandbox::new();
    sandbox.write("s.syms", "<eps> 0\n| 1\n_ 2\na 3\nb 4\na|b 5\n");
    sandbox.write("m.txt", "0 0 a a 1\n0 0 b _ 1\n0 0 a|b a|b 1.5\n0\n");
    sandbox.ok("rwcompile --symbols=s.syms m.txt m.fst");
    assert_mentions(&sandbox.run("echo ab | rwapply m.fst").stderr, &["--clusters"]);
    assert_eq!(
        sandbox.ok("echo ab | rwapply --clusters --all m.fst 2>&1"),
        "ab\ta b\t1.5\nab\ta\t2\n"
    );
    assert_eq!(sandbox.ok("echo a b | rwapply --clusters --inverse m.fst"), "ab\n");
}

#[test]
fn a_string_file_is_warned_of_as_a_table_is() {
    let sandbox = Sandbox::new();
    sandbox
        .write("g.grm", "export T = StringFile['t.tsv'];")
        .write("t.tsv", "a\tb\ncat \tdog\nx\ty\n");
    assert_mentions(
        &sandbox.run("rwcompile g.grm g.far").stderr,
        &["t.tsv:2:1", "ends with a space"],
    );
    sandbox.write("t.tsv", "a\tb\t1,000\n");
    assert_mentions(&sandbox.fails(1, "rwcompile g.grm g.far"), &["1000"]);
}
