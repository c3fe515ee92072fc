//! Runs a string through a machine by following every path, without the library's algorithms.

use std::collections::BTreeMap;

use rwfst::fst::{Fst, Label, StateId, Weight};

use crate::oracle::alphabet::Alphabet;
use crate::oracle::{Score, Symbol, Word, add};

/// The outputs for `input` that have at most `limit` labels.
pub fn walk<W: Weight>(fst: &Fst<W>, input: &[Label], limit: usize) -> BTreeMap<Vec<Label>, Score> {
    let mut outputs = BTreeMap::new();
    let start = fst.start().map(|start| (start, 0, Vec::new(), Score::FREE, 0));
    let mut stack: Vec<(StateId, usize, Vec<Label>, Score, usize)> = start.into_iter().collect();
    while let Some((state, at, output, score, idle)) = stack.pop() {
        assert!(idle <= fst.num_states(), "the machine has a cycle of epsilons");
        if at == input.len() && fst.is_final(state) {
            add(
                &mut outputs,
                output.clone(),
                score.then(Score::of(fst.final_weight(state).cost())),
            );
        }
        for arc in fst.arcs(state) {
            let (reads, writes) = (arc.ilabel != 0, arc.olabel != 0);
            if reads && input.get(at) != Some(&arc.ilabel) || writes && output.len() == limit {
                continue;
            }
            let output = output.iter().copied().chain(writes.then_some(arc.olabel)).collect();
            let (at, idle) = (at + usize::from(reads), if reads || writes { 0 } else { idle + 1 });
            stack.push((arc.nextstate, at, output, score.then(Score::of(arc.weight.cost())), idle));
        }
    }
    outputs
}

/// A compiled grammar, spoken to in the symbols of its alphabet.
pub struct Walker<'a, W> {
    fst: &'a Fst<W>,
    labels: Vec<Vec<Label>>,
}

impl<'a, W: Weight> Walker<'a, W> {
    pub fn new(fst: &'a Fst<W>, alphabet: &Alphabet) -> Self {
        let labels = alphabet.all().map(|symbol| {
            alphabet.labels(symbol).unwrap_or_else(|| {
                let table = fst.input_symbols().expect("longer symbols need a table");
                let label = table.label(&alphabet.name(symbol)).expect("a symbol is in the table");
                assert!(label >= 0xF0000, "a longer symbol has the label {label}");
                vec![label]
            })
        });
        Walker { fst, labels: labels.collect() }
    }

    /// The outputs for `input` that have at most `limit` symbols.
    pub fn outputs(&self, input: &[Symbol], limit: usize) -> BTreeMap<Word, Score> {
        let input: Vec<Label> =
            input.iter().flat_map(|&s| self.labels[s as usize].clone()).collect();
        let widest = self.labels.iter().map(Vec::len).max().unwrap();
        let outputs = walk(self.fst, &input, limit * widest).into_iter();
        let outputs = outputs.map(|(labels, score)| (self.symbols(&labels), score));
        outputs.filter(|(word, _)| word.len() <= limit).collect()
    }

    fn symbols(&self, mut labels: &[Label]) -> Word {
        let mut word = Word::new();
        while !labels.is_empty() {
            let symbol = self.labels.iter().position(|spelling| labels.starts_with(spelling));
            let symbol = symbol.unwrap_or_else(|| panic!("no symbol has the labels {labels:?}"));
            labels = &labels[self.labels[symbol].len()..];
            word.push(symbol as Symbol);
        }
        word
    }
}
