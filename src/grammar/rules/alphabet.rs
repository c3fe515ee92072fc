//! A grammar's symbols, and the labels that they get in the file.

use std::collections::BTreeMap;
use std::sync::{Arc as Shared, OnceLock};

use super::RulesOptions;
use super::problem::{Problem, Result};
use super::syntax::{Expr, ExprKind, Member, Span, Statement, StatementKind, Text};
use crate::classes::{ClassFst, SymbolSet};
use crate::fst::{
    EPSILON, FIRST_LONG_SYMBOL, Fst, Label, Spelling, SymbolTable, TokenType, Unreadable, Weight,
    quote_text, symbol_name, symbol_text,
};
use crate::ops::{self, Budget};
use crate::rewrite::HIGHEST_SYMBOL;

/// A symbol is its code point, or its label if there is a table.
pub(super) struct Alphabet {
    pub(super) symbols: SymbolSet,
    pub(super) spelling: Spelling,
    /// The table that the machine carries. Without one, its labels are UTF-8 bytes.
    pub(super) table: Option<Shared<SymbolTable>>,
    /// The symbols of one character; `None` if they are all of Unicode.
    characters: Option<BTreeMap<char, Label>>,
}

impl Alphabet {
    pub(super) fn new(statements: &[Statement], options: &RulesOptions) -> Result<Self> {
        let declared = declared(statements)?;
        let start_of_file = Span { file: 0, start: 0, end: 0 };
        let is_bytes = options.token_type == Some(TokenType::Byte);
        let table = match &options.symbols {
            Some(_) if is_bytes => {
                return Err(start_of_file
                    .problem("--symbols and --token_type=byte ask for different labels")
                    .hint("leave one of them out"));
            }
            Some(table) => chosen_from(table, &declared)?,
            None if !declared.is_empty() => numbered(&declared, is_bytes)?,
            None if options.token_type.is_some() && !is_bytes => {
                return Err(start_of_file
                    .problem("this grammar is for all of Unicode, so its labels can only be bytes")
                    .hint(
                        "list its symbols with `@alphabet` or --symbols, or leave --token_type out",
                    ));
            }
            None => {
                let (symbols, spelling) = (SymbolSet::unicode(), Spelling::CodePoints);
                return Ok(Alphabet { symbols, spelling, table: None, characters: None });
            }
        };
        let entries = || table.iter().filter(|&(label, _)| label != EPSILON);
        let characters =
            entries().filter_map(|(label, name)| Some((symbol_text(name).parse().ok()?, label)));
        let (symbols, characters) =
            (entries().map(|(label, _)| label).collect(), Some(characters.collect()));
        let table = Shared::new(table);
        let stored = (!is_bytes).then(|| options.symbols.as_ref().unwrap_or(&table).clone());
        Ok(Alphabet {
            symbols,
            spelling: Spelling::Joined(table, OnceLock::new()),
            table: stored,
            characters,
        })
    }

    /// The symbols of `text`, by longest match.
    pub(super) fn split(&self, text: &Text) -> Result<Vec<Label>> {
        let mut symbols = Vec::with_capacity(text.value.len());
        self.spelling.split(&text.value, &mut symbols).map_err(|Unreadable(range)| {
            // Escapes and quotes shift the text against its source; then the whole is blamed.
            let Span { file, start, end } = text.span;
            let quote = match (end - start).checked_sub(text.value.len()) {
                Some(extra @ (0 | 2)) => Some(start + extra / 2),
                _ => None,
            };
            let span = quote.map_or(text.span, |at| Span {
                file,
                start: at + range.start,
                end: at + range.end,
            });
            let (message, hint) = self.complaint(&text.value[range]);
            span.problem(message).hint(hint)
        })?;
        Ok(symbols)
    }

    /// What to say of text that is no symbol, and a hint.
    pub(super) fn complaint(&self, text: &str) -> (String, &'static str) {
        let code_points =
            Vec::from_iter(text.chars().map(|c| format!("U+{:04X}", c as u32))).join(" ");
        let hint = match self.characters {
            _ if self.table.as_ref().is_some_and(|table| table.label(text) == Some(EPSILON)) => {
                "the table gives it the key 0, which is epsilon; give it another"
            }
            Some(_) => {
                "add it to `@alphabet` or to the table of --symbols; an accent may be a character of its own"
            }
            None => "NUL is no symbol: its label would be epsilon",
        };
        (format!("{text:?} ({code_points}) is not in the alphabet"), hint)
    }

    /// The symbols that are one character from `first` to `last`.
    pub(super) fn range(&self, first: char, last: char) -> SymbolSet {
        match &self.characters {
            Some(characters) => characters.range(first..=last).map(|(_, &label)| label).collect(),
            None => SymbolSet::from_ranges(self.symbols.within(first as Label..last as Label + 1)),
        }
    }

    /// The text of `symbols`.
    pub(super) fn spell(&self, symbols: &[Label]) -> String {
        let mut text = Vec::new();
        // A marker has no spelling, and only a stage's output holds one.
        let _ = self.spelling.spell(symbols, &mut text);
        String::from_utf8_lossy(&text).into_owned()
    }

    /// The text of `symbols` in quotes, for a message.
    pub(super) fn quote(&self, symbols: &[Label]) -> String {
        quote_text(&self.spell(symbols))
    }

    /// The machine as it goes into a file: plain labels, and the table if there is one.
    pub(super) fn expand<W: Weight>(
        &self,
        machine: &ClassFst<W>,
        budget: &Budget,
    ) -> ops::Result<Fst<W>> {
        let fst = if self.table.is_some() {
            machine.to_labels(budget)?
        } else {
            machine.to_bytes(budget)?
        };
        Ok(fst.with_symbols(self.table.clone(), self.table.clone()))
    }
}

/// The symbols that `@alphabet` statements list, in order.
fn declared(statements: &[Statement]) -> Result<Vec<Text>> {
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
            Listed::Member(Member::AnyOf(members)) => {
                pending.extend(members.iter().rev().map(Listed::Member))
            }
            Listed::Member(Member::NoneOf(span, _) | Member::Name(Text { span, .. })) => {
                return Err(unlisted(*span));
            }
            Listed::Member(Member::Features(values)) => return Err(unlisted(values[0].1.span)),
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
        .ok_or_else(|| super::evaluate::undefined(name, span, definitions.map(|d| d.0)))
}

/// The table for declared symbols: code points, then longer symbols in order of declaration.
fn numbered(declared: &[Text], is_bytes: bool) -> Result<SymbolTable> {
    let mut table = SymbolTable::new("alphabet");
    table.insert("<eps>", EPSILON);
    let mut next_long = FIRST_LONG_SYMBOL;
    for Text { span, value } in declared {
        let name = symbol_name(value);
        let refuse = |message: &str, hint: &str| Err(span.problem(message).hint(hint));
        if value.is_empty() {
            return refuse(
                "the empty string is no symbol",
                "leave it out: rules may always use it",
            );
        } else if value.chars().any(|c| c as Label >= FIRST_LONG_SYMBOL) {
            return refuse(
                "`@alphabet` takes no character from U+F0000 up",
                "longer symbols have those labels",
            );
        } else if name == "<eps>" || symbol_text(&name) != value.as_str() {
            return refuse("symbol tables keep this name for epsilon or a blank", "choose another");
        } else if let Ok(character) = value.parse::<char>() {
            table.insert(&name, character as Label);
        } else if is_bytes {
            return refuse(
                "with --token_type=byte, a symbol is one character",
                "put spaces between the characters, or leave the flag out",
            );
        } else if table.insert(&name, next_long) {
            next_long += 1;
        }
    }
    Ok(table)
}

/// The entries of `table` that are symbols: the declared ones, or all if none is.
fn chosen_from(table: &SymbolTable, declared: &[Text]) -> Result<SymbolTable> {
    let mut chosen = SymbolTable::new(table.name());
    for Text { span, value } in declared {
        let name = symbol_name(value);
        let Some(label) = table.label(&name).filter(|&label| label != EPSILON) else {
            let problem = span.problem(format!("{value:?} is not in the table {}", table.name()));
            return Err(problem.hint("add it there, or take it out of `@alphabet`"));
        };
        chosen.insert(&name, label);
    }
    for (label, name) in table.iter().filter(|&(_, name)| declared.is_empty() && name != "<eps>") {
        chosen.insert(name, label);
    }
    match table.iter().last() {
        Some((label, name)) if label > HIGHEST_SYMBOL => Err(Span { file: 0, start: 0, end: 0 }
            .problem(format!(
                "the symbol `{name}` of {} has the label {}",
                table.name(),
                label as i32
            ))
            .hint(format!("rules need labels from 1 to {HIGHEST_SYMBOL}"))),
        _ => Ok(chosen),
    }
}
