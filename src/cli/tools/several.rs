//! What the tools that join several machines have in common.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::frame::operands::Operands;
use crate::cli::frame::{Context, OutputFlags, choices, usage};
use crate::fst::{AnyFst, Fst, MutableFst, Weight};
use crate::ops::{ComposeFilter, ComposeOptions};

// The files of a tool that joins machines one by one.
#[derive(clap::Args)]
pub(super) struct Joined {
    /// Two machines and where to write; with -o, any number of machines. `-` is a standard stream
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Where to write, so that every FILE is an input
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub(super) output_flags: OutputFlags,
}

impl Joined {
    /// The machines, and where to write.
    pub(super) fn parts(&self) -> Result<(&[PathBuf], PathBuf)> {
        match (&self.files[..], &self.output) {
            ([_], None) => Err(usage("name two machines or more")),
            (inputs, Some(output)) => Ok((inputs, output.clone())),
            (inputs @ [_, _], None) => Ok((inputs, "-".into())),
            ([_, _, output], None) => Ok((&self.files[..2], output.clone())),
            _ => Err(usage("with more than two inputs, name the output with -o OUT")),
        }
    }

    pub(super) fn read(&self, cx: &Context) -> Result<(AnyFst, Operands)> {
        Operands::read(self.parts()?.0, cx)
    }

    pub(super) fn write<W: Weight>(&self, fst: &Fst<W>, cx: &Context) -> Result<()> {
        cx.write(fst, &self.output_flags, &self.parts()?.1)
    }

    /// Writes `first` after `join` has added each of the `rest` to it.
    pub(super) fn fold<W: Weight>(
        &self,
        first: Fst<W>,
        rest: Operands,
        join: fn(&mut MutableFst<W>, &Fst<W>),
        cx: &Context,
    ) -> Result<()> {
        // OpenFst's result has only the tables that its first input has.
        let keeps =
            |has_own: bool| cx.flags.fst_compat_symbols && (has_own || cx.original().is_none());
        let keeps = [first.input_symbols(), first.output_symbols()].map(|own| keeps(own.is_some()));
        let mut result = MutableFst::from(first);
        for (_, next) in rest.typed() {
            let isymbols = next.input_symbols().filter(|_| keeps[0]).cloned();
            let osymbols = next.output_symbols().filter(|_| keeps[1]).cloned();
            join(&mut result, &next.with_symbols(isymbols, osymbols));
        }
        self.write(&result.into(), cx)
    }
}

// The flags of the tools that are a kind of composition.
#[derive(clap::Args)]
pub(super) struct ProductFlags {
    /// How epsilons are paired
    #[arg(long, value_name = "FILTER", default_value = "auto")]
    #[arg(value_parser = choices::compose_filter())]
    compose_filter: ComposeFilter,
    /// Leave out the states that reach no final state
    #[arg(long, default_value_t = true)]
    connect: bool,
}

impl ProductFlags {
    pub(super) fn get(&self, cx: &Context) -> ComposeOptions {
        let (filter, match_by_name) = (self.compose_filter, cx.flags.fst_compat_symbols);
        ComposeOptions { filter, connect: self.connect, match_by_name, openfst_order: true }
    }
}
