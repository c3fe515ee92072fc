//! A machine over classes in whichever form is the smaller.

use super::{ClassFst, FailureFst};
use crate::fst::{Fst, Weight};
use crate::ops::{self, Budget, Result};

#[derive(Clone, Debug)]
pub(crate) enum Transducer<W> {
    /// Compacted.
    Plain(ClassFst<W>),
    Failure(FailureFst<W>),
}

impl<W: Weight> Transducer<W> {
    pub(crate) fn num_states(&self) -> usize {
        match self {
            Transducer::Plain(machine) => machine.fst.num_states(),
            Transducer::Failure(machine) => machine.num_states(),
        }
    }

    /// The form that operations take: compacted, and without failure transitions.
    pub(crate) fn into_plain(self, budget: &Budget) -> Result<ClassFst<W>> {
        match self {
            Transducer::Plain(machine) => Ok(machine),
            Transducer::Failure(machine) => {
                machine.without_failures(budget)?.map(|fst| ops::compact(fst, budget))
            }
        }
    }

    /// The machine over UTF-8 bytes if it `has_bytes`, and otherwise with a label for each symbol.
    pub(crate) fn spelled(&self, has_bytes: bool, budget: &Budget) -> Result<Fst<W>> {
        match (self, has_bytes) {
            (Transducer::Plain(machine), true) => machine.to_bytes(budget),
            (Transducer::Plain(machine), false) => machine.to_labels(budget),
            (Transducer::Failure(machine), true) => machine.to_bytes(budget),
            (Transducer::Failure(_), false) => self.clone().into_plain(budget)?.to_labels(budget),
        }
    }
}
