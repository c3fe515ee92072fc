//! From strings to machines and back, by Pynini's rules.

use std::ffi::CString;
use std::path::PathBuf;
use std::sync::{Arc as Shared, LazyLock, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use rwfst::format::{self, GeneratedLabels, StringFile, StringMode, TextError, Tokenizer};
use rwfst::fst::{Arc, ArcType, Builder, EPSILON, Fst, Label, SymbolTable, TokenType, Weight};
use rwfst::ops;

use crate::choices::{self, label};
use crate::errors::{FstStringCompilationError, GrammarWarning, Result, bad_argument, failed};
use crate::files::open;
use crate::machine::{Machine, typed};
use crate::table::Table;
use crate::value::{Known, Value};
use crate::work;

/// The labels of `[name]`, which as in Pynini hold for the whole process.
#[derive(Default)]
struct Generated {
    labels: GeneratedLabels,
    /// A copy of their table to hand out, which may be out of date.
    table: Shared<SymbolTable>,
}

/// Only to be called while holding the interpreter, so that no fork finds it locked.
fn generated() -> MutexGuard<'static, Generated> {
    static GENERATED: LazyLock<Mutex<Generated>> = LazyLock::new(Mutex::default);
    GENERATED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyfunction]
pub fn generated_symbols() -> Table {
    let mut generated = generated();
    if generated.table.len() != generated.labels.table().len() {
        generated.table = generated.labels.table().clone().into();
    }
    Table(generated.table.clone())
}

/// The mode that `tokens` stands for: a table, "byte" or "utf8".
fn mode(tokens: &Bound<'_, PyAny>) -> Result<StringMode> {
    match tokens.cast::<PyString>() {
        Ok(name) if name == "utf8" => Ok(StringMode::Utf8),
        Ok(_) => Ok(StringMode::Byte),
        Err(_) => Ok(StringMode::Symbols(tokens.extract::<Table>().map_err(PyErr::from)?.0)),
    }
}

fn complaint(text: &str, error: &TextError) -> String {
    format!("cannot compile {text:?} at byte {}: {error}", error.span().start)
}

#[pyfunction]
pub fn accep(text: &str, cost: f64, arc_type: &str, tokens: &Bound<'_, PyAny>) -> Result<Machine> {
    let mode = mode(tokens)?;
    let labels = generated().labels.parse(text.as_bytes(), &mode);
    let labels =
        labels.map_err(|error| FstStringCompilationError::new_err(complaint(text, &error)))?;
    Ok(typed!(choices::arc_type(arc_type)?, W => {
        let mut chain = Builder::with_capacity(labels.len() + 1, labels.len());
        chain.ensure_states(labels.len() + 1);
        chain.set_start(0);
        for (state, &label) in (0..).zip(&labels) {
            chain.add_arc(state, Arc::unweighted(label, label, state + 1));
        }
        chain.set_final(labels.len() as u32, W::new(cost));
        Machine::of(Value::new(chain.build(), Known::EachArc))
    }))
}

type Pair = (Vec<Label>, Vec<Label>, f64);

fn tree(py: Python<'_>, pairs: &[Pair], arc_type: ArcType) -> Result<Machine> {
    work::run(py, |_| {
        Ok(typed!(arc_type, W => {
            let rows = Vec::from_iter(pairs.iter().map(|(input, output, cost)| (input, output, W::new(*cost))));
            Machine::of(Value::new(format::string_tree(&rows), Known::EachArc))
        }))
    })
}

#[pyfunction]
pub fn string_map(
    py: Python<'_>,
    rows: Vec<Vec<String>>,
    arc_type: &str,
    input_tokens: &Bound<'_, PyAny>,
    output_tokens: &Bound<'_, PyAny>,
) -> Result<Machine> {
    let (input_mode, output_mode) = (mode(input_tokens)?, mode(output_tokens)?);
    let pair = |(index, row): (usize, &Vec<String>)| {
        let refuse =
            |why: &str| bad_argument(format!("row {index} of the string map, {row:?}: {why}"));
        let (input, output, cost) = match &row[..] {
            [both] => (both, both, "0"),
            [input, output] => (input, output, "0"),
            [input, output, cost] => (input, output, cost.as_str()),
            _ => return Err(refuse("a row has an input, and at most an output and a weight")),
        };
        let cost = cost.trim().parse().ok().filter(|&cost| cost > f64::from(f32::MIN));
        let labels = |text: &str, mode| {
            generated()
                .labels
                .parse(text.as_bytes(), mode)
                .map_err(|error| refuse(&complaint(text, &error)))
        };
        let cost =
            cost.ok_or_else(|| refuse("the third column must be a weight, such as \"1.5\""))?;
        Ok((labels(input, &input_mode)?, labels(output, &output_mode)?, cost))
    };
    let pairs: Vec<Pair> = rows.iter().enumerate().map(pair).collect::<Result<_>>()?;
    tree(py, &pairs, choices::arc_type(arc_type)?)
}

#[pyfunction]
pub fn string_file(
    py: Python<'_>,
    path: PathBuf,
    arc_type: &str,
    input_tokens: &Bound<'_, PyAny>,
    output_tokens: &Bound<'_, PyAny>,
) -> Result<Machine> {
    let (input_mode, output_mode) = (mode(input_tokens)?, mode(output_tokens)?);
    let input = work::run(py, |_| open(&path))?;
    let file = StringFile::parse(input, &input_mode, Some(&output_mode), &mut generated().labels)?;
    for warning in &file.warnings {
        let text = CString::new(warning.to_string().replace('\0', "\\0")).unwrap_or_default();
        PyErr::warn(py, &py.get_type::<GrammarWarning>(), &text, 2)?;
    }
    let pairs = Vec::from_iter(file.rows.into_iter().map(|row| (row.input, row.output, row.cost)));
    tree(py, &pairs, choices::arc_type(arc_type)?)
}

/// The text of `labels`. As in Pynini, a label that is too high for a byte gives its lowest one.
#[pyfunction]
pub fn spell<'py>(labels: Vec<i32>, tokens: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
    let labels = Vec::from_iter(labels.into_iter().map(label).filter(|&label| label != EPSILON));
    let text = |table, token_type| {
        let text = Tokenizer::new(table, Some(token_type)).text(&labels);
        text.map_err(|error| failed(error.to_string()))
    };
    let bytes = match &mode(tokens)? {
        StringMode::Symbols(table) => text(Some(table), TokenType::Symbol)?,
        StringMode::Utf8 => text(None, TokenType::Utf8)?,
        _ => labels.iter().map(|&label| label as u8).collect(),
    };
    Ok(match str::from_utf8(&bytes) {
        Ok(text) => PyString::new(tokens.py(), text).into_any(),
        // This raises Python's own error.
        Err(_) => PyBytes::new(tokens.py(), &bytes).call_method0("decode")?,
    })
}

/// What `fst` writes, if it is one path.
fn only_output<W: Weight>(fst: &Fst<W>) -> Result<Vec<i32>> {
    let (labels, _) = ops::only_string(fst).map_err(|error| match error {
        ops::NotOneString::Fork(_) => {
            failed(format!("{error}; shortestpath chooses one path, and paths lists all"))
        }
        _ => failed(error.to_string()),
    })?;
    Ok(labels.into_iter().map(|label| label as i32).collect())
}

#[pymethods]
impl Machine {
    fn string<'py>(&self, tokens: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
        let labels = work::run(tokens.py(), |budget| {
            typed!(self.kind, W => {
                let value = self.value::<W>()?;
                let fst = value.fst(budget)?;
                match (fst.start(), value.why_empty(budget)) {
                    (Some(_), _) => only_output(&fst),
                    (None, Some(why)) => Err(failed(format!("the machine has no string, because a composition matched nothing: {why}"))),
                    (None, None) => Err(failed("the machine has no string, because it has no start state")),
                }
            })
        })?;
        spell(labels, tokens)
    }
}

/// The input label and the output label of each arc, and the cost.
type Path = (Vec<i32>, Vec<i32>, f64);

#[pyclass(module = "rwfst._native")]
pub struct Paths(Box<dyn FnMut() -> Option<Path> + Send + Sync>);

#[pymethods]
impl Paths {
    #[new]
    fn new(py: Python<'_>, machine: &Machine) -> Result<Self> {
        work::run(py, |budget| {
            typed!(machine.kind, W => {
                let mut paths = ops::Paths::<W, _>::new(machine.value::<W>()?.fst(budget)?)?;
                Ok(Paths(Box::new(move || {
                    let cost = paths.next()?.weight.cost();
                    let (input, output) = paths.arcs().map(|arc| (arc.ilabel as i32, arc.olabel as i32)).unzip();
                    Some((input, output, cost))
                })))
            })
        })
    }

    fn advance(&mut self) -> Option<Path> {
        (self.0)()
    }
}
