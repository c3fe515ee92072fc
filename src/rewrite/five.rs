//! The paper's construction (section 3.1 and Figure 7): r ∘ f ∘ replace ∘ l1 ∘ l2.
//!
//! A batch, or a rule with several contexts, has an r, f, l1 and l2 with markers of their own for
//! each context, and one replace. A simultaneous rule checks λ on its input, so there l1 and l2
//! come before replace and leave their markers for it.

use super::marker::MarkerType::{Forbid, Insert, Require};
use super::marker::{marker, passing, sigma_star};
use super::regular::{Machine, any_of, any_pairs, copied, ignoring, one_of};
use super::replace::{Markers, Site, longest, replace};
use super::rule::{Direction, Rule};
use super::stages::Stages;
use crate::fst::{EPSILON, Label};
use crate::ops::{Budget, Result, compose, concat, reverse};

/// The transducers of a left-to-right or simultaneous rule.
pub(super) fn stages(rule: &Rule, budget: &Budget) -> Result<Stages> {
    let mut stages = Stages::new(&rule.partition);
    let markers = Markers::new(rule, &mut stages);
    // The markers in the string, at the point that the cascade has reached.
    let mut present = Vec::new();

    for site in &markers.sites {
        stages.push("r", &site.suffix, passing_backwards(&r(rule, site, budget)?, &present));
        present.push(site.right);
    }
    for site in &markers.sites {
        present.retain(|&marker| marker != site.right);
        stages.push("f", &site.suffix, passing_backwards(&f(rule, site, budget)?, &present));
        present.extend([site.left1, site.left2]);
        if !site.part.inserts() {
            present.push(site.right);
        }
    }

    let is_simultaneous = rule.mode.direction == Direction::Simultaneous;
    let push_replace = |stages: &mut Stages| {
        if rule.mode.longest {
            for (suffix, filter) in longest(rule, &markers, budget)? {
                stages.push("longest", suffix, filter);
            }
        }
        stages.push("replace", "", replace(rule, &markers, budget)?);
        Ok(())
    };
    if !is_simultaneous {
        push_replace(&mut stages)?;
        present = markers.sites.iter().flat_map(|site| [site.left1, site.left2]).collect();
    }
    for site in &markers.sites {
        // Equations 6 and 7: l1 = Marker(Σ*λ, 2, ∅, {<1}) and l2 = Marker(Σ*λ, 3, ∅, {<2}).
        let alpha = sigma_star(&rule.sigma, &site.context.lambda, rule.edges[0], budget)?;
        for (name, kind, left) in [("l1", Require, site.left1), ("l2", Forbid, site.left2)] {
            present.retain(|&marker| marker != left);
            let kept: &[Label] = if is_simultaneous { &[left] } else { &[] };
            stages.push(
                name,
                &site.suffix,
                passing(&marker(&alpha, kind, kept, &[left]), &present),
            );
            present.extend(kept);
        }
    }
    if is_simultaneous {
        push_replace(&mut stages)?;
    }
    Ok(stages)
}

/// Equation 4, not yet reversed: Marker(Σ* reverse(ρ), 1, {>}, ∅) puts > before every ρ.
fn r(rule: &Rule, site: &Site, budget: &Budget) -> Result<Machine> {
    let alpha = sigma_star(&rule.sigma, &reverse(&site.context.rho), rule.edges[1], budget)?;
    Ok(marker(&alpha, Insert, &[site.right], &[]))
}

/// Equation 5, not yet reversed: Marker((Σ ∪ {>})* reverse(φ<sub>></sub> >), 1, {<1, <2}, ∅) puts
/// <1 or <2 before every φ that > follows.
fn f(rule: &Rule, site: &Site, budget: &Budget) -> Result<Machine> {
    if site.part.inserts() {
        // The empty string ends where it starts, so the left marker takes the place of >.
        let choices = [(site.right, site.left1), (site.right, site.left2)];
        return Ok(any_pairs(copied(&rule.sigma).chain(choices)));
    }
    let sigma = [&rule.sigma[..], &[site.right]].concat();
    // A > in front of φ closes an earlier match. Counting it as part of this one would mark twice.
    let from_a_symbol = concat([&one_of(&rule.sigma), &any_of(&sigma)]);
    let phi = compose(&ignoring(&site.part.phi, &[site.right]), &from_a_symbol, budget)?;
    let beta = reverse(&concat([&phi, &one_of(&[site.right])]));
    let alpha = sigma_star(&sigma, &beta, EPSILON, budget)?;
    Ok(marker(&alpha, Insert, &[site.left1, site.left2], &[]))
}

/// Turns round a marker that was built for reversed strings. What it inserts comes after the
/// `earlier` markers at the same place.
fn passing_backwards(tau: &Machine, earlier: &[Label]) -> Machine {
    reverse(&passing(tau, earlier))
}
