//! From a table, a word list or a pronunciation dictionary to its machine.

use std::collections::BTreeSet;
use std::sync::Arc as Shared;

use rustc_hash::FxHashSet;

use super::{StringMap, Tokenizer};
use crate::format::kind::looks_like_att;
use crate::format::lexicon::lexicon_rows;
use crate::format::rows::{Row, csv_rows, list_rows, stray_space, table_rows};
use crate::format::text::Keep;
use crate::format::{Advice, Diagnostic, Encoding, Input, Loaded, Result, Text};
use crate::fst::{AnyFst, ArcType, Log, Log64, Spelling, SymbolTable, TokenType, Tropical, Weight};

/// What the lines of a string map are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowFormat {
    /// `input TAB output [TAB weight]`.
    #[default]
    Tsv,
    /// The same with commas or semicolons.
    Csv,
    /// `word [TAB weight]`.
    List,
    /// `word [probability] phones`, as in CMUdict, Kaldi and the Montreal Forced Aligner. Unless the
    /// output side has a table or a token type, its table is made of the phones.
    Lexicon,
}

/// How to read a table or a word list.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StringMapOptions {
    /// What its lines are.
    pub format: RowFormat,
    /// The weights of the machine.
    pub arc_type: ArcType,
    /// The table of the input side. The machine keeps it.
    pub isymbols: Option<Shared<SymbolTable>>,
    /// The table of the output side. The machine keeps it.
    pub osymbols: Option<Shared<SymbolTable>>,
    /// What a label stands for, as for [`Tokenizer::new`].
    pub token_type: Option<TokenType>,
    /// The token type of the input side alone.
    pub input_token_type: Option<TokenType>,
    /// The token type of the output side alone.
    pub output_token_type: Option<TokenType>,
    /// The encoding of text that is neither UTF-8 nor UTF-16.
    pub encoding: Option<Encoding>,
}

/// The [`StringMap`] of the rows of `input`, as a spreadsheet would save them. No character is
/// special but the tab and the quotes around a cell. Rows that repeat a pair add up, unless they are
/// the words of a list without weights, which is a set.
pub fn parse_string_map(input: Input, options: &StringMapOptions) -> Result<Loaded> {
    // What the tables have in their symbols is no accident of saving.
    let tables = || [&options.isymbols, &options.osymbols].into_iter().flatten();
    let keep = Keep {
        bytes: tables().any(|table| table.has_raw_bytes()),
        marks: tables().flat_map(|t| t.entries()).any(|(_, name)| name.starts_with('\u{feff}')),
    };
    let text = Text::decode_with(input, options.encoding, keep)?;
    let rows = match options.format {
        RowFormat::Tsv => table_rows(&text),
        RowFormat::Csv => csv_rows(&text),
        RowFormat::List => list_rows(&text),
        RowFormat::Lexicon => lexicon_rows(&text),
    };
    let is_table = matches!(options.format, RowFormat::Tsv | RowFormat::Csv);
    let is_spaced = options.input_token_type.or(options.token_type) == Some(TokenType::Symbol);
    let stray = rows
        .as_ref()
        .ok()
        .filter(|_| is_table && !is_spaced)
        .and_then(|rows| stray_space(&text, rows));
    let fst = rows.and_then(|rows| match options.arc_type {
        ArcType::Standard => build::<Tropical>(&text, &rows, options),
        ArcType::Log => build::<Log>(&text, &rows, options),
        ArcType::Log64 => build::<Log64>(&text, &rows, options),
    });
    if options.format == RowFormat::Lexicon || !looks_like_att(&text) {
        return Ok(Loaded { warnings: Vec::from_iter(stray), ..fst?.into() });
    }
    let advice = Advice::ReadAs("att");
    let fst =
        fst.map_err(|error| error.hint("the file looks like AT&T text").advise(advice.clone()))?;
    let kind = if is_table { "a table" } else { "a word list" };
    let warning = text.error(0..0, format!("this looks like AT&T text, but is read as {kind}"));
    Ok(Loaded { warnings: vec![warning.advise(advice)], ..fst.into() })
}

fn build<W: Weight>(
    text: &Text,
    rows: &[Row],
    options: &StringMapOptions,
) -> std::result::Result<AnyFst, Diagnostic> {
    let mut tables = [options.isymbols.clone(), options.osymbols.clone()];
    let mut types =
        [options.input_token_type, options.output_token_type].map(|t| t.or(options.token_type));
    if options.format == RowFormat::Lexicon {
        // Without a table of words, symbols can only mean the phones.
        types[0] = types[0].filter(|&chosen| chosen != TokenType::Symbol || tables[0].is_some());
        if *types[1].get_or_insert(TokenType::Symbol) == TokenType::Symbol {
            tables[1].get_or_insert_with(|| phone_table(rows));
        }
    }
    let tokenizers = [0, 1].map(|side| Tokenizer::new(tables[side].as_ref(), types[side]));
    let is_set = options.format == RowFormat::List && rows.iter().all(|row| row.cost == 0.0);
    let (mut map, mut labels) = (StringMap::new(), [Vec::new(), Vec::new()]);
    for row in rows {
        for (side, string) in [&row.input, &row.output].into_iter().enumerate() {
            labels[side].clear();
            tokenizers[side].append_labels(string, &mut labels[side]).map_err(|error| {
                let error = error.located(|_, message| text.error_at(row.cells[side], message));
                if tables[side].is_none() { error.advise(Advice::GiveSymbols) } else { error }
            })?;
        }
        if is_set {
            map.add(&labels[0], &labels[1], W::ONE);
        } else {
            map.add_up(&labels[0], &labels[1], W::new(row.cost));
        }
    }
    let [isymbols, osymbols] = tables;
    Ok(map.build().with_symbols(isymbols, osymbols).into())
}

/// The phones of a dictionary, numbered in the order of their names.
fn phone_table(rows: &[Row]) -> Shared<SymbolTable> {
    let phones =
        FxHashSet::from_iter(rows.iter().flat_map(|row| row.output.split_ascii_whitespace()));
    let mut table = SymbolTable::new("phones");
    for (label, phone) in (0..).zip(["<eps>"].into_iter().chain(BTreeSet::from_iter(phones))) {
        table.insert(phone, label);
    }
    Spelling::spaced(&table)
}
