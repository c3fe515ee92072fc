//! Taking a string through the machines of a cascade, a pass at a time.

use std::ops::Range;

use super::best_first;
use super::bimachine::{Bimachine, Cheapest};
use super::cascade::Cascade;
use super::lattice::Lattice;
use super::machine::Machine;
use super::openfst;
use super::options::Ties;
use super::product::Product;
use super::stop::{Halt, Stop};
use crate::fst::Label;
use crate::ops::Budget;

/// A lattice is composed with a machine in full only up to so many states, and [`NARROW`] more for
/// each of its nodes. That takes about a millisecond; beyond it, searching is worth its overhead.
const SMALL: usize = 2000;
/// The grammars of a text normalizer have up to about so many states for each node.
const NARROW: usize = 32;

/// Which outputs of a string are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// The one that is cheapest and wins the tie.
    Winner,
    /// At least so many of the cheapest.
    Cheapest(usize),
    All,
}

/// The tables and buffers of all passes, which last from one string to the next.
#[derive(Debug, Default)]
pub(super) struct Passes {
    /// One for each pass.
    bimachines: Vec<Bimachine>,
    /// For each machine, whether its composition with a lattice has ever been large.
    is_wide: Vec<bool>,
    /// The output of the last machine run, if it has just one or just one is wanted.
    pub(super) cheapest: Cheapest,
    /// The input of the last machine run. Of many, it is the cheapest, once they are rejected.
    pub(super) labels: Vec<Label>,
}

/// What a machine has made of a string.
pub(super) enum Outputs {
    /// The one in [`Passes::cheapest`].
    One,
    Many(Lattice),
}

/// What has become of a lattice that was offered to a machine.
enum Composed {
    Nothing,
    /// That machine's outputs.
    All(Lattice),
    /// The cheapest outputs of the whole cascade.
    Cheapest(Lattice),
}

impl Passes {
    pub(super) fn new(cascade: &Cascade) -> Self {
        // Groups do most of the work and have the most states, but for the rules that were too
        // large to build at once.
        let share = |pass: &Range<usize>| match pass.len() {
            1 if cascade.machines[pass.start].rule().is_some() => 30,
            1 => 1,
            machines => 3 * machines,
        };
        let unit = cascade.cache_size / cascade.passes.iter().map(share).sum::<usize>();
        let bimachines = cascade.passes.iter().map(|pass| Bimachine::new(unit * share(pass)));
        let is_wide = vec![false; cascade.machines.len()];
        Passes { bimachines: bimachines.collect(), is_wide, ..Passes::default() }
    }

    /// Lets the one pass of `cascade` take many lines as one string, or no longer.
    pub(super) fn join_lines(&mut self, cascade: &Cascade, joins_lines: bool) {
        if let Some(pass) = cascade.only_pass() {
            self.bimachines[pass].join_lines(joins_lines);
        }
    }

    /// Leaves in `cheapest` the winning outputs for `lines`, with line breaks between them as there.
    /// The lines must have been [joined](Self::join_lines), and their bytes be their labels.
    #[inline]
    pub(super) fn choose_for_lines(&mut self, cascade: &Cascade, lines: &[u8]) -> Result<(), Stop> {
        let pass = cascade.only_pass().expect("lines are joined only where there is one pass");
        let product = Product(&cascade.machines);
        self.bimachines[pass].run(product, lines, self.cheapest.reset(false))
    }

    /// Leaves the winning output for `text` in `cheapest`, and returns its cost.
    #[inline]
    pub(super) fn choose(&mut self, cascade: &Cascade, text: &str) -> Result<f64, Halt> {
        if cascade.ties == Ties::OpenFst
            && let Some(cost) = self.choose_as_openfst(cascade, text)?
        {
            return Ok(cost);
        }
        Ok(self.run(cascade, text, Wanted::Winner, None)?.1)
    }

    /// The same by OpenFst's rule. `None` if there is no output, which the usual run can explain.
    fn choose_as_openfst(&mut self, cascade: &Cascade, text: &str) -> Result<Option<f64>, Halt> {
        self.labels.clear();
        cascade.input.split(text, &mut self.labels).map_err(Halt::Unreadable)?;
        let bimachine = &mut self.bimachines[0];
        if let [_] = cascade.machines[..] {
            // Most strings have one path in most machines, which needs no lattice.
            let cheapest = self.cheapest.reset(true);
            if bimachine.run(Product(&cascade.machines), &self.labels, cheapest).is_ok() {
                return Ok(Some(cheapest.cost()));
            }
        }
        let Some(path) = openfst::cheapest_path(cascade, bimachine, &self.labels)? else {
            return Ok(None);
        };
        self.cheapest.set(&path.output, path.weight.0.into());
        Ok(Some(self.cheapest.cost()))
    }

    /// Takes `text` through all machines, and adds what each is offered to `history`. Returns the
    /// outputs that are `wanted`, and a cost to add to those of a lattice.
    #[inline]
    pub(super) fn run(
        &mut self,
        cascade: &Cascade,
        text: &str,
        wanted: Wanted,
        mut history: Option<&mut Vec<Lattice>>,
    ) -> Result<(Outputs, f64), Halt> {
        let (mut outputs, mut cost, mut next) = (Outputs::One, 0.0, 0);
        while next < cascade.machines.len() {
            let (mut pass, mut bytes, wants_all) = (next, None, wanted != Wanted::Winner);
            let result = if let Outputs::Many(lattice) = outputs {
                let lattice = lattice.merged();
                if let Some(history) = &mut history {
                    history.push(lattice.clone());
                }
                // A trace needs all that each machine is offered.
                let wanted = if history.is_some() { Wanted::All } else { wanted };
                match self.compose_or_search(cascade, next, &lattice, wanted) {
                    Ok(Composed::Cheapest(outputs)) => {
                        let halt = |stop| Halt::Stopped { machine: next, stop };
                        let outputs = self.keep(outputs, wants_all).map_err(halt)?;
                        if let Outputs::One = outputs {
                            cost += self.cheapest.cost();
                        }
                        return Ok((outputs, cost));
                    }
                    Ok(Composed::All(outputs)) => {
                        self.keep(outputs, wants_all || next + 1 < cascade.machines.len())
                    }
                    Ok(Composed::Nothing) => {
                        // The machine rejects each string, so this finds out where it rejects one.
                        self.labels = lattice.example();
                        self.offer_string(cascade, next, None, false)
                    }
                    Err(stop) => Err(stop),
                }
            } else {
                self.labels.clear();
                if next > 0 {
                    self.labels.extend(self.cheapest.output());
                } else if history.is_none() && cascade.input.is_raw(text) {
                    bytes = Some(text.as_bytes());
                } else {
                    cascade.input.split(text, &mut self.labels).map_err(Halt::Unreadable)?;
                }
                match &mut history {
                    Some(history) => history.push(Lattice::string(&self.labels)),
                    None => pass = cascade.groups[next].unwrap_or(next),
                }
                loop {
                    match self.offer_string(cascade, pass, bytes, wants_all) {
                        // One by one, its machines either get through or show which is at fault.
                        Err(_) if pass != next => pass = next,
                        result => break result,
                    }
                }
            };
            outputs = result.map_err(|stop| Halt::Stopped { machine: next, stop })?;
            if let Outputs::One = outputs {
                cost += self.cheapest.cost();
            }
            next = cascade.passes[pass].end;
        }
        Ok((outputs, cost))
    }

    /// Runs `pass` on `bytes`, or else on `self.labels`.
    #[inline]
    fn offer_string(
        &mut self,
        cascade: &Cascade,
        pass: usize,
        bytes: Option<&[u8]>,
        wants_all: bool,
    ) -> Result<Outputs, Stop> {
        let (members, budget) = (cascade.passes[pass].clone(), &cascade.budget);
        let wants_all = wants_all || members.end < cascade.machines.len();
        let mut machines = &cascade.machines[members];
        if let Some(special) = machines[0].special() {
            take_bytes(&mut self.labels, bytes);
            let rejected = |node| Stop::Rejected { at: self.labels.len() - node as usize };
            let outputs = special.compose(&machines[0], &Lattice::string(&self.labels), budget)?;
            return self.keep(outputs.map_err(rejected)?, wants_all);
        }
        if machines[0].rule().is_some() {
            let machine =
                machines[0].ready_for(bytes.map_or(self.labels.len(), <[u8]>::len), budget);
            if machine.rule().is_some() {
                return self.offer_to_rule(machine, bytes, wants_all, budget);
            }
            machines = std::slice::from_ref(machine);
        }
        let (bimachine, product) = (&mut self.bimachines[pass], Product(machines));
        let cheapest = self.cheapest.reset(wants_all);
        let result = match bytes {
            Some(bytes) => bimachine.run(product, bytes, cheapest),
            None => bimachine.run(product, &self.labels, cheapest),
        };
        if result != Err(Stop::Ambiguous) {
            return result.map(|()| Outputs::One);
        }
        take_bytes(&mut self.labels, bytes);
        Lattice::of_outputs(bimachine, product, &self.labels, budget).map(Outputs::Many)
    }

    /// The same for a `machine` that stands in for an unbuilt rule.
    #[cold]
    fn offer_to_rule(
        &mut self,
        machine: &Machine,
        bytes: Option<&[u8]>,
        wants_all: bool,
        budget: &Budget,
    ) -> Result<Outputs, Stop> {
        take_bytes(&mut self.labels, bytes);
        if let Some(outputs) = Lattice::string(&self.labels).compose(machine, budget)? {
            return self.keep(outputs, wants_all);
        }
        // The stand-in stops at a symbol that the rule lacks.
        let stand_in = Product(std::slice::from_ref(machine));
        Bimachine::new(1 << 20).run(stand_in, &self.labels, self.cheapest.reset(false))?;
        Err(Stop::Rejected { at: self.labels.len() })
    }

    /// Runs machine `index` on all the strings of `lattice`; or where that is much work, searches
    /// it and the machines after it for the outputs that are `wanted`.
    fn compose_or_search(
        &mut self,
        cascade: &Cascade,
        index: usize,
        lattice: &Lattice,
        wanted: Wanted,
    ) -> Result<Composed, Stop> {
        let (rest, budget) = (&cascade.machines[index..], &cascade.budget);
        let machine = rest[0].ready_for(lattice.nodes as usize, budget);
        let compose = |budget| -> Result<_, Stop> {
            Ok(lattice.compose(machine, budget)?.map_or(Composed::Nothing, Composed::All))
        };
        let count = match wanted {
            Wanted::Winner => 1,
            Wanted::Cheapest(count) => count,
            Wanted::All => return compose(budget),
        };
        if Product::longest(rest).0.len() < rest.len() {
            return compose(budget);
        }
        let modest = budget.at_most(SMALL + NARROW * lattice.nodes as usize);
        if !self.is_wide[index] {
            match compose(&modest) {
                Err(Stop::TooLarge) => self.is_wide[index] = true,
                result => return result,
            }
        }
        match best_first::cheapest_outputs(lattice, Product(rest), count, budget) {
            Ok(Some(outputs)) => Ok(Composed::Cheapest(outputs)),
            // One by one, the machines either get through or show which is at fault.
            Ok(None) | Err(Stop::TooLarge) => compose(budget),
            Err(stop) => Err(stop),
        }
    }

    /// `outputs` if there are several and the caller `wants_all`, and otherwise the cheapest.
    fn keep(&mut self, outputs: Lattice, wants_all: bool) -> Result<Outputs, Stop> {
        if wants_all && !outputs.is_one_path() {
            return Ok(Outputs::Many(outputs));
        }
        let (output, cost) = outputs.cheapest()?;
        self.cheapest.set(&output, cost);
        Ok(Outputs::One)
    }
}

/// Makes `labels` of `bytes`, if the input is still that.
fn take_bytes(labels: &mut Vec<Label>, bytes: Option<&[u8]>) {
    if let Some(bytes) = bytes {
        labels.clear();
        labels.extend(bytes.iter().map(|&byte| Label::from(byte)));
    }
}
