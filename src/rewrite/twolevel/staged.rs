//! The intersection in stages, for rules that wait long for their right contexts.
//!
//! With vowel harmony, nearly all states of the product with a lexicon are guesses that the end of
//! the word refutes, or remember what no word goes on to need. So the lexicon is first given every
//! pair for each of its symbols. A few rules at a time then strike paths out, and after each stage
//! the machine is trimmed and minimized.

use super::constraints::Constraints;
use super::lazy::{Intersection, Move, Node};
use super::lookahead::Lookahead;
use super::numbering::Numbering;
use super::table::DEAD;
use super::translation::Translation;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Weight};
use crate::ops::{self, Budget, Result};
use crate::support::within_budget;

/// A product is given up, for one with fewer rules, once it has so many times the states of the
/// machine that it starts from, and [`SMALL`] more.
const GROWTH: usize = 4;
/// So many states take some tens of milliseconds.
const SMALL: usize = 100_000;
/// The tables of the first stage. Each stage that stays small lets the next have twice as many.
const FIRST_STAGE: usize = 4;

/// Writes a *letter*, which tells both the pair that the rules see and the label to be written.
struct Letters<'a, T> {
    translation: &'a T,
    /// Letter `label * pairs + pair`, where `label` is the lexicon's. Pair 0 is one that is not seen.
    pairs: Label,
}

impl<T: Translation> Translation for Letters<'_, T> {
    fn read(&self, label: Label) -> Label {
        self.translation.read(label)
    }

    fn write(&self, step: Move, label: Label) -> Label {
        label * self.pairs + step.pair
    }
}

impl Constraints {
    /// The composition of `lexicon` with the intersection of all rules, trimmed and compacted.
    pub(super) fn intersect<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        translation: &impl Translation,
        budget: &Budget,
    ) -> Result<Fst<W>> {
        let tidy = |product| ops::compact_if_it_pays(ops::connect(product), budget);
        let modest = |fst: &Fst<W>| budget.at_most(SMALL + GROWTH * fst.num_states());
        let pairs = self.pairs.labels() as Label;
        let has_letters =
            lexicon.all_arcs().iter().all(|arc| arc.olabel < i32::MAX as Label / pairs);
        // The stages would take many passes over the arcs, which is worth a state for each.
        let at_once = budget.at_most(modest(lexicon).max_states() + lexicon.num_arcs());
        let limit = if has_letters { &at_once } else { budget };
        let product = self.compose_ahead(
            lexicon,
            &mut Intersection::new(self, |_| true),
            translation,
            Some(&mut Lookahead::new(self, lexicon, translation)),
            limit,
        );
        match product {
            Err(error) if error.is_too_large() && has_letters => {}
            product => return tidy(product?),
        }

        let letters = Letters { translation, pairs };
        let mut fst = tidy(self.compose(
            lexicon,
            &mut Intersection::new(self, |_| false),
            &letters,
            budget,
        )?)?;
        let (tables, mut count) = (Vec::from_iter(0..self.tables.len()), FIRST_STAGE);
        let mut rest = &tables[..];
        while !rest.is_empty() {
            let (stage, later) = rest.split_at(count.min(rest.len()));
            let product = match stage {
                [_] => Some(self.filter(&fst, stage, budget)?),
                _ => within_budget(self.filter(&fst, stage, &modest(&fst)))?,
            };
            let Some(product) = product else {
                count = stage.len() / 2;
                continue;
            };
            if product.num_states() < modest(&fst).max_states() / 2 {
                count *= 2;
            }
            (fst, rest) = (tidy(product)?, later);
        }
        for arc in fst.all_arcs_mut() {
            let (label, pair) = (arc.olabel / pairs, arc.olabel % pairs);
            arc.olabel = translation
                .write(Move { pair, output: self.pairs.sides(pair).1, next: DEAD }, label);
        }
        tidy(fst)
    }

    /// The paths of `fst`, which writes letters, whose pairs all of `tables` accept.
    fn filter<W: Weight>(&self, fst: &Fst<W>, tables: &[usize], budget: &Budget) -> Result<Fst<W>> {
        let (mut rules, pairs) = (Node::new(self, tables), self.pairs.labels() as Label);
        let Some(start) = fst.start().filter(|_| rules.start(self) != DEAD) else {
            return Ok(Fst::empty());
        };
        let mut places = Numbering::starting_with((start, rules.start(self)));
        let mut result = Builder::new();
        result.set_start(0);
        while let Some((word, state)) = places.get(result.num_states()) {
            let source = result.add_state();
            if rules.accepts(self, state) {
                result.set_final(source, fst.final_weight(word));
            }
            for arc in fst.arcs(word) {
                let next = match arc.olabel % pairs {
                    EPSILON => state,
                    pair => rules.step(self, state, pair as usize),
                };
                if next != DEAD {
                    let nextstate = places.number((arc.nextstate, next));
                    result.add_arc(source, Arc { nextstate, ..*arc });
                }
            }
            budget.check(places.len(), result.num_arcs())?;
        }
        Ok(result.build())
    }
}
