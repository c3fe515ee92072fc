//! One thread's use of a rewriter: taking a string through the cascade.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::bimachine::{Bimachine, Cheapest};
use super::failure::{Failure, Halt, Stop};
use super::labels::Renaming;
use super::lattice::Lattice;
use super::machine::Machine;
use super::nbest::Ranking;
use super::product::Product;
use super::rewriter::Rewriter;
use crate::fst::{Fst, Label, Tropical};

/// A stage that changed the string, as [`Worker::trace`] reports it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The name of the stage.
    pub stage: &'a str,
    /// The string after it. A label that has no text is written as `[number]`.
    pub output: String,
}

/// Tables and buffers that last from one string to the next.
#[derive(Debug, Default)]
pub(super) struct Memory {
    /// One for each pass.
    bimachines: Vec<Bimachine>,
    /// The output of the last machine run, if it has just one or just one is wanted.
    cheapest: Cheapest,
    /// The input of the last machine run. Of many, it is the cheapest, once they are rejected.
    labels: Vec<Label>,
}

/// What a machine has made of a string.
enum Outputs {
    /// The one in [`Memory::cheapest`].
    One,
    Many(Lattice),
}

/// Applies a [`Rewriter`] on one thread, with tables that it builds as the text calls for them.
///
/// Once they are built, [`apply`](Self::apply) allocates nothing, unless a machine before the
/// last of a cascade has several outputs.
#[derive(Debug)]
pub struct Worker<'a> {
    rewriter: &'a Rewriter,
    memory: Memory,
    text: Vec<u8>,
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        // A panic may have left the tables half built.
        if !std::thread::panicking() {
            self.rewriter.put_back(std::mem::take(&mut self.memory));
        }
    }
}

impl<'a> Worker<'a> {
    pub(super) fn new(rewriter: &'a Rewriter, memory: Option<Memory>) -> Self {
        let memory = memory.unwrap_or_else(|| {
            // Groups do most of the work, and have the most states.
            let share = |pass: &Range<usize>| if pass.len() > 1 { 3 * pass.len() } else { 1 };
            let unit = rewriter.cache_size / rewriter.passes.iter().map(share).sum::<usize>();
            let bimachines =
                rewriter.passes.iter().map(|pass| Bimachine::new(unit * share(pass))).collect();
            Memory { bimachines, ..Memory::default() }
        });
        Worker { rewriter, memory, text: Vec::new() }
    }

    /// The cheapest output for `text`. A tie goes to the output with the fewest labels, and then to the
    /// one with the lowest.
    pub fn apply(&mut self, text: &str) -> Result<&str, Failure> {
        let mut output = std::mem::take(&mut self.text);
        output.clear();
        let result = self.append(text, &mut output);
        self.text = output;
        let result = result.and_then(|()| str::from_utf8(&self.text).or(Err(Halt::NotUtf8)));
        result.map_err(|halt| self.explain(halt, text, 0..text.len()))
    }

    /// The `n` cheapest distinct outputs for `text` with their costs, cheapest first.
    pub fn nbest(&mut self, text: &str, n: usize) -> Result<Vec<(String, f64)>, Failure> {
        self.list_strings(text, Some(n))
    }

    /// All outputs for `text` with their costs, cheapest first. An infinite set is a failure.
    pub fn all(&mut self, text: &str) -> Result<Vec<(String, f64)>, Failure> {
        self.list_strings(text, None)
    }

    /// The stages that change `text` on its way to the output that [`apply`](Self::apply) gives.
    pub fn trace(&mut self, text: &str) -> Result<Vec<Change<'a>>, Failure> {
        self.derive(text).map_err(|halt| self.explain(halt, text, 0..text.len()))
    }

    /// Puts into words the last `halt`, which the bytes `span` of `line` met.
    pub(crate) fn explain(&self, halt: Halt, line: &str, span: Range<usize>) -> Failure {
        Failure::new(self.rewriter, halt, line, span, &self.memory.labels)
    }

    /// Appends the cheapest output for `text` to `output`. After an error, a part may be there.
    #[inline]
    pub(crate) fn append(&mut self, text: &str, output: &mut Vec<u8>) -> Result<(), Halt> {
        self.run(text, false, None)?;
        self.spell(self.memory.cheapest.output(), output)
    }

    /// The `n` cheapest outputs, or all.
    pub(crate) fn list(
        &mut self,
        text: &str,
        n: Option<usize>,
    ) -> Result<Vec<(Vec<u8>, f64)>, Halt> {
        let spell = |worker: &Self, labels: &[Label]| {
            let mut output = Vec::new();
            worker.spell(labels, &mut output).map(|()| output)
        };
        let (outputs, base) = self.run(text, n != Some(1), None)?;
        let lattice = match outputs {
            _ if n == Some(0) => return Ok(Vec::new()),
            Outputs::One => return Ok(vec![(spell(self, self.memory.cheapest.output())?, base)]),
            Outputs::Many(lattice) => lattice,
        };
        let halt = |stop| Halt::Stopped { machine: self.rewriter.machines.len() - 1, stop };
        let limit = self.rewriter.budget.max_states().saturating_mul(40);
        let mut ranking = Ranking::new(&lattice, limit).map_err(halt)?;
        if n.is_none() && lattice.is_infinite() {
            return Err(halt(Stop::Infinite));
        }
        let (mut list, mut seen) = (Vec::new(), FxHashSet::default());
        while Some(list.len()) != n
            && let Some((labels, cost)) = ranking.next().map_err(halt)?
        {
            // Different labels can spell the same text: `t` and `s`, and `ts`.
            let output = spell(self, labels)?;
            if seen.insert(output.clone()) {
                list.push((output, base + cost));
            }
        }
        // Only rounding can have upset the order.
        list.sort_by(|a, b| a.1.total_cmp(&b.1));
        Ok(list)
    }

    fn list_strings(
        &mut self,
        text: &str,
        n: Option<usize>,
    ) -> Result<Vec<(String, f64)>, Failure> {
        let decode = |(output, cost)| Ok((String::from_utf8(output).or(Err(Halt::NotUtf8))?, cost));
        let list = self.list(text, n).and_then(|list| list.into_iter().map(decode).collect());
        list.map_err(|halt| self.explain(halt, text, 0..text.len()))
    }

    #[inline]
    fn spell(&self, labels: &[Label], output: &mut Vec<u8>) -> Result<(), Halt> {
        let (stages, start) = (&self.rewriter.stages, output.len());
        stages[stages.len() - 1].output.spell(labels, output).map_err(Halt::Unspellable)?;
        if self.rewriter.doubts_bytes && str::from_utf8(&output[start..]).is_err() {
            return Err(Halt::NotUtf8);
        }
        Ok(())
    }

    /// Takes `text` through all machines, and adds what each is offered to `history`. Returns the
    /// outputs, or only the cheapest unless `wants_all`, and a cost to add to those of a lattice.
    #[inline]
    fn run(
        &mut self,
        text: &str,
        wants_all: bool,
        mut history: Option<&mut Vec<Lattice>>,
    ) -> Result<(Outputs, f64), Halt> {
        let Worker { rewriter, memory, .. } = self;
        let (mut outputs, mut cost, mut next) = (Outputs::One, 0.0, 0);
        while next < rewriter.machines.len() {
            let (mut pass, mut bytes) = (next, None);
            let result = if let Outputs::Many(lattice) = outputs {
                let lattice = lattice.merged();
                history.iter_mut().for_each(|history| history.push(lattice.clone()));
                memory.offer_lattice(rewriter, pass, lattice, wants_all)
            } else {
                memory.labels.clear();
                if next > 0 {
                    memory.labels.extend(memory.cheapest.output());
                } else if history.is_none() && rewriter.input.is_raw(text) {
                    bytes = Some(text.as_bytes());
                } else {
                    rewriter.input.split(text, &mut memory.labels).map_err(Halt::Unreadable)?;
                }
                match &mut history {
                    Some(history) => history.push(Lattice::string(&memory.labels)),
                    None => pass = rewriter.groups[next].unwrap_or(next),
                }
                loop {
                    match memory.offer_string(rewriter, pass, bytes, wants_all) {
                        // One by one, its machines either get through or show which is at fault.
                        Err(_) if pass != next => pass = next,
                        result => break result,
                    }
                }
            };
            outputs = result.map_err(|stop| Halt::Stopped { machine: next, stop })?;
            if let Outputs::One = outputs {
                cost += memory.cheapest.cost();
            }
            next = rewriter.passes[pass].end;
        }
        Ok((outputs, cost))
    }

    /// Works back from the cheapest output: before each machine comes the string that gives the
    /// one after it most cheaply.
    pub(crate) fn derive(&mut self, text: &str) -> Result<Vec<Change<'a>>, Halt> {
        let (rewriter, mut history) = (self.rewriter, Vec::new());
        self.run(text, false, Some(&mut history))?;
        let (mut changes, mut after) = (Vec::new(), self.memory.cheapest.output().to_vec());
        for (index, stage) in rewriter.stages.iter().enumerate().rev() {
            let output = stage.output.show(&after);
            for machine in stage.machines.clone().rev() {
                let offered = history.pop().expect("each machine was offered something");
                after = source(rewriter, machine, offered, &after)
                    .map_err(|stop| Halt::Stopped { machine, stop })?;
            }
            let spelling =
                index.checked_sub(1).map_or(&rewriter.input, |i| &rewriter.stages[i].output);
            if spelling.show(&after) != output {
                changes.push(Change { stage: &stage.name, output });
            }
        }
        changes.reverse();
        Ok(changes)
    }
}

/// The string of `offered` from which machine `index` makes `output` at the lowest total cost.
fn source(
    rewriter: &Rewriter,
    index: usize,
    offered: Lattice,
    output: &[Label],
) -> Result<Vec<Label>, Stop> {
    if offered.is_one_path() {
        return Ok(offered.example());
    }
    let output = Machine::new(Fst::<Tropical>::string(output).into(), Renaming::default());
    let paths =
        [&rewriter.machines[index], &output].into_iter().try_fold(offered, |paths, machine| {
            Ok(paths.compose(machine, &rewriter.budget)?.expect("a path wrote the output"))
        })?;
    Ok(paths.inputs().cheapest()?.0)
}

impl Memory {
    /// Runs `pass` on `bytes`, or else on `self.labels`.
    #[inline]
    fn offer_string(
        &mut self,
        rewriter: &Rewriter,
        pass: usize,
        bytes: Option<&[u8]>,
        wants_all: bool,
    ) -> Result<Outputs, Stop> {
        let (bimachine, machines) = (&mut self.bimachines[pass], rewriter.passes[pass].clone());
        let cheapest = self.cheapest.reset(wants_all || machines.end < rewriter.machines.len());
        let (product, budget) = (Product(&rewriter.machines[machines]), &rewriter.budget);
        let result = match bytes {
            Some(bytes) => bimachine.run(product, bytes, cheapest),
            None => bimachine.run(product, &self.labels, cheapest),
        };
        if result != Err(Stop::Ambiguous) {
            return result.map(|()| Outputs::One);
        }
        if let Some(bytes) = bytes {
            self.labels.clear();
            self.labels.extend(bytes.iter().map(|&byte| Label::from(byte)));
        }
        Lattice::of_outputs(bimachine, product, &self.labels, budget).map(Outputs::Many)
    }

    /// Runs machine `index` on all the strings of `lattice`.
    fn offer_lattice(
        &mut self,
        rewriter: &Rewriter,
        index: usize,
        lattice: Lattice,
        wants_all: bool,
    ) -> Result<Outputs, Stop> {
        let wants_all = wants_all || index + 1 < rewriter.machines.len();
        match lattice.compose(&rewriter.machines[index], &rewriter.budget)? {
            Some(outputs) if wants_all && !outputs.is_one_path() => Ok(Outputs::Many(outputs)),
            Some(outputs) => {
                let (output, cost) = outputs.cheapest()?;
                self.cheapest.set(&output, cost);
                Ok(Outputs::One)
            }
            None => {
                // The machine rejects each string, so this finds out where it rejects one.
                self.labels = lattice.example();
                self.offer_string(rewriter, index, None, false)
            }
        }
    }
}
