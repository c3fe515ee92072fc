//! From a tab-separated table or a word list to its machine.

use std::sync::Arc as Shared;

use super::{StringMap, Tokenizer};
use crate::format::kind::looks_like_att;
use crate::format::rows::{Row, list_rows, table_rows};
use crate::format::text::Keep;
use crate::format::{Advice, Diagnostic, Encoding, Input, Loaded, Result, Text};
use crate::fst::{AnyFst, ArcType, Log, Log64, SymbolTable, TokenType, Tropical, Weight};

/// How to read a table or a word list.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StringMapOptions {
    /// Whether a line is `word [TAB weight]`, rather than `input TAB output [TAB weight]`.
    pub is_list: bool,
    /// The weights of the machine.
    pub arc_type: ArcType,
    /// The table of the input side. The machine keeps it.
    pub isymbols: Option<Shared<SymbolTable>>,
    /// The table of the output side. The machine keeps it.
    pub osymbols: Option<Shared<SymbolTable>>,
    /// What a label stands for, as for [`Tokenizer::new`].
    pub token_type: Option<TokenType>,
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
    let rows = if options.is_list { list_rows(&text) } else { table_rows(&text) };
    let fst = rows.and_then(|rows| match options.arc_type {
        ArcType::Standard => build::<Tropical>(&text, &rows, options),
        ArcType::Log => build::<Log>(&text, &rows, options),
        ArcType::Log64 => build::<Log64>(&text, &rows, options),
    });
    if !looks_like_att(&text) {
        return Ok(fst?.into());
    }
    let advice = Advice::ReadAs("att");
    let fst =
        fst.map_err(|error| error.hint("the file looks like AT&T text").advise(advice.clone()))?;
    let kind = if options.is_list { "a word list" } else { "a table" };
    let warning = text.error(0..0, format!("this looks like AT&T text, but is read as {kind}"));
    Ok(Loaded { warnings: vec![warning.advise(advice)], ..fst.into() })
}

fn build<W: Weight>(
    text: &Text,
    rows: &[Row],
    options: &StringMapOptions,
) -> std::result::Result<AnyFst, Diagnostic> {
    let tables = [&options.isymbols, &options.osymbols];
    let tokenizers = tables.map(|table| Tokenizer::new(table.as_ref(), options.token_type));
    let is_set = options.is_list && rows.iter().all(|row| row.cost == 0.0);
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
    Ok(map.build().with_symbols(options.isymbols.clone(), options.osymbols.clone()).into())
}
