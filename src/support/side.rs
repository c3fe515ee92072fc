//! The two sides of a transducer.

use std::sync::Arc as Shared;

use crate::fst::{Arc, Fst, Label, SymbolTable, Weight};

/// What a machine reads, or what it writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The labels read.
    Input,
    /// The labels written.
    Output,
}

impl Side {
    /// The label on this side of `arc`.
    #[inline]
    pub(crate) fn label<W>(self, arc: &Arc<W>) -> Label {
        match self {
            Side::Input => arc.ilabel,
            Side::Output => arc.olabel,
        }
    }

    #[inline]
    pub(crate) fn label_mut<W>(self, arc: &mut Arc<W>) -> &mut Label {
        match self {
            Side::Input => &mut arc.ilabel,
            Side::Output => &mut arc.olabel,
        }
    }

    /// The table on this side of `fst`.
    pub(crate) fn symbols<W: Weight>(self, fst: &Fst<W>) -> Option<&Shared<SymbolTable>> {
        match self {
            Side::Input => fst.input_symbols(),
            Side::Output => fst.output_symbols(),
        }
    }

    /// `fst` with `table` on this side. No label changes.
    pub(crate) fn with_symbols<W: Weight>(
        self,
        fst: Fst<W>,
        table: Option<Shared<SymbolTable>>,
    ) -> Fst<W> {
        let other = self.opposite().symbols(&fst).cloned();
        match self {
            Side::Input => fst.with_symbols(table, other),
            Side::Output => fst.with_symbols(other, table),
        }
    }

    #[inline]
    pub(crate) fn opposite(self) -> Side {
        match self {
            Side::Input => Side::Output,
            Side::Output => Side::Input,
        }
    }
}
