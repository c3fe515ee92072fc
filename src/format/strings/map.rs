//! From pairs of strings to a machine.

use rustc_hash::FxHashMap;

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};

/// A tree with one path for each pair of strings, which are aligned from the left. Building it takes
/// time in proportion to their length, and a sort of its arcs.
///
/// ```
/// use rwfst::format::StringMap;
/// use rwfst::fst::Tropical;
///
/// let mut map = StringMap::new();
/// map.add(&[1, 2], &[7], Tropical(0.5));
/// map.add(&[1, 3], &[7], Tropical(1.5));
/// assert_eq!(map.build().num_arcs(), 3);
/// ```
#[derive(Clone, Debug)]
pub struct StringMap<W> {
    children: FxHashMap<(StateId, Label, Label), StateId>,
    final_weights: Vec<W>,
}

impl<W: Weight> Default for StringMap<W> {
    fn default() -> Self {
        StringMap::new()
    }
}

impl<W: Weight> StringMap<W> {
    /// The map without pairs.
    pub fn new() -> Self {
        StringMap { children: FxHashMap::default(), final_weights: vec![W::ZERO] }
    }

    /// Adds a pair. One that is there already keeps the lower of its two costs.
    pub fn add(&mut self, input: &[Label], output: &[Label], weight: W) {
        let old = self.weight_of(input, output);
        *old = W::new(old.cost().min(weight.cost()));
    }

    /// Adds a pair. One that is there already gets the semiring's sum of its two weights.
    pub fn add_up(&mut self, input: &[Label], output: &[Label], weight: W) {
        let old = self.weight_of(input, output);
        *old = old.plus(weight);
    }

    fn weight_of(&mut self, input: &[Label], output: &[Label]) -> &mut W {
        let mut state = 0;
        for at in 0..input.len().max(output.len()) {
            let label = |labels: &[Label]| labels.get(at).copied().unwrap_or(EPSILON);
            state =
                *self.children.entry((state, label(input), label(output))).or_insert_with(|| {
                    self.final_weights.push(W::ZERO);
                    self.final_weights.len() as StateId - 1
                });
        }
        &mut self.final_weights[state as usize]
    }

    /// The machine, with its arcs sorted by input label.
    pub fn build(self) -> Fst<W> {
        let mut edges: Vec<_> = self.children.into_iter().collect();
        edges.sort_unstable();
        let mut builder = Builder::with_capacity(self.final_weights.len(), edges.len());
        for weight in self.final_weights {
            let state = builder.add_state();
            builder.set_final(state, weight);
        }
        builder.set_start(0);
        for ((state, ilabel, olabel), child) in edges {
            builder.add_arc(state, Arc::unweighted(ilabel, olabel, child));
        }
        builder.build()
    }
}
