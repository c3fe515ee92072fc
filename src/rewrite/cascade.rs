//! Composes a cascade of rules into one transducer.

use crate::fst::Weight;
use crate::ops::classes::ClassFst;
use crate::ops::{self, Budget, Error, Result};

/// A cascade grew too large when the machine at `index` was added.
#[derive(Debug)]
pub(crate) struct Overflow {
    pub(crate) index: usize,
    pub(crate) error: Error,
}

/// `left` and then `right`, compacted.
pub(crate) fn compose<W: Weight>(
    left: &ClassFst<W>,
    right: &ClassFst<W>,
    budget: &Budget,
) -> Result<ClassFst<W>> {
    ClassFst::combine(&[left, right], budget, |pair| {
        ops::compact(ops::compose(&pair[0], &pair[1], budget)?, budget)
    })
}

/// The composition of one or more machines.
pub(crate) fn compose_cascade<W: Weight>(
    machines: &[&ClassFst<W>],
    budget: &Budget,
) -> std::result::Result<ClassFst<W>, Overflow> {
    let mut groups: Vec<_> = machines.iter().map(|&machine| machine.clone()).collect();
    while groups.len() > 1 {
        let cost = |i: &usize| groups[*i].fst.num_states() * groups[*i + 1].fst.num_states();
        let index = (0..groups.len() - 1).min_by_key(cost).unwrap_or(0);
        groups[index] = compose(&groups[index], &groups[index + 1], budget)
            .map_err(|error| Overflow { index, error })?;
        groups.remove(index + 1);
    }
    Ok(groups.remove(0))
}
