//! `rwinfo`: what a machine is like.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use rustc_hash::FxHashSet;

use super::report::Report;
use crate::cli::frame::Context;
use crate::format::{self, FST_MAGIC, Header, ReadOptions, Source};
use crate::fst::properties::{ERROR, EXPANDED, MUTABLE, Properties, Property};
use crate::fst::{Arc, EPSILON, Fst, Label, SymbolTable, TokenType, Weight, with_fst};
use crate::ops::{self, Survey};

/// Describes a machine: fstinfo's lines, then whether it is functional and which labels it reads
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwinfo grammar.far:NUMBERS")]
pub(super) struct Args {
    /// The machine: binary, AT&T text or ARCHIVE.far:NAME; `-` is standard input
    #[arg(value_name = "IN", default_value = "-")]
    input: PathBuf,
    /// Which arcs count for the accessible states and the components
    #[arg(long, value_name = "ARCS", default_value = "any")]
    #[arg(value_parser = ["any", "epsilon", "iepsilon", "oepsilon"])]
    arc_filter: String,
    /// `short` gives only the types and the tables, and `fast` what the header of the file claims
    #[arg(long, value_name = "TYPE", default_value = "auto", value_parser = ["auto", "long", "short", "fast"])]
    info_type: String,
    /// Work out the properties; false shows those in the file, with `?` for unknown
    #[arg(long, default_value_t = true)]
    test_properties: bool,
    /// Decide whether a large machine is functional even if that takes long
    #[arg(long)]
    test_functional: bool,
    /// Fail if the file has a false property, a label without a symbol or a weight that is no cost
    #[arg(long, default_value_t = true)]
    fst_verify: bool,
    #[arg(long, hide = true)]
    pipe: bool,
}

const PROPERTIES: [(&str, Property); 16] = [
    ("acceptor", Property::Acceptor),
    ("input deterministic", Property::InputDeterministic),
    ("output deterministic", Property::OutputDeterministic),
    ("input/output epsilons", Property::Epsilons),
    ("input epsilons", Property::InputEpsilons),
    ("output epsilons", Property::OutputEpsilons),
    ("input label sorted", Property::InputSorted),
    ("output label sorted", Property::OutputSorted),
    ("weighted", Property::Weighted),
    ("cyclic", Property::Cyclic),
    ("cyclic at initial state", Property::InitialCyclic),
    ("top sorted", Property::TopSorted),
    ("accessible", Property::Accessible),
    ("coaccessible", Property::Coaccessible),
    ("string", Property::String),
    ("weighted cycles", Property::WeightedCycles),
];

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let source = cx.open(&args.input)?;
    if args.info_type == "fast" {
        return describe_header(&source, cx);
    }
    let name = source.input.name().to_owned();
    let loaded = cx.load(source, &ReadOptions { tolerant: true, ..cx.read_options() })?;
    let file = File { name, fst_type: loaded.fst_type, claims: loaded.claims };
    with_fst!(&loaded.fst, fst => describe(fst, &file, &args, cx))
}

/// What the file claims, without a look at its states.
fn describe_header(source: &Source, cx: &Context) -> Result<()> {
    let name = source.input.name();
    ensure!(
        source.input.starts_with(&FST_MAGIC),
        "{name} is not one binary machine, so it has no header for --info_type=fast"
    );
    let (header, mut report) = (Header::of(&source.input)?, Report::default());
    report.line("fst type", &header.fst_type);
    report.line("arc type", &header.arc_type);
    report.line("version", header.version);
    report.answer("input symbol table", Some(header.symbols[0].is_some()));
    report.answer("output symbol table", Some(header.symbols[1].is_some()));
    report.answer("aligned", Some(header.aligned));
    report.line("initial state", header.start);
    report.line("# of states", header.num_states);
    report.line("# of arcs", header.num_arcs);
    for (name, bit) in [("expanded", EXPANDED), ("mutable", MUTABLE), ("error", ERROR)] {
        report.answer(name, Some(header.properties & bit != 0));
    }
    for (name, property) in PROPERTIES {
        report.answer(name, Properties(header.properties).get(property));
    }
    report.print(cx)
}

/// What a file says beyond its machine.
struct File {
    name: String,
    fst_type: String,
    claims: Properties,
}

fn describe<W: Weight>(fst: &Fst<W>, file: &File, args: &Args, cx: &Context) -> Result<()> {
    let mut report = Report::default();
    report.line("fst type", &file.fst_type);
    report.line("arc type", fst.arc_type().name());
    report.line("input symbol table", fst.input_symbols().map_or("none", |table| table.name()));
    report.line("output symbol table", fst.output_symbols().map_or("none", |table| table.name()));
    if args.info_type == "short" {
        return report.print(cx);
    }
    let survey = ops::survey(fst);
    counts(fst, &survey, &args.arc_filter, &mut report);

    let shown = if args.test_properties { survey.properties } else { file.claims };
    let looks_ahead = |side: &str| [side, "arc_lookahead"].contains(&file.fst_type.as_str());
    report.answer("input matcher", shown.get(Property::InputSorted));
    report.answer("output matcher", shown.get(Property::OutputSorted));
    report.answer("input lookahead", Some(looks_ahead("ilabel_lookahead")));
    report.answer("output lookahead", Some(looks_ahead("olabel_lookahead")));
    report.answer("expanded", Some(true));
    report.answer("mutable", Some(file.fst_type == "vector"));
    report.answer("error", Some(file.claims.0 & ERROR != 0));
    for (name, property) in PROPERTIES {
        report.answer(name, shown.get(property));
    }

    if cx.original().is_none() {
        let may_test = args.test_properties && survey.properties.0 & ERROR == 0;
        let test = || is_functional(fst, survey.properties, args.test_functional, cx);
        report.answer("functional", may_test.then(test).flatten());
        let labels = input_labels(fst);
        report.line("# of input labels", labels.len());
        report.line("input labels", label_list(fst, &labels));
    }
    report.print(cx)?;
    match args.fst_verify.then(|| fault(fst, file.claims, survey.properties)).flatten() {
        Some(fault) => bail!("{} is not well formed: {fault}", file.name),
        None => Ok(()),
    }
}

fn counts<W: Weight>(fst: &Fst<W>, survey: &Survey, arc_filter: &str, report: &mut Report) {
    report.line("# of states", fst.num_states());
    report.line("# of arcs", fst.num_arcs());
    report.line("initial state", fst.start().map_or(-1, i64::from));
    report.line("# of final states", survey.final_states);
    report.line("# of input/output epsilons", survey.epsilons);
    report.line("# of input epsilons", survey.input_epsilons);
    report.line("# of output epsilons", survey.output_epsilons);
    for (side, mean) in
        [("input", survey.input_multiplicity), ("output", survey.output_multiplicity)]
    {
        let mut text = Vec::new();
        format::push_general(&mut text, mean, 6);
        report.line(&format!("{side} label multiplicity"), text.escape_ascii());
    }
    let (kind, links) = match arc_filter {
        "epsilon" => ("epsilon ", ops::connectivity(fst, Arc::is_epsilon)),
        "iepsilon" => ("input-epsilon ", ops::connectivity(fst, |arc| arc.ilabel == EPSILON)),
        "oepsilon" => ("output-epsilon ", ops::connectivity(fst, |arc| arc.olabel == EPSILON)),
        _ => ("", survey.connectivity.clone()),
    };
    report.line(&format!("# of {kind}accessible states"), links.accessible);
    report.line(&format!("# of {kind}coaccessible states"), links.coaccessible);
    report.line(&format!("# of {kind}connected states"), links.connected);
    report.line(&format!("# of {kind}connected components"), links.components);
    report.line(&format!("# of {kind}strongly conn components"), links.strong_components);
}

/// What fstinfo would refuse the file for.
fn fault<W: Weight>(fst: &Fst<W>, claims: Properties, truth: Properties) -> Option<String> {
    if claims.0 & ERROR != 0 {
        return Some("it is marked as the result of an error".into());
    }
    if let Err(flaw) = ops::verify(fst) {
        return Some(flaw.to_string());
    }
    let is_false = |property| claims.get(property).is_some_and(|c| Some(c) != truth.get(property));
    let (name, _) = PROPERTIES.into_iter().find(|&(_, property)| is_false(property))?;
    Some(format!("its property `{name}` is false, which misleads OpenFst; rwconvert mends it"))
}

/// `None` if the test would take too much.
fn is_functional<W: Weight>(
    fst: &Fst<W>,
    known: Properties,
    at_any_cost: bool,
    cx: &Context,
) -> Option<bool> {
    /// Steps for each arc. A lexicon needs one or two, and each takes about a tenth of the time
    /// that fstinfo spends on an arc.
    const STEPS_PER_ARC: usize = 3;
    /// Steps that take some 10 ms, and some 100 ms.
    const STEPS: (usize, usize) = (1 << 18, 1 << 22);
    /// The most arcs for which the full test is tried unasked.
    const SMALL: usize = 100_000;
    let has = |property| known.get(property) == Some(true);
    if has(Property::Acceptor)
        || (has(Property::InputDeterministic) && !has(Property::InputEpsilons))
    {
        return Some(true);
    }
    let steps = (STEPS_PER_ARC * fst.num_arcs()).clamp(STEPS.0, STEPS.1);
    ops::is_functional_within(fst, steps).or_else(|| {
        let budget = match fst.num_arcs() {
            _ if at_any_cost => cx.budget(),
            ..=SMALL => cx.budget().at_most(1_000_000 + 4 * fst.num_states()),
            _ => return None,
        };
        ops::is_functional(fst, &budget).ok().map(|verdict| verdict.is_ok())
    })
}

/// The labels read, ascending.
fn input_labels<W: Weight>(fst: &Fst<W>) -> Vec<Label> {
    // Labels are mostly small, and marking those is quicker than hashing them.
    let mut is_read = vec![false; fst.num_arcs()];
    let mut large = FxHashSet::default();
    for arc in fst.all_arcs() {
        match is_read.get_mut(arc.ilabel as usize) {
            Some(is_read) => *is_read = true,
            None => _ = large.insert(arc.ilabel),
        }
    }
    let small = (0..).zip(is_read).filter(|&(_, is_read)| is_read).map(|(label, _)| label);
    let mut labels: Vec<Label> = small.chain(large).filter(|&label| label != EPSILON).collect();
    labels.sort_unstable();
    labels
}

/// Symbols if there is a table, and otherwise ranges of numbers, with their characters if they have.
fn label_list<W: Weight>(fst: &Fst<W>, labels: &[Label]) -> String {
    const SHOWN: usize = 200;
    let abridged = |mut items: Vec<String>| {
        if items.len() > SHOWN {
            items.truncate(SHOWN);
            items.push("...".into());
        }
        if items.is_empty() { "none".into() } else { items.join(" ") }
    };
    let ranges = |name: &dyn Fn(Label) -> String| {
        let runs = labels.chunk_by(|a, b| a + 1 == *b).flat_map(|run| match *run {
            [first, _, .., last] => vec![format!("{}-{}", name(first), name(last))],
            _ => run.iter().map(|&label| name(label)).collect(),
        });
        abridged(runs.collect())
    };
    let number = |label: Label| (label as i32).to_string();
    let name = |table: &SymbolTable, label| {
        table.symbol(label).map_or_else(|| number(label), String::from)
    };
    match fst.input_symbols() {
        Some(table) => abridged(labels.iter().map(|&label| name(table, label)).collect()),
        None if !labels.is_empty() && format::looks_like_text(fst) => {
            let table = format::character_table(fst, TokenType::Byte);
            format!("{} (as bytes: {})", ranges(&number), ranges(&|label| name(&table, label)))
        }
        None => ranges(&number),
    }
}
