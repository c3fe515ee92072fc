//! `AssertEqual`, `AssertEmpty` and `AssertNull`. All three judge only what a machine writes.

use std::sync::Arc as Shared;

use super::failure::{Failure, Outcome};
use super::tables::Table;
use crate::format::GeneratedLabels;
use crate::fst::{EPSILON, Fst, Tropical, Weight};
use crate::ops::{self, Budget, Side, Thresholds};

/// How many strings a message lists.
const SHOWN: usize = 4;

/// Costs that differ by less are a tie: sums of the same weights in another order may.
const TIE: f64 = 1e-5;

pub(super) struct Assertions<'a> {
    /// How to spell strings.
    pub(super) table: Table,
    pub(super) generated: &'a GeneratedLabels,
    pub(super) budget: &'a Budget,
}

impl Assertions<'_> {
    /// Passes if a cheapest output of `got` is one of `wanted`, or neither has any. The result is
    /// the acceptor of the former.
    pub(super) fn equal<W: Weight>(
        &self,
        got: &Shared<Fst<W>>,
        wanted: &Shared<Fst<W>>,
    ) -> Outcome<Fst<W>> {
        let (best, wanted) = (self.cheapest(got)?, self.cheapest(wanted)?);
        let has_output = |fst: &Fst| fst.start().is_some();
        if has_output(&ops::compose(&best, &wanted, self.budget)?)
            || !has_output(&best) && !has_output(&wanted)
        {
            return Ok(ops::rmepsilon(best, self.budget)?.convert());
        }
        let message = format!(
            "`AssertEqual` failed: wanted {}, but got {}",
            self.list(&wanted)?,
            self.list(&best)?
        );
        let all = outputs(got);
        let dearer = ops::compose(&all, &wanted, self.budget)?;
        let hint = match self.least_cost(&dearer)?.zip(self.least_cost(&all)?) {
            Some((cost, least)) => {
                Some(format!("what was wanted is an output too, but costs {cost} against {least}"))
            }
            None => (!has_output(&best)).then(|| "the rule does not accept this input".into()),
        };
        Err(Failure::Mistake(message, hint))
    }

    /// Passes if the empty string is the only output.
    pub(super) fn empty<W: Weight>(&self, fst: &Fst<W>) -> Outcome<Fst<W>> {
        let got = outputs(fst);
        if got.start().is_some() && got.all_arcs().iter().all(|arc| arc.olabel == EPSILON) {
            return Ok(ops::rmepsilon(got, self.budget)?.convert());
        }
        Err(format!("`AssertEmpty` failed: wanted only \"\", but got {}", self.list(&got)?).into())
    }

    /// Passes if there is no output at all.
    pub(super) fn null<W: Weight>(&self, fst: &Fst<W>) -> Outcome<Fst<W>> {
        let got = outputs(fst);
        if got.start().is_none() {
            return Ok(Fst::empty());
        }
        Err(format!("`AssertNull` failed: wanted no output, but got {}", self.list(&got)?).into())
    }

    /// The unweighted acceptor of the cheapest outputs.
    fn cheapest<W: Weight>(&self, fst: &Fst<W>) -> Outcome<Fst> {
        Ok(ops::prune(outputs(fst), Thresholds { weight: Some(TIE), states: None })?.unweighted())
    }

    fn least_cost(&self, fst: &Fst) -> Outcome<Option<f32>> {
        let to_end = ops::shortest_distance(fst, true)?;
        Ok(fst.start().map(|start| to_end[start as usize].0))
    }

    /// A few of the shortest strings of `acceptor`.
    fn list(&self, acceptor: &Fst) -> Outcome<String> {
        let mut by_length = acceptor.unweighted();
        for arc in by_length.all_arcs_mut().iter_mut().filter(|arc| arc.olabel != EPSILON) {
            arc.weight = Tropical(1.0);
        }
        let few = ops::shortest_path(&by_length, SHOWN + 1, true, self.budget)?;
        let mut strings: Vec<_> = ops::paths(&few)?.map(|path| path.output).collect();
        strings.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        let shown = strings
            .iter()
            .take(SHOWN)
            .map(|string| self.generated.quote(string, self.table.as_ref()));
        let more = (strings.len() > SHOWN).then(|| "…".to_owned());
        let list = shown.chain(more).collect::<Vec<_>>().join(" | ");
        Ok(if list.is_empty() { "no output".into() } else { list })
    }
}

/// The trimmed acceptor of what `fst` writes, with its costs read as tropical.
fn outputs<W: Weight>(fst: &Fst<W>) -> Fst {
    ops::connect(ops::project(fst.convert(), Side::Output))
}
