//! A function for each parser, which passes what parses on to the rest of the library.
//!
//! Each returns whether its input was accepted. None may panic, hang or use much memory.
//! `scripts/fuzz` runs them under libFuzzer, and tests/robustness on seeded mutations.

#[path = "uses.rs"]
mod uses;

use std::sync::Arc as Shared;

use rwfst::format::{self, Archive, ArpaOptions, GeneratedLabels, Input, ReadOptions, RowFormat};
use rwfst::format::{Source, StringFile, StringMapOptions, StringMode, ThraxVersion};
use rwfst::fst::{Fst, Log, SymbolTable, TokenType, Tropical};
use rwfst::grammar::{Lexc, Rules, RulesOptions, Thrax, ThraxOptions, Twolc};
use rwfst::ops::{self, ReweightType, Side};
use rwfst::rewrite::TwoLevelRules;
use uses::{budget, morphology_options, use_any, use_fst, use_morphology, use_rules, use_stages};

pub type Target = fn(&[u8]) -> bool;

/// The target for the folder `name` that `seed` fills.
pub fn named(name: &str) -> Target {
    match name {
        "analyser" => analyser,
        "arpa" => arpa,
        "att" => att,
        "binary" => binary,
        "far" => far,
        "grm" => grm,
        "lexc" => lexc,
        "rules" => rules,
        "strings" => strings,
        "symbols" => symbols,
        "tables" => tables,
        "twolc" => twolc,
        _ => panic!("there is no target {name}"),
    }
}

fn sample(bytes: &[u8]) -> Input {
    Input::new("sample", bytes)
}

fn rules_options() -> RulesOptions {
    let mut options = RulesOptions::default();
    options.budget = budget();
    options
}

fn letters() -> Shared<SymbolTable> {
    let table = format::parse_symbols(sample(b"<eps> 0\n#0 1\na 2\nb 3"), &Default::default());
    table.unwrap().0.into()
}

fn att(bytes: &[u8]) -> bool {
    let mut options = ReadOptions::default();
    options.budget = budget();
    options.att.acceptor = bytes.len().is_multiple_of(5);
    options.att.keep_state_numbering = bytes.len().is_multiple_of(7);
    format::parse(sample(bytes), &options).map(use_any).is_ok()
}

fn binary(bytes: &[u8]) -> bool {
    let is_binary = bytes.starts_with(b"\xD6\xFD\xB2\x7E") || bytes.starts_with(b"HFST");
    is_binary && att(bytes)
}

fn far(bytes: &[u8]) -> bool {
    let Ok(archive) = Archive::parse(sample(bytes)) else { return false };
    _ = archive.generated_labels();
    archive.keys().take(4).filter_map(|key| archive.get(key).ok()).map(use_any).count() > 0
}

/// Tables of labels: symbols in text and in binary, and the codex of `rwencode`.
fn symbols(bytes: &[u8]) -> bool {
    if let Ok(codex) = format::parse_codex(&sample(bytes)) {
        _ = format::write_codex_to(&codex, std::io::sink());
        _ = ops::decode::<Tropical>(Fst::string(&[1, 2]), &codex).map(use_fst);
        return true;
    }
    let text = || format::parse_symbols(sample(bytes), &Default::default()).map(|it| it.0.into());
    let Ok(table) = format::parse_binary_symbols(&sample(bytes)).or_else(|_| text()) else {
        return false;
    };
    let labels = Vec::from_iter(table.iter().map(|(label, _)| label).take(8));
    let table = Some(table);
    use_fst::<Tropical>(Fst::string(&labels).with_symbols(table.clone(), table.clone()));
    let mut options = rules_options();
    options.symbols = table;
    _ = Rules::parse("sample", ". -> ∅ / _ $", &options).and_then(|r| r.compile::<Tropical>());
    true
}

fn arpa(bytes: &[u8]) -> bool {
    let mut options = ArpaOptions::default();
    options.disambig_symbol = bytes.len().is_multiple_of(2).then(|| "#0".into());
    options.symbols = bytes.len().is_multiple_of(3).then(letters);
    options.max_order = bytes.len().is_multiple_of(5).then_some(2);
    format::parse_arpa(sample(bytes), &options).map(|model| use_fst(model.fst)).is_ok()
}

/// Each input is read as every kind of table: TSV, CSV, a list, a dictionary and a feature matrix.
fn tables(bytes: &[u8]) -> bool {
    let mut options = StringMapOptions::default();
    options.token_type = [None, Some(TokenType::Utf8), Some(TokenType::Symbol)][bytes.len() % 3];
    options.osymbols = bytes.len().is_multiple_of(7).then(letters);
    let formats = [RowFormat::Tsv, RowFormat::Csv, RowFormat::List, RowFormat::Lexicon];
    let machines = formats.map(|format| {
        options.format = format;
        format::parse_string_map(sample(bytes), &options).map(|loaded| loaded.fst).ok()
    });
    let is_table = machines.into_iter().flatten().next().map(use_any).is_some();

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let text = format!("@features {:?}\n[-son] -> [αvoi] / _ [αvoi]", file.path());
    let rules = Rules::parse("sample", &text, &rules_options());
    rules.and_then(|rules| rules.compile::<Tropical>()).is_ok() || is_table
}

/// Each input is read as Pynini's string file, as a string with brackets, and as columns of numbers.
fn strings(bytes: &[u8]) -> bool {
    let modes = [StringMode::Byte, StringMode::Utf8, StringMode::Symbols(letters())];
    let (mode, output_mode) = (&modes[bytes.len() % 3], modes.get(bytes.len() % 4));
    let generated = &mut GeneratedLabels::new();
    let fst = || Fst::<Tropical>::string(&[1, 2]);
    let accepted = [
        StringFile::parse(sample(bytes), mode, output_mode, generated).is_ok(),
        generated.parse(bytes, mode).is_ok(),
        format::parse_labels(sample(bytes), None).is_ok(),
        format::parse_label_pairs(sample(bytes), None)
            .map(|pairs| use_fst(ops::relabel(fst(), Side::Input, &pairs)))
            .is_ok(),
        format::parse_potentials(sample(bytes), None, 3)
            .map(|costs| use_fst(ops::reweight(fst(), &costs, ReweightType::ToInitial)))
            .is_ok(),
    ];
    accepted.contains(&true)
}

fn rules(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let Ok(rules) = Rules::parse("sample", &text, &rules_options()) else { return false };
    match bytes.len() % 4 {
        0 => rules.compile::<Log>().map(use_fst).is_ok(),
        1 => rules.runnable().map(|runnable| use_stages(runnable.stages)).is_ok(),
        _ => rules.compile::<Tropical>().map(use_fst).is_ok(),
    }
}

fn grm(bytes: &[u8]) -> bool {
    let mut options = ThraxOptions::default();
    options.budget = budget();
    if bytes.len().is_multiple_of(5) {
        options.version = ThraxVersion::Old;
    }
    let grammar = Thrax::parse("sample", &String::from_utf8_lossy(bytes), &options);
    let archive = grammar.and_then(|grammar| grammar.compile::<Tropical>());
    archive.map(|archive| archive.into_values().take(2).for_each(use_fst)).is_ok()
}

fn lexc(bytes: &[u8]) -> bool {
    let lexicon = Lexc::parse("sample", &String::from_utf8_lossy(bytes), &morphology_options());
    let Ok(fst) = lexicon.and_then(|lexicon| lexicon.compile()) else { return false };
    use_morphology(fst);
    true
}

fn twolc(bytes: &[u8]) -> bool {
    let rules = Twolc::parse("sample", &String::from_utf8_lossy(bytes), &morphology_options());
    rules.and_then(|rules| rules.compile()).map(use_rules).is_ok()
}

/// The binaries of foma and HFST, as machines and as rules.
fn analyser(bytes: &[u8]) -> bool {
    let Ok(source) = Source::new(sample(bytes), None) else { return false };
    let mut options = ReadOptions::default();
    options.budget = budget();
    options.keep_flags();
    let are_rules = TwoLevelRules::read(source.clone(), &budget()).map(use_rules).is_ok();
    source.load(&options).map(|loaded| use_morphology(loaded.fst.convert())).is_ok() || are_rules
}
