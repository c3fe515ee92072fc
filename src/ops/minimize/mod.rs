//! Minimization (Mohri, 2000): push weights and outputs towards the start, then merge the states
//! that have become alike.

mod labels;
mod weights;
mod words;

use weights::{Total, cheapest_futures, reweight};
pub(super) use words::WordFst;
use words::is_link;

use super::connect::{retain_states, useful};
use super::{Budget, Error, Result, TwoArcs, shortest_distance};
use crate::fst::{Arc, EPSILON, Fst, Weight};
use crate::support::Components;
use crate::support::arc_order::{
    is_deterministic, sort_by_letter, sum_parallel_arcs, without_blocked_arcs,
};
use crate::support::ends::add_start;
use crate::support::partition::{merge_bisimilar_states, merge_equivalent_states};
use crate::support::tolerance::DISTANCE_DELTA;
use crate::support::within_budget;
use crate::support::witness::Names;

/// Choices for [`minimize_with`]. The defaults are OpenFst's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MinimizeOptions {
    /// Weights are rounded to multiples of this before they are compared.
    pub delta: f32,
    /// Accepts any machine with tropical weights. States that simulate each other step by step are
    /// merged, which need not give the smallest machine.
    pub allow_nondet: bool,
}

impl Default for MinimizeOptions {
    fn default() -> Self {
        MinimizeOptions { delta: DISTANCE_DELTA, allow_nondet: false }
    }
}

/// The smallest machine equivalent to a deterministic one, with its weights and output labels
/// pushed towards the start as OpenFst pushes them.
///
/// Epsilon counts as a label, except that a state may have several final outputs: chains of input
/// epsilons, as [`determinize_with`](super::determinize_with) makes them. Merging states takes
/// O(m log n) time for m arcs and n states.
///
/// # Errors
/// [`Error::NotDeterministic`]; [`Error::NegativeCycle`]; or if spreading the pushed outputs over
/// the arcs again outgrows the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, minimize, rmepsilon, union};
///
/// let budget = Budget::default();
/// let trie: Fst = rmepsilon(union([&Fst::string(&[1, 3]), &Fst::string(&[2, 3])]), &budget)?;
/// assert_eq!(trie.num_states(), 5);
/// assert_eq!(minimize(trie, &budget)?.num_states(), 3);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn minimize<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    minimize_with(fst, &MinimizeOptions::default(), budget)
}

/// [`minimize`] with options.
///
/// # Errors
/// As for [`minimize`]; also [`Error::NeedsTropical`] if a machine with log weights is not
/// deterministic though that was allowed.
pub fn minimize_with<W: Weight>(
    fst: Fst<W>,
    options: &MinimizeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let (fst, plan) = Plan::new(fst, options)?;
    if plan.choices == Choices::FinalOutputs {
        return plan.as_chains(fst, budget);
    }
    if plan.is_acceptor {
        return plan.as_acceptor(fst, Total::OnNewStart);
    }
    if plan.choices == Choices::Any || !fst.states().any(|state| is_link(&fst, state)) {
        return plan.as_transducer(fst, Total::OnNewStart, budget)?.into_spread(None, budget);
    }
    // To OpenFst the links of a chain are states like any other, which hides equal futures but
    // leaves arcs to spread the outputs over. Either reading may give the smaller machine.
    let chained = plan.as_chains(fst.clone(), budget)?;
    let words = plan.as_transducer(fst, Total::OnNewStart, budget)?;
    let spread = within_budget(words.into_spread(None, &budget.at_most(chained.num_states())))?;
    Ok(spread.filter(|spread| spread.num_states() <= chained.num_states()).unwrap_or(chained))
}

/// The minimal machine with one new label for each output string, and the machine that turns those
/// back into the strings. As in OpenFst, an acceptor keeps its labels and the second is empty.
/// Takes as long as [`minimize`].
///
/// # Errors
/// As for [`minimize_with`].
pub fn minimize_factored<W: Weight>(
    fst: Fst<W>,
    options: &MinimizeOptions,
    budget: &Budget,
) -> Result<[Fst<W>; 2]> {
    let (fst, plan) = Plan::new(fst, options)?;
    match plan.choices {
        _ if plan.is_acceptor => Ok([plan.as_acceptor(fst, Total::OnNewStart)?, Fst::empty()]),
        Choices::FinalOutputs => plan.as_subsequential(fst, false, budget)?.into_factors(budget),
        _ => plan.as_transducer(fst, Total::OnNewStart, budget)?.into_factors(budget),
    }
}

/// Minimizes a trim deterministic transducer by pushing its outputs. No weight moves.
pub(super) fn minimize_outputs<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    let WordFst { mut fst, lists } = WordFst::new(fst).push_labels(budget)?;
    sort_by_letter(&mut fst);
    WordFst { fst: merge_equivalent_states(fst), lists }.into_spread(None, budget)
}

/// Where a machine has a choice of arcs for one label.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Choices {
    None,
    FinalOutputs,
    Any,
}

/// What kind of machine is being minimized, and the steps that depend on that.
struct Plan {
    choices: Choices,
    is_acceptor: bool,
    is_unweighted: bool,
    delta: f32,
    /// Which states were kept in trimming, so that an error can name a state as the caller does.
    useful: Vec<bool>,
}

impl Plan {
    /// Trims `fst`, and sees what kind of machine it is.
    fn new<W: Weight>(fst: Fst<W>, options: &MinimizeOptions) -> Result<(Fst<W>, Self)> {
        let mut fst = without_blocked_arcs(fst);
        let useful = useful(&fst);
        let choices = match choices(&mut fst, &useful) {
            Ok(choices) => choices,
            Err(witness) if !options.allow_nondet => return Err(Error::NotDeterministic(witness)),
            Err(_) if W::IDEMPOTENT => Choices::Any,
            Err(_) => {
                let operation = "minimizing a machine that is not deterministic";
                return Err(Error::NeedsTropical { operation });
            }
        };
        let fst = retain_states(fst, &useful);
        let (is_acceptor, is_unweighted) = (fst.is_acceptor(), fst.is_unweighted());
        Ok((fst, Plan { choices, is_acceptor, is_unweighted, delta: options.delta, useful }))
    }

    /// Minimizes without moving a label.
    fn as_acceptor<W: Weight>(&self, fst: Fst<W>, total: Total) -> Result<Fst<W>> {
        Ok(self.merge(self.push_weights(fst, total)?, total))
    }

    /// Minimizes with epsilon as a label, as OpenFst does.
    fn as_transducer<W: Weight>(
        &self,
        fst: Fst<W>,
        total: Total,
        budget: &Budget,
    ) -> Result<WordFst<W>> {
        let WordFst { fst, lists } =
            WordFst::new(self.push_weights(fst, total)?).push_labels(budget)?;
        Ok(WordFst { fst: self.merge(fst, total), lists })
    }

    /// The minimal p-subsequential transducer, with chains for its long outputs.
    fn as_chains<W: Weight>(&self, fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
        let plain = self.as_subsequential(fst.clone(), false, budget)?.into_chains(budget)?;
        let first = plain.start().filter(|&start| !plain.is_final(start)).map(|q| plain.arcs(q));
        let is_shared = |arcs: &[Arc<W>]| {
            arcs.iter().all(|arc| arc.olabel != EPSILON && arc.olabel == arcs[0].olabel)
        };
        if !first.is_some_and(is_shared) {
            return Ok(plain);
        }
        // All outputs begin alike, which a chain before the start may say with fewer states.
        let prefixed = self.as_subsequential(fst, true, budget)?.into_chains(budget)?;
        Ok(if prefixed.num_states() < plain.num_states() { prefixed } else { plain })
    }

    /// The same, for which a chain is just a long output. It may have an `initial_output`.
    fn as_subsequential<W: Weight>(
        &self,
        mut fst: Fst<W>,
        initial_output: bool,
        budget: &Budget,
    ) -> Result<WordFst<W>> {
        if let Some(start) = fst.start().filter(|_| initial_output) {
            fst = add_start(fst, Arc::unweighted(EPSILON, EPSILON, start));
        }
        let mut words = WordFst::new(self.push_weights(fst, Total::OnFinals)?).contract_chains();
        if !initial_output {
            words = words.without_initial_output();
        }
        let WordFst { fst, lists } = words.push_labels(budget)?.tidy_final_outputs();
        Ok(WordFst { fst: self.merge(fst, Total::OnFinals), lists })
    }

    /// Leaves each state's cheapest future free of cost.
    fn push_weights<W: Weight>(&self, fst: Fst<W>, total: Total) -> Result<Fst<W>> {
        if self.is_unweighted {
            return Ok(fst);
        }
        let mut kept = (0..).zip(&self.useful).filter(|(_, useful)| **useful);
        let original = |state| kept.nth(state as usize).map_or(state, |(original, _)| original);
        let potentials = cheapest_futures(&fst).map_err(|error| error.map_state(original))?;
        let total = if W::IDEMPOTENT { total } else { Total::OnFinals };
        Ok(reweight(fst, potentials, total, self.delta))
    }

    fn merge<W: Weight>(&self, mut fst: Fst<W>, total: Total) -> Fst<W> {
        sort_by_letter(&mut fst);
        fst = match self.choices {
            Choices::None | Choices::FinalOutputs => merge_equivalent_states(fst),
            Choices::Any => merge_bisimilar_states(fst),
        };
        if self.choices != Choices::None {
            fst = sum_parallel_arcs(fst);
        }
        // OpenFst leaves the probabilities of each state summing to one, if the sums are finite.
        if !(W::IDEMPOTENT || self.is_unweighted && self.is_acceptor)
            && let Ok(potentials) = shortest_distance(&fst, true)
        {
            fst = reweight(fst, potentials, total, self.delta);
        }
        fst
    }
}

/// Sorts the arcs, and fails if two `useful` ones read the same label and neither starts a final
/// output.
fn choices<W: Weight>(
    fst: &mut Fst<W>,
    useful: &[bool],
) -> std::result::Result<Choices, Box<TwoArcs>> {
    if is_deterministic(fst) {
        return Ok(Choices::None);
    }
    sort_by_letter(fst);
    let (mut choices, mut endings) = (Choices::None, None);
    for state in fst.states().filter(|&state| useful[state as usize]) {
        for same in fst.arcs(state).chunk_by(|a, b| a.ilabel == b.ilabel) {
            let live = same.iter().filter(|arc| useful[arc.nextstate as usize]);
            if same.len() < 2 || live.clone().count() < 2 {
                continue;
            }
            let label = same[0].ilabel;
            let endings = endings.get_or_insert_with(|| final_output_states(fst, useful));
            if label != EPSILON || live.filter(|a| !endings[a.nextstate as usize]).count() > 1 {
                return Err(Box::new(TwoArcs { state, label, names: Names::of(fst) }));
            }
            choices = Choices::FinalOutputs;
        }
    }
    Ok(choices)
}

/// Whether each state reads nothing more, and soon ends.
fn final_output_states<W: Weight>(fst: &Fst<W>, useful: &[bool]) -> Vec<bool> {
    let mut ends = vec![false; fst.num_states()];
    for &state in Components::over(fst, |arc| arc.ilabel == EPSILON).order().iter().rev() {
        let mut live = fst.arcs(state).iter().filter(|arc| useful[arc.nextstate as usize]);
        ends[state as usize] =
            live.all(|arc| arc.ilabel == EPSILON && ends[arc.nextstate as usize]);
    }
    ends
}
