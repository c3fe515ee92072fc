//! Pushing: moving weights and output labels as far along the paths as they can go.

use super::minimize::WordFst;
use super::reweight::extend_state;
use super::{Budget, Result, ReweightType, connect, reverse, reweight, shortest_distance_with};
use crate::fst::{Arc, EPSILON, Fst, Label, Weight};
use crate::support::ends::add_end;
use crate::support::strings::StringId;
use crate::support::tolerance::DISTANCE_DELTA;

/// Choices for [`push`]. The defaults are OpenFst's, with which nothing is pushed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PushOptions {
    /// Whether to push weights.
    pub weights: bool,
    /// Whether to push output labels.
    pub labels: bool,
    /// Which way.
    pub towards: ReweightType,
    /// Whether pushing weights drops the sum of all paths, so that they then sum to no cost.
    pub remove_total_weight: bool,
    /// Whether pushing labels drops what all outputs start with or, to the final states, end with.
    pub remove_common_affix: bool,
    /// How closely the weights of paths are summed, as for [`shortest_distance_with`].
    pub delta: f32,
}

impl Default for PushOptions {
    fn default() -> Self {
        PushOptions {
            weights: false,
            labels: false,
            towards: ReweightType::ToInitial,
            remove_total_weight: false,
            remove_common_affix: false,
            delta: DISTANCE_DELTA,
        }
    }
}

/// An equivalent machine whose weights or output labels come as early, or as late, as they can.
///
/// After weights are pushed to the start, the ways out of every other state sum to no cost. That
/// takes as long as [`shortest_distance_with`]. Pushing labels trims the machine, and has a state once for
/// each string that may be owed in it, since an arc writes only one label.
///
/// # Errors
/// As for [`shortest_distance_with`], or if the result exceeds the `budget`.
///
/// ```
/// use rwfst::fst::{Fst, Tropical};
/// use rwfst::ops::{Budget, MapType, PushOptions, map, push};
///
/// let mut options = PushOptions::default();
/// options.weights = true;
/// let spread: Fst = map(Fst::string(&[1, 2]), MapType::Times(1.0));
/// assert_eq!(push(spread, &options, &Budget::default())?.arcs(0)[0].weight, Tropical(3.0));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn push<W: Weight>(mut fst: Fst<W>, options: &PushOptions, budget: &Budget) -> Result<Fst<W>> {
    if options.weights {
        fst = push_weights(fst, options)?;
    }
    if !options.labels {
        return Ok(fst);
    }
    let fst = connect(fst);
    if fst.start().is_none() {
        return Ok(fst);
    }
    let words = match options.towards {
        ReweightType::ToInitial => {
            let WordFst { fst, lists } = words_to_initial(fst, options, budget)?;
            WordFst { fst: add_end(&fst, |_, _| None), lists }
        }
        ReweightType::ToFinal => words_to_final(fst, options, budget)?,
    };
    let end = words.fst.states().last();
    words.into_spread(end, budget)
}

fn push_weights<W: Weight>(fst: Fst<W>, options: &PushOptions) -> Result<Fst<W>> {
    let Some(start) = fst.start() else { return Ok(fst) };
    let to_initial = options.towards == ReweightType::ToInitial;
    let mut distances = shortest_distance_with(&fst, to_initial, options.delta)?;
    let total = if to_initial {
        distances[start as usize]
    } else {
        let ends = fst.states().map(|q| distances[q as usize].times(fst.final_weight(q)));
        ends.fold(W::ZERO, W::plus)
    };
    // Any potential keeps the meaning, and one that is only noise is not worth a new start state.
    if distances[start as usize].cost().abs() < DISTANCE_DELTA.into() {
        distances[start as usize] = W::ONE;
    }
    let mut fst = reweight(fst, &distances, options.towards);
    if !options.remove_total_weight || total == W::ZERO {
        return Ok(fst);
    }
    if let Some(start) = fst.start().filter(|_| to_initial) {
        extend_state(&mut fst, start, W::ONE.divide(total));
        return Ok(fst);
    }
    Ok(fst.times(W::ONE.divide(total)))
}

/// The trim machine `fst`, writing strings as early as it can.
fn words_to_initial<W: Weight>(
    fst: Fst<W>,
    options: &PushOptions,
    budget: &Budget,
) -> Result<WordFst<W>> {
    let WordFst { mut fst, lists } = WordFst::new(fst).push_labels(budget)?;
    let start = fst.start().filter(|&start| options.remove_common_affix && !fst.is_final(start));
    if let Some(start) = start {
        // The common prefix now stands on each arc of the start.
        let arcs = fst.arcs_mut(start);
        loop {
            let first = lists.split(arcs[0].olabel).0;
            if first == EPSILON || arcs.iter().any(|arc| lists.split(arc.olabel).0 != first) {
                break;
            }
            arcs.iter_mut().for_each(|arc| arc.olabel = lists.split(arc.olabel).1);
        }
    }
    Ok(WordFst { fst, lists })
}

/// The trim machine `fst`, writing strings as late as it can. What it writes last is on arcs to a
/// new highest state.
fn words_to_final<W: Weight>(
    mut fst: Fst<W>,
    options: &PushOptions,
    budget: &Budget,
) -> Result<WordFst<W>> {
    // Labels move as they do to the start of the reversed machine. There, each arc reads its place
    // in `fst`, so that its word can be carried back.
    let mut numbered = fst.clone();
    for (place, arc) in (0..).zip(numbered.all_arcs_mut()) {
        arc.ilabel = place;
    }
    let WordFst { fst: mirror, mut lists } = words_to_initial(reverse(&numbered), options, budget)?;
    let mut labels: Vec<Label> = Vec::new();
    let mut turn = |word: StringId| {
        labels.clear();
        labels.extend(lists.labels(word));
        labels.iter().fold(EPSILON, |list, &label| lists.cons(label, list))
    };
    let (exits, inner) = mirror.all_arcs().split_at(mirror.arcs(0).len());
    for arc in inner {
        fst.all_arcs_mut()[arc.ilabel as usize].olabel = turn(arc.olabel);
    }
    let mut exits = exits.iter();
    let fst = add_end(&fst, |state, end| {
        let word = turn(exits.next()?.olabel);
        (word != EPSILON).then(|| Arc::new(EPSILON, word, fst.final_weight(state), end))
    });
    Ok(WordFst { fst, lists })
}
