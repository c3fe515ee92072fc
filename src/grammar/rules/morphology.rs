//! `@lexc "FILE"` and `@twolevel "FILE"`: a morphology's own sources as steps of a cascade.

use std::sync::Arc as Shared;

use super::problem::{Finding, Problem, Result};
use super::scope::Scope;
use super::sources::unreadable;
use super::syntax::{Expr, ExprKind, FileKind, Statement, StatementKind, Text};
use super::warning::Kind;
use crate::format::special::{IDENTITY, Keep, Meaning, resolve_named};
use crate::format::{self, Diagnostic, ReadOptions, Source};
use crate::fst::{Arc, Builder, Fst, Tropical, Weight};
use crate::grammar::{Lexc, Twolc};
use crate::rewrite::{Machine, TwoLevelRules};

/// The file that is all of the step `statement`.
fn file_of(statement: &Statement) -> Option<(FileKind, &Text)> {
    match &statement.kind {
        StatementKind::Compose(Expr { kind: ExprKind::File(kind, path), .. }) => {
            Some((*kind, path))
        }
        _ => None,
    }
}

impl Scope<'_> {
    /// Each file of two-level rules that directly follows a lexicon's file, after that lexicon. The
    /// two are one step, since the rules need the lexicon's own symbols.
    fn lexicons_with_rules(&self) -> impl Iterator<Item = ((FileKind, &Text), &Text)> {
        self.grammar.statements.windows(2).filter_map(|pair| {
            match (file_of(&pair[0])?, file_of(&pair[1])?) {
                (lexicon @ (FileKind::Lexc | FileKind::Fst, _), (FileKind::Twolc, rules)) => {
                    Some((lexicon, rules))
                }
                _ => None,
            }
        })
    }

    /// Whether `expr` is a lexicon that the next step takes in.
    pub(super) fn is_lexicon_of_rules(&self, expr: &Expr) -> bool {
        let ExprKind::File(_, path) = &expr.kind else { return false };
        self.lexicons_with_rules().any(|((_, lexicon), _)| lexicon.span == path.span)
    }

    /// The machine of a lexicon or of two-level rules, without special symbols.
    pub(super) fn morphology(&self, kind: FileKind, path: &Text) -> Result<Machine> {
        let located = |error| unreadable(path, error);
        let fst = if kind == FileKind::Lexc {
            self.lexicon(kind, path)?
        } else {
            let lexicon =
                match self.lexicons_with_rules().find(|(_, rules)| rules.span == path.span) {
                    Some(((kind, lexicon), _)) => self.lexicon(kind, lexicon)?,
                    None => all_strings(),
                };
            self.two_level_rules(path)?.intersect(&lexicon, self.budget).map_err(|error| match error {
                format::Error::Operation(error) if error.is_too_large() => path.span.blame("this intersection")(error)
                    .hint("directly after `@compose @lexc \"FILE\"`, rules are intersected only along its words"),
                error => located(error),
            })?
        };
        let meaning = Meaning::of_machine(&fst).unwrap_or(Meaning::Hfst);
        let loaded =
            resolve_named(fst.into(), meaning, &path.value, &self.read_options(Keep::Nothing));
        Ok(loaded.map_err(located)?.fst.convert())
    }

    fn read_options(&self, keep: Keep) -> ReadOptions {
        let (encoding, budget) = (self.grammar.options.encoding, self.budget.clone());
        ReadOptions { encoding, budget, keep, keep_own: keep, ..ReadOptions::default() }
    }

    fn lexicon(&self, kind: FileKind, path: &Text) -> Result<Fst> {
        let (sources, located) = (&self.grammar.sources, |error| unreadable(path, error));
        if kind == FileKind::Fst {
            let fst = format::read(&sources.resolve(path), &self.read_options(Keep::All));
            return Ok(fst.map_err(located)?.convert());
        }
        let lexicon = Lexc::read(vec![sources.open(path)?], self.budget).map_err(located)?;
        self.pass_on(lexicon.warnings(), path);
        lexicon.compile().map_err(located)
    }

    fn two_level_rules(&self, path: &Text) -> Result<TwoLevelRules> {
        let (sources, located) = (&self.grammar.sources, |error| unreadable(path, error));
        let source = Source::open(&sources.resolve(path)).map_err(located)?;
        if format::is_binary(&source.input) {
            return TwoLevelRules::read(source, self.budget).map_err(located);
        }
        let rules = Twolc::read(sources.open(path)?, self.budget).map_err(located)?;
        self.pass_on(rules.warnings(), path);
        rules.compile().map_err(located)
    }

    fn pass_on(&self, warnings: &[Diagnostic], path: &Text) {
        for warning in warnings {
            let problem = Problem::Elsewhere(warning.clone());
            self.warn(Finding { kind: Kind::Morphology, anchor: path.span, problem });
        }
    }
}

/// The lexicon that copies any string.
fn all_strings() -> Fst {
    let (mut table, mut fst) = (Meaning::Hfst.table(), Builder::new());
    let (any, state) = (table.add(IDENTITY), fst.add_state());
    fst.set_start(state);
    fst.set_final(state, Tropical::ONE);
    fst.add_arc(state, Arc::unweighted(any, any, state));
    let table = Some(Shared::new(table));
    fst.build().with_symbols(table.clone(), table)
}
