//! The machine that Python holds: of any arc type, and either whole or in the middle of being edited.

use std::any::Any;
use std::sync::{Arc as Shared, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use rwfst::fst::{AnyFst, ArcType, Fst, MutableFst, Weight};

use crate::choices;
use crate::errors::{Result, failed};
use crate::value::{Known, Value};
use crate::work;

/// Evaluates `$body` with the type `$W` standing for the weights of `$arc_type`.
macro_rules! typed {
    ($arc_type:expr, $W:ident => $body:expr) => {
        match $arc_type {
            rwfst::fst::ArcType::Log => {
                type $W = rwfst::fst::Log;
                $body
            }
            rwfst::fst::ArcType::Log64 => {
                type $W = rwfst::fst::Log64;
                $body
            }
            _ => {
                type $W = rwfst::fst::Tropical;
                $body
            }
        }
    };
}
pub(crate) use typed;

/// Its lock is held only for a moment, and never while waiting for the interpreter.
#[pyclass(frozen, module = "rwfst._native")]
pub struct Machine {
    pub kind: ArcType,
    /// A `Mutex<Body<W>>` with the weights of `kind`.
    body: Box<dyn Any + Send + Sync>,
}

#[derive(Clone)]
pub enum Body<W: Weight> {
    Whole(Shared<Value<W>>),
    Edited(Box<MutableFst<W>>, Known),
}

impl Machine {
    fn with<W: Weight>(body: Body<W>) -> Self {
        Machine { kind: W::ARC_TYPE, body: Box::new(Mutex::new(body)) }
    }

    pub fn of<W: Weight>(value: impl Into<Shared<Value<W>>>) -> Self {
        Machine::with(Body::Whole(value.into()))
    }

    pub fn of_fst<W: Weight>(fst: Fst<W>) -> Self {
        Machine::of(Value::new(fst, Known::Nothing))
    }

    pub fn of_any(fst: AnyFst) -> Self {
        typed!(fst.arc_type(), W => Machine::of_fst(fst.convert::<W>()))
    }

    pub fn body<W: Weight>(&self) -> Result<MutexGuard<'_, Body<W>>> {
        let body: &Mutex<Body<W>> = self.body.downcast_ref().ok_or_else(|| {
            let (one, other) = (W::ARC_TYPE.name(), self.kind.name());
            failed(format!(
                "the arc types '{one}' and '{other}' do not go together; arcmap converts a machine"
            ))
        })?;
        Ok(body.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The machine as it is now. Later edits do not reach it.
    pub fn value<W: Weight>(&self) -> Result<Shared<Value<W>>> {
        let mut body = self.body::<W>()?;
        let value = match &mut *body {
            Body::Whole(value) => return Ok(value.clone()),
            Body::Edited(edited, known) => {
                for state in edited.states() {
                    let mut targets = edited.arcs(state).iter().map(|arc| arc.nextstate);
                    if let Some(target) = targets.find(|target| !edited.states().contains(target)) {
                        let target = target as i32;
                        return Err(failed(format!(
                            "an arc leads from state {state} to state {target}, which was never added"
                        )));
                    }
                }
                Shared::new(Value::new(Fst::from(std::mem::take(&mut **edited)), *known))
            }
        };
        *body = Body::Whole(value.clone());
        Ok(value)
    }

    /// Lets `change` work on the states and arcs. The first edit after an operation copies them.
    pub fn edit<W: Weight, T>(
        &self,
        change: impl FnOnce(&mut MutableFst<W>) -> Result<T>,
    ) -> Result<T> {
        let mut body = self.body::<W>()?;
        if let Body::Whole(value) = &*body {
            let known = if value.known == Known::EachArc { value.known } else { Known::Nothing };
            *body = Body::Edited(Box::new(value.owned(&work::budget())?.into()), known);
        }
        match &mut *body {
            Body::Edited(edited, _) => change(edited),
            Body::Whole(_) => unreachable!("it was just opened"),
        }
    }
}

#[pymethods]
impl Machine {
    #[new]
    fn new(arc_type: &str) -> Result<Self> {
        Ok(
            typed!(choices::arc_type(arc_type)?, W => Machine::of(Value::new(Fst::<W>::empty(), Known::EachArc))),
        )
    }

    #[getter]
    fn arc_type(&self) -> &'static str {
        self.kind.name()
    }

    fn copy(&self) -> Result<Self> {
        Ok(typed!(self.kind, W => Machine::with(self.body::<W>()?.clone())))
    }
}

/// `cost`, rounded to a weight of `arc_type`.
#[pyfunction]
pub fn nearest_weight(arc_type: &str, cost: f64) -> Result<f64> {
    Ok(typed!(choices::arc_type(arc_type)?, W => W::new(cost).cost()))
}

#[pyfunction]
pub fn plus(arc_type: &str, one: f64, other: f64) -> Result<f64> {
    Ok(typed!(choices::arc_type(arc_type)?, W => W::new(one).plus(W::new(other)).cost()))
}
