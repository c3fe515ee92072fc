//! Two-level rules: random blocks, their text for us and for `hfst-twolc`, and their meaning, by
//! trying every string of pairs.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::alphabet::{Alphabet, NAMED};
use super::expr::Expr;
use super::print::{Printer, Source};
use super::{Symbol, Word};

/// What a pair reads and writes; `None` is ∅.
type Pair = (Option<Symbol>, Option<Symbol>);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Operator {
    Only,
    Always,
    Both,
    Never,
}

#[derive(Debug)]
struct Rule {
    /// A token with one output.
    center: Expr,
    operator: Operator,
    contexts: Vec<(Expr, Expr)>,
}

/// The symbols of its expressions are places in `pairs`, which begins with the identities.
#[derive(Debug)]
pub struct Block {
    pub alphabet: Alphabet,
    pairs: Vec<Pair>,
    rules: Vec<Rule>,
}

impl Block {
    pub fn random(rng: &mut Rng, alphabet: Alphabet) -> Block {
        let pairs = alphabet.all().map(|symbol| (Some(symbol), Some(symbol))).collect();
        let mut block = Block { alphabet, pairs, rules: Vec::new() };
        // Centres come first, since a token such as `a:` depends on all the pairs that exist.
        let mut centers: Vec<Expr> = (0..rng.usize(1..=3)).map(|_| block.center(rng)).collect();
        if rng.u8(..4) == 0 {
            centers.push(centers[0].clone());
        }
        for center in centers {
            let operators = [Operator::Only, Operator::Both, Operator::Always, Operator::Never];
            // An insertion that nothing restricts has too many outputs to try.
            let operator = operators[rng.usize(..if block.inserts(&center) { 2 } else { 4 })];
            let context = |_| (block.side(rng, 2, &Expr::Start), block.side(rng, 2, &Expr::End));
            let contexts = (0..1 + usize::from(block.rules.len() == 1)).map(context).collect();
            block.rules.push(Rule { center, operator, contexts });
        }
        block
    }

    fn center(&mut self, rng: &mut Rng) -> Expr {
        let (a, b, c) = (rng.u8(..NAMED - 1), rng.u8(..NAMED), rng.u8(..NAMED));
        let (inputs, output) = match rng.u8(..6) {
            0 => (vec![None], Some(b)),
            1 => (vec![Some(a)], None),
            2 => (vec![Some(a), Some(c)], Some(b)),
            _ => (vec![Some(a)], Some(b)),
        };
        for &input in &inputs {
            if !self.pairs.contains(&(input, output)) {
                self.pairs.push((input, output));
            }
        }
        let token = format!("{}:{}", self.set(&inputs), self.set(&[output]));
        self.token(token, |pair| inputs.contains(&pair.0) && pair.1 == output)
    }

    fn set(&self, symbols: &[Option<Symbol>]) -> String {
        let printer = Printer::new(&self.alphabet, 0);
        let text: String =
            symbols.iter().map(|s| s.map_or("∅".into(), |s| printer.symbol(s))).collect();
        if symbols.len() > 1 { format!("[{text}]") } else { text }
    }

    fn token(&self, token: String, includes: impl Fn(Pair) -> bool) -> Expr {
        let members = (0..self.pairs.len() as Symbol).filter(|&i| includes(self.pairs[i as usize]));
        Expr::Pairs { token, members: members.collect() }
    }

    fn side(&self, rng: &mut Rng, depth: usize, edge: &Expr) -> Expr {
        let choice = rng.u8(if depth == 0 { 7 } else { 0 }..22);
        let (a, b) = (Some(rng.u8(..NAMED)), Some(rng.u8(..NAMED)));
        let mut part = || Box::new(self.side(rng, depth - 1, edge));
        match choice {
            0..=2 => Expr::Concat(part(), part()),
            3 | 4 => Expr::Union(part(), part()),
            5 => Expr::Concat(part(), Box::new(Expr::Repeat(part(), 0, None))),
            6 => Expr::Difference(Box::new(Expr::Any), part()),
            7..=9 if depth == 2 => Expr::EMPTY,
            10 => edge.clone(),
            11 => Expr::Any,
            12 | 13 => self.token(format!("{}:", self.set(&[a])), |pair| pair.0 == a),
            14 | 15 => self.token(format!(":{}", self.set(&[a])), |pair| pair.1 == a),
            16 => self.token(format!("{}:", self.set(&[a, b])), |pair| [a, b].contains(&pair.0)),
            17 => self.token(self.set(&[a, b]), |pair| pair == (a, a) || pair == (b, b)),
            18 => {
                let (input, output) = self.pairs[self.pairs.len() - 1];
                let token = format!("{}:{}", self.set(&[input]), self.set(&[output]));
                self.token(token, |pair| pair == (input, output))
            }
            _ => self.token(self.set(&[a]), |pair| pair == (a, a)),
        }
    }

    fn members(center: &Expr) -> &[Symbol] {
        if let Expr::Pairs { members, .. } = center { members } else { unreachable!() }
    }

    fn inserts(&self, center: &Expr) -> bool {
        Self::members(center).iter().any(|&pair| self.pairs[pair as usize].0.is_none())
    }

    pub fn source(&self, seed: u64) -> Source {
        let mut printer = Printer::new(&self.alphabet, seed);
        printer.line("@twolevel {");
        for rule in &self.rules {
            let Expr::Pairs { token, .. } = &rule.center else { unreachable!() };
            let contexts = printer.contexts(&rule.contexts);
            printer.line(&format!("  {token} {} {contexts}", rule.operator.text()));
        }
        printer.line("}");
        printer.finish()
    }

    /// The outputs for `input` that have at most `limit` symbols.
    pub fn apply(&self, input: &[Symbol], limit: usize) -> BTreeSet<Word> {
        let mut outputs = BTreeSet::new();
        let mut stack = vec![(0, Word::new(), Word::new())];
        while let Some((at, string, output)) = stack.pop() {
            if at == input.len() && self.allows(&string) {
                outputs.insert(output.clone());
            }
            for (pair, (reads, writes)) in self.pairs.iter().enumerate() {
                let output = [&output, writes.as_slice()].concat();
                if input[at..].starts_with(reads.as_slice()) && output.len() <= limit {
                    stack.push((
                        at + reads.iter().len(),
                        [&string[..], &[pair as Symbol]].concat(),
                        output,
                    ));
                }
            }
        }
        outputs
    }

    fn allows(&self, string: &[Symbol]) -> bool {
        let surrounds = |rule: &Rule, start: usize, end: usize| {
            rule.contexts
                .iter()
                .any(|(left, right)| right.begins(&string[end..]) && left.ends(&string[..start]))
        };
        let with = |operators: &'static [Operator]| {
            self.rules.iter().filter(|rule| operators.contains(&rule.operator))
        };
        let is_allowed = |(at, pair): (usize, &Symbol)| {
            let names = |rule: &&Rule| Self::members(&rule.center).contains(pair);
            let shares_input = |rule: &&Rule| {
                let input = |pair: &Symbol| self.pairs[*pair as usize].0;
                Self::members(&rule.center).iter().any(|other| input(other) == input(pair))
            };
            let applies = |rule: &Rule| surrounds(rule, at, at + 1);
            let mut licences = with(&[Operator::Only, Operator::Both]).filter(names).peekable();
            let rivals =
                with(&[Operator::Always, Operator::Both]).filter(|r| shares_input(r) && !names(r));
            (licences.peek().is_none() || licences.any(applies))
                && !rivals.chain(with(&[Operator::Never]).filter(names)).any(applies)
        };
        let mut insertions =
            with(&[Operator::Always, Operator::Both]).filter(|r| self.inserts(&r.center));
        string.iter().enumerate().all(is_allowed)
            && !insertions.any(|rule| (0..=string.len()).any(|gap| surrounds(rule, gap, gap)))
    }

    /// The same block for `hfst-twolc`, with each token spelt out as its pairs.
    pub fn twolc(&self) -> String {
        let all: Word = (0..self.pairs.len() as Symbol).collect();
        let mut text = format!("Alphabet {} ;\nRules\n", self.twolc_pairs(&all).join(" "));
        for (number, rule) in self.rules.iter().enumerate() {
            text +=
                &format!("\"{number}\" {} {}", self.twolc_expr(&rule.center), rule.operator.text());
            for (left, right) in &rule.contexts {
                text += &format!(" {} _ {} ;\n", self.twolc_expr(left), self.twolc_expr(right));
            }
        }
        text
    }

    fn twolc_pairs(&self, members: &[Symbol]) -> Vec<String> {
        let side = |symbol: Option<Symbol>| symbol.map_or("0".into(), |s| self.alphabet.text(&[s]));
        let pairs = members.iter().map(|&pair| self.pairs[pair as usize]);
        pairs.map(|(input, output)| format!("{}:{}", side(input), side(output))).collect()
    }

    fn twolc_expr(&self, expr: &Expr) -> String {
        let infix = |x, operator, y| {
            format!("[ {} {operator} {} ]", self.twolc_expr(x), self.twolc_expr(y))
        };
        match expr {
            Expr::Text(_) => String::new(),
            Expr::Start | Expr::End => ".#.".into(),
            // HFST's own `?` would match an edge too.
            Expr::Any => self.twolc_expr(&self.token(String::new(), |_| true)),
            Expr::Pairs { members, .. } => format!("[ {} ]", self.twolc_pairs(members).join(" | ")),
            Expr::Concat(x, y) => infix(x, "", y),
            Expr::Union(x, y) => infix(x, "|", y),
            Expr::Difference(x, y) => infix(x, "-", y),
            Expr::Repeat(x, ..) => format!("[ {} ]*", self.twolc_expr(x)),
            _ => unreachable!("not drawn for two-level rules"),
        }
    }
}

impl Operator {
    fn text(self) -> &'static str {
        match self {
            Operator::Only => "=>",
            Operator::Always => "<=",
            Operator::Both => "<=>",
            Operator::Never => "/<=",
        }
    }
}
