//! Running a string through steps that are still over classes, for tests and warnings.

use rustc_hash::FxHashSet;

use super::grammar::Grammar;
use crate::classes::ClassFst;
use crate::fst::{Fst, Label, Log64, Weight};
use crate::ops::{self, Budget, Side};
use crate::rewrite::Machine;

/// What makes strings of strings: a step, or a composition of them.
pub(super) trait Image {
    /// The outputs for `strings`. Both are acceptors over symbols, without epsilons.
    fn image(&self, strings: &Machine, budget: &Budget) -> ops::Result<Machine>;
}

impl<W: Weight> Image for ClassFst<W> {
    fn image(&self, strings: &Machine, budget: &Budget) -> ops::Result<Machine> {
        ClassFst::image(self, strings, budget)
    }
}

pub(super) struct Output {
    pub(super) text: String,
    pub(super) cost: f64,
}

impl Output {
    /// Sums of the same single-precision costs differ this much with their order. But 0.0001
    /// decides, as it does when the machine is run.
    pub(super) fn ties_with(&self, other: &Output) -> bool {
        (self.cost - other.cost).abs() <= (4e-7 * self.cost.abs()).clamp(4e-7, 5e-5)
    }
}

impl Grammar {
    /// What `machines` in turn make of `input`, as an acceptor.
    pub(super) fn run(&self, machines: &[&dyn Image], input: &[Label]) -> ops::Result<Machine> {
        let image = |strings, machine: &&dyn Image| machine.image(&strings, &self.options.budget);
        machines.iter().try_fold(Fst::string(input), image)
    }

    /// Up to `count` of the cheapest texts among `strings`, cheapest first.
    pub(super) fn cheapest(&self, strings: &Machine, count: usize) -> ops::Result<Vec<Output>> {
        // Two strings of symbols can be one text, so some more are looked at.
        let best =
            ops::shortest_path(&strings.convert::<Log64>(), 2 * count, true, &self.options.budget)?;
        let mut outputs = Vec::from_iter(ops::paths(&best)?.map(|path| Output {
            text: self.alphabet.spell_for(Side::Output, &path.output),
            cost: path.weight.cost(),
        }));
        outputs.sort_by(|a, b| a.cost.total_cmp(&b.cost).then_with(|| a.text.cmp(&b.text)));
        let mut seen = FxHashSet::default();
        outputs.retain(|output| seen.insert(output.text.clone()));
        outputs.truncate(count);
        Ok(outputs)
    }

    /// Two of the texts among `strings` that are both the cheapest, if there are such.
    pub(super) fn tie(&self, strings: &Machine) -> ops::Result<Option<[String; 2]>> {
        Ok(match <[Output; 2]>::try_from(self.cheapest(strings, 2)?) {
            Ok([first, second]) if first.ties_with(&second) => Some([first.text, second.text]),
            _ => None,
        })
    }
}
