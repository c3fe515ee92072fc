//! What a grammar asks for, as a graph of operations on machines.
//!
//! A plan has no names, functions or texts left in it. Equal operations on equal operands are one
//! node, and operations on single paths are done at once, so a union of a thousand pairs of
//! strings is one node too.

use std::hash::BuildHasher;
use std::path::PathBuf;
use std::sync::Arc as Shared;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::source::Place;
use super::strings::{Cost, Path};
use super::syntax::Operator;
use crate::format::StringMode;
use crate::ops::Side;
use crate::rewrite::Direction;

/// The position of a node. Operands come before the nodes that use them.
pub(super) type NodeId = usize;

/// Under `--save_symbols`, the tables for the input and the output side.
pub(super) type Modes = Option<[StringMode; 2]>;

/// Longer paths become nodes, where the budget limits their growth.
const MAX_FOLDED_LENGTH: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// The union of these paths.
    Paths(Vec<Path>, Modes),
    File(PathBuf),
    /// An archive, by its position among those read, and a key.
    Entry(usize, String),
    Union,
    Concat,
    Compose,
    Difference,
    Cross,
    Repeat(usize, Option<usize>),
    Weigh(Cost),
    ArcSort(Side),
    Determinize,
    Invert,
    Minimize,
    Optimize,
    Project(Side),
    Reverse,
    RmEpsilon,
    RmWeight,
    CdRewrite {
        direction: Direction,
        optional: bool,
    },
    Replace,
    Category,
    /// With its `feature=value` pairs.
    FeatureVector(Vec<String>),
    /// With the way to spell its strings if it fails.
    AssertEqual(Option<StringMode>),
    AssertEmpty,
    AssertNull,
    /// Gives a machine the form that it has in an archive.
    Export,
}

impl Op {
    pub(super) fn is_assertion(&self) -> bool {
        matches!(self, Op::AssertEqual(_) | Op::AssertEmpty | Op::AssertNull)
    }

    /// Whether the node can show a mistake in the grammar, and so must run even if nothing uses it.
    pub(super) fn is_check(&self) -> bool {
        use Op::*;
        let reads = matches!(self, File(_) | Category | FeatureVector(_));
        self.is_assertion()
            || reads
            || matches!(self, Difference | Determinize | CdRewrite { .. } | Replace)
    }
}

pub(super) struct Node {
    pub(super) op: Op,
    pub(super) operands: Vec<NodeId>,
    /// The first expression that asked for it.
    pub(super) origin: Origin,
}

/// An expression, and the name of the rule that it serves.
#[derive(Clone)]
pub(super) struct Origin {
    pub(super) place: Place,
    pub(super) rule: Shared<str>,
}

/// A machine, while the plan is being made.
#[derive(Clone, Debug)]
pub(super) enum Term {
    Path(Shared<Path>, Modes),
    Node(NodeId),
}

#[derive(Default)]
pub(super) struct Plan {
    pub(super) nodes: Vec<Node>,
    /// Each node with its hash.
    index: HashTable<(u64, NodeId)>,
    /// The checks that the file being read has asked for.
    pub(super) checks: Vec<NodeId>,
}

impl Plan {
    /// The result of `op` on `operands`.
    pub(super) fn apply(&mut self, op: Op, operands: &[Term], origin: &Origin) -> Term {
        let operands = operands.iter().map(|term| self.node(term, origin)).collect();
        Term::Node(self.add(op, operands, origin))
    }

    /// The node that builds `term`.
    pub(super) fn node(&mut self, term: &Term, origin: &Origin) -> NodeId {
        match term {
            Term::Path(path, modes) => {
                self.add(Op::Paths(vec![(**path).clone()], modes.clone()), Vec::new(), origin)
            }
            Term::Node(node) => *node,
        }
    }

    pub(super) fn add(&mut self, op: Op, operands: Vec<NodeId>, origin: &Origin) -> NodeId {
        let Plan { nodes, index, checks } = self;
        let hash = FxBuildHasher.hash_one((&op, &operands));
        let is_same =
            |&(_, id): &(u64, NodeId)| nodes[id].op == op && nodes[id].operands == operands;
        let id =
            index.entry(hash, is_same, |&(hash, _)| hash).or_insert((hash, nodes.len())).get().1;
        if op.is_check() {
            checks.push(id);
        }
        if id == nodes.len() {
            nodes.push(Node { op, operands, origin: origin.clone() });
        }
        id
    }

    /// The result of `operator` on two or more `operands`, from the left.
    pub(super) fn chain(&mut self, operator: Operator, operands: &[Term], origin: &Origin) -> Term {
        let pairwise = |plan: &mut Plan, op: Op| {
            let apply = |left, right: &Term| plan.apply(op.clone(), &[left, right.clone()], origin);
            operands[1..].iter().fold(operands[0].clone(), apply)
        };
        match (operator, operands) {
            (Operator::Cross, [Term::Path(from, input), Term::Path(to, output)]) => {
                let modes = input.clone().zip(output.clone()).map(|([i, _], [_, o])| [i, o]);
                Term::Path(from.cross(to).into(), modes)
            }
            (Operator::Cross, _) => pairwise(self, Op::Cross),
            (Operator::Difference, _) => pairwise(self, Op::Difference),
            (Operator::Compose, _) => self.apply(Op::Compose, operands, origin),
            (Operator::Union, _) => self.union(operands, origin),
            (Operator::Concat, _) => self.concat(operands, origin),
        }
    }

    fn union(&mut self, operands: &[Term], origin: &Origin) -> Term {
        let (mut paths, mut shared_modes, mut parts) = (Vec::new(), None, Vec::new());
        for term in operands {
            match term {
                Term::Path(path, modes) if *shared_modes.get_or_insert(modes) == modes => {
                    paths.push((**path).clone());
                }
                _ => parts.push(term.clone()),
            }
        }
        parts.extend(
            shared_modes.map(|modes| self.apply(Op::Paths(paths, modes.clone()), &[], origin)),
        );
        self.join(Op::Union, parts, origin)
    }

    fn concat(&mut self, operands: &[Term], origin: &Origin) -> Term {
        let mut parts: Vec<Term> = Vec::new();
        for term in operands {
            match (parts.last_mut(), term) {
                (Some(Term::Path(last, last_modes)), Term::Path(path, modes))
                    if last_modes == modes
                        && last.input.len() + path.input.len() <= MAX_FOLDED_LENGTH =>
                {
                    *last = Path::concat([&**last, path]).into();
                }
                _ => parts.push(term.clone()),
            }
        }
        self.join(Op::Concat, parts, origin)
    }

    fn join(&mut self, op: Op, mut parts: Vec<Term>, origin: &Origin) -> Term {
        if parts.len() == 1 { parts.remove(0) } else { self.apply(op, &parts, origin) }
    }

    pub(super) fn repeat(
        &mut self,
        term: Term,
        min: usize,
        max: Option<usize>,
        origin: &Origin,
    ) -> Term {
        match term {
            Term::Path(path, modes)
                if max == Some(min)
                    && min.saturating_mul(path.input.len().max(1)) <= MAX_FOLDED_LENGTH =>
            {
                Term::Path(Path::concat(std::iter::repeat_n(&*path, min)).into(), modes)
            }
            _ => self.apply(Op::Repeat(min, max), &[term], origin),
        }
    }

    pub(super) fn weigh(&mut self, term: Term, cost: f64, origin: &Origin) -> Term {
        match term {
            Term::Path(mut path, modes) => {
                Shared::make_mut(&mut path).cost.0 += cost;
                Term::Path(path, modes)
            }
            Term::Node(_) => self.apply(Op::Weigh(Cost(cost)), &[term], origin),
        }
    }
}
