//! The warnings that take compiled rules: those that never apply, and those that leave a tie.

use super::cascade::Cascade;
use super::outputs::Image;
use super::problem::{self, Finding};
use super::progress::Task;
use super::reach::Reach;
use super::step::Body;
use super::syntax::Span;
use super::ties::{Ties, find_tie};
use super::warning::{Kind, Warning};
use crate::classes::SymbolSet;
use crate::format::Result;
use crate::fst::{Fst, Label, Weight, quote_text as quote};
use crate::ops::{self, Side};
use crate::rewrite::Overflow;

/// Where weights settle so many of a table's overlaps, they are taken to settle all.
const OVERLAPS_TRIED: usize = 32;

impl<W: Weight> Cascade<'_, W> {
    /// What the grammar is warned of, less what it `@allow`s. This costs little beside compiling.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn warnings(&self) -> Result<Vec<Warning>> {
        let findings =
            self.plain_findings().map_err(|problem| self.grammar.sources.error(problem))?;
        Ok(self.grammar.warnings(findings))
    }

    /// The [`warnings`](Self::warnings), and also every rule that no string from the rules above can
    /// match, and an input with two cheapest outputs if there is one. It composes the cascade twice.
    /// For a rule that does not apply to its own shortest example, it also determinizes the outputs
    /// of the rules above, which can take exponential time.
    ///
    /// # Errors
    /// If that outgrows the budget.
    pub fn check(&self) -> Result<Vec<Warning>> {
        let findings = || {
            let mut findings = self.findings.clone();
            self.find_idle_rules(true, &mut findings)?;
            self.find_overlaps(&mut findings)?;
            self.find_tie(&mut findings)?;
            Ok(findings)
        };
        Ok(self
            .grammar
            .warnings(findings().map_err(|problem| self.grammar.sources.error(problem))?))
    }

    pub(super) fn plain_findings(&self) -> problem::Result<Vec<Finding>> {
        let mut findings = self.findings.clone();
        self.find_idle_rules(false, &mut findings)?;
        self.find_overlaps(&mut findings)?;
        Ok(findings)
    }

    /// Each rule that needs a symbol which can no longer occur; and if `is_exact`, every rule that
    /// no string from the rules above can match.
    fn find_idle_rules(&self, is_exact: bool, findings: &mut Vec<Finding>) -> problem::Result<()> {
        let empty_classes = findings.iter().filter(|finding| finding.kind == Kind::EmptyClass);
        let empty_classes = Vec::from_iter(empty_classes.map(|finding| finding.anchor));
        // The symbols that can reach the step at hand, and those that each step before it ended.
        let (mut symbols, mut losses) = (self.grammar.alphabet.symbols.clone(), Vec::new());
        let mut reach = is_exact.then(|| Reach::new(self.grammar));
        for (index, (step, compiled)) in self.steps.iter().zip(&self.compiled).enumerate() {
            let blame = |error| self.blame(Overflow { index, error });
            let (written, lost) = compiled.written_and_lost(&symbols);
            if let (Some(rule), Body::Rule { rules, changes, .. }) = (&compiled.rule, &step.body) {
                // In a batch, one rule's context may be what another has written.
                if changes.len() > 1 {
                    symbols.insert(&written);
                }
                let can_match = rule.changes_that_can_match(changes.len(), &symbols);
                let applies = match &mut reach {
                    Some(reach) if can_match.contains(&true) => {
                        self.report(Task::Checking, index, index);
                        reach.changes_applied(rule, changes.len()).map_err(blame)?
                    }
                    _ => vec![true; changes.len()],
                };
                for (span, instances) in rules {
                    if empty_classes.iter().any(|&anchor| span.contains(anchor)) {
                        continue;
                    }
                    if !can_match[instances.clone()].contains(&true) {
                        let mentioned =
                            changes[instances.clone()].iter().map(|change| change.symbols());
                        let mentioned =
                            mentioned.fold(SymbolSet::default(), |all, set| all.union(&set));
                        let lacking = mentioned.difference(&symbols);
                        findings.push(never(*span, self.what_is_lacking(&lacking, &losses)));
                    } else if !applies[instances.clone()].contains(&true) {
                        findings.push(never(*span, match applies.contains(&true) {
                            true => "no string has a match in its context that the rest of the batch leaves to it",
                            false => "no string that the rules above give has a match in its context",
                        }));
                    }
                }
            }
            symbols.insert(&written);
            symbols.remove(&lost);
            losses.push(lost);
            if let Some(reach) = reach.as_mut().filter(|_| index + 1 < self.steps.len()) {
                reach.push(compiled).map_err(blame)?;
            }
        }
        Ok(())
    }

    /// Why a rule cannot match, when the symbols that it names and that cannot reach it are `lacking`.
    /// `losses` has those that no longer occur after each step before it.
    fn what_is_lacking(&self, lacking: &SymbolSet, losses: &[SymbolSet]) -> String {
        let Some(symbol) = lacking.intersection(&self.grammar.alphabet.symbols).iter().next()
        else {
            return "what it rewrites, or one of its contexts, matches no string".into();
        };
        let last_seen = losses.iter().rposition(|lost| lost.contains(symbol)).unwrap_or(0);
        let place = self.grammar.sources.place(self.steps[last_seen].span);
        let symbol = self.grammar.alphabet.quote(&[symbol]);
        format!("{symbol} no longer occurs after the rule at {place}; should this rule come first?")
    }

    /// Each table or batch in which a key begins another, and nothing decides between them.
    fn find_overlaps(&self, findings: &mut Vec<Finding>) -> problem::Result<()> {
        let grammar = self.grammar;
        for (step, compiled) in self.steps.iter().zip(&self.compiled) {
            let (Some(rule), Body::Rule { modes, has_keys: true, .. }) =
                (&compiled.rule, &step.body)
            else {
                continue;
            };
            if modes.longest || modes.optional {
                continue;
            }
            let search = || -> ops::Result<Option<Finding>> {
                for overlap in rule.overlaps(OVERLAPS_TRIED, &grammar.options.budget)? {
                    let strings = grammar.run(&[compiled], &overlap.input)?;
                    let Some(outputs) = grammar.tie(&strings)? else { continue };
                    let [short, long] = overlap.matches.map(|key| grammar.alphabet.quote(&key));
                    let tie = self.describe_tie(&overlap.input, &outputs);
                    let message = format!("the keys {short} and {long} overlap, so {tie}");
                    let hint = "put `@longest` at the start of this line, and the longer key wins";
                    return Ok(Some(step.span.finding(Kind::OverlappingKeys, message, hint)));
                }
                Ok(None)
            };
            match search() {
                Ok(found) => findings.extend(found),
                Err(ops::Error::Cancelled) => return Err(problem::Problem::Cancelled),
                // A rule that compiles is not refused for the sake of a warning.
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// An input with two cheapest outputs, at the step from which on it has them.
    fn find_tie(&self, findings: &mut Vec<Finding>) -> problem::Result<()> {
        let grammar = self.grammar;
        let Some(last) = self.steps.last() else { return Ok(()) };
        let blame = last.span.blame("the search for ties");
        let ties = match self.whole() {
            Ok(whole) => find_tie(whole.sample(), &grammar.options.budget).map_err(&blame)?,
            // Composing reports its own failure.
            Err(_) if self.is_plain() => return Ok(()),
            Err(_) => Ties::Unknown,
        };
        let mut found = None;
        match ties {
            Ties::None => return Ok(()),
            Ties::Unknown => {}
            Ties::Input(input) => {
                let (mut strings, mut since) = (Fst::string(&input), None);
                for (step, compiled) in self.steps.iter().zip(&self.compiled) {
                    strings = compiled.image(&strings, &grammar.options.budget).map_err(&blame)?;
                    let outputs = grammar.tie(&strings).map_err(&blame)?;
                    since = outputs.as_ref().and(since.or(Some(step.span)));
                    found = since
                        .zip(outputs)
                        .map(|(span, outputs)| (span, self.describe_tie(&input, &outputs)));
                }
            }
        }
        match found {
            Some((span, _)) if findings.iter().any(|f| f.kind == Kind::OverlappingKeys && f.anchor == span) => {}
            Some((span, tie)) => findings.push(span.finding(
                Kind::Tie,
                format!("from this rule on, {tie}"),
                "other programs may choose another than this one; give one a cost, or use `@longest`",
            )),
            None => findings.push(last.span.finding(
                Kind::Tie,
                "no tie was found, but the search could not cover all inputs",
                "it ends only where the machine is not too large, and the costs of an input's readings do not drift apart",
            )),
        }
        Ok(())
    }

    fn describe_tie(&self, input: &[Label], [first, second]: &[String; 2]) -> String {
        let input = quote(&self.grammar.alphabet.spell_for(Side::Input, input));
        format!("{input} gives both {} and {} at the same cost", quote(first), quote(second))
    }
}

fn never(span: Span, hint: impl Into<String>) -> Finding {
    span.finding(Kind::NeverApplies, "this rule can never apply", hint)
}
