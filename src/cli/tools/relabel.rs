//! `rwrelabel`: labels with other numbers.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::format;
use crate::fst::{Fst, Weight, with_fst};
use crate::ops::{self, Side};

/// Gives labels other numbers, by pairs or by their names in another table, as fstrelabel does
#[derive(clap::Parser)]
#[command(after_help = "Examples:\n  rwrelabel --relabel_ipairs=pairs.txt G.fst Gr.fst\n  \
                  rwrelabel --relabel_osymbols=words.txt --unknown_osymbol='<unk>' L.fst L2.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// An old input label and its new number on each line
    #[arg(long, value_name = "FILE")]
    relabel_ipairs: Option<PathBuf>,
    /// The table whose numbers the input symbols get
    #[arg(long, value_name = "FILE")]
    relabel_isymbols: Option<PathBuf>,
    /// The table that names the old input labels [default: the machine's]
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// What stands for an input symbol that the new table lacks [default: it is an error]
    #[arg(long, value_name = "SYMBOL")]
    unknown_isymbol: Option<String>,
    /// An old output label and its new number on each line
    #[arg(long, value_name = "FILE")]
    relabel_opairs: Option<PathBuf>,
    /// The table whose numbers the output symbols get
    #[arg(long, value_name = "FILE")]
    relabel_osymbols: Option<PathBuf>,
    /// The table that names the old output labels [default: the machine's]
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// What stands for an output symbol that the new table lacks [default: it is an error]
    #[arg(long, value_name = "SYMBOL")]
    unknown_osymbol: Option<String>,
    #[arg(long, hide = true)]
    allow_negative_labels: bool,
    #[command(flatten)]
    output_flags: OutputFlags,
}

/// The flags for one side.
struct Plan<'a> {
    side: Side,
    pairs: Option<&'a Path>,
    new: Option<&'a Path>,
    old: Option<&'a Path>,
    unknown: Option<&'a str>,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let plans = [
        Plan {
            side: Side::Input,
            pairs: args.relabel_ipairs.as_deref(),
            new: args.relabel_isymbols.as_deref(),
            old: args.isymbols.as_deref(),
            unknown: args.unknown_isymbol.as_deref(),
        },
        Plan {
            side: Side::Output,
            pairs: args.relabel_opairs.as_deref(),
            new: args.relabel_osymbols.as_deref(),
            old: args.osymbols.as_deref(),
            unknown: args.unknown_osymbol.as_deref(),
        },
    ];
    let by_name = plans.iter().any(|plan| plan.new.is_some());
    if by_name && plans.iter().any(|plan| plan.pairs.is_some()) {
        cx.warn("as in OpenFst, pairs are not used together with new tables");
    }
    with_fst!(cx.read(&args.files.input)?, mut fst => {
        for plan in &plans {
            fst = if by_name { plan.by_name(fst, cx)? } else { plan.by_pairs(fst, cx)? };
        }
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}

impl Plan<'_> {
    fn by_pairs<W: Weight>(&self, fst: Fst<W>, cx: &Context) -> Result<Fst<W>> {
        let Some(path) = self.pairs else { return Ok(fst) };
        Ok(ops::relabel(
            fst,
            self.side,
            &format::parse_label_pairs(cx.open(path)?.input, cx.flags.encoding)?,
        ))
    }

    fn by_name<W: Weight>(&self, fst: Fst<W>, cx: &Context) -> Result<Fst<W>> {
        let Some(new) = cx.read_symbols(self.new)? else { return Ok(fst) };
        let letter = if self.side == Side::Input { 'i' } else { 'o' };
        let own = self.side.symbols(&fst).cloned();
        let Some(old) = cx.read_symbols(self.old)?.or(own.clone()) else {
            cx.warn(format!("the old labels have no names, so they stay; give --{letter}symbols"));
            return Ok(fst);
        };
        let unknown = self.unknown.filter(|symbol| !symbol.is_empty()).map(|symbol| {
            new.label(symbol).with_context(|| format!("`{symbol}` is not in {}", new.name()))
        });
        let fst = ops::relabel_by_name(fst, self.side, &old, &new, unknown.transpose()?).map_err(
            |error| anyhow::anyhow!("{error}\nhint: name a stand-in with --unknown_{letter}symbol"),
        )?;
        // A machine without a table gets none.
        let (new, other) = (own.and(Some(new)), self.side.opposite().symbols(&fst).cloned());
        Ok(match self.side {
            Side::Input => fst.with_symbols(new, other),
            Side::Output => fst.with_symbols(other, new),
        })
    }
}
