//! Whose special symbols a machine has, and how much of them reading leaves in it.

use super::names::is_flag_diacritic;
use crate::fst::{Fst, SymbolTable, Weight};

/// foma and HFST agree on flag diacritics but for two things. In foma, `@D.F.a@` fails after
/// `@N.F.b@`, and `@E.F.G@` compares two features; in HFST the first passes, and the second is an
/// ordinary symbol.
///
/// A machine in which flags are still to be followed says so by the name of its table. That name
/// lasts through operations, and in OpenFst's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Foma,
    Hfst,
}

/// What reading leaves as it is, where it would otherwise compile it away.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Keep {
    #[default]
    Nothing,
    /// Flag diacritics, unless the machine also has arcs for any other symbol.
    Flags,
    All,
}

impl Meaning {
    fn table_name(self) -> &'static str {
        match self {
            Meaning::Foma => "**foma symbols",
            Meaning::Hfst => "**HFST symbols",
        }
    }

    /// A table with this meaning, and with epsilon alone.
    pub(crate) fn table(self) -> SymbolTable {
        let mut table = SymbolTable::new(self.table_name());
        table.add("<eps>");
        table
    }

    /// `table` with this meaning.
    pub(crate) fn mark(self, mut table: SymbolTable) -> SymbolTable {
        table.set_name(self.table_name());
        table
    }

    pub(crate) fn of(table: &SymbolTable) -> Option<Self> {
        [Meaning::Foma, Meaning::Hfst].into_iter().find(|it| it.table_name() == table.name())
    }

    /// That of either table of `fst`.
    pub(crate) fn of_machine<W: Weight>(fst: &Fst<W>) -> Option<Self> {
        [fst.input_symbols(), fst.output_symbols()]
            .into_iter()
            .flatten()
            .find_map(|table| Meaning::of(table))
    }

    pub(crate) fn is_flag(self, symbol: &str) -> bool {
        is_flag_diacritic(symbol) && (self == Meaning::Foma || !symbol.starts_with("@E"))
    }
}

/// Whether the tables of `fst` have flag diacritics that are to be followed.
pub(crate) fn has_flags<W: Weight>(fst: &Fst<W>) -> bool {
    let mut tables = [fst.input_symbols(), fst.output_symbols()].into_iter().flatten();
    tables.any(|table| {
        Meaning::of(table)
            .is_some_and(|meaning| table.iter().any(|(_, name)| meaning.is_flag(name)))
    })
}
