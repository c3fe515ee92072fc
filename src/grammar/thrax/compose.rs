//! Runs of `@`.

use std::sync::Arc as Shared;

use crate::fst::{Fst, Weight};
use crate::ops::{self, Budget, Result};

/// The composition of two or more `machines`.
pub(super) fn chain<W: Weight>(machines: Vec<Shared<Fst<W>>>, budget: &Budget) -> Result<Fst<W>> {
    let mut result = ops::compose(&machines[0], &machines[1], budget)?;
    for next in &machines[2..] {
        result = ops::compose(&ops::compact_if_it_pays(result, budget)?, next, budget)?;
    }
    Ok(result)
}
