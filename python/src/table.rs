//! Symbol tables.

use std::path::PathBuf;
use std::sync::Arc as Shared;

use pyo3::prelude::*;
use rwfst::format::{self, Input, ReadOptions};
use rwfst::fst::SymbolTable;

use crate::errors::{FstIOError, Result, bad_argument};
use crate::files::{open, save};
use crate::machine::typed;

/// Copies share the table until one of them changes.
#[pyclass(from_py_object, module = "rwfst._native")]
#[derive(Clone)]
pub struct Table(pub Shared<SymbolTable>);

#[pymethods]
impl Table {
    #[new]
    fn new(name: &str) -> Self {
        Table(SymbolTable::new(name).into())
    }

    fn copy(&self) -> Self {
        self.clone()
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn set_name(&mut self, name: &str) {
        Shared::make_mut(&mut self.0).set_name(name);
    }

    fn key(&self, symbol: &str) -> Option<i64> {
        self.0.key(symbol)
    }

    fn symbol(&self, key: i64) -> Option<&str> {
        self.0.symbol_of_key(key)
    }

    fn next_key(&self) -> i64 {
        self.0.next_key()
    }

    fn nth_key(&self, position: usize) -> i64 {
        self.0.entries().nth(position).map_or(-1, |(key, _)| key)
    }

    fn entries(&self) -> Vec<(i64, &str)> {
        self.0.entries().collect()
    }

    fn add(&mut self, symbol: &str, key: Option<i64>) -> i64 {
        let key = key.unwrap_or(self.0.next_key());
        self.0.key(symbol).unwrap_or_else(|| Shared::make_mut(&mut self.0).push(symbol, key))
    }

    #[staticmethod]
    fn read(path: PathBuf) -> Result<Self> {
        Ok(Table(format::parse_binary_symbols(&open(&path)?)?))
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Table(format::parse_binary_symbols(&Input::new("the bytes", bytes))?))
    }

    #[staticmethod]
    fn read_text(path: PathBuf, separators: String) -> Result<Self> {
        let mut options = ReadOptions::default();
        options.att.separators = Some(separators);
        Ok(Table(format::parse_symbols(open(&path)?, &options)?.0.into()))
    }

    #[staticmethod]
    fn read_fst(path: PathBuf, input: bool) -> Result<Self> {
        let fst = format::parse(open(&path)?, &ReadOptions::default())?;
        let table = typed!(fst.arc_type(), W => {
            let fst = fst.convert::<W>();
            if input { fst.input_symbols().cloned() } else { fst.output_symbols().cloned() }
        });
        let side = if input { "input" } else { "output" };
        Ok(Table(table.ok_or_else(|| {
            FstIOError::new_err(format!("{} has no {side} symbol table", path.display()))
        })?))
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        format::write_binary_symbols(&self.0, &mut bytes)?;
        Ok(bytes)
    }

    fn write(&self, path: PathBuf) -> Result<()> {
        save(&path, &self.to_bytes()?)
    }

    fn write_text(&self, path: PathBuf, separators: &str) -> Result<()> {
        let separator = separators.chars().next().ok_or_else(|| bad_argument("sep is empty"))?;
        let mut text = Vec::new();
        for (key, symbol) in self.0.entries() {
            text.extend_from_slice(&SymbolTable::symbol_to_bytes(symbol));
            text.extend_from_slice(format!("{separator}{key}\n").as_bytes());
        }
        save(&path, &text)
    }
}
