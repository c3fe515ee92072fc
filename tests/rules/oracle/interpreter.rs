//! What a rule means: the four steps of docs/reference/rules.md, followed to the letter for one string.

use std::collections::BTreeMap;

use super::alphabet::{Alphabet, FEATURES, feature_value};
use super::expr::{Expr, Values};
use super::{Score, Symbol, Word, add};

/// Brute force gives up on longer strings, and on more derivations.
const MAX_LENGTH: usize = 14;
const MAX_DERIVATIONS: f64 = 400.0;

#[derive(Clone, Debug)]
pub struct Grammar {
    pub alphabet: Alphabet,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub enum Step {
    /// A rule, or a batch of them.
    Pass(Mode, Vec<Rule>),
    Compose(Expr),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Mode {
    pub direction: Direction,
    pub optional: bool,
    pub longest: bool,
    pub probability: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Direction {
    #[default]
    LeftToRight,
    RightToLeft,
    Simultaneous,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub change: Change,
    /// λ and ρ. A rule without any applies everywhere.
    pub contexts: Vec<(Expr, Expr)>,
}

#[derive(Clone, Debug)]
pub enum Change {
    /// φ and ψ.
    Arrow(Expr, Expr),
    /// φ, and the feature values that its symbol takes.
    Features(Expr, Values),
    Rewrite(Expr),
}

/// The outputs for one input.
#[derive(Debug, Default)]
pub struct Verdict {
    pub outputs: BTreeMap<Word, Score>,
    /// Whether some expression could make a change in several ways.
    pub ambiguous: bool,
}

impl Grammar {
    /// `None` if there is too much to enumerate.
    pub fn apply(&self, input: &[Symbol]) -> Option<Verdict> {
        let mut verdict = Verdict::default();
        verdict.outputs.insert(input.to_vec(), Score::FREE);
        for step in &self.steps {
            let bound = match step {
                Step::Pass(_, rules) => rules.iter().flat_map(Rule::bound).collect(),
                Step::Compose(_) => Vec::new(),
            };
            for (word, score) in std::mem::take(&mut verdict.outputs) {
                let outputs = match step {
                    Step::Compose(transducer) => verdict.note(transducer.outputs(&word)),
                    Step::Pass(mode, _) => {
                        Pass::new(&self.alphabet, *mode, &bound, &word).run(&mut verdict)?
                    }
                };
                for (output, more) in outputs {
                    add(&mut verdict.outputs, output, score.then(more));
                }
                let derivations: f64 = verdict.outputs.values().map(|score| score.count).sum();
                if derivations > MAX_DERIVATIONS {
                    return None;
                }
            }
            if verdict.outputs.keys().any(|word| word.len() > MAX_LENGTH) {
                return None;
            }
        }
        Some(verdict)
    }
}

impl Verdict {
    fn note(&mut self, changes: Vec<(Word, Score)>) -> Vec<(Word, Score)> {
        self.ambiguous |= changes.iter().any(|(_, score)| score.count > 1.0);
        changes
    }
}

impl Change {
    /// What `span` may become; `None` if it is not in φ.
    fn of(&self, span: &[Symbol], alphabet: &Alphabet) -> Option<Vec<(Word, Score)>> {
        let (Change::Arrow(phi, _) | Change::Features(phi, _) | Change::Rewrite(phi)) = self;
        let readings = phi.outputs(span);
        let matched = readings.first()?.1;
        Some(match self {
            Change::Rewrite(_) => readings,
            Change::Arrow(_, psi) => {
                let strings = psi.strings(alphabet.all().end).into_iter();
                strings.map(|(word, score)| (word, matched.then(score))).collect()
            }
            Change::Features(_, values) => {
                let wanted = |feature| match values.iter().find(|value| value.0 == feature) {
                    Some(&(_, value)) => Some(value),
                    None => feature_value(span[0], feature),
                };
                let fits =
                    |&s: &Symbol| (0..FEATURES.len()).all(|f| feature_value(s, f) == wanted(f));
                alphabet.all().filter(fits).map(|symbol| (vec![symbol], matched)).collect()
            }
        })
    }
}

/// One pass over one string. Right to left, the pass sees every string in a mirror.
struct Pass<'a> {
    alphabet: &'a Alphabet,
    mode: Mode,
    rules: &'a [Rule],
    input: Word,
}

/// Input `at..end` is in the φ of `rule`, and may become any of `changes`.
struct Match<'a> {
    rule: &'a Rule,
    end: usize,
    changes: Vec<(Word, Score)>,
}

impl<'a> Pass<'a> {
    fn new(alphabet: &'a Alphabet, mode: Mode, rules: &'a [Rule], input: &[Symbol]) -> Self {
        let pass = Pass { alphabet, mode, rules, input: Word::new() };
        Pass { input: pass.mirror(input), ..pass }
    }

    fn mirror(&self, word: &[Symbol]) -> Word {
        let mut word = word.to_vec();
        if self.mode.direction == Direction::RightToLeft {
            word.reverse();
        }
        word
    }

    fn run(&self, verdict: &mut Verdict) -> Option<Vec<(Word, Score)>> {
        let length = self.input.len();
        // The outputs so far of the derivations that have reached each position.
        let mut reached = vec![BTreeMap::new(); length + 2];
        reached[0].insert(Word::new(), Score::FREE);
        for at in 0..=length {
            if reached[at].len() as f64 > MAX_DERIVATIONS {
                return None;
            }
            let (empty, others): (Vec<_>, Vec<_>) =
                self.matches(at, verdict).into_iter().partition(|found| found.end == at);
            for (u, score) in std::mem::take(&mut reached[at]) {
                for (_, u, inserted) in self.choices(&empty, at, &u) {
                    for (end, mut u, replaced) in self.choices(&others, at, &u) {
                        if end.is_none() {
                            u.extend(self.input.get(at));
                        }
                        let score = score.then(inserted).then(replaced);
                        add(&mut reached[end.unwrap_or(at + 1)], u, score);
                    }
                }
            }
        }
        Some(reached[length + 1].iter().map(|(u, score)| (self.mirror(u), *score)).collect())
    }

    fn matches(&self, at: usize, verdict: &mut Verdict) -> Vec<Match<'a>> {
        let mut matches = Vec::new();
        for rule in self.rules {
            for end in at..=self.input.len() {
                if let Some(changes) =
                    rule.change.of(&self.mirror(&self.input[at..end]), self.alphabet)
                {
                    matches.push(Match { rule, end, changes: verdict.note(changes) });
                }
            }
        }
        matches
    }

    /// The ways on from output `u`: where each match taken ends (`None` for taking none), the
    /// output after it, and its cost.
    fn choices(&self, matches: &[Match], at: usize, u: &Word) -> Vec<(Option<usize>, Word, Score)> {
        let behind =
            if self.mode.direction == Direction::Simultaneous { &self.input[..at] } else { u };
        let mut live: Vec<&Match> = matches.iter().filter(|m| self.is_live(m, behind)).collect();
        if self.mode.longest {
            let longest = live.iter().map(|found| found.end).max();
            live.retain(|found| Some(found.end) == longest);
        }
        let mut choices = Vec::new();
        let [taking, passing] = match self.mode.probability {
            Some(p) if !live.is_empty() => [p, 1.0 - p].map(|p| Score::of(-p.ln())),
            _ => [Score::FREE; 2],
        };
        if live.is_empty() || self.mode.optional {
            choices.push((None, u.clone(), passing));
        }
        for found in live {
            for (output, score) in &found.changes {
                choices.push((
                    Some(found.end),
                    [u.clone(), self.mirror(output)].concat(),
                    taking.then(*score),
                ));
            }
        }
        choices
    }

    fn is_live(&self, found: &Match, behind: &[Symbol]) -> bool {
        let (mut left, mut right) = (self.mirror(behind), self.mirror(&self.input[found.end..]));
        if self.mode.direction == Direction::RightToLeft {
            std::mem::swap(&mut left, &mut right);
        }
        let contexts = &found.rule.contexts;
        contexts.is_empty()
            || contexts.iter().any(|(lambda, rho)| rho.begins(&right) && lambda.ends(&left))
    }
}
