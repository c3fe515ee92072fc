//! Reading several machines that are to meet.

use std::path::PathBuf;
use std::sync::Arc as Shared;

use anyhow::{Result, bail};

use super::Context;
use crate::format::{self, Loaded, Source, is_binary};
use crate::fst::{AnyFst, Fst, Spelling, SymbolTable, Weight, with_fst};
use crate::support::by_name::read_generated_labels;

/// A machine, with its name for messages.
pub(crate) struct Operand {
    pub(crate) name: String,
    pub(crate) loaded: Loaded,
}

/// The machines after the first, with their names for messages. All have the first one's arc type.
pub(crate) struct Operands {
    pub(crate) first_name: String,
    rest: Vec<(String, AnyFst)>,
}

impl Operands {
    /// Reads one machine or more. Text has no arc type, so it takes that of the binary files.
    pub(crate) fn read(paths: &[PathBuf], cx: &Context) -> Result<(AnyFst, Operands)> {
        Operands::load(paths.iter().map(|path| cx.open(path)).collect::<Result<_>>()?, cx)
    }

    /// Like [`read`](Self::read), for machines of which each reads what the one before it writes.
    /// The labels that Thrax has generated for different archives then match by name.
    pub(crate) fn read_cascade(paths: &[PathBuf], cx: &Context) -> Result<(AnyFst, Operands)> {
        let sources = paths.iter().map(|path| cx.open(path)).collect::<Result<Vec<_>>>()?;
        let generated = sources.iter().map(Source::generated_labels);
        let generated = generated.collect::<format::Result<Vec<_>>>()?;
        let (first, mut operands) = Operands::load(sources, cx)?;
        for ((_, fst), pair) in operands.rest.iter_mut().zip(generated.windows(2)) {
            if let ([Some(written), Some(own)], true) = (pair, cx.flags.fst_compat_symbols) {
                with_fst!(fst, fst => {
                    *fst = read_generated_labels(std::mem::replace(fst, Fst::empty()), own, written);
                });
            }
        }
        Ok((first, operands))
    }

    fn load(sources: Vec<Source>, cx: &Context) -> Result<(AnyFst, Operands)> {
        let mut sources: Vec<_> = sources.into_iter().enumerate().collect();
        sources.sort_by_key(|(_, source)| !is_binary(&source.input));
        let mut options = cx.read_options();
        let mut machines: Vec<(usize, Operand)> = Vec::new();
        for (place, source) in sources {
            let key = source.key.as_ref().map(|key| format!(":{key}")).unwrap_or_default();
            let operand =
                Operand::load(format!("{}{key}", source.input.name()), source, &options, cx)?;
            let (wanted, found) = (options.att.arc_type, operand.loaded.fst.arc_type());
            if let Some((_, other)) = machines.first().filter(|_| found != wanted) {
                let (wanted, found) = (wanted.name(), found.name());
                bail!(
                    "{} has {wanted} arcs but {} has {found} arcs\n\
                     hint: change one with `rwconvert --arc_type={wanted}`",
                    other.name,
                    operand.name
                );
            }
            options.att.arc_type = found;
            machines.push((place, operand));
        }
        machines.sort_by_key(|&(place, _)| place);
        let mut machines = Vec::from_iter(machines.into_iter().map(|(_, operand)| operand));
        harmonize(&mut machines, cx)?;
        let mut machines = machines.into_iter().map(|operand| (operand.name, operand.loaded.fst));
        let (first_name, first) = machines.next().expect("there is a path");
        Ok((first, Operands { first_name, rest: machines.collect() }))
    }

    /// The machines, for `W` the weight of the first.
    pub(crate) fn typed<W: Weight>(self) -> impl Iterator<Item = (String, Fst<W>)> {
        self.rest.into_iter().map(|(name, fst)| (name, fst.convert()))
    }
}

impl Operand {
    pub(crate) fn load(
        name: String,
        source: Source,
        options: &format::ReadOptions,
        cx: &Context,
    ) -> Result<Self> {
        Ok(Operand { name, loaded: cx.load(source, options)? })
    }

    fn tables(&self) -> [Option<&Shared<SymbolTable>>; 2] {
        with_fst!(&self.loaded.fst, fst => [fst.input_symbols(), fst.output_symbols()])
    }
}

/// Sees that labels mean the same from each of `machines` to the next, or warns.
pub(crate) fn harmonize(machines: &mut [Operand], cx: &Context) -> Result<()> {
    format::share_alphabets(machines.iter_mut().map(|it| &mut it.loaded), &cx.read_options())?;
    for pair in machines.windows(2).filter(|_| cx.flags.fst_compat_symbols) {
        let (named, table, plain) = match (pair[0].tables()[1], pair[1].tables()[0]) {
            (Some(table), None) => (&pair[0], table, &pair[1]),
            (None, Some(table)) => (&pair[1], table, &pair[0]),
            _ => continue,
        };
        // A table that numbers its symbols from 1 cannot be one of bytes, unless it says so.
        let is_numbered = Spelling::new(Some(table), None).is_named()
            && table.symbol(1).is_some_and(|name| name != "\u{1}");
        let is_text = || with_fst!(&plain.loaded.fst, fst => format::looks_like_text(fst));
        if is_numbered && is_text() {
            cx.warn(format!(
                "{} has a symbol table and {} has bytes of text, so labels are matched by number\n\
                 hint: compile both with the same --symbols, or both with --token_type=byte",
                named.name, plain.name
            ));
        }
    }
    Ok(())
}
