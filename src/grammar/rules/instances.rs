//! A rule with indices or feature variables is the batch of its instances, which have none.

use std::collections::{BTreeMap, BTreeSet};

use super::members::{Choice, MAX_INSTANCES, Members};
use super::problem::Result;
use super::scope::Scope;
use super::syntax::{Expr, ExprKind, FeatureValue, Member, Postfix, Span};
use super::walk::Parts;

/// A place in a rule that has an index.
struct Slot {
    index: usize,
    span: Span,
    /// What the index stands on; `None` for `@1` alone.
    place: Option<Expr>,
    is_written: bool,
}

/// Where in a rule an expression stands.
#[derive(Clone, Copy, Default)]
struct Position {
    is_written: bool,
    is_repeated: bool,
}

impl Scope<'_> {
    /// The instances of `rule`, which stands at `span`; `None` if it is its own only one.
    pub(super) fn instances<R: Parts>(&self, rule: &R, span: Span) -> Result<Option<Vec<R>>> {
        let variables = variables(rule);
        if variables.is_empty() && !rule.parts().iter().any(|part| part.has(is_index)) {
            return Ok(None);
        }
        check_variables(&mut rule.clone())?;
        let mut instances = Vec::new();
        // The members of a set with variables depend on them, so they are chosen first.
        for signs in 0..1usize << variables.len() {
            let is_plus = |letter| {
                variables.iter().position(|&v| v == letter).is_some_and(|i| signs >> i & 1 == 0)
            };
            let (mut template, mut slots) = (rule.clone(), Vec::new());
            for (part, is_written) in template.parts_mut() {
                each_value(part, &mut |value| {
                    if let Some(letter) = value.variable.take() {
                        value.is_plus = value.is_plus == is_plus(letter);
                    }
                });
                cut_out(part, Position { is_written, is_repeated: false }, &mut slots)?;
            }
            self.fill(&template, &slots, span, &mut instances)?;
        }
        Ok(Some(instances))
    }

    /// Adds `template` with each choice of members for its `slots`.
    fn fill<R: Parts>(
        &self,
        template: &R,
        slots: &[Slot],
        span: Span,
        instances: &mut Vec<R>,
    ) -> Result<()> {
        let members = slots.iter().map(|slot| slot.place.as_ref().map(|place| self.members(place)));
        let members: Vec<_> = members.map(Option::transpose).collect::<Result<_>>()?;
        // The first place of each index, with its members.
        let mut firsts = BTreeMap::new();
        for (slot, members) in slots.iter().zip(&members) {
            if let Some(members) = members {
                let (first, theirs) = *firsts.entry(slot.index).or_insert((slot, members));
                self.check_pairing([first, slot], [theirs, members])?;
            }
        }
        let mut choices = Vec::new();
        for (slot, own) in slots.iter().zip(&members) {
            let Some(&(_, first)) = firsts.get(&slot.index) else {
                let index = slot.index;
                return Err(slot
                    .span
                    .problem(format!("nothing in this rule has the index {index}"))
                    .hint(format!(
                        "put it right after a set, a group or a name, as in `[ptk]@{index}`"
                    )));
            };
            let members = own.as_ref().unwrap_or(first);
            self.check_writing(slot, members, slots)?;
            choices.push(&members.choices);
        }

        let count =
            firsts.values().fold(1usize, |count, (_, m)| count.saturating_mul(m.choices.len()));
        if count.saturating_add(instances.len()) > MAX_INSTANCES {
            return Err(span
                .problem(format!("this rule has too many instances: more than {MAX_INSTANCES}"))
                .hint(
                    "it has one for each choice of members; use fewer indices, or smaller sets",
                ));
        }
        for number in 0..count {
            let (mut positions, mut rest) = (BTreeMap::new(), number);
            for (&index, (_, members)) in &firsts {
                positions.insert(index, rest % members.choices.len());
                rest /= members.choices.len();
            }
            let mut instance = template.clone();
            for (part, _) in instance.parts_mut() {
                part.walk_mut(&mut |expr| {
                    let ExprKind::Copy(slot) = expr.kind else { return };
                    let choice = &choices[slot][positions[&slots[slot].index]];
                    expr.kind = match &choice.string {
                        // A copy does not pay the member's cost again.
                        Some(string) if slots[slot].place.is_none() => {
                            ExprKind::Symbols(string.clone())
                        }
                        _ => ExprKind::Concat(vec![choice.expr.clone()]),
                    };
                });
            }
            instances.push(instance);
        }
        Ok(())
    }

    /// Fails unless the members of two places with one index correspond.
    fn check_pairing(&self, slots: [&Slot; 2], members: [&Members; 2]) -> Result<()> {
        let [first, other] =
            members.map(|members| members.choices.iter().map(|choice| &choice.string));
        let (index, source) = (slots[0].index, self.source(slots[0].span));
        let unordered = (0..2).find(|&side| !members[side].is_ordered);
        if let Some(side) = unordered.filter(|_| !first.clone().eq(other.clone())) {
            return Err(slots[side]
                .span
                .problem(
                    "no order was written for these members, so they cannot be paired with others",
                )
                .hint(format!(
                    "list them, as in `[ptk]@{index}`, or copy the member with `@{index}` alone"
                )));
        }
        if first.len() != other.len() {
            let (own, theirs) = (other.len(), first.len());
            return Err(slots[1]
                .span
                .problem(format!("this has {own} members, but `{source}` has {theirs}"))
                .hint(
                    "the places of one index need as many members; a member may be listed twice",
                ));
        }
        Ok(())
    }

    /// Fails if `slot` is written, and the input does not settle what.
    fn check_writing(&self, slot: &Slot, members: &Members, slots: &[Slot]) -> Result<()> {
        let index = slot.index;
        if slots.iter().all(|other| other.index != index || other.is_written) {
            return Err(slot
                .span
                .problem(format!(
                    "only the replacement has the index {index}, so nothing chooses its member"
                ))
                .hint("give the index also to what is rewritten, or to a context"));
        }
        match members.choices.iter().find(|choice| choice.string.is_none()) {
            Some(Choice { expr, .. }) if slot.is_written => Err(slot
                .span
                .problem(format!(
                    "the member `{}` is not one string, so it cannot be written",
                    self.source(expr.span)
                ))
                .hint("to copy what it matched, give that set an index of its own")),
            _ => Ok(()),
        }
    }
}

fn is_index(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Indexed(..) | ExprKind::Copy(_))
}

/// Moves each index of `expr` to `slots`, and leaves the number of its slot as a `Copy`.
fn cut_out(expr: &mut Expr, mut position: Position, slots: &mut Vec<Slot>) -> Result<()> {
    let span = expr.span;
    let (index, place) = match &mut expr.kind {
        ExprKind::Copy(index) => (*index, None),
        ExprKind::Indexed(place, _) if place.has(is_index) => {
            let problem = span.problem("an index cannot stand inside something that has one");
            return Err(problem.hint("keep either the inner or the outer index"));
        }
        ExprKind::Indexed(place, index) => (*index, Some((**place).clone())),
        ExprKind::Cross(input, output) | ExprKind::Pair(Some(input), Some(output)) => {
            cut_out(input, position, slots)?;
            return cut_out(output, Position { is_written: true, ..position }, slots);
        }
        kind => {
            let is_endless =
                |operator: &Postfix| matches!(operator, Postfix::Repeat { most: None, .. });
            position.is_repeated |=
                matches!(kind, ExprKind::Postfix(_, operators) if operators.iter().any(is_endless));
            return expr.children_mut().into_iter().try_for_each(|x| cut_out(x, position, slots));
        }
    };
    if position.is_repeated {
        return Err(span
            .problem("an index cannot stand under `*` or `+`")
            .hint("it chooses one member for the whole rule; give the repetition a bound, as in `@1{1,3}`"));
    }
    expr.kind = ExprKind::Copy(slots.len());
    slots.push(Slot { index, span, place, is_written: position.is_written });
    Ok(())
}

fn variables(rule: &impl Parts) -> Vec<char> {
    let mut letters = BTreeSet::new();
    for part in rule.parts() {
        part.walk(&mut |expr| {
            let ExprKind::Set(set) = &expr.kind else { return };
            set.walk(&mut |member| {
                if let Member::Features(values) = member {
                    letters.extend(values.iter().filter_map(|value| value.variable));
                }
            });
        });
    }
    letters.into_iter().collect()
}

/// Fails if a variable stands only in the replacement.
fn check_variables(rule: &mut impl Parts) -> Result<()> {
    let (mut read, mut written) = (BTreeSet::new(), Vec::new());
    for (part, is_written) in rule.parts_mut() {
        each_value(part, &mut |value| match value.variable {
            Some(letter) if is_written => written.push((letter, value.name.span)),
            Some(letter) => drop(read.insert(letter)),
            None => {}
        });
    }
    match written.into_iter().find(|(letter, _)| !read.contains(letter)) {
        Some((letter, span)) => Err(span
            .problem(format!(
                "only the replacement has the variable {letter}, so nothing chooses its value"
            ))
            .hint("use it also in what is rewritten, or in a context")),
        None => Ok(()),
    }
}

fn each_value(expr: &mut Expr, visit: &mut dyn FnMut(&mut FeatureValue)) {
    expr.walk_mut(&mut |expr| {
        let ExprKind::Set(set) = &mut expr.kind else { return };
        set.walk_mut(&mut |member| {
            if let Member::Features(values) = member {
                values.iter_mut().for_each(&mut *visit);
            }
        });
    });
}
