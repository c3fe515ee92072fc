//! The transducers that a rule is the composition of.

use super::regular::Machine;
use crate::classes::{ClassFst, Partition, RAW};
use crate::fst::{Fst, Label, Weight};
use crate::ops::{self, Budget, Result};

/// Transducers in order of composition, over the classes of their rule and some markers.
#[derive(Clone, Debug)]
pub(crate) struct Stages {
    partition: Partition,
    /// The names of the markers, whose labels follow those of the classes.
    markers: Vec<String>,
    machines: Vec<(String, Machine)>,
}

impl Stages {
    pub(super) fn new(partition: &Partition) -> Self {
        Stages { partition: partition.clone(), markers: Vec::new(), machines: Vec::new() }
    }

    /// Adds a marker, and returns its label.
    pub(super) fn marker(&mut self, name: String) -> Label {
        self.markers.push(name);
        self.partition.len() + self.markers.len() as Label
    }

    pub(super) fn push(&mut self, name: &str, suffix: &str, machine: Machine) {
        self.machines.push((format!("{name}{suffix}"), machine));
    }

    /// The stages for reversed strings, with left and right swapped in their names.
    pub(super) fn mirror(mut self) -> Self {
        for (name, machine) in &mut self.machines {
            *machine = ops::reverse(machine);
            match name.split('.').next() {
                Some("r") => name.replace_range(..1, "l"),
                Some("l1" | "l2") => name.replace_range(..1, "r"),
                _ => {}
            }
        }
        for name in &mut self.markers {
            if let Some(at) = "<>{}".find(&name[..1]) {
                name.replace_range(..1, &"><}{"[at..=at]);
            }
        }
        self
    }

    pub(crate) fn markers(&self) -> &[String] {
        &self.markers
    }

    /// Their composition, as it comes.
    fn compose<W: Weight>(&self, budget: &Budget) -> Result<Fst<W>> {
        let mut result: Option<Fst<W>> = None;
        for (_, machine) in &self.machines {
            let machine = ops::rmepsilon(machine.convert(), budget)?;
            result = Some(match result {
                Some(left) => ops::compose(&left, &machine, budget)?,
                None => machine,
            });
        }
        Ok(result.unwrap_or_else(Fst::empty))
    }

    /// Their composition, compacted after each step. That pays where there is more to Σ* than one state.
    pub(super) fn compose_stepwise<W: Weight>(&self, budget: &Budget) -> Result<Fst<W>> {
        let mut result: Option<Fst<W>> = None;
        for (_, machine) in &self.machines {
            let machine = ops::compact(machine.convert(), budget)?;
            result = Some(match result {
                Some(left) => ops::compact(ops::compose(&left, &machine, budget)?, budget)?,
                None => machine,
            });
        }
        Ok(result.unwrap_or_else(Fst::empty))
    }

    /// The rule that they compose to.
    pub(crate) fn compile<W: Weight>(&self, budget: &Budget) -> Result<ClassFst<W>> {
        let fst = ops::compact(self.compose(budget)?, budget)?;
        Ok(ClassFst { partition: self.partition.clone(), fst })
    }

    /// The same, but still guessing its right contexts if it would be far larger otherwise.
    pub(super) fn compile_small<W: Weight>(&self, budget: &Budget) -> Result<ClassFst<W>> {
        let fst = ops::compact_if_it_pays(ops::connect(self.compose(budget)?), budget)?;
        Ok(ClassFst { partition: self.partition.clone(), fst })
    }

    /// Each stage with its name. Once expanded, the markers have the labels from `first_marker` up.
    pub(crate) fn machines<W: Weight>(
        &self,
        first_marker: Label,
        budget: &Budget,
    ) -> Result<Vec<(&str, ClassFst<W>)>> {
        let mut partition = self.partition.clone();
        for label in (first_marker..).take(self.markers.len()) {
            partition.push(RAW + label);
        }
        let tidy = |machine: &Machine| {
            // Compacting is for the reader's sake, and r and f can be exponentially larger for it.
            let plain = ops::rmepsilon(machine.convert(), budget)?;
            let compact = ops::compact(plain.clone(), &budget.at_most(2 * plain.num_states() + 8));
            let smaller = compact.ok().filter(|compact| compact.num_states() <= plain.num_states());
            let fst = smaller.unwrap_or_else(|| ops::arcsort(plain, ops::Side::Input));
            Ok(ClassFst { partition: partition.clone(), fst })
        };
        self.machines.iter().map(|(name, machine)| Ok((name.as_str(), tidy(machine)?))).collect()
    }
}
