//! A lexicon composed with the intersection of rules, which is built as far as the lexicon leads.

use super::constraints::Constraints;
use super::lazy::{Intersection, Move};
use super::lookahead::Lookahead;
use super::numbering::Numbering;
use super::table::DEAD;
use super::translation::Translation;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::{Budget, Result, useful};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    BeforeStart,
    Inside,
    /// After an arc that the rules did not see. Insertions come before such arcs, or each order of
    /// the two would be a path of its own.
    Unseen,
    AfterEnd,
}

/// A state of the lexicon, one of the rules, and where in the string they are.
type Place = (StateId, StateId, Phase);

impl Constraints {
    /// What `rules` make of the strings that `lexicon` writes, with all dead ends.
    ///
    /// Each pair of states that is reached costs a look-up for each arc of the lexicon's.
    pub(super) fn compose<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        rules: &mut Intersection,
        translation: &impl Translation,
        budget: &Budget,
    ) -> Result<Fst<W>> {
        self.compose_ahead(lexicon, rules, translation, None, budget)
    }

    /// The same without the dead ends that `lookahead` sees.
    pub(super) fn compose_ahead<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        rules: &mut Intersection,
        translation: &impl Translation,
        mut lookahead: Option<&mut Lookahead>,
        budget: &Budget,
    ) -> Result<Fst<W>> {
        let Some(start) = lexicon.start().filter(|_| rules.start() != DEAD) else {
            return Ok(Fst::empty());
        };
        let mut places =
            Numbering::<Place>::starting_with((start, rules.start(), Phase::BeforeStart));
        let (pairs, mut result) = (&self.pairs, Builder::new());
        let has_insertions = !pairs.reading(EPSILON).is_empty();
        let mut arcs = Vec::new();
        result.set_start(0);
        while let Some((word, state, phase)) = places.get(result.num_states()) {
            let source = result.add_state();
            let mut add = |input, output, weight, place| arcs.push((input, output, weight, place));
            let is_inside = matches!(phase, Phase::Inside | Phase::Unseen);
            let mut after_unseen = if is_inside { phase } else { Phase::Inside };
            if has_insertions && (phase == Phase::Inside || !is_inside && pairs.inserts_outside) {
                for &step in rules.moves(self, state, EPSILON) {
                    add(
                        EPSILON,
                        translation.write(step, EPSILON),
                        W::ONE,
                        (word, step.next, phase),
                    );
                    after_unseen = Phase::Unseen;
                }
            }
            let mut cross_edge = |edge: usize, weight, word, phase| match pairs.edges {
                Some(edges) => {
                    for &step in rules.moves(self, state, edges[edge]) {
                        add(
                            EPSILON,
                            translation.write(step, EPSILON),
                            weight,
                            (word, step.next, phase),
                        );
                    }
                }
                None => add(EPSILON, EPSILON, weight, (word, state, phase)),
            };
            if phase == Phase::BeforeStart {
                cross_edge(0, W::ONE, word, Phase::Inside);
            } else if is_inside && lexicon.is_final(word) {
                cross_edge(1, lexicon.final_weight(word), start, Phase::AfterEnd);
            }
            for arc in if is_inside { lexicon.arcs(word) } else { &[] } {
                let (input, label, weight) = (arc.ilabel, arc.olabel, arc.weight);
                match translation.read(label) {
                    EPSILON => {
                        let output = translation
                            .write(Move { pair: EPSILON, output: EPSILON, next: state }, label);
                        add(input, output, weight, (arc.nextstate, state, after_unseen));
                    }
                    symbol => {
                        for &step in rules.moves(self, state, symbol) {
                            let output = translation.write(step, label);
                            add(input, output, weight, (arc.nextstate, step.next, Phase::Inside));
                        }
                    }
                }
            }
            for (input, output, weight, place @ (word, state, phase)) in arcs.drain(..) {
                if let (Some(lookahead), Phase::Inside | Phase::Unseen) = (&mut lookahead, phase)
                    && !lookahead.allows(rules, word, state)
                {
                    continue;
                }
                result.add_arc(source, Arc::new(input, output, weight, places.number(place)));
            }
            if phase == Phase::AfterEnd && rules.accepts(state) {
                result.set_final(source, W::ONE);
            }
            budget.check(places.len(), result.num_arcs())?;
        }
        Ok(result.build())
    }

    /// Rules that together leave `lexicon` without output, and of which none can be spared. All
    /// `count` rules together must do so. Each rule of the answer takes log `count` compositions.
    pub(super) fn culprits<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        count: usize,
        translation: &impl Translation,
        budget: &Budget,
    ) -> Result<Vec<usize>> {
        let allows = |wanted: &dyn Fn(usize) -> bool| -> Result<bool> {
            let product =
                self.compose(lexicon, &mut Intersection::new(self, wanted), translation, budget)?;
            Ok(useful(&product).contains(&true))
        };
        // Without the rules that confine insertions, an insertion would get round any other rule.
        // So they hold throughout, unless they are enough by themselves.
        let mut holds = vec![false; count];
        for (rule, table) in &self.tables {
            let is_refused =
                |pair: Label| !table.accepts[table.step(table.start, pair as usize) as usize];
            holds[*rule] |= self.pairs.reading(EPSILON).any(is_refused);
        }
        if !allows(&|rule| holds[rule])? {
            holds.fill(false);
        }
        let (mut culprits, mut suspects) = (Vec::new(), count);
        loop {
            // The fewest of the first rules that are enough, beside those already found.
            let mut range = 0..suspects;
            while !range.is_empty() {
                let middle = range.start.midpoint(range.end);
                if allows(&|rule| rule < middle || holds[rule])? {
                    range.start = middle + 1;
                } else {
                    range.end = middle;
                }
            }
            let Some(last) = range.end.checked_sub(1) else { return Ok(culprits) };
            culprits.insert(0, last);
            (holds[last], suspects) = (true, last);
        }
    }
}
