//! Each function of the library that takes a path: on a file as Windows saves it, on a file with a
//! mistake, and on a file that is not there.

use std::error::Error;
use std::path::Path;

use rwfst::apply::Rewriter;
use rwfst::format::{self, Archive, Input, Source};
use rwfst::fst::{Fst, Tropical};
use rwfst::grammar::{Lexc, Rules, Thrax, Twolc};

use crate::common::{Sandbox, assert_mentions};

type Outcome = Result<String, Box<dyn Error>>;

fn output(fst: Fst, input: &str) -> Outcome {
    Ok(Rewriter::new(fst).apply(input)?)
}

/// `load` gives `wanted` for `text`, and its error for `mistake` names the second line.
fn check(name: &str, [text, mistake]: [&str; 2], wanted: &str, load: fn(&Path) -> Outcome) {
    let (sandbox, name) = (Sandbox::new(), format!("dossier été/{name}"));
    let path = sandbox.path(&name);
    assert_mentions(&load(&path).unwrap_err().to_string(), &["cannot read", &name]);
    for saved in [text.into(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
        sandbox.write(&name, saved);
        assert_eq!(load(&path).unwrap(), wanted);
    }
    sandbox.write(&name, mistake);
    assert_mentions(&load(&path).unwrap_err().to_string(), &[&format!("{name}:2:")]);
}

#[test]
fn rules() {
    check("g.rules", ["a -> é\n", "a -> b\nc -> (\n"], "cét", |path| {
        output(Rules::load(path, &Default::default())?.compile()?, "cat")
    });
}

#[test]
fn thrax() {
    check("g.grm", ["export A = \"a\" : \"é\";\n", "\nexport A = ;\n"], "é", |path| {
        output(Thrax::load(path, &Default::default())?.compile()?["A"].clone(), "a")
    });
}

#[test]
fn lexc() {
    check("g.lexc", ["LEXICON Root\na:é # ;\n", "LEXICON Root\na:b:c # ;\n"], "é", |path| {
        output(Lexc::load(&[path], &Default::default())?.compile()?, "a")
    });
}

#[test]
fn twolc() {
    let texts =
        ["Alphabet a c a:é ;\nRules\n\"r\" a:é <=> c _ ;\n", "Alphabet a ; Rules\n\"r\" a ;\n"];
    check("g.twol", texts, "acé", |path| {
        let words =
            Lexc::parse("words", "LEXICON Root\naca # ;", &Default::default())?.compile()?;
        let rules = Twolc::load(path, &Default::default())?.compile()?;
        output(rules.intersect(&words, &Default::default())?, "aca")
    });
}

#[test]
fn a_machine_in_text() {
    let texts = ["0 1 a é\n1\n", "0 1 a b\n1 2 a b heavy\n2\n"];
    check("m.att", texts, "é", |path| {
        output(format::read(path, &Default::default())?.convert(), "a")
    });
}

#[test]
fn a_symbol_table() {
    check("t.syms", ["<eps> 0\né 7\n", "<eps> 0\né seven\n"], "Some(7)", |path| {
        Ok(format!("{:?}", format::read_symbols(path, None)?.label("é")))
    });
}

#[test]
fn a_language_model() {
    let model = "\\data\\\nngram 1=3\n\\1-grams:\n-99 <s>\n-0.3 é\n-0.3 </s>\n\\end\\\n";
    check("lm.arpa", [model, "\\data\\\nngram 1=x\n\\end\\\n"], "<s>é</s>", |path| {
        output(format::read_arpa(path, &Default::default())?.fst, "<s>é</s>")
    });
}

#[test]
fn a_grammar_finds_its_files_beside_itself() {
    let sandbox = Sandbox::new();
    sandbox.write("g/main.rules", "@include \"parts/more.rules\"");
    sandbox.write("g/parts/more.rules", "@table \"t.tsv\"").write("g/parts/t.tsv", "a\tb\n");
    let rules = Rules::load(&sandbox.path("g/main.rules"), &Default::default()).unwrap();
    assert_eq!(rules.files(), ["g/parts/more.rules", "g/parts/t.tsv"].map(|it| sandbox.path(it)));
    assert_eq!(output(rules.compile().unwrap(), "cat").unwrap(), "cbt");
}

#[test]
fn an_archive_opens_whole_or_by_key() {
    let sandbox = Sandbox::new();
    sandbox.write("g.grm", "export A = \"a\" : \"1\"; export B = \"a\" : \"2\";");
    sandbox.ok("rwcompile g.grm g.far; gzip -k g.far");
    for name in ["g.far", "g.far.gz"] {
        let archive = Archive::open(&sandbox.path(name)).unwrap();
        assert_eq!(Vec::from_iter(archive.keys()), ["A", "B"]);
        let source = Source::open(&sandbox.path(&format!("{name}:B"))).unwrap();
        let fst = source.load(&Default::default()).unwrap().fst.convert();
        assert_eq!(output(fst, "a").unwrap(), "2");
    }
    let error = format::read(&sandbox.path("g.far:C"), &Default::default()).unwrap_err();
    assert_mentions(&error.to_string(), &["no key `C`"]);
}

#[test]
fn only_a_machine_that_is_mapped_depends_on_its_file() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "seq 9999 | awk '{ print $1 - 1, $1, 1, 2 }' | rwcompile --fst_type=const --fst_align - m",
    );
    let path = sandbox.path("m");
    let read: Fst<Tropical> = format::read(&path, &Default::default()).unwrap().convert();
    // SAFETY: the file is replaced, but not changed.
    let mapped = format::parse(unsafe { Input::map(&path) }.unwrap(), &Default::default()).unwrap();
    sandbox.ok("rwinvert m m");
    assert_eq!(mapped.convert(), read);

    let inverse: Fst<Tropical> = format::read(&path, &Default::default()).unwrap().convert();
    sandbox.write("m", "");
    assert_eq!(rwfst::ops::invert(inverse), read);
}
