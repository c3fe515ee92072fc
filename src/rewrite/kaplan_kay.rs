//! Kaplan and Kay's construction (Figure 1), the baseline of the paper's experiments:
//!
//! Prologue ∘ Id(Obligatory) ∘ Id(Rightcontext) ∘ Replace ∘ Id(Leftcontext) ∘ Prologue⁻¹
//!
//! It inserts brackets everywhere and then rules out the wrong ones by complementation. In the
//! formulas, `~A` is the complement of A, `A_S` is A with symbols of S anywhere, and `A⁰` is A with
//! its empty string spelt 0. Brackets are `a`pplied, `i`gnored or inside a `c`hange.

use super::regular::{
    Machine, any_of, any_pairs, copied, deleted, domain, has_empty, ignoring, one_of,
};
use super::rule::{Context, Part, Rule};
use super::stages::Stages;
use crate::fst::{EPSILON, Label};
use crate::ops::{self, Budget, Result, closure, compact, concat, union};

impl Rule {
    /// The six transducers of an obligatory left-to-right rule φ → ψ / λ _ ρ without edges or weights,
    /// whose φ is not empty. A derivation may have several paths, so only the relation is right.
    pub(crate) fn kaplan_kay(&self, budget: &Budget) -> Result<Stages> {
        let mut stages = Stages::new(&self.partition);
        let Some(part) = self.parts.first() else {
            // φ or a context matches nothing.
            stages.push("replace", "", any_of(&self.sigma));
            return Ok(stages);
        };
        let [left, right] = ["<", ">"].map(|side| {
            let [applied, ignored, inside] =
                ["a", "i", "c"].map(|kind| stages.marker(format!("{side}{kind}")));
            Brackets { applied, ignored, inside }
        });
        let zero = stages.marker("<0>".into());
        let formulas = Formulas { sigma: &self.sigma, left, right, zero, budget };
        let Context { lambda, rho } = &part.contexts[0];

        let epilogue = formulas.erasing(&formulas.m0());
        stages.push("prologue", "", ops::invert(epilogue.clone()));
        stages.push("obligatory", "", formulas.obligatory(&part.phi)?);
        stages.push("rightcontext", "", formulas.right_context(rho)?);
        stages.push("replace", "", formulas.replace(part)?);
        stages.push("leftcontext", "", formulas.left_context(lambda)?);
        stages.push("prologue-inverse", "", epilogue);
        Ok(stages)
    }
}

#[derive(Clone, Copy)]
struct Brackets {
    applied: Label,
    ignored: Label,
    inside: Label,
}

impl Brackets {
    fn all(self) -> [Label; 3] {
        [self.applied, self.ignored, self.inside]
    }
}

struct Formulas<'a> {
    sigma: &'a [Label],
    /// L and R.
    left: Brackets,
    right: Brackets,
    /// Stands where material was deleted.
    zero: Label,
    budget: &'a Budget,
}

impl Formulas<'_> {
    /// `~(Σ*_m0 <i φ⁰_m0 R Σ*_m0)`: no φ between contexts is ignored.
    fn obligatory(&self, phi: &Machine) -> Result<Machine> {
        let anything = self.sigma_star(&self.m0());
        let (ignored, right) = (one_of(&[self.left.ignored]), one_of(&self.right.all()));
        let missed = concat([&anything, &ignored, &ignoring(phi, &self.m0()), &right, &anything]);
        self.minus(&anything, missed)
    }

    /// `Iff(Σ*_L0 λ_L0 − Σ*_L0 L, L Σ*_L0)_R`: one left bracket follows each λ, and no other.
    fn left_context(&self, lambda: &Machine) -> Result<Machine> {
        let l0 = [&self.left.all()[..], &[self.zero]].concat();
        let (anything, bracket) = (self.sigma_star(&l0), one_of(&self.left.all()));
        let p = self
            .minus(&concat([&anything, &ignoring(lambda, &l0)]), concat([&anything, &bracket]))?;
        let s = concat([&bracket, &anything]);
        Ok(ignoring(&self.iff(&p, &s, &anything)?, &self.right.all()))
    }

    /// `Iff(Σ*_R0 R, ρ_R0 Σ*_R0 − R Σ*_R0)_L`: one right bracket precedes each ρ, and no other.
    fn right_context(&self, rho: &Machine) -> Result<Machine> {
        let r0 = [&self.right.all()[..], &[self.zero]].concat();
        let (anything, bracket) = (self.sigma_star(&r0), one_of(&self.right.all()));
        let p = concat([&anything, &bracket]);
        let s =
            self.minus(&concat([&ignoring(rho, &r0), &anything]), concat([&bracket, &anything]))?;
        Ok(ignoring(&self.iff(&p, &s, &anything)?, &self.left.all()))
    }

    /// `(Id(Σ*_mi0) (<a (φ⁰_mc × Ψ) >a)?)*`, where Ψ is `ψ⁰_mc` less its strings that end in mc.
    fn replace(&self, part: &Part) -> Result<Machine> {
        let mc = [self.left.inside, self.right.inside];
        let mc0 = [mc[0], mc[1], self.zero];
        let psi = self.spell_empty(&domain(&ops::invert(part.tau.clone()), self.budget)?)?;
        let psi =
            self.minus(&ignoring(&psi, &mc), concat([&self.sigma_star(&mc0), &one_of(&mc)]))?;

        // The product goes through the rule's own φ × ψ, which knows when a class is copied. Its
        // symbols also stay paired as in the new algorithm, so that sizes compare.
        let unmarked = ops::compose(&self.erasing(&mc), &part.tau, self.budget)?;
        let marked = ops::compose(&unmarked, &ops::invert(self.erasing(&mc0)), self.budget)?;
        let product = ops::compose(&marked, &psi, self.budget)?;

        let change =
            concat([&one_of(&[self.left.applied]), &product, &one_of(&[self.right.applied])]);
        let unchanged = self.sigma_star(&[self.left.ignored, self.right.ignored, self.zero]);
        let turn = concat([&unchanged, &closure(&change, 0, Some(1), self.budget)?]);
        compact(closure(&turn, 0, None, self.budget)?, self.budget)
    }

    /// `~(P ~S) ∩ ~(~P S)`: a prefix is in P just if the rest is in S. Determinizing the two
    /// concatenations is what takes exponential time for a right context (Figure 11).
    fn iff(&self, p: &Machine, s: &Machine, anything: &Machine) -> Result<Machine> {
        let not = |machine: Machine| self.minus(anything, machine);
        let p_then_s = not(concat([p, &not(s.clone())?]))?;
        let s_after_p = not(concat([&not(p.clone())?, s]))?;
        compact(ops::compose(&p_then_s, &s_after_p, self.budget)?, self.budget)
    }

    fn minus(&self, kept: &Machine, removed: Machine) -> Result<Machine> {
        compact(ops::difference(kept, &compact(removed, self.budget)?, self.budget)?, self.budget)
    }

    /// `A⁰`, of a deterministic A.
    fn spell_empty(&self, acceptor: &Machine) -> Result<Machine> {
        if !has_empty(acceptor) {
            return Ok(acceptor.clone());
        }
        Ok(union([&self.minus(acceptor, one_of(&[EPSILON]))?, &one_of(&[self.zero])]))
    }

    /// `Σ*_markers`.
    fn sigma_star(&self, markers: &[Label]) -> Machine {
        ignoring(&any_of(self.sigma), markers)
    }

    /// Copies Σ and deletes `markers`.
    fn erasing(&self, markers: &[Label]) -> Machine {
        any_pairs(copied(self.sigma).chain(deleted(markers)))
    }

    /// All brackets, and 0.
    fn m0(&self) -> Vec<Label> {
        [&self.left.all()[..], &self.right.all(), &[self.zero]].concat()
    }
}
