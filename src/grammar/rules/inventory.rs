//! Which symbols a grammar has, before they have labels.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::matrix::Matrix;
use super::options::RulesOptions;
use super::problem::{Problem, Result};
use super::sources::Sources;
use super::syntax::{
    Case, Expr, ExprKind, FileKind, Member, NormalForm, Span, Statement, StatementKind, Text,
};
use super::unicode::{self, property};
use crate::format;
use crate::fst::{EPSILON, Spelling, symbol_text, with_fst};

/// The symbols that `@alphabet` statements list, in order.
pub(super) fn declared(statements: &[Statement]) -> Result<Vec<Text>> {
    let mut symbols = Vec::new();
    for (index, statement) in statements.iter().enumerate() {
        let StatementKind::Alphabet(members) = &statement.kind else { continue };
        // No set can be evaluated before the alphabet is known, so their text is gathered.
        let mut pending = Vec::from_iter(members.iter().rev().map(Listed::Member));
        let mut seen = Vec::new();
        while let Some(listed) = pending.pop() {
            let name = match listed {
                Listed::Expr(Expr { kind: ExprKind::Name(name), span }) => Some((name, *span)),
                Listed::Member(Member::Name(name)) => Some((&name.value, name.span)),
                _ => None,
            };
            match (name, listed) {
                (Some((name, _)), _) if seen.contains(&name) => {}
                (Some((name, span)), _) => {
                    seen.push(name);
                    pending.push(Listed::Expr(definition(&statements[..index], name, span)?));
                }
                (None, listed) => listed.open(&mut symbols, &mut pending)?,
            }
        }
    }
    Ok(symbols)
}

#[derive(Clone, Copy)]
enum Listed<'a> {
    Member(&'a Member),
    Expr(&'a Expr),
}

impl<'a> Listed<'a> {
    fn open(self, symbols: &mut Vec<Text>, pending: &mut Vec<Listed<'a>>) -> Result<()> {
        let unlisted = |span: Span| -> Problem {
            span.problem("`@alphabet` takes only symbols and lists of them")
                .hint("write `a \"ch\" [0-9]`")
        };
        match self {
            Listed::Member(Member::Symbol(text)) => symbols.push(text.clone()),
            Listed::Member(&Member::Range(span, first, last)) => {
                symbols.extend((first..=last).map(|c| Text { span, value: c.into() }));
            }
            Listed::Member(Member::Property { name, is_negated: false }) => {
                let characters = property(name)?.into_iter().flat_map(|(first, last)| first..=last);
                let characters = characters.filter(|&c| c != '\0');
                symbols.extend(characters.map(|c| Text { span: name.span, value: c.into() }));
            }
            Listed::Member(Member::Property { name, .. }) => return Err(unlisted(name.span)),
            Listed::Member(Member::AnyOf(members)) => {
                pending.extend(members.iter().rev().map(Listed::Member))
            }
            Listed::Member(Member::NoneOf(span, _) | Member::Name(Text { span, .. })) => {
                return Err(unlisted(*span));
            }
            Listed::Member(Member::Features(values)) => return Err(unlisted(values[0].name.span)),
            Listed::Expr(expr) => match &expr.kind {
                ExprKind::Run(text) | ExprKind::Quoted(text) => symbols.push(text.clone()),
                ExprKind::Set(member) => pending.push(Listed::Member(member)),
                ExprKind::Union(parts) => pending.extend(parts.iter().rev().map(Listed::Expr)),
                ExprKind::Concat(group) if group.len() == 1 => {
                    pending.push(Listed::Expr(&group[0]))
                }
                _ => return Err(unlisted(expr.span)),
            },
        }
        Ok(())
    }
}

fn definition<'a>(earlier: &'a [Statement], name: &str, span: Span) -> Result<&'a Expr> {
    let definitions = earlier.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Definition(name, expr) => Some((name.value.as_str(), expr)),
        _ => None,
    });
    let found = definitions.clone().find(|definition| definition.0 == name);
    found
        .map(|(_, expr)| expr)
        .ok_or_else(|| span.undefined(name, definitions.map(|(name, _)| name)))
}

/// The files that the grammar's expressions name.
pub(super) fn files(statements: &[Statement]) -> Vec<(FileKind, &Text)> {
    let mut files = Vec::new();
    for statement in statements {
        statement.walk(&mut |expr| {
            if let ExprKind::File(kind, path) = &expr.kind {
                files.push((*kind, path));
            }
        });
    }
    files
}

/// Visits what the grammar spells out, as text and as ranges of characters, with its place.
pub(super) fn literals(statements: &[Statement], visit: &mut dyn FnMut(Span, char, char)) {
    fn text(text: &Text, visit: &mut dyn FnMut(Span, char, char)) {
        text.value.chars().for_each(|c| visit(text.span, c, c));
    }
    fn set(set: &Member, visit: &mut dyn FnMut(Span, char, char)) {
        set.walk(&mut |member| match *member {
            Member::Symbol(ref symbol) => text(symbol, visit),
            Member::Range(span, first, last) => visit(span, first, last),
            _ => {}
        });
    }
    for statement in statements {
        match &statement.kind {
            StatementKind::Test(input, outputs) => {
                outputs.iter().chain([input]).for_each(|side| text(side, visit));
            }
            StatementKind::Alphabet(members) | StatementKind::Feature(_, members) => {
                members.iter().for_each(|member| set(member, visit));
            }
            _ => statement.walk(&mut |expr| match &expr.kind {
                ExprKind::Run(literal) | ExprKind::Quoted(literal) => text(literal, visit),
                ExprKind::Set(member) => set(member, visit),
                _ => {}
            }),
        }
    }
}

/// The symbols of a grammar that declares none, and yet cannot be for all of Unicode because it has
/// phones: those of its lexicons, matrices and machines, and each character that it or its tables have,
/// in both cases if it changes case.
pub(super) fn gathered(
    statements: &[Statement],
    matrices: &[Matrix],
    sources: &Sources,
    form: Option<NormalForm>,
    options: &RulesOptions,
) -> Result<Vec<Text>> {
    let files = files(statements);
    let mut symbols = Vec::new();
    for Matrix { span, rows, .. } in matrices {
        symbols
            .extend(rows.iter().map(|(segment, _)| Text { span: *span, value: segment.clone() }));
    }
    let has_phones = symbols.iter().any(|symbol| symbol.value.chars().count() > 1)
        || files.iter().any(|(kind, _)| *kind == FileKind::Lexicon);
    if !has_phones {
        return Ok(Vec::new());
    }

    let normal = |text: &str| unicode::normal(form, text).into_owned();
    let mut characters = FxHashSet::from_iter([' ']);
    for (kind, path) in files {
        if kind == FileKind::Fst {
            let fst = sources.machine(path, &options.budget)?;
            let tables = with_fst!(&fst, fst => [fst.input_symbols(), fst.output_symbols()]);
            let named =
                tables.into_iter().flatten().filter(|t| Spelling::new(Some(t), None).is_named());
            let names = named.flat_map(|table| table.iter()).filter(|&(label, _)| label != EPSILON);
            symbols.extend(
                names.map(|(_, name)| Text { span: path.span, value: normal(&symbol_text(name)) }),
            );
            continue;
        }
        let text = match sources.open(path) {
            // Compiled rules are no text.
            Err(_) if kind == FileKind::Twolc => continue,
            text => text?,
        };
        if kind != FileKind::Lexicon {
            characters.extend(normal(&text).chars().filter(|c| !c.is_control()));
            continue;
        }
        let rows = format::lexicon_rows(&text).map_err(Problem::Elsewhere)?;
        rows.iter().for_each(|row| characters.extend(normal(&row.input).chars()));
        let phones = rows.iter().flat_map(|row| row.output.split_ascii_whitespace());
        let phones = BTreeSet::from_iter(FxHashSet::from_iter(phones));
        symbols.extend(phones.iter().map(|phone| Text { span: path.span, value: normal(phone) }));
    }
    literals(statements, &mut |_, first, last| characters.extend(first..=last));
    let mut changes_case = false;
    for statement in statements {
        statement.walk(&mut |expr| changes_case |= matches!(expr.kind, ExprKind::Case(_)));
    }
    if changes_case {
        let cases = characters.iter().flat_map(|&c| [Case::Lower.of(c), Case::Upper.of(c)]);
        characters.extend(Vec::from_iter(cases));
    }
    let span = Span::default();
    symbols.extend(characters.into_iter().map(|c| Text { span, value: c.into() }));
    Ok(symbols)
}
