//! The transducers that each rule is composed of, as machines that OpenFst can compose.

use std::sync::Arc as Shared;

use super::alphabet::Alphabet;
use super::cascade::Cascade;
use super::grammar::Grammar;
use super::options::Algorithm;
use crate::format::Result;
use crate::fst::{Fst, SymbolTable, Weight};
use crate::rewrite::{self, Overflow};

/// The table of the alphabet with `markers` added. One whose name is taken gets brackets.
fn table_with(alphabet: &Alphabet, markers: &[String]) -> Shared<SymbolTable> {
    let mut table = alphabet.table.as_deref().cloned().unwrap_or_else(SymbolTable::bytes);
    for (label, name) in (alphabet.first_marker()..).zip(markers) {
        let mut name = name.clone();
        while !table.insert(&name, label) {
            name = format!("[{name}]");
        }
    }
    table.into()
}

impl<W: Weight> Cascade<'_, W> {
    /// Hands `write` each rule's transducers and the cascade up to it, with names that sort in
    /// order of composition: `01.1-r`, `01.2-f`, …, `01.cascade`, `02.1-r`. It composes the
    /// rules in the order written, which takes longer than [`compose`](Self::compose).
    ///
    /// # Errors
    /// If `write` fails, or a machine outgrows the budget.
    pub fn stages(&self, mut write: impl FnMut(String, Fst<W>) -> Result<()>) -> Result<()> {
        let Grammar { alphabet, sources, options, .. } = self.grammar;
        let budget = &options.budget;
        let digits = |count: usize| count.to_string().len();
        let mut so_far = None;
        for (index, compiled) in self.compiled.iter().enumerate() {
            let blame = |error| sources.error(self.blame(Overflow { index, error }));
            let number = format!("{:01$}", index + 1, digits(self.steps.len()).max(2));
            let machine = compiled.to_plain(budget).map_err(blame)?;
            let own_table = alphabet.table.clone();
            if let Some(rule) = &compiled.rule {
                let stages = match options.algorithm {
                    Algorithm::MohriSproat => rule.stages(budget),
                    Algorithm::KaplanKay => rule.kaplan_kay(budget),
                };
                let stages = stages.map_err(blame)?;
                let table = Some(table_with(alphabet, stages.markers()));
                let machines = stages.machines(alphabet.first_marker(), budget).map_err(blame)?;
                for (i, (name, machine)) in machines.iter().enumerate() {
                    // The outer sides have no markers, so they keep the table of the other rules.
                    let [isymbols, osymbols] = [i == 0, i + 1 == machines.len()]
                        .map(|is_outer| if is_outer { &own_table } else { &table });
                    let fst = alphabet.expand(machine, budget).map_err(blame)?;
                    let name = format!("{number}.{:01$}-{name}", i + 1, digits(machines.len()));
                    write(name, fst.with_symbols(isymbols.clone(), osymbols.clone()))?;
                }
            } else {
                write(
                    format!("{number}.1-machine"),
                    alphabet.expand(&machine, budget).map_err(blame)?,
                )?;
            }
            let cascade = match &so_far {
                Some(before) => rewrite::compose(before, &machine, budget).map_err(blame)?,
                None => machine.into_owned(),
            };
            write(format!("{number}.cascade"), alphabet.expand(&cascade, budget).map_err(blame)?)?;
            so_far = Some(cascade);
        }
        Ok(())
    }
}
