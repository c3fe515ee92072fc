//! `rwcompile`'s front ends for what is not a grammar: AT&T text, string maps and word lists.

use std::path::PathBuf;
use std::sync::Arc as Shared;

use anyhow::{Result, anyhow};

use super::target::{Target, first_given};
use crate::cli::frame::{Context, usage};
use crate::format::{
    self, AttOptions, Dialect, Input, RowFormat, Source, StringMapOptions, Tokenizer,
};
use crate::fst::{AnyFst, Fst, Log64, SymbolTable, Weight, with_fst};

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
}

type Tables = [Option<Shared<SymbolTable>>; 2];

impl AttFlags {
    /// The files of symbols that were named.
    pub(super) fn table_files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.isymbols, &self.osymbols, &self.ssymbols].into_iter().flatten()
    }

    /// A flag that was given, and that only AT&T text can heed.
    pub(super) fn given(&self) -> Option<&'static str> {
        let flags = [
            (self.acceptor, "--acceptor"),
            (self.ssymbols.is_some(), "--ssymbols"),
            (self.keep_state_numbering, "--keep_state_numbering"),
            (self.allow_negative_labels, "--allow_negative_labels"),
        ];
        first_given(&flags)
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
    if target.input_token_type.or(target.output_token_type).is_some() {
        return Err(usage(
            "AT&T text has one --token_type for both sides; --isymbols or --osymbols names one side's labels",
        ));
    }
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
        dialect: options.att.dialect.or(cx.original().map(|_| Dialect::Openfst)),
        needs_tables: cx.original().is_some(),
        token_type: target.token_type,
        expands: target.symbols.is_some(),
        ..options.att
    };
    let fst = if source.input.is_empty() {
        // Scripts give `fstcompile` nothing on purpose.
        if cx.original().is_none() {
            warn_of_nothing(source.input.name(), cx);
        }
        format::parse(Input::new("", "\n"), &options)?
    } else if source.is_lone_machine() {
        let name = source.input.name().to_owned();
        let has_labels = options.att.isymbols.is_some() || options.att.osymbols.is_some();
        let labels =
            [(has_labels, "a symbol table"), (target.token_type.is_some(), "--token_type")];
        if let Some(flag) = flags.given().or(first_given(&labels)) {
            cx.warn(format!("{name} is compiled already, so {flag} has no effect on its labels"));
        }
        cx.load(source, &options)?.fst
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
    let labels = Tokenizer::new(table.as_ref(), target.input_token_type.or(target.token_type))
        .labels(string);
    let labels = labels.map_err(|error| match table {
        Some(_) => anyhow!("--string: {error}"),
        None => anyhow!("--string: {error}; symbols need a table, given with --symbols"),
    })?;
    let kept = table.filter(|_| flags.isymbols.is_none() || flags.keep_isymbols);
    let fst = Fst::<Log64>::string(&labels).with_symbols(kept.clone(), kept);
    Ok(AnyFst::from(fst).with_arc_type(target.arc_type))
}

/// A string map, a word list or a pronunciation dictionary.
pub(super) fn rows(
    input: Input,
    format: RowFormat,
    flags: &AttFlags,
    target: &Target,
    cx: &Context,
) -> Result<AnyFst> {
    let ([isymbols, osymbols], name) = (flags.tables(target, cx)?, input.name().to_owned());
    let Target { arc_type, token_type, input_token_type, output_token_type, .. } = *target;
    let options = StringMapOptions {
        format,
        arc_type,
        isymbols,
        osymbols,
        token_type,
        input_token_type,
        output_token_type,
        encoding: cx.flags.encoding,
    };
    let loaded = format::parse_string_map(input, &options)?;
    loaded.warnings.iter().for_each(|warning| cx.warn_of(warning));
    if with_fst!(&loaded.fst, fst => fst.num_arcs() == 0 && !fst.is_final(0)) {
        warn_of_nothing(&name, cx);
    }
    Ok(with_fst!(loaded.fst, fst => flags.drop_tables(fst)))
}
