//! A grammar's symbols, and the labels that they get in the file.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc as Shared, OnceLock};

use super::options::RulesOptions;
use super::problem::{Problem, Result, unless};
use super::syntax::{NormalForm, Span, Text};
use super::unicode::{code_points, is_invisible, looks_empty, precomposed};
use crate::classes::{ClassFst, Partition, SymbolSet};
use crate::format::{Advice, StringMap};
use crate::fst::{
    EPSILON, FIRST_LONG_SYMBOL, Fst, Label, Spelling, SymbolTable, TokenType, Unreadable, Weight,
    quote_text, symbol_name, symbol_text,
};
use crate::ops::{self, Budget, Side};
use crate::rewrite::HIGHEST_SYMBOL;

/// A symbol is its code point, or its label if there is a table.
pub(super) struct Alphabet {
    pub(super) symbols: SymbolSet,
    pub(super) spelling: Spelling,
    /// The table that the machine carries. Without one, its labels are UTF-8 bytes.
    pub(super) table: Option<Shared<SymbolTable>>,
    /// The symbols of one character; `None` if they are all of Unicode.
    characters: Option<BTreeMap<char, Label>>,
    /// The token types of the input and of the output, where they are chosen.
    pub(super) token_types: [Option<TokenType>; 2],
    /// Whether the file says of each side that it has spaces. A table that the caller gave keeps its name.
    marks_spaces: [bool; 2],
}

impl Alphabet {
    /// The alphabet of `declared` symbols. With a normal `form`, its table also has the characters
    /// that these have in the other form.
    pub(super) fn new(
        declared: &[Text],
        form: Option<NormalForm>,
        options: &RulesOptions,
    ) -> Result<Self> {
        let chosen = [options.input_token_type, options.output_token_type];
        let mut token_types = chosen.map(|side| side.or(options.token_type));
        let marks_spaces =
            chosen.map(|side| side == Some(TokenType::Symbol) && options.symbols.is_none());
        let is_bytes = token_types == [Some(TokenType::Byte); 2];
        let is_labelled = |side: &Option<_>| side.is_some_and(|side| side != TokenType::Byte);
        let mut table = match &options.symbols {
            Some(_) if is_bytes => {
                return Err(Span::default()
                    .problem("a table of symbols and bytes as labels exclude each other")
                    .advise(Advice::TableOrBytes));
            }
            Some(table) => chosen_from(table, declared)?,
            None if !declared.is_empty() => numbered(declared, is_bytes)?,
            None if token_types.iter().any(is_labelled) => {
                return Err(Span::default()
                    .problem("this grammar is for all of Unicode, so its labels can only be bytes")
                    .hint("list its symbols with `@alphabet`")
                    .advise(Advice::OpenAlphabet));
            }
            None => {
                let (symbols, spelling) = (SymbolSet::unicode(), Spelling::CodePoints);
                return Ok(Alphabet {
                    symbols,
                    spelling,
                    table: None,
                    characters: None,
                    token_types,
                    marks_spaces,
                });
            }
        };
        let entries = || table.iter().filter(|&(label, _)| label != EPSILON);
        let characters =
            entries().filter_map(|(label, name)| Some((symbol_text(name).parse().ok()?, label)));
        let (symbols, characters) =
            (entries().map(|(label, _)| label).collect(), characters.collect());
        let characters: BTreeMap<char, Label> = characters;
        // Where the space is a symbol, a table's spaces are that symbol unless a side says otherwise.
        if options.token_type == Some(TokenType::Symbol) && characters.contains_key(&' ') {
            token_types = chosen;
        }
        if let Some(form) = form {
            let names = Vec::from_iter(table.iter().map(|(_, name)| name)).join("\n");
            let known = BTreeSet::from_iter(names.chars());
            let others = match form {
                NormalForm::Composed => form.other().apply(&names).into_owned(),
                NormalForm::Decomposed => {
                    precomposed(|parts| parts.iter().all(|&c| known.contains(&c))).collect()
                }
            };
            for c in others.chars().filter(|c| !known.contains(c)) {
                let name = c.to_string();
                let given = options.symbols.as_ref().map(|given| given.label(&name));
                if let Some(label) = given.unwrap_or(Some(c as Label)) {
                    table.insert(&name, label);
                }
            }
        }
        let table = Shared::new(table);
        let stored = (!is_bytes).then(|| options.symbols.as_ref().unwrap_or(&table).clone());
        let spelling = Spelling::Joined(table, OnceLock::new());
        Ok(Alphabet {
            symbols,
            spelling,
            table: stored,
            characters: Some(characters),
            token_types,
            marks_spaces,
        })
    }

    /// The machine that copies any string: the cascade of no rules.
    pub(super) fn identity<W: Weight>(&self) -> ClassFst<W> {
        ClassFst::any_of(Partition::of_set(&self.symbols))
    }

    /// The label after those of the alphabet.
    pub(super) fn first_marker(&self) -> Label {
        let last = |table: &SymbolTable| table.iter().last().map_or(EPSILON, |(label, _)| label);
        self.table.as_deref().map_or(0xFF, last) + 1
    }

    /// Whether every character is a symbol.
    pub(super) fn is_open(&self) -> bool {
        self.characters.is_none()
    }

    /// The label of the one symbol that `text` is.
    pub(super) fn symbol(&self, text: &str) -> Option<Label> {
        let (label, end) = self.spelling.next_label(text, 0).ok()??;
        (end == text.len() && self.symbols.contains(label)).then_some(label)
    }

    /// The label of the symbol that is just `c`.
    pub(super) fn character(&self, c: char) -> Option<Label> {
        self.symbol(c.encode_utf8(&mut [0; 4]))
    }

    /// A symbol for each character of `text`, if all are symbols.
    pub(super) fn letters(&self, text: &str) -> Option<Vec<Label>> {
        text.chars().map(|c| self.character(c)).collect()
    }

    /// Whether text for `side` has spaces between its symbols.
    pub(super) fn is_spaced(&self, side: Side) -> bool {
        self.token_types[usize::from(side == Side::Output)] == Some(TokenType::Symbol)
    }

    /// Appends the symbols of `text`. If it `is_spaced`, spaces only separate.
    pub(super) fn read(
        &self,
        text: &str,
        is_spaced: bool,
        symbols: &mut Vec<Label>,
    ) -> std::result::Result<(), Unreadable> {
        let (true, Spelling::Joined(table, _)) = (is_spaced, &self.spelling) else {
            return self.spelling.split(text, symbols);
        };
        for word in text.split_ascii_whitespace() {
            if let Some(label) = table.label(word).filter(|&label| label != EPSILON) {
                symbols.push(label);
            } else if self.spelling.split(word, symbols).is_err() {
                let start = nom::Offset::offset(text, word);
                return Err(Unreadable(start..start + word.len()));
            }
        }
        Ok(())
    }

    /// The symbols of `text`, by longest match.
    pub(super) fn split(&self, text: &Text) -> Result<Vec<Label>> {
        self.split_as(text, false)
    }

    /// The same for text that may have spaces between its symbols.
    pub(super) fn split_as(&self, text: &Text, is_spaced: bool) -> Result<Vec<Label>> {
        let mut symbols = Vec::with_capacity(text.value.len());
        self.read(&text.value, is_spaced, &mut symbols).map_err(|Unreadable(range)| {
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
        let hint = match self.characters {
            _ if self.table.as_ref().is_some_and(|table| table.label(text) == Some(EPSILON)) => {
                "the table gives it the key 0, which is epsilon; give it another"
            }
            _ if looks_empty(text) => {
                "the empty string is `∅`; to make this a symbol, add it to `@alphabet`"
            }
            _ if text.contains(['“', '”', '„']) => {
                "text goes between straight quotes, as in `\"x\"`"
            }
            _ if text.contains(is_invisible) => {
                "it shows as nothing, and was probably pasted in; remove it"
            }
            _ if text == "₀" => "any number of `$C` is `$C*`",
            _ if text == " " && self.table.is_some() => {
                "add `\" \"` to `@alphabet`, or choose the token type `symbol` if spaces only separate"
            }
            Some(_) => {
                "add it to `@alphabet` or to the table of symbols; an accent may be a character of its own"
            }
            None => "NUL is no symbol: its label would be epsilon",
        };
        (format!("{text:?} ({}) is not in the alphabet", code_points(text)), hint)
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

    /// The same, as the text of one `side` of the grammar.
    pub(super) fn spell_for(&self, side: Side, symbols: &[Label]) -> String {
        match self.is_spaced(side) {
            true => Spelling::Spaced(self.table.clone()).show(symbols),
            false => self.spell(symbols),
        }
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

    /// `fst`, which was expanded, with what only `side` is to have: bytes, or a table that asks for
    /// spaces between its symbols.
    pub(super) fn with_own_labels<W: Weight>(
        &self,
        fst: Fst<W>,
        side: Side,
        budget: &Budget,
    ) -> ops::Result<Fst<W>> {
        let index = usize::from(side == Side::Output);
        if self.marks_spaces[index] {
            let mut tables = [fst.input_symbols(), fst.output_symbols()].map(|t| t.cloned());
            tables[index] = self.table.as_deref().map(Spelling::spaced);
            let [isymbols, osymbols] = tables;
            return Ok(fst.with_symbols(isymbols, osymbols));
        }
        let is_bytes = self.token_types[index] == Some(TokenType::Byte);
        let Some(table) = self.table.as_ref().filter(|_| is_bytes) else { return Ok(fst) };
        let mut spellings = StringMap::new();
        for (label, name) in table.iter().filter(|&(label, _)| label != EPSILON) {
            // Reading a longer symbol would take a choice between it and its characters.
            let text = symbol_text(name);
            if side == Side::Output || text.chars().count() == 1 {
                spellings.add(&Vec::from_iter(text.bytes().map(Label::from)), &[label], W::ONE);
            }
        }
        let reader = ops::compact(ops::closure(&spellings.build(), 0, None, budget)?, budget)?;
        let [isymbols, osymbols] = [fst.input_symbols(), fst.output_symbols()].map(|t| t.cloned());
        let fst = match side {
            Side::Input => ops::compose(&reader, &fst, budget)?.with_symbols(None, osymbols),
            Side::Output => {
                ops::compose(&fst, &ops::invert(reader), budget)?.with_symbols(isymbols, None)
            }
        };
        Ok(ops::arcsort(fst, Side::Input))
    }
}

/// The table for declared symbols: code points, then longer symbols in order of declaration.
fn numbered(declared: &[Text], is_bytes: bool) -> Result<SymbolTable> {
    let mut table = SymbolTable::new("alphabet");
    table.insert("<eps>", EPSILON);
    let (mut next_long, mut problems) = (FIRST_LONG_SYMBOL, Vec::<(Span, Problem)>::new());
    for Text { span, value } in declared {
        let name = symbol_name(value);
        let problem = if value.is_empty() {
            span.problem("the empty string is no symbol")
                .hint("leave it out: rules may always use it")
        } else if value.chars().any(|c| c as Label >= FIRST_LONG_SYMBOL) {
            let problem = span.problem("`@alphabet` takes no character from U+F0000 up");
            problem.hint("longer symbols have those labels")
        } else if name == "<eps>" || symbol_text(&name) != value.as_str() {
            span.problem("symbol tables keep this name for epsilon or a blank")
                .hint("choose another")
        } else if let Ok(character) = value.parse::<char>() {
            table.insert(&name, character as Label);
            continue;
        } else if is_bytes {
            span.problem(format!(
                "with bytes as labels a symbol is one character, unlike {value:?}"
            ))
            .hint("put spaces between the characters")
            .advise(Advice::LongSymbol)
        } else {
            next_long += Label::from(table.insert(&name, next_long));
            continue;
        };
        // One for a whole range or file.
        if problems.last().is_none_or(|(last, _)| last != span) {
            problems.push((*span, problem));
        }
    }
    unless(problems.into_iter().map(|(_, problem)| problem).collect(), table)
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
        Some((label, name)) if label > HIGHEST_SYMBOL => Err(Span::default()
            .problem(format!(
                "the symbol `{name}` of {} has the label {}",
                table.name(),
                label as i32
            ))
            .hint(format!("rules need labels from 1 to {HIGHEST_SYMBOL}"))),
        _ => Ok(chosen),
    }
}
