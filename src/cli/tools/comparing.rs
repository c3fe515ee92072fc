//! What the tools that compare two machines have in common.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use crate::cli::frame::operands::Operands;
use crate::cli::frame::thresholds::{DELTA, delta};
use crate::cli::frame::{Context, Exit};
use crate::fst::{AnyFst, Fst, Weight, with_fst};
use crate::ops::{self, Mismatch};

// The two machines to compare.
#[derive(clap::Args)]
pub(super) struct Pair {
    /// A machine: binary, AT&T text or ARCHIVE.far:NAME; `-` is standard input
    #[arg(value_name = "IN1")]
    first: PathBuf,
    /// The other machine
    #[arg(value_name = "IN2")]
    second: PathBuf,
}

impl Pair {
    /// Their names for messages, and the machines, which have one arc type.
    pub(super) fn read(self, cx: &Context) -> Result<([String; 2], [AnyFst; 2])> {
        let (first, rest) = Operands::read(&[self.first, self.second], cx)?;
        let first_name = rest.first_name.clone();
        let (second_name, second) = with_fst!(&first, first => second_of(first, rest));
        Ok(([first_name, second_name], [first, second]))
    }
}

fn second_of<W: Weight>(_first: &Fst<W>, rest: Operands) -> (String, AnyFst) {
    let (name, fst) = rest.typed::<W>().next().expect("two machines were read");
    (name, fst.into())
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

// The arguments of the tools that compare machines arc by arc.
#[derive(clap::Args)]
pub(super) struct Compared {
    #[command(flatten)]
    pair: Pair,
    /// By how much two weights may differ
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
}

impl Compared {
    pub(super) fn run(self, sameness: Sameness, cx: &Context) -> Result<()> {
        let ([first, second], machines) = self.pair.read(cx)?;
        match sameness.difference(machines, self.delta, cx)? {
            None => Ok(()),
            Some(mismatch) => Err(differ(&format!("{first} and {second} differ: {mismatch}"), cx)),
        }
    }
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
