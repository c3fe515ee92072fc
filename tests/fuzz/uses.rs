//! What the fuzz targets do with whatever has parsed: write it, run it and operate on it.

use std::io::sink;

use rwfst::apply::{self, Rewriter, Stage};
use rwfst::format::{self, Dialect, PrintOptions};
use rwfst::fst::{AnyFst, Fst, Log, Tropical, Weight};
use rwfst::grammar::{Lexc, MorphologyOptions};
use rwfst::ops::{self, Budget, DeterminizeOptions, Side};
use rwfst::rewrite::TwoLevelRules;

pub fn budget() -> Budget {
    Budget::new(300)
}

pub fn morphology_options() -> MorphologyOptions {
    let mut options = MorphologyOptions::default();
    options.budget = budget();
    options
}

pub fn use_rules(rules: TwoLevelRules) {
    let text = "Multichar_Symbols @P.F.x@\nLEXICON Root\nab # ; c@P.F.x@a Root ; <? a> # ;";
    let lexicon = Lexc::parse("words", text, &morphology_options()).unwrap().compile().unwrap();
    _ = rules.machines().count();
    _ = rules.intersect(&lexicon, &budget()).map(use_morphology);
}

pub fn use_morphology(fst: Fst) {
    let mut options = format::WriteOptions::default();
    options.fst_type = format::FstType::Hfst;
    _ = format::write_to(&fst, sink(), &options);
    _ = format::expand_flags(fst.clone(), &budget());
    _ = format::compose_with_flags(&fst, &ops::invert(fst.clone()), &Default::default(), &budget());
    use_fst(fst);
}

pub fn use_any(fst: AnyFst) {
    match fst {
        AnyFst::Standard(fst) => use_fst(fst),
        other => use_fst(other.convert::<Log>()),
    }
}

pub fn use_fst<W: Weight>(fst: Fst<W>) {
    let budget = &budget();
    _ = format::write_to(&fst, sink(), &Default::default());
    for dialect in [Dialect::Openfst, Dialect::Hfst] {
        let mut options = PrintOptions::default();
        (options.dialect, options.budget) = (dialect, budget.clone());
        _ = format::print_to(&fst, sink(), &options);
    }
    for count in [1, 2] {
        use_stages(vec![Stage::new("sample", fst.clone()); count]);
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
    _ = ops::optimize(fst.clone(), budget);
    operate(AnyFst::from(fst).convert());
}

pub fn use_stages(stages: Vec<Stage>) {
    let mut options = apply::Options::default();
    (options.budget, options.cache_size) = (budget(), 1 << 16);
    let rewriter = Rewriter::cascade(stages, &options);
    for text in ["", "ab", "\u{1}\u{2}\u{3}", "aNbé"] {
        _ = rewriter.apply(text).map_err(|failure| failure.to_string());
        _ = rewriter.worker().nbest(text, 3);
        _ = rewriter.worker().all(text);
    }
}

/// One of the remaining operations, so that each input stays quick.
fn operate(fst: Fst<Tropical>) {
    let budget = &budget();
    match (fst.num_arcs() + 3 * fst.num_states()) % 10 {
        0 => _ = ops::rmepsilon_local::<Log, _>(fst, budget),
        1 => _ = ops::determinize_star(fst, &Default::default(), budget),
        2 => _ = ops::disambiguate(fst, &Default::default(), budget),
        3 => _ = ops::synchronize(&fst, budget),
        4 => _ = ops::epsnormalize(fst, Side::Input, budget),
        5 => _ = ops::push_special(fst, 0.001, budget),
        6 => _ = ops::minimize_encoded(fst, 0.001),
        7 => _ = ops::equivalent(&fst, &ops::reverse(&fst), budget),
        8 => _ = ops::shortest_distance(&fst, true),
        _ => _ = format::draw(&fst, &Default::default()),
    }
}
