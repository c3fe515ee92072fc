//! Comparing two machines, whatever the numbers of their states and the order of their arcs.
//!
//! States are paired from the starts outwards. That settles it, unless a state has two arcs that
//! look alike. Then states are coloured by their surroundings until the colours tell them apart,
//! and where even that leaves a choice, each way is tried.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::connect::retain_states;
use super::equal::{Mismatch, against, compare_states, is_alike};
use super::{Budget, Error, Result};
use crate::fst::{Arc, Fst, NO_STATE, StateId, Weight};
use crate::support::arc_order::label_pair;
use crate::support::prefetch::{prefetch, prefetch_arcs};
use crate::support::reach::accessible;
use crate::support::tolerance::approx_equal;

/// Whether the machines are [`equal`](super::equal) once states are renumbered and arcs reordered.
/// If not, the inner error says why. As in OpenFst, states that the start does not reach do not count.
///
/// Takes the time of sorting the arcs if no state has two with the same labels and weight. Otherwise
/// it is a search, which is exponential at worst.
///
/// # Errors
/// [`Error::Undecided`] if the search takes more than a hundred steps for each state that the
/// `budget` allows.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, isomorphic, union};
///
/// let (a, b): (Fst, Fst) = (Fst::string(&[1]), Fst::string(&[2, 3]));
/// assert!(isomorphic(&union([&a, &b]), &union([&b, &a]), 0.0, &Budget::default())?.is_ok());
/// assert!(isomorphic(&a, &b, 0.0, &Budget::default())?.is_err());
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn isomorphic<W: Weight>(
    left: &Fst<W>,
    right: &Fst<W>,
    delta: f32,
    budget: &Budget,
) -> Result<std::result::Result<(), Mismatch>> {
    let mut had_choice = false;
    let verdict = pair_states([left, right], delta, |_, _| 0, &mut had_choice);
    if verdict.is_ok() || !had_choice {
        return Ok(verdict);
    }
    let [left, right] = [left, right].map(|fst| retain_states(fst.clone(), &accessible(fst)));
    let sizes = [&left, &right]
        .map(|fst| format!("{} states and {} arcs", fst.num_states(), fst.num_arcs()));
    if sizes[0] != sizes[1] {
        return Ok(Err(Mismatch(format!("the start reaches {} against {}", sizes[0], sizes[1]))));
    }
    if Search::new([&left, &right], delta, budget).run()? {
        return Ok(Ok(()));
    }
    Ok(Err(Mismatch("no pairing of their states makes all arcs agree".into())))
}

/// Pairs the targets of arcs that come at the same place when sorted by their labels, the `colour`
/// of their targets and their weights. Notes whether arcs that look alike left a choice.
fn pair_states<W: Weight>(
    machines: [&Fst<W>; 2],
    delta: f32,
    colour: impl Fn(usize, StateId) -> u64,
    had_choice: &mut bool,
) -> std::result::Result<(), Mismatch> {
    let starts = match machines.map(Fst::start) {
        [Some(left), Some(right)] => [left, right],
        [None, None] => return Ok(()),
        _ => return Err(Mismatch("only one has a start state".into())),
    };
    let mut partners = machines.map(|fst| vec![NO_STATE; fst.num_states()]);
    partners[0][starts[0] as usize] = starts[1];
    partners[1][starts[1] as usize] = starts[0];
    let (mut pairs, mut done) = (vec![starts], 0);
    let mut sorted: [Vec<Arc<W>>; 2] = Default::default();
    while let Some(&states) = pairs.get(done) {
        done += 1;
        let at = |why| Mismatch(format!("states {} and {}: {why}", states[0], states[1]));
        compare_states(machines, states, delta).map_err(at)?;
        for (side, arcs) in sorted.iter_mut().enumerate() {
            if let Some(later) = pairs.get(done + 16) {
                prefetch(machines[side].row(later[side]));
                prefetch_arcs(machines[side], pairs[done + 8][side]);
            }
            machines[side].arcs(states[side]).clone_into(arcs);
            let key = |arc: &Arc<W>| (label_pair(arc), colour(side, arc.nextstate));
            let cost = |arc: &Arc<W>| arc.weight.cost() + 0.0;
            arcs.sort_by(|a, b| key(a).cmp(&key(b)).then_with(|| cost(a).total_cmp(&cost(b))));
        }
        *had_choice |= sorted[0].windows(2).any(|two| is_alike(&two[0], &two[1], 2.0 * delta));
        for (a, b) in sorted[0].iter().zip(&sorted[1]) {
            let (p, q) = (a.nextstate, b.nextstate);
            if partners[0][p as usize] == NO_STATE && partners[1][q as usize] == NO_STATE {
                (partners[0][p as usize], partners[1][q as usize]) = (q, p);
                pairs.push([p, q]);
            }
            if partners[0][p as usize] != q || !is_alike(a, b, delta) {
                return Err(at(against(a, b)));
            }
        }
    }
    Ok(())
}

/// A colour for each state of each machine. Only states of one colour can be paired.
type Colours = [Vec<u64>; 2];

/// Individualization and refinement, on two accessible machines of one size.
struct Search<'a, W> {
    machines: [&'a Fst<W>; 2],
    delta: f32,
    /// The least cost of each run of costs that lie within `delta` of the one before.
    cost_classes: Vec<f64>,
    budget: &'a Budget,
    steps_left: usize,
}

impl<'a, W: Weight> Search<'a, W> {
    fn new(machines: [&'a Fst<W>; 2], delta: f32, budget: &'a Budget) -> Self {
        let mut weights: Vec<W> = Vec::new();
        for fst in machines {
            weights.extend(fst.all_arcs().iter().map(|arc| arc.weight));
            weights.extend(fst.states().map(|state| fst.final_weight(state)));
        }
        weights.sort_unstable_by(|a, b| a.cost().total_cmp(&b.cost()));
        let runs = weights.chunk_by(|&a, &b| approx_equal(a, b, delta));
        let cost_classes = runs.map(|run| run[0].cost()).collect();
        let steps_left = budget.max_states().saturating_mul(100);
        Search { machines, delta, cost_classes, budget, steps_left }
    }

    fn class(&self, weight: W) -> usize {
        self.cost_classes.partition_point(|&least| least <= weight.cost())
    }

    fn run(&mut self) -> Result<bool> {
        let first =
            |fst: &Fst<W>, q| mix((self.class(fst.final_weight(q)), fst.start() == Some(q)));
        let colours = self.machines.map(|fst| fst.states().map(|q| first(fst, q)).collect());
        // Each choice still open: the colours before it, a left state, and its untried partners.
        let mut choices: Vec<(Colours, usize, Vec<usize>)> = Vec::new();
        let mut attempt = Some(colours);
        loop {
            if let Some(mut colours) = attempt.take()
                && self.refine(&mut colours)?
            {
                let colour = |side: usize, state: StateId| colours[side][state as usize];
                if pair_states(self.machines, self.delta, colour, &mut false).is_ok() {
                    return Ok(true);
                }
                let sizes = class_sizes(&colours[0]);
                if let Some(state) = colours[0].iter().position(|colour| sizes[colour] > 1) {
                    let others =
                        (0..colours[1].len()).filter(|&q| colours[1][q] == colours[0][state]);
                    let others = others.collect();
                    choices.push((colours, state, others));
                    self.budget.check(0, choices.len() * self.machines[0].num_states())?;
                }
            }
            let Some((colours, state, others)) = choices.last_mut() else { return Ok(false) };
            let Some(partner) = others.pop() else {
                choices.pop();
                continue;
            };
            let mut colours = colours.clone();
            let own = mix((colours[0][*state], "chosen"));
            (colours[0][*state], colours[1][partner]) = (own, own);
            attempt = Some(colours);
        }
    }

    /// Mixes into each colour those of the state's neighbours, until that parts no more states.
    /// Returns whether both machines have as many states of each colour.
    fn refine(&mut self, colours: &mut Colours) -> Result<bool> {
        let mut count = 0;
        loop {
            let steps = self.machines[0].num_states() + self.machines[0].num_arcs();
            self.steps_left = self.steps_left.checked_sub(4 * steps).ok_or(Error::Undecided)?;
            self.budget.check(0, 0)?;
            for (fst, old) in self.machines.into_iter().zip(&mut *colours) {
                let mut new: Vec<u64> = old.iter().map(mix).collect();
                for state in 0..old.len() {
                    for arc in fst.arcs(state as StateId) {
                        let next = arc.nextstate as usize;
                        let letter = (label_pair(arc), self.class(arc.weight));
                        new[state] = new[state].wrapping_add(mix((letter, old[next], "out")));
                        new[next] = new[next].wrapping_add(mix((letter, old[state], "in")));
                    }
                }
                *old = new;
            }
            let sizes = class_sizes(&colours[0]);
            if sizes != class_sizes(&colours[1]) {
                return Ok(false);
            }
            if sizes.len() <= std::mem::replace(&mut count, sizes.len()) {
                return Ok(true);
            }
        }
    }
}

fn class_sizes(colours: &[u64]) -> FxHashMap<u64, usize> {
    let mut sizes = FxHashMap::default();
    for &colour in colours {
        *sizes.entry(colour).or_default() += 1;
    }
    sizes
}

/// A hash whose sums do not collide: `FxHasher` alone is nearly linear.
fn mix(value: impl std::hash::Hash) -> u64 {
    fastrand::Rng::with_seed(FxBuildHasher.hash_one(value)).u64(..)
}
