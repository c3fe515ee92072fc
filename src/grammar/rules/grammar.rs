//! A grammar that has been read: its statements, and what holds for all of them.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::matrix::Matrix;
use super::options::RulesOptions;
use super::parse::Notes;
use super::problem::{self, Finding, Problem, Result};
use super::sources::Sources;
use super::syntax::{Allowance, FileKind, NormalForm, Span, Statement, StatementKind};
use super::warning::{Kind, Warning};
use super::{inventory, resolve, unicode};
use crate::format::{self, Text};
use crate::fst::TokenType;

pub(super) struct Grammar {
    pub(super) sources: Sources,
    pub(super) statements: Vec<Statement>,
    pub(super) allowances: Vec<Allowance>,
    /// The names whose definitions could not be read.
    pub(super) lost_names: Vec<String>,
    pub(super) matrices: Vec<Matrix>,
    pub(super) form: Option<NormalForm>,
    pub(super) alphabet: Alphabet,
    pub(super) options: RulesOptions,
}

impl Grammar {
    /// The grammar, and the problems of the statements that had to be left out of it. It fails if
    /// without those the rest would make no sense.
    pub(super) fn read(
        path: &Path,
        text: Text,
        options: &RulesOptions,
    ) -> format::Result<(Grammar, Vec<Problem>)> {
        let (mut sources, mut notes) = (Sources::new(options.encoding), Notes::default());
        let mut statements = sources.read(path, text, &mut notes);
        let Notes { allowances, mut problems, lost_names, has_lost_declaration, .. } = notes;
        if has_lost_declaration {
            return Err(sources.error(Problem::Several(problems)));
        }
        match declarations(&mut statements, &sources, options) {
            Ok((form, matrices, alphabet)) => {
                let options = options.clone();
                let grammar = Grammar {
                    sources,
                    statements,
                    allowances,
                    lost_names,
                    matrices,
                    form,
                    alphabet,
                    options,
                };
                Ok((grammar, problems))
            }
            Err(problem) => {
                problems.push(problem);
                Err(sources.error(Problem::Several(problems)))
            }
        }
    }

    /// Those `findings` that the grammar does not allow, each once and in the order of their places.
    pub(super) fn warnings(&self, mut findings: Vec<Finding>) -> Vec<Warning> {
        findings.retain(|finding| {
            let covers = |span: Span| span.contains(finding.anchor);
            !self.allowances.iter().any(|a| a.kind == finding.kind && a.span.is_none_or(covers))
        });
        findings.sort_by_key(|finding| (finding.anchor, finding.kind));
        // The instances of a rule have the same places, and so has a file that is included twice.
        // But the warnings of a lexc or twolc file share only the place that names it.
        findings.dedup_by(|a, b| {
            (a.anchor, a.kind) == (b.anchor, b.kind) && a.kind != Kind::Morphology
        });
        let (mut warnings, mut seen) = (Vec::<Warning>::new(), FxHashSet::default());
        for Finding { kind, problem, .. } in findings {
            for mut diagnostic in self.sources.locate(problem) {
                if warnings.iter().all(|earlier| earlier.kind != kind) {
                    let name = kind.name();
                    diagnostic =
                        diagnostic.hint(format!("`@allow {name}` on the line above silences this"));
                }
                let place = (diagnostic.file().to_owned(), diagnostic.line(), diagnostic.column());
                if seen.insert((kind, place)) {
                    warnings.push(Warning { kind, diagnostic });
                }
            }
        }
        warnings
    }

    /// `text` in the grammar's normal form.
    pub(super) fn normal<'a>(&self, text: &'a str) -> Cow<'a, str> {
        unicode::normal(self.form, text)
    }

    /// Whether its symbols are those of a language, and not all that its files have.
    pub(super) fn declares_alphabet(&self) -> bool {
        let is_alphabet =
            |statement: &Statement| matches!(statement.kind, StatementKind::Alphabet(_));
        self.options.symbols.is_some() || self.statements.iter().any(is_alphabet)
    }
}

/// Settles what is declared for the whole grammar, wherever that stands.
fn declarations(
    statements: &mut [Statement],
    sources: &Sources,
    options: &RulesOptions,
) -> Result<(Option<NormalForm>, Vec<Matrix>, Alphabet)> {
    let (mut features, mut matrices) = (FxHashSet::default(), Vec::new());
    let form = resolve::normalize(statements)?;
    for statement in statements.iter() {
        match &statement.kind {
            StatementKind::Feature(name, _) => {
                features.insert(name.value.clone());
            }
            StatementKind::Matrix(path) => {
                matrices
                    .push(sources.open(path).and_then(|text| Matrix::read(&text, path.span, form)));
            }
            _ => {}
        }
    }
    let matrices = problem::all(matrices)?;
    features.extend(matrices.iter().flat_map(|matrix| matrix.features.iter().cloned()));
    if !features.is_empty() {
        resolve::find_variables(statements, &features, sources);
    }

    let mut symbols = inventory::declared(statements)?;
    let mut options = options.clone();
    if symbols.is_empty() && options.symbols.is_none() {
        symbols = inventory::gathered(statements, &matrices, sources, form, &options)?;
        // Its space is there only to be copied, and so is not what a table's spaces mean.
        options.input_token_type = options.input_token_type.or(options.token_type);
        options.output_token_type = options.output_token_type.or(options.token_type);
    }
    // A lexicon has spaces between its phones, and so has all other text for that side.
    if inventory::files(statements).iter().any(|(kind, _)| *kind == FileKind::Lexicon) {
        let chosen = options.output_token_type.or(options.token_type);
        options.output_token_type = chosen.or(Some(TokenType::Symbol));
    }
    Ok((form, matrices, Alphabet::new(&symbols, form, &options)?))
}
