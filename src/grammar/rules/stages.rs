//! `--stages`: the transducers that each rule is composed of, as machines that OpenFst can compose.

use std::sync::Arc as Shared;

use super::Rules;
use super::cascade::Cascade;
use crate::format::Result;
use crate::fst::{Fst, Label, SymbolTable, Weight};
use crate::rewrite::{self, Overflow};

impl Rules {
    /// The label after those of the alphabet.
    pub(super) fn first_marker(&self) -> Label {
        let last = self
            .alphabet
            .table
            .as_ref()
            .map(|table| table.iter().last().map_or(0, |entry| entry.0));
        last.unwrap_or(0xFF) + 1
    }

    /// The table of the alphabet with `markers` added. One whose name is taken gets brackets.
    fn table_with(&self, markers: &[String]) -> Shared<SymbolTable> {
        let mut table = self.alphabet.table.as_deref().cloned().unwrap_or_else(SymbolTable::bytes);
        for (label, name) in (self.first_marker()..).zip(markers) {
            let mut name = name.clone();
            while !table.insert(&name, label) {
                name = format!("[{name}]");
            }
        }
        table.into()
    }
}

impl<W: Weight> Cascade<'_, W> {
    /// Hands `write` each rule's transducers and the cascade up to it, with names that sort in
    /// order of composition: `01.1-r`, `01.2-f`, …, `01.cascade`, `02.1-r`.
    pub(crate) fn stages(&self, mut write: impl FnMut(String, Fst<W>) -> Result<()>) -> Result<()> {
        let (rules, budget) = (self.rules, &self.rules.options.budget);
        let digits = |count: usize| count.to_string().len();
        let mut so_far = None;
        for (index, compiled) in self.compiled.iter().enumerate() {
            let blame = |error| self.blame(Overflow { index, error });
            let number = format!("{:01$}", index + 1, digits(self.steps.len()).max(2));
            let own_table = rules.alphabet.table.clone();
            if let Some(rule) = &compiled.rule {
                let stages = rules.options.algorithm.stages(rule, budget).map_err(blame)?;
                let table = Some(rules.table_with(stages.markers()));
                let machines = stages.machines(rules.first_marker(), budget).map_err(blame)?;
                for (i, (name, machine)) in machines.iter().enumerate() {
                    // The outer sides have no markers, so they keep the table of the other rules.
                    let [isymbols, osymbols] = [i == 0, i + 1 == machines.len()]
                        .map(|is_outer| if is_outer { &own_table } else { &table });
                    let fst = rules.alphabet.expand(machine, budget).map_err(blame)?;
                    let name = format!("{number}.{:01$}-{name}", i + 1, digits(machines.len()));
                    write(name, fst.with_symbols(isymbols.clone(), osymbols.clone()))?;
                }
            } else {
                write(
                    format!("{number}.1-machine"),
                    rules.alphabet.expand(&compiled.machine, budget).map_err(blame)?,
                )?;
            }
            let cascade = match &so_far {
                Some(before) => {
                    rewrite::compose(before, &compiled.machine, budget).map_err(blame)?
                }
                None => compiled.machine.clone(),
            };
            write(
                format!("{number}.cascade"),
                rules.alphabet.expand(&cascade, budget).map_err(blame)?,
            )?;
            so_far = Some(cascade);
        }
        Ok(())
    }
}
