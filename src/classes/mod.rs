//! Machines over classes of symbols, whose size follows the grammar and not the alphabet.

mod characters;
mod decode;
mod expand;
mod failure;
mod image;
mod infer;
mod partition;
mod set;
mod transducer;
mod utf8;

pub(crate) use characters::utf8_decoded;
pub(crate) use failure::{FailureFst, exception_arc, failure_arc};
pub(crate) use partition::{ByClass, Partition};
pub(crate) use set::SymbolSet;
pub(crate) use transducer::Transducer;

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Weight};
use crate::ops::{self, Budget, Result};

/// The symbol `RAW + n` is no character: it becomes the label `n` however the machine is expanded.
pub(crate) const RAW: Label = 1 << 31;

/// A machine whose labels are the classes of a partition.
///
/// An arc `c:c` copies any symbol of `c`. Any other arc reads any symbol of its input class, and
/// its output class has one symbol, unless the arc reads nothing: `ε:c` writes any symbol of `c`.
/// Composition keeps this true, so machines over the same partition compose as plain ones do.
#[derive(Clone, Debug)]
pub(crate) struct ClassFst<W> {
    pub(crate) partition: Partition,
    pub(crate) fst: Fst<W>,
}

impl<W: Weight> ClassFst<W> {
    /// The acceptor of one symbol from any class of `partition`.
    pub(crate) fn one_of(partition: Partition) -> Self {
        let mut fst = Builder::with_capacity(2, partition.len() as usize);
        let (start, end) = (fst.add_state(), fst.add_state());
        fst.set_start(start);
        fst.set_final(end, W::ONE);
        for class in 1..=partition.len() {
            fst.add_arc(start, Arc::unweighted(class, class, end));
        }
        ClassFst { partition, fst: fst.build() }
    }

    /// The acceptor of all strings over the classes of `partition`.
    pub(crate) fn any_of(partition: Partition) -> Self {
        let mut machine = Self::one_of(partition);
        machine.fst.all_arcs_mut().iter_mut().for_each(|arc| arc.nextstate = 0);
        machine.fst.set_final(0, W::ONE);
        ClassFst { fst: ops::connect(machine.fst), ..machine }
    }

    /// A machine over symbols, with each symbol as a class.
    pub(crate) fn from_symbols(mut fst: Fst<W>) -> Self {
        let labels = fst.all_arcs().iter().flat_map(|arc| [arc.ilabel, arc.olabel]);
        let labels: rustc_hash::FxHashSet<_> = labels.filter(|&label| label != EPSILON).collect();
        let partition = Partition::singletons(&labels.into_iter().collect());
        let class = |symbol| partition.class_of(symbol).unwrap_or(EPSILON);
        for arc in fst.all_arcs_mut() {
            (arc.ilabel, arc.olabel) = (class(arc.ilabel), class(arc.olabel));
        }
        ClassFst { partition, fst }
    }

    /// Runs an operation on `machines` after bringing them to one partition.
    pub(crate) fn combine(
        machines: &[&Self],
        budget: &Budget,
        operation: impl FnOnce(&[Fst<W>]) -> Result<Fst<W>>,
    ) -> Result<Self> {
        let partition = Partition::common(machines.iter().map(|machine| &machine.partition));
        let refined = machines.iter().map(|machine| machine.over(&partition, budget));
        let fst = operation(&refined.collect::<Result<Vec<_>>>()?)?;
        Ok(ClassFst { partition, fst })
    }

    /// Runs an operation that keeps the meaning of labels.
    pub(crate) fn map(self, operation: impl FnOnce(Fst<W>) -> Result<Fst<W>>) -> Result<Self> {
        Ok(ClassFst { fst: operation(self.fst)?, partition: self.partition })
    }

    /// The same machine with its costs read as weights of type `V`.
    pub(crate) fn convert<V: Weight>(&self) -> ClassFst<V> {
        ClassFst { partition: self.partition.clone(), fst: self.fst.convert() }
    }

    /// The same relation over the classes of a finer partition.
    pub(crate) fn over(&self, finer: &Partition, budget: &Budget) -> Result<Fst<W>> {
        if self.partition == *finer {
            return Ok(self.fst.clone());
        }
        let subclasses = self.partition.subclasses(finer);
        let split = |arc: &Arc<W>| subclasses.of(expand::varying(arc)).len().max(1);
        let num_arcs = self.fst.all_arcs().iter().map(split).sum();
        budget.check(0, num_arcs)?;
        let mut result = Builder::like(&self.fst, num_arcs);
        for state in self.fst.states() {
            for arc in self.fst.arcs(state) {
                let mut add =
                    |ilabel, olabel| result.add_arc(state, Arc { ilabel, olabel, ..*arc });
                let (inputs, outputs) = (subclasses.of(arc.ilabel), subclasses.of(arc.olabel));
                match (arc.ilabel, arc.olabel) {
                    (EPSILON, EPSILON) => add(EPSILON, EPSILON),
                    (EPSILON, _) => outputs.iter().for_each(|&class| add(EPSILON, class)),
                    (i, o) if i == o => inputs.iter().for_each(|&class| add(class, class)),
                    _ => {
                        let output = outputs.first().copied().unwrap_or(EPSILON);
                        inputs.iter().for_each(|&class| add(class, output));
                    }
                }
            }
        }
        Ok(result.build())
    }

    /// The machine that reads what this one writes, and writes what it reads.
    pub(crate) fn inverted(&self) -> Self {
        let (examples, mut result) = (self.partition.examples(), Builder::like(&self.fst, 0));
        for state in self.fst.states() {
            for arc in self.fst.arcs(state) {
                let (ilabel, olabel) = (arc.olabel, arc.ilabel);
                if ilabel == olabel || ilabel == EPSILON || examples[olabel as usize].len() == 1 {
                    result.add_arc(state, Arc { ilabel, olabel, ..*arc });
                    continue;
                }
                // Only an arc that reads nothing may write any symbol of a class.
                let middle = result.add_state();
                result.add_arc(state, Arc::new(ilabel, EPSILON, arc.weight, middle));
                result.add_arc(middle, Arc::unweighted(EPSILON, olabel, arc.nextstate));
            }
        }
        ClassFst { partition: self.partition.clone(), fst: result.build() }
    }

    /// The machine for inputs that are made of `symbols`.
    pub(crate) fn restricted_to(&self, symbols: &SymbolSet, budget: &Budget) -> Result<Self> {
        let inputs = Self::any_of(Partition::of_set(symbols));
        Self::combine(&[&inputs, self], budget, |pair| ops::compose(&pair[0], &pair[1], budget))
    }

    /// When the input has only symbols of `inputs`: those that arcs write other than by copying, and
    /// those of `inputs` that no arc writes at all. Its cost follows the machine, and not `inputs`.
    pub(crate) fn written_and_lost(&self, inputs: &SymbolSet) -> (SymbolSet, SymbolSet) {
        let flags = || vec![false; self.partition.len() as usize + 1];
        let (mut readable, mut copied, mut written) = (flags(), flags(), flags());
        for class in self.partition.classes_meeting(inputs).into_iter().chain([EPSILON]) {
            readable[class as usize] = true;
        }
        for arc in self.fst.all_arcs().iter().filter(|arc| readable[arc.ilabel as usize]) {
            let kind = if arc.ilabel == arc.olabel { &mut copied } else { &mut written };
            kind[arc.olabel as usize] = true;
        }
        let kept = self.partition.symbols(|c| copied[c as usize] || written[c as usize]);
        (self.partition.symbols(|class| written[class as usize]), inputs.difference(&kept))
    }
}
