//! The paper's construction as Thrax and Pynini carry it out.
//!
//! For most rules it has the meaning that [`Rule`](super::Rule) gives them. For the others, the
//! construction is the only definition there is:
//!
//! - Σ* may be any acceptor, such as that of UTF-8, and the rule may name symbols outside it.
//! - φ may match both the empty string and others.
//! - The edges are ordinary symbols that pad the string, so τ may read them, and a rule may insert
//!   outside them; what it writes there is dropped.

use super::Direction;
use super::marker::MarkerType::{self, Forbid, Insert, Require};
use super::marker::marker;
use super::regular::{
    Machine, any_pairs, copied, deleted, domain, ignoring, one_of, one_pair, with_arcs,
};
use crate::fst::{Arc, EPSILON, Fst, Label};
use crate::ops::{Budget, Result, closure, compact, compose, concat, invert, reverse, union};

/// τ / λ _ ρ over the strings of `sigma_star`.
pub(super) struct Padded<'a> {
    pub(super) tau: &'a Machine,
    pub(super) lambda: &'a Machine,
    pub(super) rho: &'a Machine,
    pub(super) sigma_star: &'a Machine,
    /// The labels of `[BOS]` and `[EOS]`.
    pub(super) edges: [Label; 2],
    /// The labels from here up are free to be markers.
    pub(super) unused: Label,
    pub(super) direction: Direction,
    pub(super) optional: bool,
    pub(super) budget: &'a Budget,
}

impl Padded<'_> {
    pub(super) fn compile(&self) -> Result<Machine> {
        let budget = self.budget;
        let phi = domain(self.tau, budget)?;
        // The string is padded only at an end that the rule looks for.
        let [bos, eos] =
            [(self.lambda, self.edges[0]), (self.rho, self.edges[1])].map(|(context, edge)| {
                let mut arcs = context.all_arcs().iter().chain(phi.all_arcs());
                arcs.any(|arc| arc.ilabel == edge).then_some(edge)
            });
        let edges: Vec<_> = bos.into_iter().chain(eos).collect();
        let mut cascade =
            self.cascade(&phi, &compact(between(self.sigma_star, copied(&edges)), budget)?)?;
        if !edges.is_empty() {
            let unpad = |edge: Option<Label>| {
                edge.map_or(Fst::string(&[]), |edge| one_pair(deleted(&[edge])))
            };
            let inside = concat([&unpad(bos), self.sigma_star, &unpad(eos)]);
            let erase = |arc: &Arc<_>| Arc { olabel: EPSILON, ..*arc };
            let erased =
                with_arcs(self.sigma_star, |state| self.sigma_star.arcs(state).iter().map(erase));
            cascade.push(concat(
                bos.map(|_| &erased).into_iter().chain([&inside]).chain(eos.map(|_| &erased)),
            ));
            cascade.insert(0, invert(inside));
        }
        let mut result = compact(cascade.remove(0), budget)?;
        for next in cascade {
            result = compact(compose(&result, &compact(next, budget)?, budget)?, budget)?;
        }
        Ok(result)
    }

    /// r, f, replace, l1 and l2, in the order in which they are composed. An optional rule has no
    /// f and l2: it guesses where a match starts.
    fn cascade(&self, phi: &Machine, sigma_star: &Machine) -> Result<Vec<Machine>> {
        let [right, left1, left2] = [0, 1, 2].map(|marker| self.unused + marker);
        let is_mirrored = self.direction == Direction::RightToLeft;
        let is_simultaneous = self.direction == Direction::Simultaneous;
        let (ahead, behind) =
            if is_mirrored { (self.lambda, self.rho) } else { (self.rho, self.lambda) };
        let mut cascade =
            vec![self.filter(sigma_star, ahead, !is_mirrored, Insert, &[right], &[])?];
        if !self.optional {
            let (phi, end) = (ignoring(phi, &[right]), one_of(&[right]));
            let beta = concat(if is_mirrored { [&end, &phi] } else { [&phi, &end] });
            let marked = between(sigma_star, copied(&[right]));
            cascade.push(self.filter(
                &marked,
                &beta,
                !is_mirrored,
                Insert,
                &[left1, left2],
                &[],
            )?);
        }

        let check = |kind, insertions: &[Label], deletions: &[Label], others: &[Label]| {
            Ok(ignoring(
                &self.filter(sigma_star, behind, is_mirrored, kind, insertions, deletions)?,
                others,
            ))
        };
        let checks = match (is_simultaneous, self.optional) {
            (false, false) => {
                vec![check(Require, &[], &[left1], &[left2])?, check(Forbid, &[], &[left2], &[])?]
            }
            (false, true) => vec![check(Require, &[], &[left1], &[])?],
            (true, false) => vec![
                check(Require, &[left1], &[left1], &[left2, right])?,
                check(Forbid, &[left2], &[left2], &[left1, right])?,
            ],
            (true, true) => vec![check(Require, &[left1], &[], &[right])?],
        };
        let replace = self.replace(sigma_star, [right, left1, left2])?;
        cascade.extend(checks);
        cascade.insert(
            if is_simultaneous { cascade.len() } else { 2 - usize::from(self.optional) },
            replace,
        );
        Ok(cascade)
    }

    /// Marker(Σ*β, …), or if `backwards` the reverse of that for the reversed strings.
    fn filter(
        &self,
        sigma_star: &Machine,
        beta: &Machine,
        backwards: bool,
        kind: MarkerType,
        insertions: &[Label],
        deletions: &[Label],
    ) -> Result<Machine> {
        let orient = |machine: Machine| if backwards { reverse(&machine) } else { machine };
        let (sigma_star, beta) = (orient(sigma_star.clone()), orient(beta.clone()));
        let alpha = compact(concat([&sigma_star, &beta]), self.budget)?;
        Ok(orient(match kind {
            _ if alpha.start().is_some() => marker(&alpha, kind, insertions, deletions),
            // β matches nowhere.
            Forbid => between(
                &sigma_star,
                [(deletions[0], insertions.first().copied().unwrap_or(EPSILON))],
            ),
            Insert | Require => sigma_star,
        }))
    }

    /// Figure 2: applies τ between <1 and >, and copies the rest.
    fn replace(&self, sigma_star: &Machine, [right, left1, left2]: [Label; 3]) -> Result<Machine> {
        // The left markers are kept for l1 and l2, unless those have seen them already.
        let is_checked = self.direction == Direction::Simultaneous;
        let kept = |marker| if is_checked { EPSILON } else { marker };
        let begin =
            one_pair([(if self.optional && !is_checked { EPSILON } else { left1 }, kept(left1))]);
        let end = one_pair(deleted(&[right]));
        let (mut inner, mut outer) = (vec![right], vec![(right, EPSILON)]);
        if !self.optional {
            inner.extend([left1, left2]);
            outer.push((left2, kept(left2)));
        }
        let symbols: Vec<_> = (1..self.unused).collect();
        let tau =
            compose(&any_pairs(copied(&symbols).chain(deleted(&inner))), self.tau, self.budget)?;
        let change = concat(if self.direction == Direction::RightToLeft {
            [&end, &tau, &begin]
        } else {
            [&begin, &tau, &end]
        });
        let stretch = concat([&between(sigma_star, outer), &union([&Fst::string(&[]), &change])]);
        closure(&stretch, 0, None, self.budget)
    }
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
