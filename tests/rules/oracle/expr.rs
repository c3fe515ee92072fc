//! Expressions, and what they match and write, by trying every way.

use std::collections::BTreeMap;

use super::alphabet::feature_value;
use super::{Score, Symbol, Word, add};

/// The padding that `^` and `$` match.
pub const START: Symbol = 254;
pub const END: Symbol = 255;

/// Feature numbers with their values.
pub type Values = Vec<(usize, bool)>;

#[derive(Clone, Debug)]
pub enum Expr {
    Text(Word),
    Any,
    Set {
        members: Word,
        negated: bool,
    },
    Features(Values),
    /// One feature, with a variable that is its value or, if negated, the opposite.
    Variable {
        feature: usize,
        variable: usize,
        negated: bool,
    },
    /// A set, or with `is_group` a group, of these members, with an index.
    Indexed {
        members: Vec<Expr>,
        index: usize,
        is_group: bool,
    },
    Copy(usize),
    Start,
    End,
    /// A token of a two-level rule, with the numbers of the pairs that it stands for.
    Pairs {
        token: String,
        members: Word,
    },
    /// Printed as a `$Name`.
    Defined(Box<Expr>),
    List(Vec<Word>),
    Table(Vec<(Word, Word, f64)>),
    Machine(Machine),
    Repeat(Box<Expr>, usize, Option<usize>),
    Cost(Box<Expr>, f64),
    Probability(Box<Expr>, f64),
    Concat(Box<Expr>, Box<Expr>),
    Cross(Box<Expr>, Box<Expr>),
    Difference(Box<Expr>, Box<Expr>),
    Intersection(Box<Expr>, Box<Expr>),
    Union(Box<Expr>, Box<Expr>),
}

/// The content of an `@fst` file. State 0 starts, and only arcs that read may lead back.
#[derive(Clone, Debug)]
pub struct Machine {
    pub arcs: Vec<Transition>,
    pub last: usize,
    pub final_cost: f64,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub input: Option<Symbol>,
    pub output: Option<Symbol>,
    pub cost: f64,
}

/// Where the reading can stop, with what has been written by then.
type Readings = BTreeMap<(usize, Word), Score>;

impl Expr {
    pub const EMPTY: Expr = Expr::Text(Word::new());

    /// What the expression writes for the whole of `word`. An acceptor writes what it reads.
    pub fn outputs(&self, word: &[Symbol]) -> Vec<(Word, Score)> {
        let whole = self.read(word, 0).into_iter().filter(|((end, _), _)| *end == word.len());
        whole.map(|((_, output), score)| (output, score)).collect()
    }

    pub fn matches_empty(&self) -> bool {
        !self.outputs(&[]).is_empty()
    }

    /// Whether this left context matches the end of `before`.
    pub fn ends(&self, before: &[Symbol]) -> bool {
        let padded = [&[START], before].concat();
        (0..=padded.len()).any(|at| self.read(&padded, at).keys().any(|key| key.0 == padded.len()))
    }

    /// Whether this right context matches the beginning of `after`.
    pub fn begins(&self, after: &[Symbol]) -> bool {
        !self.read(&[after, &[END]].concat(), 0).is_empty()
    }

    /// Every string of a finite acceptor, over an alphabet of `size` symbols.
    pub fn strings(&self, size: Symbol) -> BTreeMap<Word, Score> {
        type Strings = BTreeMap<Word, Score>;
        let join = |left: &Strings, right: &Strings| {
            let mut joined = Strings::new();
            for (first, score) in left {
                for (second, more) in right {
                    add(&mut joined, [&first[..], second].concat(), score.then(*more));
                }
            }
            joined
        };
        let candidates: Vec<Word> = match self {
            Expr::Text(word) => vec![word.clone()],
            Expr::Any | Expr::Set { .. } | Expr::Features(_) => {
                (0..size).map(|s| vec![s]).collect()
            }
            Expr::List(words) => words.clone(),
            Expr::Defined(x) | Expr::Cost(x, _) | Expr::Probability(x, _) => {
                x.strings(size).into_keys().collect()
            }
            Expr::Difference(x, _) | Expr::Intersection(x, _) => {
                x.strings(size).into_keys().collect()
            }
            Expr::Union(x, y) => {
                x.strings(size).into_keys().chain(y.strings(size).into_keys()).collect()
            }
            Expr::Concat(x, y) => join(&x.strings(size), &y.strings(size)).into_keys().collect(),
            Expr::Repeat(x, _, Some(max)) => {
                let mut once = x.strings(size);
                once.insert(Word::new(), Score::FREE);
                (1..*max).fold(once.clone(), |so_far, _| join(&so_far, &once)).into_keys().collect()
            }
            other => panic!("{other:?} is not a finite acceptor"),
        };
        candidates.iter().flat_map(|word| self.outputs(word)).collect()
    }

    /// Every way of reading some of `text` from `at` on.
    fn read(&self, text: &[Symbol], at: usize) -> Readings {
        let mut readings = Readings::new();
        let mut offer = |input: &[Symbol], output: &[Symbol], cost: f64| {
            if text[at..].starts_with(input) {
                add(&mut readings, (at + input.len(), output.to_vec()), Score::of(cost));
            }
        };
        match self {
            Expr::Text(word) => offer(word, word, 0.0),
            Expr::Start => offer(&[START], &[START], 0.0),
            Expr::End => offer(&[END], &[END], 0.0),
            Expr::Any | Expr::Set { .. } | Expr::Features(_) | Expr::Pairs { .. } => {
                if let Some(&symbol) = text.get(at).filter(|&&symbol| self.contains(symbol)) {
                    offer(&[symbol], &[symbol], 0.0);
                }
            }
            Expr::List(words) => words.iter().for_each(|word| offer(word, word, 0.0)),
            Expr::Table(rows) => rows.iter().for_each(|(from, to, cost)| offer(from, to, *cost)),
            Expr::Machine(machine) => {
                machine.read(text, (at, vec![]), 0, Score::FREE, &mut readings)
            }
            Expr::Defined(x) => readings = x.read(text, at),
            Expr::Cost(x, cost) => readings = scaled(x.read(text, at), *cost),
            Expr::Probability(x, p) => readings = scaled(x.read(text, at), -p.ln()),
            Expr::Concat(..) => {
                readings.insert((at, Word::new()), Score::FREE);
                for run in self.factors().chunk_by(|x, y| x.is_plain() && y.is_plain()) {
                    readings = continued(&readings, |at| {
                        let start = Readings::from([((at, Word::new()), Score::FREE)]);
                        let read = run.iter().fold(start, |so_far, x| x.read_on(text, &so_far));
                        if run[0].is_plain() { counted_once(read) } else { read }
                    });
                }
            }
            Expr::Union(..) => {
                let mut plain = Readings::new();
                for alternative in self.alternatives() {
                    for (key, score) in alternative.read(text, at) {
                        if alternative.is_plain() {
                            plain.insert(key, Score::FREE);
                        } else {
                            add(&mut readings, key, score);
                        }
                    }
                }
                plain.into_iter().for_each(|(key, score)| add(&mut readings, key, score));
            }
            Expr::Variable { .. } | Expr::Indexed { .. } | Expr::Copy(_) => panic!("unbound"),
            Expr::Difference(x, y) => {
                let excluded = y.read(text, at);
                readings = x.read(text, at);
                readings.retain(|key, _| !excluded.contains_key(key));
            }
            Expr::Intersection(x, y) => {
                let required = y.read(text, at);
                for (key, score) in x.read(text, at) {
                    if let Some(&other) = required.get(&key) {
                        readings.insert(key, score.then(other));
                    }
                }
            }
            Expr::Cross(x, y) => {
                let outputs = y.strings(super::alphabet::NAMED);
                for ((end, _), score) in x.read(text, at) {
                    for (output, more) in &outputs {
                        add(&mut readings, (end, output.clone()), score.then(*more));
                    }
                }
            }
            Expr::Repeat(x, min, max) => {
                // Turns that read nothing add no string, and are only drawn where costs do not count.
                let max = max.unwrap_or(min + text.len() - at);
                let mut turn = Readings::from([((at, Word::new()), Score::FREE)]);
                for turns in 0..=max {
                    if turns >= *min {
                        turn.iter()
                            .for_each(|(key, score)| add(&mut readings, key.clone(), *score));
                    }
                    turn = x.read_on(text, &turn);
                }
            }
        }
        if self.is_plain() { counted_once(readings) } else { readings }
    }

    /// Continues each of `earlier` with this expression.
    fn read_on(&self, text: &[Symbol], earlier: &Readings) -> Readings {
        continued(earlier, |at| self.read(text, at))
    }

    /// Whether it is a mere set of strings: it has no cost, mapping or machine.
    fn is_plain(&self) -> bool {
        match self {
            Expr::Table(_) | Expr::Machine(_) | Expr::Cross(..) => false,
            Expr::Cost(..) | Expr::Probability(..) => false,
            Expr::Defined(x) | Expr::Repeat(x, ..) => x.is_plain(),
            Expr::Concat(x, y) | Expr::Union(x, y) => x.is_plain() && y.is_plain(),
            _ => true,
        }
    }

    /// What is printed side by side, with no parentheses around any two.
    fn factors(&self) -> Vec<&Expr> {
        match self {
            Expr::Concat(x, y) => [x.factors(), y.factors()].concat(),
            _ => vec![self],
        }
    }

    /// The same for `|`.
    fn alternatives(&self) -> Vec<&Expr> {
        match self {
            Expr::Union(x, y) => [x.alternatives(), vec![y]].concat(),
            _ => vec![self],
        }
    }

    /// Whether an expression of one symbol matches `symbol`.
    fn contains(&self, symbol: Symbol) -> bool {
        symbol < START
            && match self {
                Expr::Set { members, negated } => members.contains(&symbol) != *negated,
                Expr::Pairs { members, .. } => members.contains(&symbol),
                Expr::Features(values) => values
                    .iter()
                    .all(|&(feature, value)| feature_value(symbol, feature) == Some(value)),
                _ => true,
            }
    }
}

fn continued(earlier: &Readings, next: impl Fn(usize) -> Readings) -> Readings {
    let mut readings = Readings::new();
    for ((at, written), score) in earlier {
        for ((end, output), more) in next(*at) {
            add(&mut readings, (end, [&written[..], &output].concat()), score.then(more));
        }
    }
    readings
}

fn counted_once(readings: Readings) -> Readings {
    readings.into_keys().map(|key| (key, Score::FREE)).collect()
}

fn scaled(mut readings: Readings, cost: f64) -> Readings {
    readings.values_mut().for_each(|score| *score = score.then(Score::of(cost)));
    readings
}

impl Machine {
    fn read(
        &self,
        text: &[Symbol],
        (at, written): (usize, Word),
        state: usize,
        score: Score,
        readings: &mut Readings,
    ) {
        for arc in self.arcs.iter().filter(|arc| arc.from == state) {
            if text[at..].starts_with(arc.input.as_slice()) {
                let written = [&written, arc.output.as_slice()].concat();
                let (at, score) = (at + arc.input.iter().len(), score.then(Score::of(arc.cost)));
                self.read(text, (at, written), arc.to, score, readings);
            }
        }
        if state == self.last {
            add(readings, (at, written), score.then(Score::of(self.final_cost)));
        }
    }
}
