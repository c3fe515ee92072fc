//! `rwcompile`'s front ends for what is not a grammar: AT&T text, string maps and word lists.

use std::path::PathBuf;
use std::sync::Arc as Shared;

use anyhow::{Result, anyhow};

use super::Target;
use crate::cli::frame::{Context, choices};
use crate::format::{self, AttOptions, Dialect, Input, Row, Source, Text};
use crate::fst::{AnyFst, Fst, Log64, Spelling, SymbolTable, Unreadable, Weight, with_fst};

// fstcompile's flags.
#[derive(clap::Args)]
#[command(next_help_heading = "Flags for AT&T text")]
pub(super) struct AttFlags {
    /// Each arc has one label
    #[arg(long)]
    acceptor: bool,
    /// Table in which input labels are looked up
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// Table in which output labels are looked up
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// Table in which states are looked up
    #[arg(long, value_name = "FILE")]
    ssymbols: Option<PathBuf>,
    /// Store the table of --isymbols in the machine
    #[arg(long)]
    keep_isymbols: bool,
    /// Store the table of --osymbols in the machine
    #[arg(long)]
    keep_osymbols: bool,
    /// Keep the numbers of states, instead of numbering them in order of first mention
    #[arg(long)]
    keep_state_numbering: bool,
    /// Allow labels below zero
    #[arg(long)]
    allow_negative_labels: bool,
    /// Whose text it is [default: by its content]
    #[arg(long, value_parser = choices::dialect())]
    dialect: Option<Dialect>,
}

type Tables = [Option<Shared<SymbolTable>>; 2];

impl AttFlags {
    /// The files of symbols that were named.
    pub(super) fn table_files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.isymbols, &self.osymbols, &self.ssymbols].into_iter().flatten()
    }

    /// The input and output tables.
    fn tables(&self, target: &Target, cx: &Context) -> Result<Tables> {
        let isymbols = cx.read_symbols(self.isymbols.as_deref())?;
        let same = self.osymbols == self.isymbols;
        let osymbols =
            if same { isymbols.clone() } else { cx.read_symbols(self.osymbols.as_deref())? };
        Ok([isymbols, osymbols].map(|table| table.or_else(|| target.symbols.clone())))
    }

    /// As in OpenFst, the tables of `--isymbols` and `--osymbols` are stored only on request.
    fn drop_tables<W: Weight>(&self, fst: Fst<W>) -> AnyFst {
        let isymbols =
            fst.input_symbols().filter(|_| self.isymbols.is_none() || self.keep_isymbols);
        let osymbols =
            fst.output_symbols().filter(|_| self.osymbols.is_none() || self.keep_osymbols);
        let (isymbols, osymbols) = (isymbols.cloned(), osymbols.cloned());
        fst.with_symbols(isymbols, osymbols).into()
    }
}

/// AT&T text, or a binary machine, which passes as it is.
pub(super) fn att(
    source: Source,
    flags: &AttFlags,
    target: &Target,
    cx: &Context,
) -> Result<AnyFst> {
    let mut options = cx.read_options();
    let [isymbols, osymbols] = flags.tables(target, cx)?;
    options.att = AttOptions {
        arc_type: target.arc_type,
        acceptor: flags.acceptor,
        isymbols,
        osymbols,
        ssymbols: cx.read_symbols(flags.ssymbols.as_deref())?,
        keep_state_numbering: flags.keep_state_numbering,
        allow_negative_labels: flags.allow_negative_labels,
        dialect: flags.dialect,
        token_type: target.token_type,
        expands: target.symbols.is_some(),
        ..options.att
    };
    let fst = if source.input.is_empty() {
        warn_of_nothing(source.input.name(), cx);
        format::parse(Input::new("", "\n"), &options)?
    } else {
        cx.load(source, &options)?.fst
    };
    Ok(with_fst!(fst, fst => flags.drop_tables(fst)))
}

fn warn_of_nothing(file: &str, cx: &Context) {
    let cause = "the command before it may have failed";
    cx.warn(format!("{file} is empty, so the machine accepts nothing; {cause}"));
}

/// The acceptor of `--string`.
pub(super) fn string(
    string: &str,
    flags: &AttFlags,
    target: &Target,
    cx: &Context,
) -> Result<AnyFst> {
    let [table, _] = flags.tables(target, cx)?;
    let mut labels = Vec::new();
    Spelling::new(table.as_ref(), target.token_type).split(string, &mut labels).map_err(
        |Unreadable(span)| anyhow!("--string: {}", no_label(&string[span], table.as_deref())),
    )?;
    let kept = table.filter(|_| flags.isymbols.is_none() || flags.keep_isymbols);
    let fst = Fst::<Log64>::string(&labels).with_symbols(kept.clone(), kept);
    Ok(AnyFst::from(fst).with_arc_type(target.arc_type))
}

/// A `.tsv` string map.
pub(super) fn table(
    text: &Text,
    flags: &AttFlags,
    target: &Target,
    cx: &Context,
) -> Result<AnyFst> {
    rows(text, &format::table_rows(text)?, flags, target, cx)
}

/// A `.list` word list.
pub(super) fn list(text: &Text, flags: &AttFlags, target: &Target, cx: &Context) -> Result<AnyFst> {
    rows(text, &format::list_rows(text)?, flags, target, cx)
}

fn rows(
    text: &Text,
    rows: &[Row],
    flags: &AttFlags,
    target: &Target,
    cx: &Context,
) -> Result<AnyFst> {
    if rows.is_empty() {
        warn_of_nothing(text.name(), cx);
    }
    let tables = flags.tables(target, cx)?;
    let spellings = [0, 1].map(|side| Spelling::new(tables[side].as_ref(), target.token_type));
    let mut map = format::StringMap::new();
    let mut labels = [Vec::new(), Vec::new()];
    for row in rows {
        for (side, string) in [&row.input, &row.output].into_iter().enumerate() {
            labels[side].clear();
            spellings[side].split(string, &mut labels[side]).map_err(|Unreadable(span)| {
                text.error_at(row.cells[side], no_label(&string[span], tables[side].as_deref()))
            })?;
        }
        map.add(&labels[0], &labels[1], Log64(row.cost));
    }
    let [isymbols, osymbols] = tables;
    let fst =
        AnyFst::from(map.build().with_symbols(isymbols, osymbols)).with_arc_type(target.arc_type);
    Ok(with_fst!(fst, fst => flags.drop_tables(fst)))
}

fn no_label(text: &str, table: Option<&SymbolTable>) -> String {
    match table {
        Some(table) => format!("the symbol `{text}` is not in the table {}", table.name()),
        None => format!("`{text}` is not a label; symbols need a table, given with --symbols"),
    }
}
