//! Machines in files, in bytes, as text and as drawings.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use pyo3::prelude::*;
use rwfst::format::{
    self, Dialect, DrawOptions, Input, Loaded, Output, PrintOptions, ReadOptions, Source,
    WriteOptions,
};
use rwfst::fst::{Fst, Property, Weight};
use rwfst::ops::Budget;

use crate::choices;
use crate::errors::{FstIOError, Result, failed};
use crate::machine::{Machine, typed};
use crate::table::Table;
use crate::value::{Known, Value};
use crate::work;

/// Tables for input labels, output labels and states.
type Tables = (Option<Table>, Option<Table>, Option<Table>);

/// In OpenFst the empty name is the standard stream, and `-` is a file.
fn library_path(path: &Path) -> &Path {
    match path.to_str() {
        Some("") => "-".as_ref(),
        Some("-") => "./-".as_ref(),
        _ => path,
    }
}

pub fn open(path: &Path) -> Result<Input> {
    Ok(Input::open(library_path(path))?)
}

fn create(path: &Path) -> Result<Output> {
    Ok(Output::create(library_path(path))?)
}

pub fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut output = create(path)?;
    let refusal = |cause| FstIOError::new_err(format!("cannot write {}: {cause}", path.display()));
    output.write_all(bytes).map_err(refusal)?;
    Ok(output.commit()?)
}

pub fn read_options(budget: &Budget) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.budget = budget.clone();
    options
}

fn write_options(fst_type: &str) -> Result<WriteOptions> {
    let mut options = WriteOptions::default();
    options.fst_type = choices::fst_type(fst_type)?;
    Ok(options)
}

/// A layout that we read but do not write is written as `const`, which cannot be changed either.
fn with_layout(loaded: Loaded) -> (Machine, String) {
    let layout =
        if choices::fst_type(&loaded.fst_type).is_ok() { loaded.fst_type } else { "const".into() };
    (Machine::of_any(loaded.fst), layout)
}

fn parse(input: Input, budget: &Budget) -> Result<(Machine, String)> {
    Ok(with_layout(Source::new(input, None)?.load(&read_options(budget))?))
}

#[pyfunction]
pub fn read(py: Python<'_>, path: PathBuf) -> Result<(Machine, String)> {
    work::run(py, |budget| parse(open(&path)?, budget))
}

#[pyfunction]
pub fn from_bytes(py: Python<'_>, bytes: &[u8]) -> Result<(Machine, String)> {
    work::run(py, |budget| parse(Input::new("the bytes", bytes), budget))
}

/// `name`, if machines can be written in that layout.
#[pyfunction]
pub fn layout(name: &str) -> Result<&str> {
    choices::fst_type(name)
        .map(|_| name)
        .map_err(|_| failed(format!("there is no FST type '{name}'")))
}

/// `keep` is whether the machine keeps the input table, the output table and the states' numbers.
#[pyfunction]
pub fn compile_text(
    py: Python<'_>,
    text: &str,
    arc_type: &str,
    tables: Tables,
    acceptor: bool,
    keep: (bool, bool, bool),
) -> Result<Machine> {
    let arc_type = choices::arc_type(arc_type)?;
    let [isymbols, osymbols, ssymbols] =
        [tables.0, tables.1, tables.2].map(|table| table.map(|table| table.0));
    let kept = (isymbols.clone().filter(|_| keep.0), osymbols.clone().filter(|_| keep.1));
    work::run(py, |budget| {
        let mut options = read_options(budget);
        let att = &mut options.att;
        (att.isymbols, att.osymbols, att.ssymbols) = (isymbols, osymbols, ssymbols);
        att.arc_type = arc_type;
        att.acceptor = acceptor;
        att.keep_state_numbering = keep.2;
        att.allow_negative_labels = true;
        att.needs_tables = true;
        att.dialect = Some(Dialect::Openfst);
        typed!(arc_type, W => {
            let fst: Fst<W> = match text {
                "" => Fst::empty(),
                _ => format::parse(Input::new("<text>", text), &options).map_err(failed)?.convert(),
            };
            Ok(Machine::of(Value::new(fst.with_symbols(kept.0, kept.1), Known::EachArc)))
        })
    })
}

/// The arguments of `Fst.draw`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Style {
    acceptor: bool,
    title: String,
    width: f64,
    height: f64,
    portrait: bool,
    vertical: bool,
    ranksep: f64,
    nodesep: f64,
    fontsize: u32,
    precision: u8,
    float_format: String,
    show_weight_one: bool,
}

impl Machine {
    /// The machine, with whichever of the `tables` are given in place of its own.
    fn named_by<W: Weight>(&self, tables: &Tables, budget: &Budget) -> Result<Shared<Fst<W>>> {
        let fst = self.value::<W>()?.fst(budget)?;
        if tables.0.is_none() && tables.1.is_none() {
            return Ok(fst);
        }
        let isymbols = tables.0.as_ref().map(|table| &table.0).or(fst.input_symbols()).cloned();
        let osymbols = tables.1.as_ref().map(|table| &table.0).or(fst.output_symbols()).cloned();
        Ok(Shared::unwrap_or_clone(fst).with_symbols(isymbols, osymbols).into())
    }
}

#[pymethods]
impl Machine {
    fn write(&self, py: Python<'_>, path: PathBuf, fst_type: &str) -> Result<()> {
        let options = write_options(fst_type)?;
        work::run(
            py,
            |budget| typed!(self.kind, W => Ok(format::write(&*self.value::<W>()?.fst(budget)?, create(&path)?, &options)?)),
        )
    }

    fn to_bytes(&self, py: Python<'_>, fst_type: &str) -> Result<Vec<u8>> {
        let options = write_options(fst_type)?;
        work::run(py, |budget| {
            let mut bytes = Vec::new();
            typed!(self.kind, W => format::write_to(&*self.value::<W>()?.fst(budget)?, &mut bytes, &options)?);
            Ok(bytes)
        })
    }

    fn print(
        &self,
        py: Python<'_>,
        tables: Tables,
        acceptor: bool,
        show_weight_one: bool,
        missing: String,
    ) -> Result<String> {
        let mut options = PrintOptions::default();
        options.acceptor = acceptor;
        options.show_weight_one = show_weight_one;
        options.ssymbols = tables.2.as_ref().map(|table| table.0.clone());
        options.missing_symbol = Some(if missing.is_empty() { "?".into() } else { missing });
        work::run(py, |budget| {
            let mut text = Vec::new();
            typed!(self.kind, W => format::print_to(&*self.named_by::<W>(&tables, budget)?, &mut text, &options)).map_err(failed)?;
            Ok(String::from_utf8_lossy(&text).into())
        })
    }

    fn draw(&self, py: Python<'_>, path: PathBuf, tables: Tables, style: Style) -> Result<()> {
        let mut options = DrawOptions::default();
        options.arc_by_arc = true;
        options.ssymbols = tables.2.as_ref().map(|table| table.0.clone());
        options.float_format = choices::float_format(&style.float_format)?;
        (options.acceptor, options.show_weight_one) = (style.acceptor, style.show_weight_one);
        (options.title, options.fontsize, options.precision) =
            (style.title, style.fontsize, style.precision);
        (options.width, options.height) = (style.width, style.height);
        (options.portrait, options.vertical) = (style.portrait, style.vertical);
        (options.ranksep, options.nodesep) = (style.ranksep, style.nodesep);
        work::run(py, |budget| {
            save(
                &path,
                &typed!(self.kind, W => format::draw(&*self.named_by::<W>(&tables, budget)?, &options))?,
            )
        })
    }

    /// A drawing for a person, in Graphviz's language.
    fn picture(&self, py: Python<'_>) -> Result<String> {
        work::run(py, |budget| {
            typed!(self.kind, W => {
                let value = self.value::<W>()?;
                let mut options = DrawOptions::default();
                options.acceptor = value.has(Property::Acceptor, budget)?;
                Ok(String::from_utf8_lossy(&format::draw(&*value.fst(budget)?, &options)?).into())
            })
        })
    }
}

#[pyclass(frozen, module = "rwfst._native")]
pub struct Archive(format::Archive);

#[pymethods]
impl Archive {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> Result<Self> {
        work::run(py, |_| Ok(Archive(format::Archive::parse(open(&path)?)?)))
    }

    fn keys(&self) -> Vec<&str> {
        self.0.keys().collect()
    }

    fn far_type(&self) -> &'static str {
        self.0.type_name()
    }

    fn get(&self, py: Python<'_>, position: usize) -> Result<(Machine, String)> {
        work::run(py, |budget| Ok(with_layout(self.0.load(position, &read_options(budget))?)))
    }
}

/// It is `None` once it is finished.
#[pyclass(module = "rwfst._native")]
pub struct ArchiveWriter(Option<format::ArchiveWriter>);

#[pymethods]
impl ArchiveWriter {
    #[new]
    fn new(path: PathBuf, far_type: &str) -> Result<Self> {
        let far_type = choices::far_type(far_type)?;
        Ok(ArchiveWriter(Some(format::ArchiveWriter::new(create(&path)?, far_type))))
    }

    fn add(&mut self, py: Python<'_>, key: &str, machine: &Machine, fst_type: &str) -> Result<()> {
        let options = write_options(fst_type)?;
        let writer = self.0.as_mut().ok_or_else(|| failed("the archive has been closed"))?;
        work::run(
            py,
            |budget| typed!(machine.kind, W => Ok(writer.add(key, &*machine.value::<W>()?.fst(budget)?, &options)?)),
        )
    }

    fn finish(&mut self) -> Result<()> {
        Ok(self.0.take().map_or(Ok(()), format::ArchiveWriter::commit)?)
    }
}
