//! Kaldi's determinization, which removes input epsilons on the way.
//!
//! It is the usual subset construction, on a machine in which each state has taken over what lies
//! beyond its epsilons. An arc of the result thus weighs just what the arcs for its label weigh
//! together, which is why a stochastic machine stays so.

use std::borrow::Cow;

use super::absorb::absorb_epsilons;
use super::real_time::{Outputs, is_silent};
use super::{DeterminizeOptions, Source, Task};
use crate::fst::{Arc, EPSILON, Fst, Log, StateId, Weight};
use crate::ops::{Budget, Result, connect, rmepsilon};
use crate::support::Interner;
use crate::support::arc_order::{edit_arcs, without_blocked_arcs};
use crate::support::ends::{add_end, add_start};

/// Choices for [`determinize_star`]. The defaults are Kaldi's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeterminizeStarOptions {
    /// Adds tropical weights as log weights, so that each state's probabilities keep their sum.
    pub use_log: bool,
    /// Two sets of states are the same if their weights round to the same multiples of this.
    pub delta: f32,
}

impl Default for DeterminizeStarOptions {
    fn default() -> Self {
        DeterminizeStarOptions { use_log: false, delta: DeterminizeOptions::default().delta }
    }
}

/// An equivalent deterministic machine, as Kaldi's `fstdeterminizestar` makes it.
///
/// Unlike [`determinize`](super::determinize) it does not count epsilon as a label, and it writes
/// each output as soon as it is certain. An arc of the result reads epsilon only to write a further
/// label of such an output, or one that is owed when the input ends. The result can be
/// exponentially larger than `fst`.
///
/// # Errors
/// As for [`determinize`](super::determinize), and for [`rmepsilon`]; also
/// [`Error::EndlessOutputs`](crate::ops::Error::EndlessOutputs). A lexicon with homophones and no
/// disambiguation symbols is [not functional](crate::ops::Error::NotFunctional).
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, determinize_star, union};
///
/// let words: Fst = union([&Fst::string(&[1, 2]), &Fst::string(&[1, 3])]);
/// assert_eq!(determinize_star(words, &Default::default(), &Budget::default())?.num_arcs(), 3);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn determinize_star<W: Weight>(
    fst: Fst<W>,
    options: &DeterminizeStarOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    if options.use_log && W::IDEMPOTENT {
        return Ok(star(fst.into_weights::<Log>(), options.delta, budget)?.into_weights());
    }
    star(fst, options.delta, budget)
}

fn star<W: Weight>(mut fst: Fst<W>, delta: f32, budget: &Budget) -> Result<Fst<W>> {
    let options = &DeterminizeOptions {
        p_subsequential: true,
        exact_residuals: true,
        delta,
        ..Default::default()
    };
    if fst.all_arcs().iter().any(is_silent) {
        fst = rmepsilon(without_blocked_arcs(fst), budget)?;
    }
    if !fst.all_arcs().iter().any(is_silent) {
        let paired = fst.is_acceptor();
        return Task { source: &Source::new(&fst), options, paired, budget }.run();
    }
    let result =
        Task { source: &take_over_epsilons(fst, budget)?, options, paired: false, budget }.run()?;
    Ok(restore_final_weights(result))
}

/// `fst`, which is trim and whose input epsilons all write, with arcs that write strings instead.
///
/// A final weight has no room for a string, so each becomes an arc that reads epsilon and leads to
/// one final state. The only other epsilon leads from a new start to the old one.
fn take_over_epsilons<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Source<'static, W>> {
    let start = fst.start().expect("a trim machine with arcs has a start");
    let end = fst.num_states() as StateId;
    let (mut absorbed, lists) = absorb_epsilons(&fst, start, Outputs::One, budget)?;
    drop(fst);
    absorbed = add_end(&absorbed, |state, _| {
        (state != end).then(|| Arc::new(EPSILON, EPSILON, absorbed.final_weight(state), end))
    });
    absorbed = add_start(absorbed, Arc::unweighted(EPSILON, EPSILON, start));
    let (mut words, mut word) = (Interner::default(), Vec::new());
    for arc in absorbed.all_arcs_mut() {
        word.clear();
        word.extend(lists.labels(arc.olabel));
        arc.olabel = words.intern(&word);
        budget.check(0, words.total_len())?;
    }
    Ok(Source { fst: Cow::Owned(absorbed), words: Some(words) })
}

/// Turns the arcs that stood for final weights back into those, if they write nothing.
fn restore_final_weights<W: Weight>(mut fst: Fst<W>) -> Fst<W> {
    for state in fst.states() {
        if let Some(&ending) = fst.arcs(state).iter().find(|arc| arc.is_epsilon()) {
            fst.set_final(state, ending.weight);
        }
    }
    connect(edit_arcs(fst, |_, arcs| arcs.retain(|arc| !arc.is_epsilon())))
}
