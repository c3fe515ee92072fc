//! A function for each parser, which passes what parses on to the rest of the library.
//!
//! Each returns whether its input was accepted. None may panic, hang or use much memory.
//! `scripts/fuzz` runs them under libFuzzer, and tests/robustness on seeded mutations.

use std::path::Path;
use std::sync::Arc as Shared;

use rwfst::apply::{self, Rewriter, Stage};
use rwfst::format::{self, Archive, Dialect, Input, Output, PrintOptions, ReadOptions, Source};
use rwfst::fst::{AnyFst, Fst, Log, Tropical, Weight};
use rwfst::grammar::{Lexc, MorphologyOptions, Rules, RulesOptions, Thrax, ThraxOptions, Twolc};
use rwfst::ops::{self, Budget, DeterminizeOptions};
use rwfst::rewrite::TwoLevelRules;

fn budget() -> Budget {
    Budget::new(300)
}

pub fn att(bytes: &[u8]) -> bool {
    let mut options = ReadOptions::default();
    options.budget = budget();
    options.att.acceptor = bytes.len().is_multiple_of(5);
    options.att.keep_state_numbering = bytes.len().is_multiple_of(7);
    format::parse(Input::new("sample", bytes), &options).map(use_any).is_ok()
}

pub fn binary(bytes: &[u8]) -> bool {
    let is_binary = bytes.starts_with(b"\xD6\xFD\xB2\x7E") || bytes.starts_with(b"HFST");
    is_binary && att(bytes)
}

pub fn far(bytes: &[u8]) -> bool {
    let Ok(archive) = Archive::parse(Input::new("sample", bytes)) else { return false };
    _ = archive.generated_labels();
    archive.keys().take(4).filter_map(|key| archive.get(key).ok()).map(use_any).count() > 0
}

pub fn symbols(bytes: &[u8]) -> bool {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let Ok(table) = format::read_symbols(file.path(), None) else { return false };
    let labels = Vec::from_iter(table.iter().map(|(label, _)| label).take(8));
    let table = Some(Shared::new(table));
    use_fst::<Tropical>(Fst::string(&labels).with_symbols(table.clone(), table.clone()));
    let mut options = RulesOptions::default();
    (options.symbols, options.budget) = (table, budget());
    _ = Rules::parse("sample", ". -> ∅ / _ $", &options).and_then(|r| r.compile::<Tropical>());
    true
}

pub fn rules(bytes: &[u8]) -> bool {
    let mut options = RulesOptions::default();
    options.budget = budget();
    let Ok(rules) = Rules::parse("sample", &String::from_utf8_lossy(bytes), &options) else {
        return false;
    };
    match bytes.len().is_multiple_of(4) {
        true => rules.compile::<Log>().map(use_fst).is_ok(),
        false => rules.compile::<Tropical>().map(use_fst).is_ok(),
    }
}

pub fn grm(bytes: &[u8]) -> bool {
    let mut options = ThraxOptions::default();
    options.budget = budget();
    let grammar = Thrax::parse("sample", &String::from_utf8_lossy(bytes), &options);
    let archive = grammar.and_then(|grammar| grammar.compile::<Tropical>());
    archive.map(|archive| archive.into_values().take(2).for_each(use_fst)).is_ok()
}

fn morphology_options() -> MorphologyOptions {
    let mut options = MorphologyOptions::default();
    options.budget = budget();
    options
}

pub fn lexc(bytes: &[u8]) -> bool {
    let lexicon = Lexc::parse("sample", &String::from_utf8_lossy(bytes), &morphology_options());
    let Ok(fst) = lexicon.and_then(|lexicon| lexicon.compile()) else { return false };
    use_morphology(fst);
    true
}

pub fn twolc(bytes: &[u8]) -> bool {
    let rules = Twolc::parse("sample", &String::from_utf8_lossy(bytes), &morphology_options());
    rules.and_then(|rules| rules.compile()).map(use_rules).is_ok()
}

/// The binaries of foma and HFST, as machines and as rules.
pub fn analyser(bytes: &[u8]) -> bool {
    let Ok(source) = Source::new(Input::new("sample", bytes), None) else { return false };
    let mut options = ReadOptions::default();
    options.budget = budget();
    options.keep_flags();
    let are_rules = TwoLevelRules::read(source.clone(), &budget()).map(use_rules).is_ok();
    source.load(&options).map(|loaded| use_morphology(loaded.fst.convert())).is_ok() || are_rules
}

fn use_rules(rules: TwoLevelRules) {
    let text = "Multichar_Symbols @P.F.x@\nLEXICON Root\nab # ; c@P.F.x@a Root ; <? a> # ;";
    let lexicon = Lexc::parse("words", text, &morphology_options()).unwrap().compile().unwrap();
    _ = rules.machines().count();
    _ = rules.intersect(&lexicon, &budget()).map(use_morphology);
}

fn use_morphology(fst: Fst) {
    let mut options = format::WriteOptions::default();
    options.fst_type = format::FstType::Hfst;
    _ = format::write_to(&fst, std::io::sink(), &options);
    _ = format::expand_flags(fst.clone(), &budget());
    _ = format::compose_with_flags(&fst, &ops::invert(fst.clone()), &Default::default(), &budget());
    use_fst(fst);
}

fn use_any(fst: AnyFst) {
    match fst {
        AnyFst::Standard(fst) => use_fst(fst),
        other => use_fst(other.convert::<Log>()),
    }
}

fn use_fst<W: Weight>(fst: Fst<W>) {
    let nowhere = || Output::create(Path::new("/dev/null")).unwrap();
    let budget = &budget();
    _ = format::write(&fst, nowhere(), &Default::default());
    for dialect in [Dialect::Openfst, Dialect::Hfst] {
        let mut options = PrintOptions::default();
        (options.dialect, options.budget) = (dialect, budget.clone());
        _ = format::print(&fst, nowhere(), &options);
    }
    let mut options = apply::Options::default();
    (options.budget, options.cache_size) = (budget.clone(), 1 << 16);
    for count in [1, 2] {
        let rewriter = Rewriter::cascade(vec![Stage::new("sample", fst.clone()); count], &options);
        for text in ["", "ab", "\u{1}\u{2}\u{3}", "aNbé"] {
            _ = rewriter.apply(text).map_err(|failure| failure.to_string());
            _ = rewriter.worker().nbest(text, 3);
            _ = rewriter.worker().all(text);
        }
    }
    let inverse = ops::invert(fst.clone());
    _ = ops::compose(&fst, &inverse, budget);
    if fst.num_arcs() > 40 {
        return;
    }
    let mut options = DeterminizeOptions::default();
    options.p_subsequential = fst.num_arcs().is_multiple_of(2);
    let minimal =
        ops::determinize_with(&fst, &options, budget).and_then(|d| ops::minimize(d, budget));
    _ = minimal.map_err(|witness| witness.to_string());
    _ = ops::shortest_path(&fst, 3, true, budget);
    _ = ops::is_functional(&fst, budget);
    _ = ops::optimize(fst, budget);
}
