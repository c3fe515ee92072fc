//! Seeded random grammars and inputs.

use fastrand::Rng;

use super::alphabet::{Alphabet, Kind, NAMED};
use super::expr::{Expr, Machine, Transition, Values};
use super::interpreter::{Change, Direction, Grammar, Mode, Rule, Step};
use super::{Symbol, Word};

/// Exact, inexact, tiny, negative and huge.
const COSTS: [f64; 12] =
    [0.25, 1.0, 2.5, 0.1, 0.3, 1.7, 0.0001, 0.0004, -0.0001, -0.7, 300.3, 20000.1];

/// The part of the language to draw from.
#[derive(Clone, Copy)]
pub struct Scope {
    /// The most steps in a cascade.
    pub steps: usize,
    /// Directions and `@optional`.
    pub modes: bool,
    pub weights: bool,
    /// Insertions, `^` and `$`.
    pub edges: bool,
    /// Batches, several contexts and `@longest`.
    pub pools: bool,
    /// `@rewrite`, `@compose`, feature changes and files.
    pub transducers: bool,
    /// Indices, feature variables and `@optional <p=…>`.
    pub textbook: bool,
    /// Every rule is `@optional`. Without weights, whatever it may change then ties with the input.
    pub ties: bool,
}

impl Scope {
    /// One rule that Kaplan and Kay's construction takes.
    pub const PLAIN: Scope = Scope {
        steps: 1,
        modes: false,
        weights: false,
        edges: false,
        pools: false,
        transducers: false,
        textbook: false,
        ties: false,
    };
    /// One rule of the paper.
    pub const PAPER: Scope = Scope { modes: true, weights: true, edges: true, ..Scope::PLAIN };
    pub const POOLS: Scope = Scope { pools: true, ..Scope::PAPER };
    pub const EVERYTHING: Scope = Scope { transducers: true, ..Scope::POOLS };
    pub const TEXTBOOK: Scope = Scope { textbook: true, ..Scope::POOLS };
    pub const TIES: Scope = Scope { ties: true, weights: false, ..Scope::POOLS };
}

/// Where an expression stands, which decides what it may contain.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Phi,
    /// An operand of `-` or `&` in φ.
    Unweighted,
    Lambda,
    Rho,
}

pub struct Generator {
    pub rng: Rng,
    pub alphabet: Alphabet,
    scope: Scope,
}

fn boxed(operator: fn(Box<Expr>, Box<Expr>) -> Expr, x: Expr, y: Expr) -> Expr {
    operator(Box::new(x), Box::new(y))
}

impl Generator {
    pub fn new(seed: u64, kind: Kind, scope: Scope) -> Self {
        let mut rng = Rng::with_seed(seed);
        Generator { alphabet: Alphabet::random(&mut rng, kind), rng, scope }
    }

    pub fn grammar(&mut self) -> Grammar {
        let steps = self.rng.usize(self.scope.steps.min(2)..=self.scope.steps);
        Grammar { steps: self.several(steps, Self::step), alphabet: self.alphabet.clone() }
    }

    /// The empty string, then strings that are mostly of the symbols that rules name.
    pub fn inputs(&mut self, count: usize) -> Vec<Word> {
        let symbol = |this: &mut Self| match this.rng.u8(..8) {
            0 => this.rng.u8(this.alphabet.all()),
            _ => this.symbol(),
        };
        (0..count).map(|i| self.several(i.div_ceil(3).min(6), symbol)).collect()
    }

    fn several<T>(&mut self, count: usize, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| one(self)).collect()
    }

    fn one_in(&mut self, n: u8) -> bool {
        self.rng.u8(..n) == 0
    }

    /// Skewed, so that patterns overlap and rules feed each other.
    fn symbol(&mut self) -> Symbol {
        self.rng.u8(..NAMED).min(self.rng.u8(..=NAMED))
    }

    pub fn word(&mut self, min: usize, max: usize) -> Word {
        let length = self.rng.usize(min..=max);
        self.several(length, Self::symbol)
    }

    fn cost(&mut self) -> f64 {
        if self.scope.weights && self.rng.bool() {
            COSTS[self.rng.usize(..COSTS.len())]
        } else {
            0.0
        }
    }

    fn probability(&mut self) -> f64 {
        [0.5, 0.9, 0.3, 1e-9, 0.9999][self.rng.usize(..5)]
    }

    fn step(&mut self) -> Step {
        if self.scope.transducers && self.one_in(8) {
            let mut transducer = self.transducer(1);
            if !transducer.matches_empty() {
                let copy = if self.rng.bool() { Expr::Any } else { self.set(true) };
                transducer = Expr::Repeat(Box::new(boxed(Expr::Union, transducer, copy)), 0, None);
            }
            return Step::Compose(transducer);
        }
        let mut mode = Mode { longest: self.scope.pools && self.one_in(3), ..Mode::default() };
        if self.scope.modes {
            let directions =
                [Direction::LeftToRight, Direction::RightToLeft, Direction::Simultaneous];
            mode.direction = directions[self.rng.usize(..3)];
            mode.optional = self.one_in(4) || self.scope.ties;
        }
        if self.scope.textbook && self.one_in(3) {
            (mode.optional, mode.probability) = (true, Some(self.probability()));
        }
        let rules = if self.scope.pools && self.rng.bool() { self.rng.usize(2..=3) } else { 1 };
        Step::Pass(mode, self.several(rules, Self::rule))
    }

    fn rule(&mut self) -> Rule {
        match self.scope.textbook.then(|| self.rng.u8(..4)) {
            Some(0 | 1) => return self.indexed_rule(),
            Some(2) => return self.agreeing_rule(),
            _ => {}
        }
        let inserts = self.scope.edges && self.one_in(6);
        let change = match self.rng.u8(..if self.scope.transducers { 8 } else { 1 }) {
            4 if inserts => Change::Rewrite(boxed(Expr::Cross, Expr::EMPTY, self.psi(1))),
            4 | 5 => Change::Rewrite(self.non_empty(|this| this.transducer(2))),
            6 => Change::Rewrite(self.table()),
            7 => {
                let phi =
                    if self.rng.bool() { Expr::Features(self.values()) } else { self.set(false) };
                Change::Features(self.weighted(phi), self.values())
            }
            _ if inserts => Change::Arrow(self.weighted(Expr::EMPTY), self.psi(2)),
            _ => Change::Arrow(self.non_empty(|this| this.acceptor(2, Place::Phi)), self.psi(2)),
        };
        let contexts =
            if self.scope.pools { self.rng.usize(..=3) } else { self.rng.usize(..4).min(1) };
        let context = |this: &mut Self| (this.context(Place::Lambda), this.context(Place::Rho));
        Rule { change, contexts: self.several(contexts, context) }
    }

    fn context(&mut self, place: Place) -> Expr {
        if self.one_in(3) { Expr::EMPTY } else { self.acceptor(2, place) }
    }

    fn non_empty(&mut self, draw: impl Fn(&mut Self) -> Expr) -> Expr {
        std::iter::repeat_with(|| draw(self)).find(|expr| !expr.matches_empty()).unwrap()
    }

    pub fn weighted(&mut self, expr: Expr) -> Expr {
        match self.cost() {
            0.0 => expr,
            _ if self.one_in(4) => Expr::Probability(Box::new(expr), self.probability()),
            cost => Expr::Cost(Box::new(expr), cost),
        }
    }

    fn set(&mut self, negated: bool) -> Expr {
        Expr::Set { members: self.word(1, 3), negated }
    }

    fn values(&mut self) -> Values {
        let mut values = vec![(0, self.rng.bool()), (1, self.rng.bool())];
        self.rng.shuffle(&mut values);
        values.truncate(self.rng.usize(1..=2));
        values
    }

    /// Strings that survive as the lines of a file.
    fn keys(&mut self) -> Vec<Word> {
        let count = self.rng.usize(1..=4);
        let mut keys = self.several(count, |this| this.spelt(1, 3));
        keys.sort();
        keys.dedup();
        keys
    }

    /// A word list, in which no word can end in a space.
    fn list(&mut self) -> Expr {
        let mut words = self.keys();
        words.retain(|word| !self.alphabet.text(word).ends_with([' ', '\t']));
        if words.is_empty() { Expr::Text(self.word(1, 1)) } else { Expr::List(words) }
    }

    fn spelt(&mut self, min: usize, max: usize) -> Word {
        let word = self.word(min, max);
        self.alphabet.resplit(&word)
    }

    fn table(&mut self) -> Expr {
        let mut keys = self.keys();
        if self.one_in(3) {
            keys.push(keys[0].clone());
        }
        Expr::Table(keys.into_iter().map(|key| (key, self.spelt(0, 2), self.cost())).collect())
    }

    /// A chain of states with a few more arcs.
    fn machine(&mut self) -> Expr {
        let (last, extra) = (self.rng.usize(1..=3), self.rng.usize(..3));
        let mut ends: Vec<_> = (0..last).map(|state| (state, state + 1)).collect();
        ends.extend(self.several(extra, |this| (this.rng.usize(..=last), this.rng.usize(..=last))));
        let arcs = ends.into_iter().map(|(from, to)| Transition {
            from,
            to,
            input: (to <= from || !self.one_in(4)).then(|| self.symbol()),
            output: (!self.one_in(4)).then(|| self.symbol()),
            cost: self.cost(),
        });
        Expr::Machine(Machine { arcs: arcs.collect(), last, final_cost: self.cost() })
    }

    fn repeat(&mut self, body: Expr, place: Place) -> Expr {
        let counts =
            [(0, None), (1, None), (1, None), (0, Some(1)), (2, Some(2)), (2, None), (1, Some(3))];
        let (min, mut max) = counts[self.rng.usize(..counts.len())];
        // A loop that reads nothing has no sum, and may write without end.
        if !matches!(place, Place::Lambda | Place::Rho) && body.matches_empty() {
            max = max.or(Some(2));
        }
        Expr::Repeat(Box::new(body), min, max)
    }

    fn acceptor(&mut self, depth: usize, place: Place) -> Expr {
        let choice = if depth == 0 { u8::MAX } else { self.rng.u8(..18) };
        let mut pair = |operator, place| {
            let x = self.acceptor(depth - 1, place);
            boxed(operator, x, self.acceptor(depth - 1, place))
        };
        let unweighted = if place == Place::Phi { Place::Unweighted } else { place };
        let expr = match choice {
            0..=2 => pair(Expr::Concat, place),
            3..=5 => pair(Expr::Union, place),
            6 => pair(Expr::Difference, unweighted),
            7 => pair(Expr::Intersection, unweighted),
            8..=10 => {
                let body = self.acceptor(depth - 1, place);
                self.repeat(body, place)
            }
            11 => Expr::Defined(Box::new(self.acceptor(depth - 1, place))),
            _ => self.atom(place),
        };
        if place == Place::Phi && self.one_in(3) { self.weighted(expr) } else { expr }
    }

    fn atom(&mut self, place: Place) -> Expr {
        match self.rng.u8(..16) {
            0 | 1 if self.scope.edges && place == Place::Lambda => Expr::Start,
            0 | 1 if self.scope.edges && place == Place::Rho => Expr::End,
            2 => Expr::Any,
            3 | 4 => self.set(false),
            5 => self.set(true),
            6 => Expr::Features(self.values()),
            7 if self.scope.transducers => self.list(),
            8 | 9 => Expr::Text(self.word(0, 3)),
            _ => Expr::Text(self.word(1, 1)),
        }
    }

    /// A finite acceptor.
    fn psi(&mut self, depth: usize) -> Expr {
        let expr = match self.rng.u8(if depth == 0 { 4 } else { 0 }..16) {
            0 | 1 => boxed(Expr::Union, self.psi(depth - 1), self.psi(depth - 1)),
            2 => boxed(Expr::Concat, self.psi(depth - 1), self.psi(0)),
            3 => Expr::Repeat(
                Box::new(self.psi(0)),
                self.rng.usize(..2),
                Some(self.rng.usize(1..=2)),
            ),
            4 => self.set(false),
            5 if self.scope.transducers => self.list(),
            // Only outside `:`, where the interpreter knows the whole alphabet.
            6 if depth == 2 && self.alphabet.kind != Kind::Open => self.set(true),
            7 | 8 => Expr::EMPTY,
            _ => Expr::Text(self.word(1, 2)),
        };
        self.weighted(expr)
    }

    fn transducer(&mut self, depth: usize) -> Expr {
        match self.rng.u8(if depth == 0 { 5 } else { 0 }..13) {
            0..=2 => boxed(Expr::Concat, self.transducer(depth - 1), self.transducer(depth - 1)),
            3 => boxed(Expr::Union, self.transducer(depth - 1), self.transducer(depth - 1)),
            4 => {
                let body = self.transducer(depth - 1);
                self.repeat(body, Place::Phi)
            }
            5 => self.table(),
            6 => self.machine(),
            7 | 8 => self.acceptor(1, Place::Phi),
            9 => boxed(Expr::Cross, Expr::EMPTY, self.psi(0)),
            _ => boxed(Expr::Cross, self.acceptor(1, Place::Phi), self.psi(1)),
        }
    }
}
