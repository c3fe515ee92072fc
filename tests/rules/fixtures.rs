//! The example projects, built by their Makefiles in a copy.

use crate::common::{Sandbox, assert_mentions, python};

/// A copy of the project, and what `make` printed there. It may not have warned.
fn make(project: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    let folder = format!("{}/fixtures/{project}", env!("CARGO_MANIFEST_DIR"));
    let outcome = sandbox.run(&format!("cp '{folder}'/* .; make -s clean; make -s"));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
    (sandbox, outcome.text())
}

#[test]
fn spanish_is_pronounced() {
    let (sandbox, printed) = make("spanish");
    assert_eq!(printed, include_str!("expected/spanish.txt"));
    let variants = sandbox.ok("make -s variants");
    assert_mentions(&variants, &["cansado\tkanˈsa.ðo\t0.35", "cansado\tkanˈsa.o\t1.20"]);
    let uncompiled = sandbox.ok("rwapply spanish.rules <words.txt | paste words.txt -");
    assert_eq!(uncompiled, printed);
    let checked = sandbox.run("rwcompile --check spanish.rules spanish.fst; fstinfo spanish.fst");
    assert_eq!((checked.status, checked.stderr.as_str()), (0, ""));
}

#[test]
fn english_is_analysed_backwards() {
    let (sandbox, printed) = make("spelling");
    assert_eq!(printed, include_str!("expected/spelling.txt"));
    for misspelt in ["foxs", "trys", "plaied", "bakeing", "dieing", "stoped", "visitted", "mouses"]
    {
        sandbox.fails(1, &format!("echo {misspelt} | rwapply --inverse english.fst"));
    }
    let analyses = sandbox.ok("rwprint --paths english.fst | cut -f1");
    let distinct: std::collections::BTreeSet<_> = analyses.lines().collect();
    assert_eq!(distinct.len(), analyses.lines().count(), "an analysis has two spellings");
    let count = |file: &str| sandbox.ok(&format!("cat {file}")).lines().count();
    let regular = 2 * count("nouns.list")
        + 4 * count("verbs.list stressed-verbs.tsv")
        + 3 * count("adjectives.list");
    assert_eq!(distinct.len(), regular + count("irregular.tsv"), "an analysis has no spelling");
}

#[test]
fn kaldifst_runs_the_normaliser() {
    let (sandbox, printed) = make("normalizer");
    assert_eq!(printed, include_str!("expected/normalizer.txt"));
    assert_eq!(sandbox.ok(&format!("make -s kaldifst PYTHON='{}'", python())), printed);
}

#[test]
fn turkish_vowels_agree() {
    assert_eq!(make("harmony").1, include_str!("expected/harmony.txt"));
}

#[test]
fn russian_is_transliterated_from_either_normal_form() {
    let (sandbox, printed) = make("translit");
    assert_eq!(printed, include_str!("expected/translit.txt"));
    let apart = sandbox.ok("rwapply --normalize=nfd russian.fst <names.txt | paste names.txt -");
    assert_eq!(apart, printed);
}
