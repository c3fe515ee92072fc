//! `rwfar info` and `rwfar list`: what an archive holds.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use anyhow::Result;

use super::reading::{Archives, KeyRange, entries};
use crate::cli::frame::Context;
use crate::cli::tools::report::{Report, save};
use crate::format::ReadOptions;
use crate::fst::{ArcType, with_fst};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    archives: Archives,
    /// A line for each machine, instead of the totals
    #[arg(long)]
    list_fsts: bool,
    #[command(flatten)]
    range: KeyRange,
}

pub(super) fn list(archives: &Archives, cx: &Context) -> Result<()> {
    let mut text = Vec::new();
    for entry in entries(&archives.open(cx)?) {
        text.extend(&*entry.key_bytes());
        text.push(b'\n');
    }
    save(&text, Path::new("-"), cx)
}

pub(super) fn run(args: &Args, cx: &Context) -> Result<()> {
    let archives = args.archives.open(cx)?;
    let (mut rows, mut arc_type) = (Vec::new(), None);
    for entry in args.range.entries(&archives) {
        let loaded = entry.load(&ReadOptions { tolerant: true, ..cx.read_options() })?;
        arc_type.get_or_insert(loaded.fst.arc_type());
        let counts = with_fst!(&loaded.fst, fst => {
            [fst.num_states(), fst.num_arcs(), fst.states().filter(|&s| fst.is_final(s)).count()]
        });
        rows.push((
            String::from_utf8_lossy(&entry.key_bytes()).into_owned(),
            loaded.fst_type,
            counts,
        ));
    }
    let mut report = Report::default();
    if args.list_fsts {
        let keys = rows.iter().map(|row| row.0.len() + 2).fold(10, usize::max);
        let types = rows.iter().map(|row| row.1.len() + 2).fold(10, usize::max);
        let heading = ["# of states", "# of arcs", "# of final states"].map(String::from);
        let rows =
            rows.iter().map(|(key, fst_type, n)| (&**key, &**fst_type, n.map(|n| n.to_string())));
        for (key, fst_type, [states, arcs, finals]) in
            [("key", "type", heading)].into_iter().chain(rows)
        {
            let (key_gap, type_gap) =
                (" ".repeat(keys - key.len()), " ".repeat(types - fst_type.len()));
            _ = writeln!(
                report.0,
                "{key}{key_gap}{fst_type}{type_gap}{states:>14}{arcs:>12}{finals:>20}"
            );
        }
    } else {
        let types: BTreeSet<_> = rows.iter().map(|row| row.1.as_str()).collect();
        report.line("far type", archives[0].type_name());
        // An empty archive has no arc type, which OpenFst reports in this way.
        let unknown = if cx.original().is_some() { "error" } else { ArcType::default().name() };
        report.line("arc type", arc_type.map_or(unknown, ArcType::name));
        report.line("fst type", Vec::from_iter(types).join(","));
        report.line("# of FSTs", rows.len());
        for (i, name) in ["states", "arcs", "final states"].into_iter().enumerate() {
            report.line(
                &format!("total # of {name}"),
                rows.iter().map(|row| row.2[i]).sum::<usize>(),
            );
        }
    }
    report.print(cx)
}
