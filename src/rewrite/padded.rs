//! The paper's construction as Thrax and Pynini carry it out.
//!
//! For most rules it has the meaning that [`Rule`](super::rule::Rule) gives them. For the others, the
//! construction is the only definition there is:
//!
//! - Σ* may be any acceptor, such as that of UTF-8, and the rule may name symbols outside it.
//! - φ may match both the empty string and others.
//! - The edges are ordinary symbols that pad the string, so τ may read them, and a rule may insert
//!   outside them; what it writes there is dropped.

use super::marker::MarkerType::{self, Forbid, Insert, Require};
use super::marker::marker;
use super::regular::{
    Machine, any_pairs, copied, deleted, domain, ignoring, one_of, one_pair, with_arcs,
};
use super::rule::Direction;
use super::stages::Stages;
use crate::classes::{ClassFst, Partition};
use crate::fst::{Arc, EPSILON, Fst, Label, Weight};
use crate::ops::{
    Budget, Result, Side, closure, compact, compose, concat, connect, invert, project, reverse,
    rmepsilon, union,
};

/// τ / λ _ ρ over the strings of `sigma_star`, all over the classes of `partition`.
pub(super) struct Padded {
    pub(super) partition: Partition,
    pub(super) tau: Machine,
    pub(super) lambda: Machine,
    pub(super) rho: Machine,
    pub(super) sigma_star: Machine,
    /// The classes of `[BOS]` and `[EOS]`.
    pub(super) edges: [Label; 2],
    pub(super) direction: Direction,
    pub(super) optional: bool,
}

/// Which strings f is built for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inputs {
    /// Those with `>` anywhere, as in the paper. Each `>` may end a match, so f must follow any
    /// subset of the matches that overlap, and a table of some hundred words is too much.
    All,
    /// Only those that r can write.
    Possible,
}

impl Padded {
    pub(super) fn compile<W: Weight>(&self, budget: &Budget) -> Result<ClassFst<W>> {
        let fst = self.build(Inputs::Possible, budget)?.compose_stepwise(budget)?;
        Ok(ClassFst { partition: self.partition.clone(), fst })
    }

    /// The rule's transducers, between those that add and remove the edges.
    pub(super) fn stages(&self, budget: &Budget) -> Result<Stages> {
        self.build(Inputs::All, budget)
    }

    fn build(&self, inputs: Inputs, budget: &Budget) -> Result<Stages> {
        let phi = domain(&self.tau, budget)?;
        // The string is padded only at an end that the rule looks for.
        let [bos, eos] =
            [(&self.lambda, self.edges[0]), (&self.rho, self.edges[1])].map(|(context, edge)| {
                let mut arcs = context.all_arcs().iter().chain(phi.all_arcs());
                arcs.any(|arc| arc.ilabel == edge).then_some(edge)
            });
        let edges: Vec<_> = bos.into_iter().chain(eos).collect();
        let padded = compact(between(&self.sigma_star, copied(&edges)), budget)?;
        let mut stages = Stages::new(&self.partition);
        if edges.is_empty() {
            self.push_rule(&mut stages, &phi, &padded, inputs, budget)?;
            return Ok(stages);
        }

        let unpad =
            |edge: Option<Label>| edge.map_or(Fst::string(&[]), |edge| one_pair(deleted(&[edge])));
        let inside = concat([&unpad(bos), &self.sigma_star, &unpad(eos)]);
        let erase = |arc: &Arc<_>| Arc { olabel: EPSILON, ..*arc };
        let erased =
            with_arcs(&self.sigma_star, |state| self.sigma_star.arcs(state).iter().map(erase));
        let outside = |edge: Option<Label>| edge.map_or(Fst::string(&[]), |_| erased.clone());
        stages.push("pad", "", invert(inside.clone()));
        self.push_rule(&mut stages, &phi, &padded, inputs, budget)?;
        stages.push("unpad", "", concat([&outside(bos), &inside, &outside(eos)]));
        Ok(stages)
    }

    /// Adds r, f, replace, l1 and l2. An optional rule has no f and l2: it guesses where a match
    /// starts.
    fn push_rule(
        &self,
        stages: &mut Stages,
        phi: &Machine,
        sigma_star: &Machine,
        inputs: Inputs,
        budget: &Budget,
    ) -> Result<()> {
        let is_mirrored = self.direction == Direction::RightToLeft;
        let is_simultaneous = self.direction == Direction::Simultaneous;
        let (ahead, behind, [r, l1, l2], markers) = match is_mirrored {
            false => (&self.rho, &self.lambda, ["r", "l1", "l2"], [">", "<1", "<2"]),
            true => (&self.lambda, &self.rho, ["l", "r1", "r2"], ["<", ">1", ">2"]),
        };
        let [right, left1, left2] = markers.map(|name| stages.marker(name.into()));
        let ahead = Filter::new(sigma_star, ahead, !is_mirrored, None, budget)?;
        let marks_ahead = ahead.marker(Insert, &[right], &[]);
        let possible = (inputs == Inputs::Possible)
            .then(|| Within { strings: project(marks_ahead.clone(), Side::Output), unused: left1 });
        stages.push(r, "", marks_ahead);
        if !self.optional {
            let (phi, end) = (ignoring(phi, &[right]), one_of(&[right]));
            let beta = concat(if is_mirrored { [&end, &phi] } else { [&phi, &end] });
            let marked = between(sigma_star, copied(&[right]));
            let f = Filter::new(&marked, &beta, !is_mirrored, possible, budget)?;
            stages.push("f", "", f.marker(Insert, &[left1, left2], &[]));
        }

        let behind = Filter::new(sigma_star, behind, is_mirrored, None, budget)?;
        let check = |kind, insertions: &[Label], deletions: &[Label], others: &[Label]| {
            ignoring(&behind.marker(kind, insertions, deletions), others)
        };
        let checks = match (is_simultaneous, self.optional) {
            (false, false) => {
                vec![check(Require, &[], &[left1], &[left2]), check(Forbid, &[], &[left2], &[])]
            }
            (false, true) => vec![check(Require, &[], &[left1], &[])],
            (true, false) => vec![
                check(Require, &[left1], &[left1], &[left2, right]),
                check(Forbid, &[left2], &[left2], &[left1, right]),
            ],
            (true, true) => vec![check(Require, &[left1], &[], &[right])],
        };
        let replace = || self.replace(sigma_star, [right, left1, left2], budget);
        if !is_simultaneous {
            stages.push("replace", "", replace()?);
        }
        for (name, check) in [l1, l2].into_iter().zip(checks) {
            stages.push(name, "", check);
        }
        if is_simultaneous {
            stages.push("replace", "", replace()?);
        }
        Ok(())
    }

    /// Figure 2: applies τ between <1 and >, and copies the rest. It has the relation of Thrax's, but
    /// only one way for each marker, so that sums in the log semiring count derivations.
    fn replace(
        &self,
        sigma_star: &Machine,
        [right, left1, left2]: [Label; 3],
        budget: &Budget,
    ) -> Result<Machine> {
        // The left markers are kept for l1 and l2, unless those have seen them already.
        let is_checked = self.direction == Direction::Simultaneous;
        let kept = |marker| if is_checked { EPSILON } else { marker };
        let begin =
            one_pair([(if self.optional && !is_checked { EPSILON } else { left1 }, kept(left1))]);
        let end = one_pair(deleted(&[right]));
        let (mut inner, mut outer) = (vec![right], vec![(right, EPSILON)]);
        if !self.optional {
            outer.push((left2, kept(left2)));
            // Unchecked, both guesses would survive inside a match, so only <2 may.
            inner.push(left2);
            if is_checked {
                inner.push(left1);
            }
        }
        let symbols: Vec<_> = (1..=self.partition.len()).collect();
        let mut unmark = any_pairs(copied(&symbols).chain(deleted(&inner)));
        if self.optional {
            // A guessed <1 could stand on either side of the > of its place. It stands after it.
            unmark = union([&Fst::string(&[]), &concat([&one_of(&symbols), &unmark])]);
        }
        let change = if self.direction == Direction::RightToLeft {
            concat([&end, &compose(&reverse(&unmark), &self.tau, budget)?, &begin])
        } else {
            concat([&begin, &compose(&unmark, &self.tau, budget)?, &end])
        };
        let stretch = compact(closure(&between(sigma_star, outer), 0, None, budget)?, budget)?;
        Ok(concat([&stretch, &closure(&concat([&change, &stretch]), 0, None, budget)?]))
    }
}

/// Finds the occurrences of a pattern β, from the left or, if `backwards`, from the right.
struct Filter {
    /// Both machines read the string in that direction.
    sigma_star: Machine,
    /// The deterministic automaton of Σ*β.
    alpha: Machine,
    backwards: bool,
}

/// The only strings that a filter will be given, and a label that none of them has.
struct Within {
    strings: Machine,
    unused: Label,
}

impl Filter {
    fn new(
        sigma_star: &Machine,
        beta: &Machine,
        backwards: bool,
        within: Option<Within>,
        budget: &Budget,
    ) -> Result<Self> {
        let orient = |machine: &Machine| if backwards { reverse(machine) } else { machine.clone() };
        let sigma_star = orient(sigma_star);
        let pattern = connect(concat([&sigma_star, &orient(beta)]));
        let alpha = match within {
            Some(Within { strings, unused }) if pattern.start().is_some() => {
                determinize_within(&pattern, &orient(&strings), unused, budget)?
            }
            _ => compact(pattern, budget)?,
        };
        Ok(Filter { sigma_star, alpha, backwards })
    }

    /// Marker(α, …), for strings in their usual direction.
    fn marker(&self, kind: MarkerType, insertions: &[Label], deletions: &[Label]) -> Machine {
        let machine = match kind {
            _ if self.alpha.start().is_some() => marker(&self.alpha, kind, insertions, deletions),
            // β matches nowhere.
            Forbid => {
                let inserted = insertions.first().copied().unwrap_or(EPSILON);
                between(&self.sigma_star, [(deletions[0], inserted)])
            }
            Insert | Require => self.sigma_star.clone(),
        };
        if self.backwards { reverse(&machine) } else { machine }
    }
}

/// The deterministic automaton of the trim acceptor `pattern`, with only the states and arcs that
/// prefixes of `strings` come to. It keeps those from which they come to no final state.
fn determinize_within(
    pattern: &Machine,
    strings: &Machine,
    unused: Label,
    budget: &Budget,
) -> Result<Machine> {
    // Every state is made final, so that trimming drops none. An arc for `unused` shows which were.
    let all_final = |mut machine: Machine| {
        machine.states().for_each(|state| machine.set_final(state, Weight::ONE));
        machine
    };
    let with_signs = concat([pattern, &one_of(&[unused])]);
    let prefixes = ignoring(&compact(all_final(connect(strings.clone())), budget)?, &[unused]);
    let both = compose(&rmepsilon(all_final(with_signs), budget)?, &prefixes, budget)?;
    let signed = compact(both, budget)?;
    let is_sign = |arc: &Arc<_>| arc.ilabel == unused;
    let mut alpha =
        with_arcs(&signed, |state| signed.arcs(state).iter().copied().filter(|arc| !is_sign(arc)));
    for state in signed.states().filter(|&state| !signed.arcs(state).iter().any(is_sign)) {
        alpha.set_final(state, Weight::ZERO);
    }
    Ok(alpha)
}

/// Strings of `sigma_star`, with one of `pairs` between each two.
fn between(sigma_star: &Machine, pairs: impl IntoIterator<Item = (Label, Label)>) -> Machine {
    let pairs: Vec<_> = pairs.into_iter().collect();
    with_arcs(sigma_star, |state| {
        let restart = sigma_star.start().filter(|_| sigma_star.is_final(state)).into_iter();
        let joints =
            restart.flat_map(|start| pairs.iter().map(move |&(i, o)| Arc::unweighted(i, o, start)));
        sigma_star.arcs(state).iter().copied().chain(joints)
    })
}
