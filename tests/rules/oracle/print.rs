//! Grammars as `.rules` text, with as few brackets as precedence allows and in varied spellings.

use std::fmt::{self, Write};

use fastrand::Rng;

use super::alphabet::{Alphabet, FEATURES, Kind};
use super::expr::{Expr, Machine, Values};
use super::interpreter::{Change, Direction, Grammar, Mode, Rule, Step};
use super::{Symbol, Word};

/// A grammar's text and the files that it names.
#[derive(Debug, Default)]
pub struct Source {
    pub text: String,
    pub files: Vec<(String, String)>,
    pub machines: Vec<(String, Machine)>,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        self.files.iter().try_for_each(|(name, content)| writeln!(f, "{name}: {content:?}"))?;
        self.machines.iter().try_for_each(|(name, machine)| writeln!(f, "{name}: {machine:?}"))
    }
}

/// How tightly a form binds, tightest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Repeat,
    Cost,
    Concat,
    Cross,
    Difference,
    Union,
}

pub struct Printer<'a> {
    alphabet: &'a Alphabet,
    rng: Rng,
    source: Source,
    definitions: usize,
}

impl Grammar {
    pub fn source(&self, seed: u64) -> Source {
        let mut printer = Printer::new(&self.alphabet, seed);
        for (name, members) in FEATURES {
            let statement = format!("@feature {name} = {}", printer.items(members));
            printer.line(&statement);
        }
        for step in &self.steps {
            let statement = printer.step(step);
            printer.line(&statement);
        }
        printer.finish()
    }
}

impl<'a> Printer<'a> {
    /// Starts a file by declaring its alphabet.
    pub fn new(alphabet: &'a Alphabet, seed: u64) -> Self {
        let mut printer = Printer {
            alphabet,
            rng: Rng::with_seed(seed),
            source: Source::default(),
            definitions: 0,
        };
        if matches!(alphabet.kind, Kind::Closed | Kind::Bytes) {
            for part in alphabet.all().collect::<Word>().chunks(printer.rng.usize(4..9)) {
                let statement = format!("@alphabet {}", printer.items(part));
                printer.line(&statement);
            }
        }
        printer
    }

    pub fn line(&mut self, statement: &str) {
        writeln!(self.source.text, "{statement}").unwrap();
    }

    pub fn finish(self) -> Source {
        self.source
    }

    fn step(&mut self, step: &Step) -> String {
        match step {
            Step::Compose(transducer) => format!("@compose {}", self.expr(transducer)),
            Step::Pass(mode, rules) => {
                let mode = self.mode(*mode);
                let rules: Vec<String> = rules.iter().map(|rule| self.rule(rule)).collect();
                match &rules[..] {
                    [rule] if self.rng.u8(..8) > 0 => format!("{mode}{rule}"),
                    _ => format!("{mode}@batch {{\n  {}\n}}", rules.join("\n  ")),
                }
            }
        }
    }

    fn mode(&mut self, mode: Mode) -> String {
        let optional =
            mode.probability.map_or("@optional ".into(), |p| format!("@optional <p={p}> "));
        let mut words = [
            (mode.direction == Direction::RightToLeft, "@rtl "),
            (mode.direction == Direction::Simultaneous, "@sim "),
            (mode.optional, &optional),
            (mode.longest, "@longest "),
        ];
        self.rng.shuffle(&mut words);
        words.iter().filter(|(is_on, _)| *is_on).map(|(_, word)| *word).collect()
    }

    fn rule(&mut self, rule: &Rule) -> String {
        let arrow = if self.rng.u8(..8) == 0 { "→" } else { "->" };
        let change = match &rule.change {
            Change::Arrow(phi, psi) => format!("{} {arrow} {}", self.expr(phi), self.expr(psi)),
            Change::Features(phi, values) => {
                format!("{} {arrow} {}", self.expr(phi), features(values))
            }
            Change::Rewrite(table @ Expr::Table(_)) if self.rng.bool() => self.expr(table),
            Change::Rewrite(transducer) => format!("@rewrite {}", self.expr(transducer)),
        };
        if rule.contexts.is_empty() {
            return change;
        }
        format!("{change} / {}", self.contexts(&rule.contexts))
    }

    pub fn contexts(&mut self, contexts: &[(Expr, Expr)]) -> String {
        let separator = if self.rng.u8(..4) == 0 { ",\n    " } else { ", " };
        let mut side = |expr: &Expr| match expr {
            Expr::Text(word) if word.is_empty() => String::new(),
            _ => self.expr(expr),
        };
        let contexts =
            contexts.iter().map(|(left, right)| format!("{} _ {}", side(left), side(right)));
        contexts.map(|context| context.trim().to_owned()).collect::<Vec<_>>().join(separator)
    }

    fn expr(&mut self, expr: &Expr) -> String {
        self.within(expr, Level::Union)
    }

    /// `expr` where nothing looser than `allowed` may stand.
    fn within(&mut self, expr: &Expr, allowed: Level) -> String {
        let (text, level) = self.form(expr);
        if level > allowed { format!("({text})") } else { text }
    }

    fn form(&mut self, expr: &Expr) -> (String, Level) {
        let mut infix = |x, operator, y, level, tighter| {
            (format!("{}{operator}{}", self.within(x, level), self.within(y, tighter)), level)
        };
        match expr {
            Expr::Union(x, y) => infix(x, " | ", y, Level::Union, Level::Difference),
            Expr::Difference(x, y) => infix(x, " - ", y, Level::Difference, Level::Cross),
            Expr::Intersection(x, y) => infix(x, " & ", y, Level::Difference, Level::Cross),
            Expr::Cross(x, y) => infix(x, " : ", y, Level::Cross, Level::Concat),
            Expr::Concat(x, y) => infix(x, " ", y, Level::Concat, Level::Concat),
            Expr::Cost(x, cost) => {
                (format!("{} <{cost}>", self.within(x, Level::Repeat)), Level::Cost)
            }
            Expr::Probability(x, p) => {
                (format!("{}<p={p}>", self.within(x, Level::Repeat)), Level::Cost)
            }
            Expr::Repeat(x, min, max) => {
                let count = match (*min, *max) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (0, Some(1)) => "?".into(),
                    (min, None) => format!("{{{min},}}"),
                    (min, Some(max)) if min == max => format!("{{{min}}}"),
                    (min, Some(max)) => format!("{{{min},{max}}}"),
                };
                (self.within(x, Level::Atom) + &count, Level::Repeat)
            }
            Expr::Text(word) => self.text(word),
            atom => (self.atom(atom), Level::Atom),
        }
    }

    fn atom(&mut self, expr: &Expr) -> String {
        let text = |word: &Word| self.alphabet.text(word);
        match expr {
            Expr::Any => ".".into(),
            Expr::Start => "^".into(),
            Expr::End => "$".into(),
            Expr::Features(values) => features(values),
            Expr::Variable { feature, variable, negated } => {
                let (sign, letter) = (if *negated { "-" } else { "" }, ["α", "γ"][*variable]);
                format!("[{sign}{letter}{}]", FEATURES[*feature].0)
            }
            Expr::Copy(index) => format!("@{}", index + 1),
            Expr::Indexed { members, index, is_group } => {
                let members = members.iter().map(|member| match member {
                    Expr::Text(word) if !is_group => self.items(word),
                    _ => self.expr(member),
                });
                let members = Vec::from_iter(members);
                let mut place = match is_group {
                    true => format!("({})", members.join(" | ")),
                    false => format!("[{}]", members.join(" ")),
                };
                if self.rng.u8(..4) == 0 {
                    place = self.define(&place);
                }
                format!("{place}@{}", index + 1)
            }
            Expr::Pairs { token, .. } => token.clone(),
            Expr::Set { members, negated } => {
                let mut items = self.items(members);
                if self.rng.u8(..6) == 0 {
                    let (defined, others) = members.split_at(1);
                    let set = format!("[{}]", self.items(defined));
                    items = format!("{} {}", self.define(&set), self.items(others));
                } else if members.iter().all(|&member| self.symbol(member).chars().count() == 1) {
                    items = members.iter().map(|&member| self.symbol(member)).collect();
                }
                format!("[{}{items}]", if *negated { "^" } else { "" })
            }
            Expr::Defined(x) => {
                let body = self.expr(x);
                self.define(&body)
            }
            Expr::List(words) => self.file("list", words.iter().map(|w| text(w) + "\n").collect()),
            Expr::Table(rows) => {
                // As a spreadsheet writes a cell with a quote in it.
                let text = |word: &Word| match text(word) {
                    cell if cell.contains('"') => format!("\"{}\"", cell.replace('"', "\"\"")),
                    cell => cell,
                };
                let row = |(from, to, cost): &(Word, Word, f64)| match *cost {
                    0.0 => format!("{}\t{}\n", text(from), text(to)),
                    _ => format!("{}\t{}\t{cost}\n", text(from), text(to)),
                };
                self.file("table", rows.iter().map(row).collect())
            }
            Expr::Machine(machine) => {
                let name = format!("machine{}.fst", self.source.machines.len());
                self.source.machines.push((name.clone(), machine.clone()));
                format!("@fst \"{name}\"")
            }
            _ => unreachable!("not an atom"),
        }
    }

    fn define(&mut self, body: &str) -> String {
        self.definitions += 1;
        let name = format!("$Part{}", self.definitions);
        self.line(&format!("{name} = {body}"));
        name
    }

    fn file(&mut self, directive: &str, content: String) -> String {
        let name = format!("{directive}{}.txt", self.source.files.len());
        self.source.files.push((name.clone(), content));
        format!("@{directive} \"{name}\"")
    }

    /// A string: quoted, as a run, or symbol by symbol if its text would be split in another way.
    fn text(&mut self, word: &Word) -> (String, Level) {
        let text = self.alphabet.text(word);
        let level = if word.len() > 1 { Level::Concat } else { Level::Atom };
        if word.is_empty() {
            (if self.rng.bool() { "∅" } else { "\"\"" }.into(), Level::Atom)
        } else if self.alphabet.resplit(word) != *word || self.rng.u8(..4) == 0 {
            (self.items(word), level)
        } else if is_bare(&text) && self.rng.u8(..4) > 0 {
            (text, level)
        } else {
            (quote(&text), Level::Atom)
        }
    }

    fn items(&self, symbols: &[Symbol]) -> String {
        symbols.iter().map(|&symbol| self.symbol(symbol)).collect::<Vec<_>>().join(" ")
    }

    /// One symbol, in the form that means it both inside and outside a set.
    pub fn symbol(&self, symbol: Symbol) -> String {
        let text = self.alphabet.text(&[symbol]);
        if is_bare(&text) && text.chars().count() == 1 { text } else { quote(&text) }
    }
}

fn features(values: &Values) -> String {
    let value = |&(feature, is_on): &(usize, bool)| {
        format!("{}{}", if is_on { '+' } else { '-' }, FEATURES[feature].0)
    };
    format!("[{}]", values.iter().map(value).collect::<Vec<_>>().join(" "))
}

fn is_bare(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphanumeric() || !(c.is_ascii() || c.is_control()))
}

fn quote(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() || c == '\u{301}' => c.escape_unicode().to_string(),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
