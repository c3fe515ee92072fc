//! The codes of encoded machines.

use std::path::PathBuf;

use pyo3::prelude::*;
use rwfst::format::{self, Input};
use rwfst::ops::{self, Codex, Side};

use crate::choices;
use crate::edit::{Row, arc, row};
use crate::errors::Result;
use crate::files::{open, save};
use crate::machine::{Machine, typed};
use crate::table::Table;
use crate::work;

#[pyclass(module = "rwfst._native")]
pub struct Codes(Codex);

#[pymethods]
impl Codes {
    #[new]
    fn new(arc_type: &str, labels: bool, weights: bool) -> Result<Self> {
        Ok(Codes(Codex::new(choices::arc_type(arc_type)?, labels, weights)))
    }

    fn arc_type(&self) -> &'static str {
        self.0.arc_type().name()
    }

    fn flags(&self) -> u8 {
        u8::from(self.0.encodes_labels()) | u8::from(self.0.encodes_weights()) << 1
    }

    fn encode_arc(&mut self, plain: Row) -> Row {
        typed!(self.0.arc_type(), W => row(&self.0.encode_arc::<W>(&arc(plain))))
    }

    fn encode(&mut self, py: Python<'_>, machine: &Machine) -> Result<Machine> {
        work::run(
            py,
            |budget| typed!(self.0.arc_type(), W => Ok(Machine::of_fst(ops::encode(machine.value::<W>()?.owned(budget)?, &mut self.0)))),
        )
    }

    fn decode(&self, py: Python<'_>, machine: &Machine) -> Result<Machine> {
        work::run(
            py,
            |budget| typed!(self.0.arc_type(), W => Ok(Machine::of_fst(ops::decode(machine.value::<W>()?.owned(budget)?, &self.0)?))),
        )
    }

    fn symbols(&self, side: &str) -> Result<Option<Table>> {
        Ok(self.0.symbols()[place(side)?].clone().map(Table))
    }

    fn set_symbols(&mut self, side: &str, table: Option<Table>) -> Result<()> {
        let mut tables = self.0.symbols().clone();
        tables[place(side)?] = table.map(|table| table.0);
        self.0.set_symbols(tables);
        Ok(())
    }

    #[staticmethod]
    fn read(path: PathBuf) -> Result<Self> {
        Ok(Codes(format::parse_codex(&open(&path)?)?))
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Codes(format::parse_codex(&Input::new("the bytes", bytes))?))
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        format::write_codex_to(&self.0, &mut bytes)?;
        Ok(bytes)
    }

    fn write(&self, path: PathBuf) -> Result<()> {
        save(&path, &self.to_bytes()?)
    }
}

fn place(side: &str) -> Result<usize> {
    Ok(usize::from(choices::side(side)? == Side::Output))
}
