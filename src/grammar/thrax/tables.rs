//! Symbol tables. Labels always match by number, so tables are only checked and carried along.

use std::sync::{Arc as Shared, OnceLock};

use super::plan::Op;
use crate::format::{GeneratedLabels, StringMode};
use crate::fst::{EPSILON, SymbolTable};
use crate::ops::Side;

pub(super) type Table = Option<Shared<SymbolTable>>;

/// The tables of a machine's input and output.
pub(super) type Tables = [Table; 2];

/// The tables that `--save_symbols` gives to byte and UTF-8 strings, made when first needed.
pub(super) struct StandardTables<'a> {
    generated: &'a GeneratedLabels,
    byte: OnceLock<Shared<SymbolTable>>,
    utf8: OnceLock<Shared<SymbolTable>>,
}

impl<'a> StandardTables<'a> {
    pub(super) fn new(generated: &'a GeneratedLabels) -> Self {
        StandardTables { generated, byte: OnceLock::new(), utf8: OnceLock::new() }
    }

    pub(super) fn table(&self, mode: &StringMode) -> Shared<SymbolTable> {
        let table = match mode {
            StringMode::Byte => self.byte.get_or_init(|| self.with_generated(SymbolTable::bytes())),
            StringMode::Utf8 => self.utf8.get_or_init(|| self.with_generated(characters())),
            StringMode::Symbols(table) => table,
        };
        table.clone()
    }

    fn with_generated(&self, mut table: SymbolTable) -> Shared<SymbolTable> {
        for (label, symbol) in self.generated.table().iter() {
            table.insert(symbol, label);
        }
        table.into()
    }

    /// A table from a file. A standard one there lacks the labels that were generated since.
    pub(super) fn renew(&self, table: Option<&Shared<SymbolTable>>) -> Table {
        table.map(|table| match table.name() {
            SymbolTable::BYTES => self.table(&StringMode::Byte),
            SymbolTable::UTF8 => self.table(&StringMode::Utf8),
            _ => table.clone(),
        })
    }
}

/// Thrax's table for code points.
fn characters() -> SymbolTable {
    let mut table = SymbolTable::new(SymbolTable::UTF8);
    table.insert("<epsilon>", EPSILON);
    for c in '\u{1}'..='\u{ffff}' {
        // U+180E was a space when Thrax made its list.
        let is_blank = c.is_control() || c.is_whitespace() || c == '\u{180e}';
        table.insert(&if is_blank { format!("{:#06x}", u32::from(c)) } else { c.into() }, c.into());
    }
    table
}

/// The tables of the result of `op`, or why those of its `operands` do not fit together.
///
/// Unless it is `strict`, as under `--save_symbols`, strings have no table, so a side keeps a table
/// only if every operand has it.
pub(super) fn of_result(op: &Op, operands: &[&Tables], strict: bool) -> Result<Tables, String> {
    let agree = |tables: &mut dyn Iterator<Item = &Table>| {
        let mut common = tables.next().cloned().flatten();
        for table in tables {
            common = match (common, table) {
                (Some(one), Some(other)) if Shared::ptr_eq(&one, other) || one == *other => {
                    Some(one)
                }
                _ if !strict => return Ok(None),
                (Some(one), Some(other)) => {
                    return Err(format!(
                        "the symbol tables `{}` and `{}` differ",
                        one.name(),
                        other.name()
                    ));
                }
                (one, other) => one.or(other.clone()),
            };
        }
        Ok(common)
    };
    let side = |side: usize| agree(&mut operands.iter().map(|tables| &tables[side]));
    let ([input, output], [_, last_output]) =
        (operands[0].clone(), operands[operands.len() - 1].clone());
    Ok(match op {
        Op::Union | Op::Concat | Op::Category => [side(0)?, side(1)?],
        Op::Difference => {
            side(0)?;
            [input, output]
        }
        Op::Compose => {
            for pair in operands.windows(2) {
                agree(&mut [&pair[0][1], &pair[1][0]].into_iter())?;
            }
            [input, last_output]
        }
        Op::Cross => [input, last_output],
        Op::CdRewrite { .. } => {
            let table = agree(&mut operands.iter().copied().flatten())?;
            [table.clone(), table]
        }
        Op::Replace => return of_result(&Op::Union, &operands[1..], strict),
        Op::Invert => [output, input],
        Op::Project(Side::Input) => [input.clone(), input],
        Op::AssertEqual(_) => {
            side(1)?;
            [output.clone(), output]
        }
        Op::Project(Side::Output) | Op::AssertEmpty | Op::AssertNull => [output.clone(), output],
        _ => [input, output],
    })
}
