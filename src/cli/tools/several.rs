//! What the tools that take several machines have in common.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use crate::cli::frame::operands::Operands;
use crate::cli::frame::thresholds::delta;
use crate::cli::frame::{Context, Exit, OutputFlags, choices, usage};
use crate::fst::{AnyFst, Fst, MutableFst, Weight, with_fst};
use crate::ops::{self, ComposeFilter, ComposeOptions, Mismatch};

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
    output_flags: OutputFlags,
}

impl Joined {
    /// The machines, and where to write.
    fn parts(&self) -> Result<(&[PathBuf], PathBuf)> {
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

// What a tool that compares two machines is given.
#[derive(clap::Args)]
pub(super) struct Compared {
    /// A machine: binary, AT&T text or ARCHIVE.far:NAME; `-` is standard input
    #[arg(value_name = "IN1")]
    first: PathBuf,
    /// The other machine
    #[arg(value_name = "IN2")]
    second: PathBuf,
    /// By how much two weights may differ
    #[arg(long, default_value = "0.0009765625", value_parser = delta)]
    delta: f32,
}

/// In what sense two machines are to be the same.
#[derive(Clone, Copy)]
pub(super) enum Sameness {
    Equal,
    Isomorphic,
}

impl Sameness {
    /// How the machines differ, if they do. They have one arc type.
    pub(super) fn difference(
        self,
        [left, right]: [AnyFst; 2],
        delta: f32,
        cx: &Context,
    ) -> Result<Option<Mismatch>> {
        let verdict = with_fst!(left, left => match self {
            Sameness::Equal => ops::equal(&left, &right.convert(), delta),
            Sameness::Isomorphic => ops::isomorphic(&left, &right.convert(), delta, &cx.budget())?,
        });
        Ok(verdict.err())
    }
}

impl Compared {
    pub(super) fn run(self, sameness: Sameness, cx: &Context) -> Result<()> {
        let (first, rest) = Operands::read(&[self.first, self.second], cx)?;
        let first_name = rest.first_name.clone();
        let (second_name, second) = with_fst!(&first, first => second_of(first, rest));
        match sameness.difference([first, second], self.delta, cx)? {
            None => Ok(()),
            Some(mismatch) => {
                Err(differ(&format!("{first_name} and {second_name} differ: {mismatch}"), cx))
            }
        }
    }
}

fn second_of<W: Weight>(_first: &Fst<W>, rest: Operands) -> (String, AnyFst) {
    let (name, fst) = rest.typed::<W>().next().expect("two machines were read");
    (name, fst.into())
}

/// Ends a comparison with the status for "they differ". OpenFst's tools do not say why.
pub(super) fn differ(reason: &str, cx: &Context) -> anyhow::Error {
    if cx.original().is_none() {
        cx.hide_progress();
        // The status must say that they differ even if nobody reads the reason.
        let _ = writeln!(std::io::stdout(), "{reason}");
    }
    Exit(2).into()
}
