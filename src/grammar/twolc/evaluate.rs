//! From expressions to languages of pairs, and from rules to their cases.
//!
//! Each expression is evaluated over the classes of pairs that it tells apart, so its cost does not
//! follow the size of the alphabet.

use std::sync::Arc as Shared;

use super::alphabet::{Alphabet, Meant, Scope};
use super::syntax::{self, Expr, Grammar, Infix, Operation, Prefix, Rule, pairs_of};
use crate::fst::{Arc, Builder, Label};
use crate::ops::{self, Budget, Result, compact};
use crate::rewrite::twolevel::{Center, Constraints, Language, PairRule, Refinement, places};
use crate::rewrite::{self, Context, Machine};
use crate::threads;

/// The compiled rules, or an error with the number of the rule that met it.
pub(super) fn constraints(
    grammar: &Grammar,
    alphabet: &Alphabet,
    budget: &Budget,
) -> std::result::Result<Constraints, (usize, ops::Error)> {
    let mut evaluator = Evaluator { alphabet, definitions: Vec::new(), budget };
    for (index, (_, expr)) in grammar.definitions.iter().enumerate() {
        let scope = Scope::of_definition(index);
        // A definition that is too large is a mistake only in a rule that uses it.
        let language =
            evaluator.language(expr, scope).and_then(|Language { class_of, machine }| {
                Ok(Language { class_of, machine: compact(machine, budget)? })
            });
        let seen = evaluator.diacritics_in([expr], scope);
        evaluator.definitions.push(Definition { language, seen });
    }
    let rules = Vec::from_iter(grammar.rules.iter().enumerate());
    let results = threads::map(&rules, |&(number, rule)| {
        evaluator.cases(number, rule).map_err(|error| (number, error))
    });
    let mut cases = Vec::new();
    for result in results {
        cases.extend(result?);
    }
    Constraints::new(alphabet.pairs.clone(), &cases, rules.len(), budget)
}

struct Definition {
    language: Result<Language>,
    /// The diacritics that it mentions.
    seen: Vec<Label>,
}

struct Evaluator<'a> {
    alphabet: &'a Alphabet,
    definitions: Vec<Definition>,
    budget: &'a Budget,
}

impl Evaluator<'_> {
    fn cases(&self, number: usize, rule: &Rule) -> Result<Vec<PairRule>> {
        let mut cases = Vec::new();
        for case in &rule.cases {
            let scope = Scope { case, definitions: self.definitions.len() };
            let context = |Context { lambda, rho }: &Context<Expr>| {
                Ok(Context {
                    lambda: self.language(lambda, scope)?,
                    rho: self.language(rho, scope)?,
                })
            };
            let contexts = rule.contexts.iter().map(context).collect::<Result<Vec<_>>>()?;
            let exceptions = rule.exceptions.iter().map(context).collect::<Result<Vec<_>>>()?;
            let places =
                Shared::new(places(&self.alphabet.pairs, &contexts, &exceptions, self.budget)?);
            let mut seen = self.diacritics_in(rule.expressions(), scope);
            let centers = match &rule.center {
                syntax::Center::Pairs(pairs) => {
                    let pairs = Vec::from_iter(
                        pairs.iter().flat_map(|pair| self.alphabet.fitting(pair, case)),
                    );
                    seen.extend(&pairs);
                    pairs.into_iter().map(|pair| Center::Pairs(vec![pair])).collect()
                }
                syntax::Center::Strings(expr) => {
                    vec![Center::Strings(
                        self.language(expr, scope)?.table([false; 2], self.budget)?,
                    )]
                }
            };
            let mut ignored = self.alphabet.diacritics.clone();
            ignored.retain(|pair| !seen.contains(pair));
            for center in centers {
                let (operator, places, ignored) = (rule.operator, places.clone(), ignored.clone());
                cases.push(PairRule { rule: number, center, operator, places, ignored });
            }
        }
        Ok(cases)
    }

    /// The diacritics that `expressions` name. A rule does not see the others.
    fn diacritics_in<'e>(
        &self,
        expressions: impl IntoIterator<Item = &'e Expr>,
        scope: Scope,
    ) -> Vec<Label> {
        let mut seen = self.alphabet.diacritics.clone();
        let written = Vec::from_iter(expressions.into_iter().flat_map(pairs_of));
        seen.retain(|diacritic| {
            written.iter().any(|pair| match self.alphabet.meaning(pair, scope) {
                Meant::Pairs(pairs) => pair.input != syntax::Name::Any && pairs.contains(diacritic),
                Meant::Definition(index) => self.definitions[index].seen.contains(diacritic),
                Meant::Nothing => false,
            })
        });
        seen
    }

    fn language(&self, expr: &Expr, scope: Scope) -> Result<Language> {
        let leaves = Vec::from_iter(expr.iter().filter_map(|step| match step {
            Operation::Pair(pair) => Some(self.alphabet.meaning(pair, scope)),
            Operation::Edge => Some(Meant::Pairs(vec![self.alphabet.edge])),
            _ => None,
        }));
        let classes = self.classes(&leaves)?;
        let (mut leaves, mut stack) = (leaves.into_iter(), Vec::<Machine>::new());
        let pop =
            |stack: &mut Vec<Machine>| stack.pop().expect("operands come before their operator");
        for step in expr {
            let machine = match *step {
                Operation::Pair(_) | Operation::Edge => {
                    match leaves.next().expect("each pair has a meaning") {
                        Meant::Pairs(pairs) => {
                            one_of(pairs.iter().map(|&pair| classes.class_of[pair as usize]))
                        }
                        Meant::Nothing => Machine::string(&[]),
                        Meant::Definition(index) => classes.refine(self.definition(index)?),
                    }
                }
                Operation::Concat(0) => Machine::string(&[]),
                Operation::Concat(count) => ops::concat(&stack.split_off(stack.len() - count)),
                Operation::Repeat(least, most) => {
                    ops::closure(&pop(&mut stack), least, most, self.budget)?
                }
                Operation::Prefix(prefix) => self.prefixed(prefix, pop(&mut stack), &classes)?,
                Operation::Infix(infix) => {
                    let right = pop(&mut stack);
                    self.joined(infix, pop(&mut stack), right)?
                }
            };
            self.budget.check(machine.num_states(), machine.num_arcs())?;
            stack.push(machine);
        }
        Ok(Language { class_of: classes.class_of, machine: pop(&mut stack) })
    }

    fn definition(&self, index: usize) -> Result<&Language> {
        self.definitions[index].language.as_ref().map_err(Clone::clone)
    }

    fn classes(&self, leaves: &[Meant]) -> Result<Classes> {
        let labels = self.alphabet.pairs.labels();
        let (mut classes, mut kinds) = (Refinement::new(labels), vec![0; labels]);
        for leaf in leaves {
            match leaf {
                Meant::Pairs(pairs) => {
                    kinds.fill(0);
                    pairs.iter().for_each(|&pair| kinds[pair as usize] = 1);
                    classes.split(&kinds);
                }
                Meant::Definition(index) => classes.split(&self.definition(*index)?.class_of),
                Meant::Nothing => {}
            }
        }
        let class_of = classes.class_of;
        Ok(Classes { count: class_of.iter().copied().max().unwrap_or(0), class_of })
    }

    fn prefixed(&self, prefix: Prefix, operand: Machine, classes: &Classes) -> Result<Machine> {
        let (budget, any) = (self.budget, one_of(1..=classes.count));
        let anything = ops::closure(&any, 0, None, budget)?;
        let containing = |machine: &Machine| ops::concat([&anything, machine, &anything]);
        match prefix {
            Prefix::Complement => ops::difference(&anything, &operand, budget),
            Prefix::OtherPair => ops::difference(&any, &operand, budget),
            Prefix::Contains => Ok(containing(&operand)),
            Prefix::ContainsOnce => {
                // A second match begins later than the first, or begins with it and is longer.
                let (rest, more) =
                    (ops::concat([&operand, &anything]), ops::concat([&any, &anything]));
                let later = ops::compose(&rest, &ops::concat([&more, &rest]), budget)?;
                let longer = ops::compose(&operand, &ops::concat([&operand, &more]), budget)?;
                ops::difference(
                    &containing(&operand),
                    &containing(&ops::union([&later, &longer])),
                    budget,
                )
            }
        }
    }

    fn joined(&self, infix: Infix, left: Machine, right: Machine) -> Result<Machine> {
        let budget = self.budget;
        match infix {
            Infix::Union => Ok(ops::union([&left, &right])),
            Infix::Intersection => ops::compose(&left, &right, budget),
            Infix::Difference => ops::difference(&left, &right, budget),
            Infix::Ignore => ops::ignore(&compact(left, budget)?, &compact(right, budget)?, budget),
        }
    }
}

/// The classes of pairs that an expression tells apart.
struct Classes {
    class_of: Vec<Label>,
    count: Label,
}

impl Classes {
    /// The machine of `language` over these classes, which are finer than its own.
    fn refine(&self, language: &Language) -> Machine {
        let mut parts =
            Vec::from_iter(language.class_of.iter().copied().zip(self.class_of.iter().copied()));
        parts.sort_unstable();
        parts.dedup();
        let machine = &language.machine;
        let mut result = Builder::like(machine, machine.num_arcs());
        for state in machine.states() {
            for arc in machine.arcs(state) {
                for &(_, class) in parts.iter().filter(|&&(own, _)| own == arc.ilabel) {
                    result.add_arc(state, Arc::unweighted(class, class, arc.nextstate));
                }
            }
        }
        result.build()
    }
}

/// The acceptor of any one of `classes`, which may repeat.
fn one_of(classes: impl IntoIterator<Item = Label>) -> Machine {
    let mut classes = Vec::from_iter(classes);
    classes.sort_unstable();
    classes.dedup();
    rewrite::one_of(&classes)
}
