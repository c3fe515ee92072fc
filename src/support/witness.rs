//! Strings that show why a machine cannot be determinized or minimized.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc as Shared;

use crate::fst::{Fst, Label, Spelling, StateId, SymbolTable, Weight};

/// A machine's tables, kept so that a witness prints with its symbols.
#[derive(Clone, Debug)]
pub(crate) struct Names([Option<Shared<SymbolTable>>; 2]);

impl Names {
    pub(crate) fn of<W: Weight>(fst: &Fst<W>) -> Self {
        Names([fst.input_symbols().cloned(), fst.output_symbols().cloned()])
    }

    fn input(&self, labels: &[Label]) -> String {
        quote(labels, self.0[0].as_ref())
    }

    fn output(&self, labels: &[Label]) -> String {
        quote(labels, self.0[1].as_ref())
    }
}

/// `labels` in quotes, with the middle left out if they would fill the screen.
fn quote(labels: &[Label], table: Option<&Shared<SymbolTable>>) -> String {
    const SHOWN: usize = 100;
    if labels.len() <= 3 * SHOWN {
        return Spelling::quote(labels, table);
    }
    let [front, back] =
        [&labels[..SHOWN], &labels[labels.len() - SHOWN..]].map(|end| Spelling::quote(end, table));
    format!("{front} ({} more) {back}", labels.len() - 2 * SHOWN)
}

/// An input with two different outputs. It prints with the machine's symbols.
#[derive(Clone, Debug)]
pub struct TwoOutputs {
    /// The input, without epsilons.
    pub input: Vec<Label>,
    /// Two of its outputs.
    pub outputs: [Vec<Label>; 2],
    pub(crate) names: Names,
}

impl Display for TwoOutputs {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [one, other] = self.outputs.each_ref().map(|output| self.names.output(output));
        write!(f, "{} gives both {one} and {other}", self.names.input(&self.input))
    }
}

/// Two paths that read the same prefix, and then the same loop as often as one likes, while what
/// they write or cost drifts ever further apart. It prints with the machine's symbols.
#[derive(Clone, Debug)]
pub struct TwoLoops {
    /// What both paths read on the way to their loops.
    pub prefix: Vec<Label>,
    /// What both loops read. It is empty if they read only epsilons.
    pub cycle: Vec<Label>,
    /// The two paths.
    pub branches: [Branch; 2],
    pub(crate) names: Names,
}

/// One of the paths of [`TwoLoops`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch {
    /// What it writes on the way to its loop.
    pub prefix_output: Vec<Label>,
    /// What its loop writes.
    pub cycle_output: Vec<Label>,
    /// What its loop costs.
    pub cycle_cost: f64,
    /// An input that leads from its loop to a final state.
    pub suffix: Vec<Label>,
    /// What it writes for that.
    pub suffix_output: Vec<Label>,
}

impl TwoLoops {
    /// Whether both paths accept the same inputs, which then have ever more outputs or ever more
    /// different ones.
    fn end_alike(&self) -> bool {
        self.branches[0].suffix == self.branches[1].suffix
    }
}

impl Display for TwoLoops {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (prefix, cycle) = (self.names.input(&self.prefix), self.names.input(&self.cycle));
        write!(f, "after the prefix {prefix}, two paths can repeat the loop {cycle} for ever")?;
        let [a, b] = &self.branches;
        let writes = a.prefix_output != b.prefix_output || a.cycle_output != b.cycle_output;
        for (which, branch) in [("one", a), ("the other", b)] {
            let mut deeds = Vec::new();
            if writes {
                let before = self.names.output(&branch.prefix_output);
                let each = self.names.output(&branch.cycle_output);
                deeds.push(format!("writes {before} and then {each}"));
            }
            if a.cycle_cost != b.cycle_cost {
                deeds.push(format!("adds weight {}", branch.cycle_cost as f32));
            }
            write!(f, "\n  {which} {} each time round, and can end ", deeds.join(" and "))?;
            match &branch.suffix[..] {
                [] => write!(f, "there")?,
                suffix => write!(f, "with {}", self.names.input(suffix))?,
            }
        }
        Ok(())
    }
}

/// A state with two arcs that read the same label. It prints with the machine's symbols.
#[derive(Clone, Debug)]
pub struct TwoArcs {
    /// The state.
    pub state: StateId,
    /// The label, which may be epsilon.
    pub label: Label,
    pub(crate) names: Names,
}

impl Display for TwoArcs {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let label =
            if self.label == 0 { "epsilon".into() } else { self.names.input(&[self.label]) };
        write!(f, "state {} has two arcs that read {label}", self.state)
    }
}

/// What [`TwoLoops`] that drift apart in their outputs mean for the machine.
pub(crate) fn delay_verdict(loops: &TwoLoops) -> &'static str {
    if loops.end_alike() {
        "the outputs of one input differ over an unbounded stretch, so choosing needs unbounded look-ahead"
    } else {
        "the output depends on unbounded look-ahead"
    }
}
