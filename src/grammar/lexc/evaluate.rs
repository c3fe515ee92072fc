//! The machines of a lexicon's regular expressions.

use super::regex::{Binary, Operation, Regex, Unary};
use super::syntax::Place;
use crate::format::special::{IDENTITY, UNKNOWN, is_ordinary};
use crate::format::{Advice, Diagnostic, Text};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, SymbolTable, Tropical, Weight};
use crate::ops::{self, Budget, Side};
use crate::support::Interner;

/// While expressions are evaluated, these stand for the symbols that are not in the table: copied,
/// and on one side of a change.
const SAME: Label = i32::MAX as Label;
const OTHER: Label = SAME - 1;

enum Failure {
    Operation(ops::Error),
    Meaningless(&'static str),
}

impl From<ops::Error> for Failure {
    fn from(error: ops::Error) -> Self {
        Failure::Operation(error)
    }
}

type Result<T> = std::result::Result<T, Failure>;

/// The machine of each of `expressions`. `table` has all of the lexicon's symbols, which is what
/// `?` needs, and gains the names for any other symbol if a machine has those.
pub(super) fn all(
    expressions: &[(Regex, Place)],
    table: &mut SymbolTable,
    files: &[Text],
    budget: &Budget,
) -> std::result::Result<Vec<Fst>, Diagnostic> {
    let ordinary = table.iter().filter(|&(label, name)| label != EPSILON && is_ordinary(name));
    let alphabet = ordinary.map(|(label, _)| label).chain([SAME]).collect();
    let mut evaluator = Evaluator { alphabet, machines: Vec::new(), budget };
    for (regex, place) in expressions {
        let machine = evaluator.machine(regex).map_err(|failure| match failure {
            Failure::Meaningless(why) => place.problem(files, why),
            Failure::Operation(error) if error.is_too_large() => place
                .problem(files, format!("this expression is too large: {error}"))
                .hint("simplify it")
                .advise(Advice::RaiseBudget),
            Failure::Operation(error) => place.problem(files, error.to_string()),
        })?;
        evaluator.machines.push(machine);
    }
    for arc in evaluator.machines.iter_mut().flat_map(Fst::all_arcs_mut) {
        for label in [&mut arc.ilabel, &mut arc.olabel] {
            match *label {
                SAME => *label = table.add(IDENTITY),
                OTHER => *label = table.add(UNKNOWN),
                _ => {}
            }
        }
    }
    Ok(evaluator.machines)
}

struct Evaluator<'a> {
    alphabet: Vec<Label>,
    /// Those of the expressions so far, among which are the definitions.
    machines: Vec<Fst>,
    budget: &'a Budget,
}

impl Evaluator<'_> {
    fn machine(&self, regex: &Regex) -> Result<Fst> {
        let mut stack: Vec<Fst> = Vec::new();
        let pop = |stack: &mut Vec<Fst>| stack.pop().expect("operands come before their operator");
        // For each machine on the stack, the states and the arcs of those up to it.
        let mut totals = Vec::new();
        for step in regex {
            let machine = match *step {
                Operation::String(ref labels) => Fst::string(labels),
                Operation::Any => self.any(),
                Operation::Definition(number) => self.machines[number as usize].clone(),
                Operation::Concat(count) => ops::concat(&stack.split_off(stack.len() - count)),
                Operation::Union(count) => ops::union(&stack.split_off(stack.len() - count)),
                Operation::Unary(operator) => self.unary(operator, pop(&mut stack))?,
                Operation::Binary(operator) => {
                    let right = pop(&mut stack);
                    self.binary(operator, pop(&mut stack), right)?
                }
            };
            totals.truncate(stack.len());
            let (states, arcs) = totals.last().copied().unwrap_or((0, 0));
            let (states, arcs) = (states + machine.num_states(), arcs + machine.num_arcs());
            self.budget.check(states, arcs)?;
            totals.push((states, arcs));
            stack.push(machine);
        }
        Ok(ops::compact_if_it_pays(ops::connect(pop(&mut stack)), self.budget)?)
    }

    fn any(&self) -> Fst {
        let mut any = Builder::new();
        let (start, end) = (any.add_state(), any.add_state());
        any.set_start(start);
        any.set_final(end, Tropical::ONE);
        self.alphabet.iter().for_each(|&l| any.add_arc(start, Arc::unweighted(l, l, end)));
        any.build()
    }

    fn anything(&self) -> Result<Fst> {
        Ok(ops::closure(&self.any(), 0, None, self.budget)?)
    }

    fn unary(&self, operator: Unary, fst: Fst) -> Result<Fst> {
        let project = |fst, side| renamed(ops::project(fst, side), OTHER, SAME);
        Ok(match operator {
            Unary::Repeat(least, most) => ops::closure(&fst, least, most, self.budget)?,
            Unary::Weight(weight) => fst.times(Tropical(weight)),
            Unary::Complement | Unary::OtherSymbol if !is_language(&fst) => {
                return Err(Failure::Meaningless(
                    "`~` and `\\` apply only where there are no pairs",
                ));
            }
            Unary::Complement => ops::difference(&self.anything()?, &fst, self.budget)?,
            Unary::OtherSymbol => ops::difference(&self.any(), &fst, self.budget)?,
            Unary::Contains => {
                let anything = self.anything()?;
                ops::concat([&anything, &fst, &anything])
            }
            Unary::Reverse => ops::reverse(&fst),
            Unary::Invert => ops::invert(fst),
            Unary::Upper => project(fst, Side::Input),
            Unary::Lower => project(fst, Side::Output),
        })
    }

    fn binary(&self, operator: Binary, left: Fst, right: Fst) -> Result<Fst> {
        Ok(match operator {
            Binary::Ignore => ops::ignore(&left, &right, self.budget)?,
            Binary::Intersection | Binary::Difference => self.on_pairs(operator, [left, right])?,
            Binary::Cross if !is_language(&left) || !is_language(&right) => {
                return Err(Failure::Meaningless(
                    "a side of `:` or `.x.` cannot have pairs itself",
                ));
            }
            Binary::Cross => self.cross(left, right)?,
            Binary::Compose => self.compose(left, right)?,
        })
    }

    /// Intersection and difference read each pair as one letter.
    fn on_pairs(&self, operator: Binary, mut operands: [Fst; 2]) -> Result<Fst> {
        let mut letters = Interner::default();
        letters.intern(&[EPSILON, EPSILON]);
        for arc in operands.iter_mut().flat_map(Fst::all_arcs_mut) {
            let letter = letters.intern(&[arc.ilabel, arc.olabel]);
            (arc.ilabel, arc.olabel) = (letter, letter);
        }
        let operation = if operator == Binary::Difference { ops::difference } else { ops::compose };
        let mut result = operation(&operands[0], &operands[1], self.budget)?;
        for arc in result.all_arcs_mut() {
            (arc.ilabel, arc.olabel) = (letters[arc.ilabel][0], letters[arc.ilabel][1]);
        }
        Ok(result)
    }

    /// Two unknown symbols that meet may differ, or be the same one.
    fn cross(&self, upper: Fst, lower: Fst) -> Result<Fst> {
        let [upper, lower] = [upper, lower].map(|side| renamed(side, SAME, OTHER));
        let fst = ops::cross(&upper, &lower, self.budget)?;
        Ok(with_copies(&fst, |arc| {
            let is_unknown = arc.ilabel == OTHER && arc.olabel == OTHER;
            is_unknown.then_some(Arc { ilabel: SAME, olabel: SAME, ..*arc })
        }))
    }

    fn compose(&self, left: Fst, right: Fst) -> Result<Fst> {
        let writes = |label| left.all_arcs().iter().any(|arc| arc.olabel == label);
        let reads = |label| right.all_arcs().iter().any(|arc| arc.ilabel == label);
        if writes(OTHER) && (reads(SAME) || reads(OTHER)) || writes(SAME) && reads(OTHER) {
            return Err(Failure::Meaningless(
                "`.o.` cannot match a `?` that is one side of a pair",
            ));
        }
        Ok(ops::compose(&left, &right, self.budget)?)
    }
}

fn is_language(fst: &Fst) -> bool {
    fst.all_arcs().iter().all(|arc| arc.ilabel == arc.olabel && arc.ilabel != OTHER)
}

fn renamed(mut fst: Fst, old: Label, new: Label) -> Fst {
    for arc in fst.all_arcs_mut() {
        for label in [&mut arc.ilabel, &mut arc.olabel].into_iter().filter(|label| **label == old) {
            *label = new;
        }
    }
    fst
}

/// `fst` with the arcs that `copy` makes of its own beside them.
fn with_copies(fst: &Fst, copy: impl Fn(&Arc<Tropical>) -> Option<Arc<Tropical>>) -> Fst {
    let mut result = Builder::like(fst, fst.num_arcs());
    for state in fst.states() {
        result.add_arcs(state, fst.arcs(state));
        fst.arcs(state).iter().filter_map(&copy).for_each(|arc| result.add_arc(state, arc));
    }
    result.build()
}
