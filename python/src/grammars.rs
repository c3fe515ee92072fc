//! Compiling grammars, and loading whatever a file holds.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use rwfst::format::{self, Archive, GENERATED_SYMBOLS, Source};
use rwfst::grammar::{Rules, RulesOptions, Thrax, ThraxOptions};

use crate::choices;
use crate::errors::{GrammarError, Raised, Result};
use crate::files::{open, read_options};
use crate::machine::{Machine, typed};
use crate::table::Table;
use crate::work;

/// Machines by name, the names of their generated labels, and warnings.
type Found = (Vec<(String, Machine)>, Option<Table>, Vec<String>);

fn mistake(error: format::Error) -> Raised {
    match error {
        format::Error::Read { .. } => error.into(),
        _ => GrammarError::new_err(error.to_string()).into(),
    }
}

fn texts(warnings: &[impl ToString]) -> Vec<String> {
    warnings.iter().map(ToString::to_string).collect()
}

/// Without a `text`, it reads the file `name`.
#[pyfunction]
pub fn compile_rules(
    py: Python<'_>,
    name: &str,
    text: Option<&str>,
    arc_type: &str,
) -> Result<Found> {
    let arc_type = choices::arc_type(arc_type)?;
    work::run_aside(py, |budget| {
        let mut options = RulesOptions::default();
        options.budget = budget.clone();
        let rules = text.map_or_else(
            || Rules::load(name.as_ref(), &options),
            |text| Rules::parse(name, text, &options),
        );
        let rules = rules.map_err(mistake)?;
        typed!(arc_type, W => {
            let cascade = rules.cascade::<W>().map_err(mistake)?;
            let warnings = texts(&cascade.warnings().map_err(mistake)?);
            let machine = Machine::of_fst(cascade.compose().map_err(mistake)?);
            Ok((vec![(name.into(), machine)], None, warnings))
        })
    })
}

/// Without a `text`, it reads the file `name`.
#[pyfunction]
pub fn compile_thrax(
    py: Python<'_>,
    name: &str,
    text: Option<&str>,
    arc_type: &str,
    indir: PathBuf,
) -> Result<Found> {
    let mut options = ThraxOptions::default();
    options.arc_type = choices::arc_type(arc_type)?;
    options.indir = indir;
    work::run_aside(py, |budget| {
        options.budget = budget.clone();
        let grammar = text.map_or_else(
            || Thrax::load(name.as_ref(), &options),
            |text| Thrax::parse(name, text, &options),
        );
        let grammar = grammar.map_err(mistake)?;
        typed!(options.arc_type, W => {
            let mut archive = grammar.compile::<W>().map_err(mistake)?;
            let generated = archive.remove(GENERATED_SYMBOLS).and_then(|fst| fst.input_symbols().cloned());
            let machines = archive.into_iter().map(|(key, fst)| (key, Machine::of_fst(fst)));
            Ok((machines.collect(), generated.map(Table), texts(grammar.warnings())))
        })
    })
}

/// The machines of an archive, or else the one machine of any other file.
#[pyfunction]
pub fn load(py: Python<'_>, name: &str) -> Result<Found> {
    work::run(py, |budget| {
        let (input, options) = (open(Path::new(name))?, read_options(budget));
        let Ok(archive) = Archive::parse(input.clone()) else {
            let loaded = Source::new(input, None)?.load(&options)?;
            return Ok((
                vec![(name.into(), Machine::of_any(loaded.fst))],
                None,
                texts(&loaded.warnings),
            ));
        };
        let (mut machines, mut warnings) = (Vec::new(), Vec::new());
        for (position, key) in
            archive.keys().enumerate().filter(|&(_, key)| key != GENERATED_SYMBOLS)
        {
            let loaded = archive.load(position, &options)?;
            warnings.extend(texts(&loaded.warnings));
            machines.push((key.into(), Machine::of_any(loaded.fst)));
        }
        Ok((machines, archive.generated_labels()?.map(Table), warnings))
    })
}
