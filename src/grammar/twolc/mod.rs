//! twolc, the language of Xerox's and HFST's two-level rules.
//!
//! [`tokens`] and [`parse`] read the [`syntax`], and spell out each rule's cases. [`alphabet`] finds
//! the pairs that exist, and [`evaluate`] turns contexts into languages over them. The rest is the
//! work of [`twolevel`](crate::rewrite::twolevel), which `@twolevel` uses too.

mod alphabet;
mod evaluate;
mod parse;
mod syntax;
mod tokens;

use std::path::Path;

use super::MorphologyOptions;
use crate::format::{Diagnostic, Input, Result, Text, TextError};
use crate::ops::Budget;
use crate::rewrite::TwoLevelRules;
use crate::threads;

/// Two-level rules in the language of `hfst-twolc`.
///
/// ```
/// use rwfst::apply::Rewriter;
/// use rwfst::grammar::{Lexc, Twolc};
///
/// let options = Default::default();
/// let lexicon = Lexc::parse("words.lexc", "LEXICON Root iNput # ;", &options)?.compile()?;
/// let text = r#"Alphabet N:n ; Rules "Assimilation" N:m <=> _ p ;"#;
/// let rules = Twolc::parse("nasals.twol", text, &options)?.compile()?;
/// let generator = rules.intersect(&lexicon, &Default::default())?;
/// assert_eq!(Rewriter::new(generator).apply("iNput")?, "imput");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Twolc {
    text: Text,
    grammar: syntax::Grammar,
    alphabet: alphabet::Alphabet,
    warnings: Vec<Diagnostic>,
    budget: Budget,
}

impl Twolc {
    /// Reads the rules in `path`, or on standard input if that is `-`.
    ///
    /// # Errors
    /// If the file cannot be read, or has a mistake.
    pub fn load(path: &Path, options: &MorphologyOptions) -> Result<Self> {
        Twolc::read(Text::open(path, options.encoding)?, &options.budget)
    }

    /// Reads rules from `text`, as if that were the contents of the file `name`.
    ///
    /// # Errors
    /// If it has a mistake.
    pub fn parse(name: &str, text: &str, options: &MorphologyOptions) -> Result<Self> {
        Twolc::read(Text::decode(Input::new(name, text), None)?, &options.budget)
    }

    pub(crate) fn read(text: Text, budget: &Budget) -> Result<Self> {
        let locate = |error| located(error, &text);
        let grammar = threads::with_large_stack(|| parse::parse(&text)).map_err(locate)?;
        let alphabet = alphabet::Alphabet::new(&grammar).map_err(locate)?;
        let warnings = alphabet.warnings(&grammar).into_iter().map(locate).collect();
        Ok(Twolc { text, grammar, alphabet, warnings, budget: budget.clone() })
    }

    /// What is allowed but likely a mistake, such as a pattern that no pair fits.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Compiles each rule by itself, on all cores. Where several `=>` rules are about one pair, it
    /// may stand in the contexts of any of them.
    ///
    /// # Errors
    /// If a rule outgrows the budget.
    pub fn compile(&self) -> Result<TwoLevelRules> {
        let compile = || evaluate::constraints(&self.grammar, &self.alphabet, &self.budget);
        let constraints = threads::with_large_stack(compile).map_err(|(rule, error)| {
            let place = self.grammar.rules[rule].span.clone();
            match error.is_too_large() {
                true => self
                    .text
                    .error(place, format!("this rule is too large: {error}"))
                    .hint("simplify its contexts")
                    .advise(crate::format::Advice::RaiseBudget)
                    .into(),
                false => crate::format::Error::from(error),
            }
        })?;
        let (mut names, mut places, mut line, mut counted) = (Vec::new(), Vec::new(), 1, 0);
        for rule in &self.grammar.rules {
            line += self.text[counted..rule.span.start].matches('\n').count();
            counted = rule.span.start;
            names.push(rule.name.clone());
            places.push(format!("{}:{line}", self.text.name()));
        }
        Ok(TwoLevelRules::new(constraints, self.alphabet.symbols.clone(), names, places))
    }
}

fn located(error: TextError, text: &Text) -> Diagnostic {
    error.located(|span, message| text.error(span, message))
}
