//! From a `@twolevel` block to its transducer: which pairs exist, and expressions over them.

use std::collections::BTreeSet;

use super::evaluate::{MAX_SPELLED_OUT, Place};
use super::large_block::LargeBlock;
use super::problem::{self, Finding, Problem, Result};
use super::scope::Scope;
use super::step::Body;
use super::syntax::{Expr, ExprKind, Postfix, Restriction, Span, TwoLevelRule};
use super::value::Form;
use super::warning::Kind;
use crate::classes::{Partition, SymbolSet};
use crate::fst::{EPSILON, Label};
use crate::ops::{self, Budget};
use crate::rewrite::twolevel::{Block, BlockRule, Conflict};
use crate::rewrite::{Context, END, Expression, Machine};
use crate::support::within_budget;

/// An intersection of so many states takes a few milliseconds, and a larger one waits for the
/// strings that it will be offered.
const MODEST: usize = 2000;

/// An expression of a two-level rule, whose leaves are evaluated but not yet numbered as pairs.
enum Node {
    /// Each arc is a pair that exists. Most are a symbol with itself.
    Spelt(Expression),
    /// Any existing pair whose two sides fit.
    Pattern([Side; 2]),
    Concat(Vec<Node>),
    Union(Vec<Node>),
    Repeat(Box<Node>, Vec<(usize, Option<usize>)>),
    Restrict(Box<Node>, Vec<(Restriction, Node)>),
}

enum Side {
    Any,
    Empty,
    Set(SymbolSet),
}

impl Scope<'_> {
    /// The step of a block. If its rules are few enough to intersect, each conflict is warned of.
    pub(super) fn two_level(&self, written: &[TwoLevelRule], span: Span) -> Result<Body> {
        let instances = |rule: &TwoLevelRule| {
            Ok(self.instances(rule, rule.span)?.unwrap_or_else(|| vec![rule.clone()]))
        };
        let rules = problem::all(written.iter().map(instances))?.concat();
        let trees = problem::all(rules.iter().map(|rule| {
            let context = |c: &Context<Expr>| Ok([self.node(&c.lambda)?, self.node(&c.rho)?]);
            problem::both(self.node(&rule.center), problem::all(rule.contexts.iter().map(context)))
        }))?;
        let roots = trees
            .iter()
            .flat_map(|(center, contexts)| contexts.as_flattened().iter().chain([center]));
        let pairs = Pairs::new(&self.grammar.alphabet.symbols, roots, self.budget)
            .map_err(span.blame("this block"))?;

        let mut numbered = Vec::new();
        for (rule, (center, contexts)) in rules.iter().zip(&trees) {
            let machine = |node: &Node| {
                let machine = pairs.machine(node).and_then(|fst| ops::compact(fst, self.budget));
                machine.map_err(rule.span.blame("this rule"))
            };
            let center = pairs.block.single_pairs(&machine(center)?).ok_or_else(|| {
                let problem = rule.center.span.problem("a two-level rule is about one pair, and this is none");
                problem.hint("write `a:b`, `a:∅`, `∅:b` or `[ab]:c`; a longer change is a rule for each of its symbols")
            })?;
            let context = |[lambda, rho]: &[Node; 2]| {
                Ok(Context { lambda: machine(lambda)?, rho: machine(rho)? })
            };
            let contexts = contexts.iter().map(context).collect::<Result<_>>()?;
            numbered.push(BlockRule { center, operator: rule.operator, contexts });
        }
        let blame = span.blame("this block");
        let block = pairs.block.compile(numbered, self.budget).map_err(&blame)?;
        let whole = within_budget(block.whole(&self.budget.at_most(MODEST))).map_err(&blame)?;
        let Some(fst) = whole else {
            return Ok(Body::Block(LargeBlock { partition: pairs.partition, rules: block }.into()));
        };
        let conflicts = block.conflicts(&fst, self.budget).map_err(&blame)?;
        for conflict in &conflicts {
            self.warn(self.conflict(conflict, &rules, &pairs.partition));
        }
        Ok(Body::Machine(Expression { partition: pairs.partition, fst }))
    }

    fn node(&self, expr: &Expr) -> Result<Node> {
        if !has_pairs(expr) {
            let value = self.evaluate(expr)?;
            return value.traits.cost.map_or_else(
                || Ok(Node::Spelt(value.into_language().form.into_machine())),
                |span| Err(no_cost(span)),
            );
        }
        let all = |parts: &[Expr]| parts.iter().map(|part| self.node(part)).collect::<Result<_>>();
        Ok(match &expr.kind {
            ExprKind::Pair(input, output) => {
                self.pair([input.as_deref(), output.as_deref()], expr.span)?
            }
            ExprKind::Concat(parts) => Node::Concat(all(parts)?),
            ExprKind::Union(parts) => Node::Union(all(parts)?),
            ExprKind::Postfix(operand, operators) => {
                let counts = operators.iter().map(|operator| match *operator {
                    Postfix::Repeat { least, most } => Ok((least, most)),
                    Postfix::Cost(_) => Err(no_cost(expr.span)),
                });
                Node::Repeat(self.node(operand)?.into(), counts.collect::<Result<_>>()?)
            }
            ExprKind::Restrict(first, rest) => {
                let rest = rest
                    .iter()
                    .map(|(restriction, operand)| Ok((*restriction, self.node(operand)?)));
                Node::Restrict(self.node(first)?.into(), rest.collect::<Result<_>>()?)
            }
            _dot => Node::Pattern([Side::Any, Side::Any]),
        })
    }

    fn pair(&self, sides: [Option<&Expr>; 2], span: Span) -> Result<Node> {
        match ([self.side(sides[0])?, self.side(sides[1])?], sides) {
            (pattern @ ([Side::Any, _] | [_, Side::Any]), _) => Ok(Node::Pattern(pattern)),
            ([Side::Empty, Side::Empty], _) => {
                Err(span.problem("this pair neither reads nor writes").hint("`a:∅` deletes, and `∅:a` inserts"))
            }
            ([_, Side::Set(written)], _) if written.len() > MAX_SPELLED_OUT => Err(span
                .problem(format!("a pair may write one of {MAX_SPELLED_OUT} symbols at most"))
                .hint("list the symbols; `a:` is any pair that reads a, and `a: - a:b` any of them but one")),
            (_, [Some(input), Some(output)]) => Ok(Node::Spelt(self.cross(input, output, span)?.form.into_machine())),
            _ => unreachable!("a side that is left out is any"),
        }
    }

    fn side(&self, expr: Option<&Expr>) -> Result<Side> {
        let Some(expr) = expr.filter(|expr| !expr.is_dot()) else { return Ok(Side::Any) };
        let value = self.acceptor(expr, Place::Change)?;
        if let Some(span) = value.traits.cost {
            return Err(no_cost(span));
        }
        if matches!(&value.form, Form::String(symbols) if symbols.is_empty()) {
            return Ok(Side::Empty);
        }
        let set = value.form.to_set(self.budget).map_err(expr.span.blame("this set"))?;
        set.map(Side::Set).ok_or_else(|| {
            let problem = expr.span.problem("a side of a pair is one symbol, a set or `∅`");
            problem.hint(
                "put a space between pairs: `a b:c`; a longer symbol is declared with `@alphabet`",
            )
        })
    }

    fn conflict(
        &self,
        conflict: &Conflict,
        rules: &[TwoLevelRule],
        partition: &Partition,
    ) -> Finding {
        let examples = partition.examples();
        let input = Vec::from_iter(conflict.input.iter().map(|&class| examples[class as usize][0]));
        let input = self.grammar.alphabet.quote(&input);
        let [first, second] = conflict.rules.map(|rule| rules[rule].span);
        if first == second {
            return first.finding(
                Kind::Conflict,
                format!("this rule conflicts with itself, and leaves {input} without output"),
                "its context still holds beside what it has inserted; narrow the context on that side",
            );
        }
        let problem = second
            .problem(format!("two rules conflict, and leave {input} without output"))
            .hint(format!("the other is {}", self.grammar.sources.describe(first)))
            .hint("narrow the context of one, so that they never hold in the same place");
        Finding { kind: Kind::Conflict, anchor: second, problem }
    }
}

/// Whether `expr` means anything but what it would outside a block.
fn has_pairs(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Pair(..) => true,
        ExprKind::Concat(parts) | ExprKind::Union(parts) => parts.iter().any(has_pairs),
        ExprKind::Postfix(operand, _) => has_pairs(operand),
        ExprKind::Restrict(first, rest) => {
            has_pairs(first) || rest.iter().any(|(_, operand)| has_pairs(operand))
        }
        _ => expr.is_dot(),
    }
}

fn no_cost(span: Span) -> Problem {
    span.problem("a two-level rule cannot have a cost")
        .hint("put costs in a rewrite rule before or after the block")
}

/// The pairs of a block, over the classes that it tells apart.
struct Pairs<'a> {
    partition: Partition,
    block: Block,
    budget: &'a Budget,
}

impl<'a> Pairs<'a> {
    fn new<'n>(
        alphabet: &SymbolSet,
        roots: impl Iterator<Item = &'n Node>,
        budget: &'a Budget,
    ) -> ops::Result<Self> {
        let (mut pending, mut spelt) = (Vec::from_iter(roots), Vec::new());
        let mut sets = vec![Partition::of_set(alphabet)];
        while let Some(node) = pending.pop() {
            match node {
                Node::Spelt(machine) => spelt.push(machine),
                Node::Pattern(sides) => {
                    for side in sides {
                        if let Side::Set(set) = side {
                            sets.push(Partition::of_set(set));
                        }
                    }
                }
                Node::Concat(parts) | Node::Union(parts) => pending.extend(parts),
                Node::Repeat(operand, _) => pending.push(operand),
                Node::Restrict(first, rest) => {
                    pending.extend(rest.iter().map(|(_, node)| node).chain([&**first]))
                }
            }
        }
        let partition =
            Partition::common(spelt.iter().map(|machine| &machine.partition).chain(&sets));
        let mut pairs =
            BTreeSet::from_iter(partition.classes_meeting(alphabet).into_iter().map(|c| (c, c)));
        for machine in spelt {
            let machine = machine.over(&partition, budget)?;
            let changes = machine.all_arcs().iter().filter(|arc| arc.ilabel != arc.olabel);
            pairs.extend(changes.map(|arc| (arc.ilabel, arc.olabel)));
        }
        Ok(Pairs { block: Block::new(pairs, partition.class_of(END)), partition, budget })
    }

    /// The acceptor of `node`, with a label for each pair.
    fn machine(&self, node: &Node) -> ops::Result<Machine> {
        let all = |parts: &[Node]| {
            parts.iter().map(|part| self.machine(part)).collect::<ops::Result<Vec<_>>>()
        };
        match node {
            Node::Spelt(machine) => {
                Ok(self.block.encode(machine.over(&self.partition, self.budget)?))
            }
            Node::Pattern(sides) => {
                let [reads, writes] = sides.each_ref().map(|side| self.classes(side));
                let fits = |classes: &[Label], class| classes.binary_search(&class).is_ok();
                Ok(self
                    .block
                    .one_pair(|input, output| fits(&reads, input) && fits(&writes, output)))
            }
            Node::Concat(parts) => Ok(ops::concat(&all(parts)?)),
            Node::Union(parts) => Ok(ops::union(&all(parts)?)),
            Node::Repeat(operand, counts) => {
                counts.iter().try_fold(self.machine(operand)?, |fst, &(least, most)| {
                    ops::closure(&fst, least, most, self.budget)
                })
            }
            Node::Restrict(first, rest) => {
                rest.iter().try_fold(self.machine(first)?, |fst, (restriction, operand)| {
                    restriction.apply(&fst, &self.machine(operand)?, self.budget)
                })
            }
        }
    }

    /// The classes that fit `side`, ascending.
    fn classes(&self, side: &Side) -> Vec<Label> {
        match side {
            Side::Any => (EPSILON..=self.partition.len()).collect(),
            Side::Empty => vec![EPSILON],
            Side::Set(set) => self.partition.classes_meeting(set),
        }
    }
}
