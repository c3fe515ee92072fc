//! Round trips with foma and HFST, which must look up what we do.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::common::{Sandbox, assert_mentions};

type Pairs = BTreeSet<(String, String)>;

/// The pairs in what a lookup tool printed.
fn pairs(sandbox: &Sandbox, lookup: &str) -> Pairs {
    // rwapply ends with 1 if a word has no output.
    let text = sandbox.run(&format!("{lookup} <words")).text();
    let rows = text.lines().filter_map(|line| {
        let mut cells = line.split('\t');
        Some((cells.next()?.to_owned(), cells.next()?.to_owned()))
    });
    rows.filter(|(_, output)| !output.ends_with("+?")).collect()
}

fn random_words(pieces: &[&str], rng: &mut Rng) -> String {
    let word =
        |_| (0..rng.usize(1..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<String>();
    (0..300).map(word).map(|word| word + "\n").collect()
}

const EXPRESSIONS: [&str; 6] = [
    r#"a -> b || c _ ? .o. " " -> %0"#,
    r#"[é:0 | 0:"+Pl" c | ?]^{1,3}"#,
    r#"["ab":x | a | b:y | "abc":z | c]*"#,
    r#"["ab":x | ?:é]* .o. ~$x"#,
    r#"["@U.F.x@" a | "@U.F.y@" b | "@N.F.x@" c] ["@R.F.x@" a:x | "@D.F.x@" b | "@C.F@" c]* ("@D.F@" é)"#,
    r#"["@P.F.x@" a | "@N.F.y@" b | c] ["@U.F.x@" a | "@U.F.y@" b | "@R.F@" c:z | é:x]*"#,
];

#[test]
fn machines_of_foma_and_hfst_look_up_the_same_here_and_back_there() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(4));
    for expression in EXPRESSIONS {
        sandbox.write(
            "words",
            random_words(&["a", "b", "c", "é", " ", "語", "+Pl", "P", "0"], &mut rng),
        );
        let script = format!(
            "regex {expression};\nwrite att foma.att\nclear\nread att foma.att\nsave stack a.bin\n"
        );
        sandbox.write("script", script).ok(
            "foma -q -f script; rwprint --dialect=hfst foma.att | hfst-txt2fst -o a.hfst
             hfst-fst2txt a.hfst >hfst.att; rwcompile foma.att a.fst; fstinfo a.fst
             rwprint --dialect=foma a.fst back.att; foma -q -e 'read att back.att' -e 'save stack back.bin' -s
             rwprint --dialect=hfst a.fst | hfst-txt2fst | hfst-fst2fst -w -o back.hfstol",
        );
        let wanted = pairs(&sandbox, "flookup -i a.bin");
        assert!(wanted.len() > 3, "{expression}");
        let lookups =
            ["foma.att", "hfst.att", "a.hfst", "a.fst"].map(|f| format!("rwapply --all {f}"));
        let theirs = ["flookup -i back.bin", "hfst-lookup -q back.hfstol"];
        for lookup in lookups.iter().map(String::as_str).chain(theirs) {
            assert_eq!(pairs(&sandbox, lookup), wanted, "{lookup} for {expression}");
        }
    }
}

#[test]
fn other_symbols_are_those_of_the_table() {
    let sandbox = Sandbox::new();
    sandbox.write("syms", "<eps> 0\nc 5\nb 6\na 7\n<space> 8\n").write(
        "a.att",
        "1\n0\t1\ta\t \n0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\t1\n\
         0\t1\t@_UNKNOWN_SYMBOL_@\t@_UNKNOWN_SYMBOL_@\t0.5\n0\t1\t@_UNKNOWN_SYMBOL_@\t@0@\t3\n",
    );
    let paths = sandbox.ok("rwcompile --symbols=syms a.att | rwprint --paths | LC_ALL=C sort");
    assert_eq!(paths, "a\t \t0\nb\t\t3\nb\tb\t1\nb\tc\t0.5\nc\t\t3\nc\tb\t0.5\nc\tc\t1\n");
    assert_mentions(&sandbox.run("rwcompile a.att a.fst").stderr, &["warning", "--symbols"]);
    let error =
        sandbox.write("syms", "<eps> 0\n<space> 1\n").fails(1, "rwcompile --symbols=syms a.att");
    assert_mentions(&error, &["a.att:2:5", "`a`"]);
}

#[test]
fn the_flag_settles_what_the_text_leaves_open() {
    let sandbox = Sandbox::new();
    let paths = |text: &str, flags: &str| {
        sandbox.write("a.att", text).ok(&format!("rwcompile {flags} a.att | rwprint --paths"))
    };
    assert_eq!(paths("1\n0\t1\t0\t1\n", "--dialect=foma"), "0\t1\t0\n");
    assert_eq!(paths("1\n0\t1\t0\t1\n", ""), "\t\t0\n");
    assert_eq!(paths("0\t1\t@_SPACE_@\t<eps>\n1\n", ""), " \t\t0\n");
    assert_eq!(paths("0\t1\t@_SPACE_@\t<eps>\n1\n", "--dialect=foma"), "@_SPACE_@\t<eps>\t0\n");
}

#[test]
fn several_machines_in_a_file_are_numbered() {
    let sandbox = Sandbox::new();
    sandbox
        .write("two.att", "0\t1\ta\tb\n1\n--\n0\t1\tc\td\t2\n1\n")
        .ok("hfst-txt2fst two.att -o two.hfst");
    for file in ["two.att", "two.hfst"] {
        assert_eq!(sandbox.ok(&format!("rwprint --paths {file}:2")), "c\td\t2\n");
        assert_mentions(
            &sandbox.fails(1, &format!("rwprint {file}")),
            &["2 machines", &format!("{file}:1")],
        );
    }
}

#[test]
fn the_binaries_of_foma_and_hfst_lookup_are_read() {
    let sandbox = Sandbox::new();
    sandbox.ok("foma -q -e 'regex a;' -e 'save stack a.bin' -s; echo a | hfst-regexp2fst | hfst-fst2fst -w -o a.ol");
    assert_eq!(sandbox.ok("rwprint a.bin"), "0\t1\ta\ta\n1\n");
    assert_eq!(sandbox.ok("rwprint a.ol"), "0\t1\ta\ta\n1\n");
}

#[test]
fn any_other_symbol_means_those_of_the_other_machines() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "echo '{cat} \"+ab\"' | hfst-regexp2fst >w.hfst; echo 'a -> b' | hfst-regexp2fst >r.hfst
         for m in w r; do hfst-fst2txt $m.hfst >$m.att; done",
    );
    assert_eq!(sandbox.ok("hfst-compose w.hfst r.hfst | hfst-fst2strings"), "cat+ab:cbt+ab\n");
    for pair in ["w.hfst r.hfst", "w.att r.att"] {
        assert_eq!(
            sandbox.ok(&format!("rwcompose {pair} | rwprint --paths")),
            "cat+ab\tcbt+ab\t0\n"
        );
        assert_eq!(sandbox.ok(&format!("echo cat+ab | rwapply {pair}")), "cbt+ab\n");
    }
    sandbox.write("syms", "<eps> 0\na 1\nb 2\nc 3\n@_IDENTITY_SYMBOL_@ 4\n");
    assert_eq!(sandbox.ok("rwcompile --symbols=syms r.att r.fst; echo ca | rwapply r.fst"), "cb\n");
    let mismatch = sandbox.run("rwcompile -e 'a -> b' | rwcompose w.att - out");
    assert_mentions(&mismatch.stderr, &["w.att has a symbol table", "matched by number"]);
}

#[test]
fn a_symbol_of_fomas_may_have_a_space_in_it() {
    let sandbox = Sandbox::new();
    sandbox.ok(r#"foma -e 'regex "New York":1;' -e 'write att m.att' -s"#);
    assert_eq!(sandbox.ok("rwprint --paths m.att"), "New York\t1\t0\n");
    assert_eq!(sandbox.ok(r"printf '0\t1\t2 3\t4\n1\n' | rwprint"), "0\t1\t2\t3\t4\n1\n");
}
