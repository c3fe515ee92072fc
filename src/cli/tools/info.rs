//! `rwinfo`: what a machine is like.

use std::fmt::{Display, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use rustc_hash::FxHashSet;

use crate::cli::frame::Context;
use crate::format::{self, Loaded, ReadOptions};
use crate::fst::properties::{ERROR, Properties, Property};
use crate::fst::{Arc, EPSILON, Fst, Label, Log64, SymbolTable, TokenType, Weight};
use crate::ops::survey::{self, Connectivity};
use crate::ops::{self, Side};
use crate::support::filter_map;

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
    /// `short` gives only the types and the tables
    #[arg(long, value_name = "TYPE", default_value = "auto", value_parser = ["auto", "long", "short"])]
    info_type: String,
    /// Work out the properties; false shows those in the file, with `?` for unknown
    #[arg(long, default_value_t = true)]
    test_properties: bool,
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

/// Lines of a name and a value, laid out as by fstinfo and farinfo.
#[derive(Default)]
pub(super) struct Report(pub(super) String);

impl Report {
    pub(super) fn line(&mut self, name: &str, value: impl Display) {
        _ = writeln!(self.0, "{name:50}{value}");
    }

    fn answer(&mut self, name: &str, answer: Option<bool>) {
        self.line(name, answer.map_or('?', |yes| if yes { 'y' } else { 'n' }));
    }

    pub(super) fn print(&self, cx: &Context) -> Result<()> {
        Ok(cx.create(Path::new("-"))?.write(self.0.as_bytes())?)
    }
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let source = cx.open(&args.input)?;
    let file = source.input.name().to_owned();
    let loaded = cx.load(source, &ReadOptions { tolerant: true, ..cx.read_options() })?;
    let Loaded { fst, fst_type, claims, .. } = loaded;
    let (arc_type, fst) = (fst.arc_type(), &fst.convert::<Log64>());
    let mut report = Report::default();
    report.line("fst type", &fst_type);
    report.line("arc type", arc_type.name());
    report.line("input symbol table", fst.input_symbols().map_or("none", |table| table.name()));
    report.line("output symbol table", fst.output_symbols().map_or("none", |table| table.name()));
    if args.info_type == "short" {
        return report.print(cx);
    }
    counts(fst, &args.arc_filter, &mut report);

    let truth = survey::properties(fst);
    let shown = if args.test_properties { truth } else { claims };
    let looks_ahead = |side: &str| [side, "arc_lookahead"].contains(&fst_type.as_str());
    report.answer("input matcher", shown.get(Property::InputSorted));
    report.answer("output matcher", shown.get(Property::OutputSorted));
    report.answer("input lookahead", Some(looks_ahead("ilabel_lookahead")));
    report.answer("output lookahead", Some(looks_ahead("olabel_lookahead")));
    report.answer("expanded", Some(true));
    report.answer("mutable", Some(fst_type == "vector"));
    report.answer("error", Some(claims.0 & ERROR != 0));
    for (name, property) in PROPERTIES {
        report.answer(name, shown.get(property));
    }

    let fault = fault(fst, claims, truth);
    let may_test = args.test_properties && has_only_costs(fst);
    report.answer("functional", may_test.then(|| is_functional(fst, cx)).flatten());
    let labels = input_labels(fst);
    report.line("# of input labels", labels.len());
    report.line("input labels", label_list(fst, &labels));
    report.print(cx)?;
    match fault.filter(|_| args.fst_verify) {
        Some(fault) => bail!("{file} is not well formed: {fault}"),
        None => Ok(()),
    }
}

type Filter = fn(&Arc<Log64>) -> bool;

fn counts(fst: &Fst<Log64>, arc_filter: &str, report: &mut Report) {
    let filters: [(&str, Filter); 3] = [
        ("input/output epsilon", Arc::is_epsilon),
        ("input epsilon", |arc| arc.ilabel == EPSILON),
        ("output epsilon", |arc| arc.olabel == EPSILON),
    ];
    report.line("# of states", fst.num_states());
    report.line("# of arcs", fst.num_arcs());
    report.line("initial state", fst.start().map_or(-1, i64::from));
    report.line("# of final states", fst.states().filter(|&state| fst.is_final(state)).count());
    for (name, filter) in filters {
        report.line(
            &format!("# of {name}s"),
            fst.all_arcs().iter().filter(|arc| filter(arc)).count(),
        );
    }
    for (name, side) in [("input", Side::Input), ("output", Side::Output)] {
        let mut mean = Vec::new();
        let sharing = survey::label_sharing(fst, side) as f64;
        format::push_general(&mut mean, sharing / fst.num_arcs().max(1) as f64, 6);
        report.line(&format!("{name} label multiplicity"), mean.escape_ascii());
    }
    let (kind, links) = match arc_filter {
        "epsilon" => ("epsilon ", Connectivity::new(&only(fst, filters[0].1))),
        "iepsilon" => ("input-epsilon ", Connectivity::new(&only(fst, filters[1].1))),
        "oepsilon" => ("output-epsilon ", Connectivity::new(&only(fst, filters[2].1))),
        _ => ("", Connectivity::new(fst)),
    };
    report.line(&format!("# of {kind}accessible states"), links.accessible);
    report.line(&format!("# of {kind}coaccessible states"), links.coaccessible);
    report.line(&format!("# of {kind}connected states"), links.connected);
    report.line(&format!("# of {kind}connected components"), links.components);
    report.line(&format!("# of {kind}strongly conn components"), links.strong_components);
}

fn only(fst: &Fst<Log64>, keep: Filter) -> Fst<Log64> {
    filter_map(fst, |_, arc| keep(arc).then_some(*arc), |_, weight| weight)
}

fn has_only_costs(fst: &Fst<Log64>) -> bool {
    let finals = fst.states().map(|state| fst.final_weight(state));
    finals.chain(fst.all_arcs().iter().map(|arc| arc.weight)).all(|w| w.cost() > f64::NEG_INFINITY)
}

/// What fstinfo would refuse the file for.
fn fault(fst: &Fst<Log64>, claims: Properties, truth: Properties) -> Option<String> {
    let is_false = |property| claims.get(property).is_some_and(|c| Some(c) != truth.get(property));
    let unnamed = |side: Side| {
        let has_name = |label| side.symbols(fst).is_none_or(|table| table.symbol(label).is_some());
        let mut labels = fst.all_arcs().iter().map(|arc| side.label(arc));
        labels.find(|&label| (label as i32) < 0 || !has_name(label)).map(|label| label as i32)
    };
    if claims.0 & ERROR != 0 {
        Some("it is marked as the result of an error".into())
    } else if fst.start().is_none() && fst.num_states() > 0 {
        Some("it has states but no start state".into())
    } else if !has_only_costs(fst) {
        Some("a weight is NaN or minus infinity".into())
    } else if let Some(label) = unnamed(Side::Input).or_else(|| unnamed(Side::Output)) {
        Some(format!(
            "the label {label} is {}",
            if label < 0 { "negative" } else { "not in its table" }
        ))
    } else {
        let (name, _) = PROPERTIES.into_iter().find(|&(_, property)| is_false(property))?;
        Some(format!("its property `{name}` is false, which misleads OpenFst; rwconvert mends it"))
    }
}

/// `None` if the test would take too much.
fn is_functional(fst: &Fst<Log64>, cx: &Context) -> Option<bool> {
    // A report should come promptly, so the test may take only a few times the machine's own size.
    let modest = cx.budget().at_most(1_000_000 + 4 * fst.num_states());
    ops::is_functional(fst, &modest).ok().map(|verdict| verdict.is_ok())
}

fn input_labels(fst: &Fst<Log64>) -> Vec<Label> {
    let labels: FxHashSet<_> = fst.all_arcs().iter().map(|arc| arc.ilabel).collect();
    let mut labels: Vec<_> = labels.into_iter().filter(|&label| label != EPSILON).collect();
    labels.sort_unstable();
    labels
}

/// Symbols if there is a table, and otherwise ranges of numbers, with their characters if they have.
fn label_list(fst: &Fst<Log64>, labels: &[Label]) -> String {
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
