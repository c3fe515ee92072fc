//! Drawing random paths.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{Budget, Result, connect};
use crate::fst::{Arc, Builder, EPSILON, Fst, StateId, Weight};
use crate::support::arc_order::passable;
use crate::support::reach::coaccessible;

/// How a random path picks its next arc.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Each arc, and ending, is as likely as any other.
    #[default]
    Uniform,
    /// Weights are negative log probabilities.
    LogProb,
}

/// Choices for [`randgen`]. The defaults are OpenFst's, but for the seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RandgenOptions {
    /// How many walks to take.
    pub paths: usize,
    /// A walk is given up once it has so many arcs.
    pub max_length: usize,
    /// The same seed gives the same paths, though not those that OpenFst draws.
    pub seed: u64,
    /// How a walk chooses among a state's arcs and ending there.
    pub selection: Selection,
    /// Whether the result is a tree in which each path has its count as its probability. Otherwise
    /// each walk is a chain of its own from the start, without weights.
    pub weighted: bool,
    /// Whether the counts of a `weighted` result are divided by `paths`.
    pub remove_total_weight: bool,
}

impl Default for RandgenOptions {
    fn default() -> Self {
        RandgenOptions {
            paths: 1,
            max_length: usize::MAX,
            seed: 0,
            selection: Selection::Uniform,
            weighted: false,
            remove_total_weight: false,
        }
    }
}

/// The paths of random walks from the start of `fst`. As in OpenFst, a walk that meets a dead end or
/// grows too long is dropped, so there may be fewer paths than walks. Takes time linear in `fst` and
/// in the walks.
///
/// # Errors
/// If the paths together exceed the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, RandgenOptions, paths, randgen, union};
///
/// let words: Fst = union([&Fst::string(&[1]), &Fst::string(&[2, 3])]);
/// let mut options = RandgenOptions::default();
/// options.paths = 5;
/// assert_eq!(paths(&randgen(&words, &options, &Budget::default())?)?.count(), 5);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn randgen<W: Weight>(
    fst: &Fst<W>,
    options: &RandgenOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let tree = walk(fst, options, budget)?;
    let result = if options.weighted { as_tree(&tree, options) } else { as_chains(&tree, budget)? };
    Ok(connect(result.with_symbols_of(fst)))
}

/// The walks that have taken the same arcs so far.
struct Node<W> {
    parent: usize,
    /// The last of those arcs.
    arc: Arc<W>,
    length: usize,
    walks: usize,
    /// How many of them end here.
    endings: usize,
}

/// The tree of all walks, breadth first. Its root has no parent, and no arc that means anything.
fn walk<W: Weight>(
    fst: &Fst<W>,
    options: &RandgenOptions,
    budget: &Budget,
) -> Result<Vec<Node<W>>> {
    let Some(start) = fst.start() else { return Ok(Vec::new()) };
    let live = coaccessible(&passable(fst));
    let mut dice = Dice::new(fst, options.seed);
    let arc = Arc::unweighted(EPSILON, EPSILON, start);
    let mut tree = vec![Node { parent: 0, arc, length: 0, walks: options.paths, endings: 0 }];
    let (mut counts, mut chosen): (Vec<usize>, Vec<usize>) = Default::default();
    for parent in 0.. {
        let Some(&Node { arc, length, walks, .. }) = tree.get(parent) else { break };
        if length >= options.max_length || arc.weight == W::ZERO || !live[arc.nextstate as usize] {
            continue;
        }
        let arcs = fst.arcs(arc.nextstate);
        counts.resize(counts.len().max(arcs.len() + 1), 0);
        for _ in 0..walks {
            let choice = dice.choose(arc.nextstate, options.selection);
            counts[choice] += 1;
            if counts[choice] == 1 {
                chosen.push(choice);
            }
        }
        chosen.sort_unstable();
        for choice in chosen.drain(..) {
            let walks = std::mem::take(&mut counts[choice]);
            match arcs.get(choice) {
                Some(&arc) => {
                    tree.push(Node { parent, arc, length: length + 1, walks, endings: 0 })
                }
                None => tree[parent].endings = walks,
            }
        }
        budget.check(tree.len(), 0)?;
    }
    Ok(tree)
}

/// Picks the steps of random walks through a machine.
pub(super) struct Dice<'a, W> {
    fst: &'a Fst<W>,
    rng: Rng,
    /// For the states met, the running sums of the probabilities of their arcs and then of ending.
    sums: FxHashMap<StateId, Vec<f64>>,
}

impl<'a, W: Weight> Dice<'a, W> {
    pub(super) fn new(fst: &'a Fst<W>, seed: u64) -> Self {
        Dice { fst, rng: Rng::with_seed(seed), sums: FxHashMap::default() }
    }

    /// The place of an arc of `state`, which is no dead end, or the number of its arcs to end there.
    #[inline]
    pub(super) fn choose(&mut self, state: StateId, selection: Selection) -> usize {
        let (arcs, final_weight) = (self.fst.arcs(state), self.fst.final_weight(state));
        let ways = arcs.len() + usize::from(final_weight != W::ZERO);
        if selection == Selection::Uniform || ways == 1 {
            return self.rng.usize(..ways);
        }
        let sums = self.sums.entry(state).or_insert_with(|| {
            let costs = arcs.iter().map(|arc| arc.weight).chain([final_weight]).map(W::cost);
            let (least, mut sum) = (costs.clone().fold(f64::INFINITY, f64::min), 0.0);
            let running = |cost: f64| {
                sum += (least - cost).exp();
                sum
            };
            costs.map(running).collect()
        });
        let point = self.rng.f64() * sums[arcs.len()];
        sums.partition_point(|&sum| sum <= point).min(ways - 1)
    }
}

fn as_tree<W: Weight>(tree: &[Node<W>], options: &RandgenOptions) -> Fst<W> {
    let share = |part: usize, whole: usize| (whole as f64 / part as f64).ln();
    let total = if options.remove_total_weight { 0.0 } else { share(options.paths, 1) };
    let mut result = Builder::with_capacity(tree.len(), tree.len());
    for node in tree {
        let state = result.add_state();
        if state == 0 {
            result.set_start(state);
        } else {
            let weight = W::new(share(node.walks, tree[node.parent].walks));
            result.add_arc(node.parent as StateId, Arc { weight, nextstate: state, ..node.arc });
        }
        if node.endings > 0 {
            result.set_final(state, W::new(share(node.endings, node.walks) + total));
        }
    }
    result.build()
}

fn as_chains<W: Weight>(tree: &[Node<W>], budget: &Budget) -> Result<Fst<W>> {
    let (mut result, mut path) = (Builder::new(), Vec::new());
    let start = result.add_state();
    result.set_start(start);
    for mut node in tree.iter().filter(|node| node.endings > 0) {
        let copies = if node.length == 0 { 1 } else { node.endings };
        path.clear();
        while node.length > 0 {
            path.push(node.arc);
            node = &tree[node.parent];
        }
        for _ in 0..copies {
            let mut state = start;
            for arc in path.iter().rev() {
                let next = result.add_state();
                result.add_arc(state, Arc::unweighted(arc.ilabel, arc.olabel, next));
                state = next;
            }
            result.set_final(state, W::ONE);
            budget.check(result.num_states(), 0)?;
        }
    }
    Ok(result.build())
}
