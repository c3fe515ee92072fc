//! Reading and changing single states and arcs.

use std::ops::Range;

use pyo3::prelude::*;
use rwfst::fst::{Arc, StateId, Weight};
use rwfst::ops::{self, Side};

use crate::choices::{self, label};
use crate::errors::{FstIndexError, FstOpError, Result, failed};
use crate::machine::{Body, Machine, typed};
use crate::table::Table;
use crate::work;

/// An arc as Python has it: input label, output label, cost and next state.
pub type Row = (i32, i32, f64, i32);

pub fn row<W: Weight>(arc: &Arc<W>) -> Row {
    (arc.ilabel as i32, arc.olabel as i32, arc.weight.cost(), arc.nextstate as i32)
}

pub fn arc<W: Weight>((ilabel, olabel, cost, nextstate): Row) -> Arc<W> {
    Arc::new(label(ilabel), label(olabel), W::new(cost), nextstate as StateId)
}

pub fn among(states: Range<StateId>, number: i64) -> Result<StateId> {
    StateId::try_from(number).ok().filter(|state| states.contains(state)).ok_or_else(|| {
        FstIndexError::new_err(format!(
            "there is no state {number} in a machine of {} states",
            states.end
        ))
        .into()
    })
}

/// Evaluates `$body` with `$fst` bound to the machine, in whichever form it is.
macro_rules! read {
    ($machine:expr, $fst:ident => $body:expr) => {
        typed!($machine.kind, W => match &*$machine.body::<W>()? {
            Body::Whole(value) => {
                let $fst = value.fst(&work::budget())?;
                Ok($body)
            }
            Body::Edited($fst, _) => Ok($body),
        })
    };
}

macro_rules! edit {
    ($machine:expr, $fst:ident => $body:expr) => {
        typed!($machine.kind, W => $machine.edit::<W, _>(|$fst| {
            let result = $body;
            Ok(result)
        }))
    };
}

#[pymethods]
impl Machine {
    fn start(&self) -> Result<i64> {
        read!(self, fst => fst.start().map_or(-1, i64::from))
    }

    fn num_states(&self) -> Result<usize> {
        read!(self, fst => fst.num_states())
    }

    fn num_arcs(&self, state: i64) -> Result<usize> {
        read!(self, fst => fst.arcs(among(fst.states(), state)?).len())
    }

    fn arcs(&self, state: i64) -> Result<Vec<Row>> {
        read!(self, fst => fst.arcs(among(fst.states(), state)?).iter().map(row).collect())
    }

    fn final_cost(&self, state: i64) -> Result<f64> {
        read!(self, fst => fst.final_weight(among(fst.states(), state)?).cost())
    }

    fn symbols(&self, side: &str) -> Result<Option<Table>> {
        let side = choices::side(side)?;
        let table = typed!(self.kind, W => match &*self.body::<W>()? {
            Body::Whole(value) => value.symbols(side).cloned(),
            Body::Edited(fst, _) if side == Side::Input => fst.input_symbols().cloned(),
            Body::Edited(fst, _) => fst.output_symbols().cloned(),
        });
        Ok(table.map(Table))
    }

    fn properties(&self, py: Python<'_>) -> Result<u64> {
        work::run(
            py,
            |budget| typed!(self.kind, W => Ok(self.value::<W>()?.properties(budget)?.bits())),
        )
    }

    /// Why the machine is not well formed, if it is not.
    fn flaw(&self, py: Python<'_>) -> Result<Option<String>> {
        let verify = work::run(
            py,
            |budget| typed!(self.kind, W => ops::verify(&*self.value::<W>()?.fst(budget)?).map_err(failed)),
        );
        match verify.map_err(PyErr::from) {
            Ok(()) => Ok(None),
            Err(flaw) if flaw.is_instance_of::<FstOpError>(py) => {
                Ok(Some(flaw.value(py).to_string()))
            }
            Err(interrupt) => Err(interrupt.into()),
        }
    }

    /// Returns the number of the first new state.
    fn add_states(&self, count: usize) -> Result<usize> {
        edit!(self, fst => {
            let (first, limit) = (fst.num_states(), work::budget().max_states());
            if count > limit.saturating_sub(first) {
                return Err(failed(format!("a machine may have {limit} states; rwfst.set_max_states allows more")));
            }
            for _ in 0..count {
                fst.add_state();
            }
            first
        })
    }

    fn add_arc(&self, state: i64, new: Row) -> Result<()> {
        edit!(self, fst => fst.add_arc(among(fst.states(), state)?, arc(new)))
    }

    fn set_arc(&self, state: i64, position: usize, new: Row) -> Result<()> {
        edit!(self, fst => {
            let place = fst.arcs_mut(among(fst.states(), state)?).get_mut(position);
            *place.ok_or_else(|| failed("the arc has been deleted since the iterator was made"))? = arc(new);
        })
    }

    fn set_start(&self, state: i64) -> Result<()> {
        edit!(self, fst => fst.set_start(among(fst.states(), state)?))
    }

    fn set_final(&self, state: i64, cost: f64) -> Result<()> {
        edit!(self, fst => fst.set_final(among(fst.states(), state)?, Weight::new(cost)))
    }

    /// Deletes the last `count` arcs, or all if that is 0.
    fn delete_arcs(&self, state: i64, count: usize) -> Result<()> {
        edit!(self, fst => {
            let state = among(fst.states(), state)?;
            let kept = if count == 0 { 0 } else { fst.arcs(state).len().saturating_sub(count) };
            let mut places = 0..kept;
            fst.retain_arcs(state, |_| places.next().is_some());
        })
    }

    fn delete_states(&self, states: Vec<i64>) -> Result<()> {
        edit!(self, fst => {
            let states: Result<Vec<_>> = states.iter().map(|&state| among(fst.states(), state)).collect();
            fst.delete_states(states?);
        })
    }

    fn set_symbols(&self, side: &str, table: Option<Table>) -> Result<()> {
        let (side, table) = (choices::side(side)?, table.map(|table| table.0));
        edit!(self, fst => match side {
            Side::Input => fst.set_input_symbols(table),
            Side::Output => fst.set_output_symbols(table),
        })
    }
}
