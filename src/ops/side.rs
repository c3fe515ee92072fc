//! The two sides of a transducer: swapping them, and keeping one.

use std::sync::Arc as Shared;

use crate::fst::{Arc, Fst, Label, SymbolTable, Weight};
use crate::support::map::filter_map;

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

    #[inline]
    pub(crate) fn opposite(self) -> Side {
        match self {
            Side::Input => Side::Output,
            Side::Output => Side::Input,
        }
    }
}

/// Swaps what `fst` reads with what it writes, and its two symbol tables.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, cross, invert};
///
/// let (a, b): (Fst, Fst) = (Fst::string(&[1]), Fst::string(&[2]));
/// let budget = Budget::default();
/// assert_eq!(invert(cross(&a, &b, &budget)?), cross(&b, &a, &budget)?);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn invert<W: Weight>(mut fst: Fst<W>) -> Fst<W> {
    for arc in fst.all_arcs_mut() {
        std::mem::swap(&mut arc.ilabel, &mut arc.olabel);
    }
    let (isymbols, osymbols) = (fst.output_symbols().cloned(), fst.input_symbols().cloned());
    fst.with_symbols(isymbols, osymbols)
}

/// The acceptor of one `side` of `fst`, with that side's symbol table on both.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, Side, cross, project};
///
/// let (a, b): (Fst, Fst) = (Fst::string(&[1]), Fst::string(&[2]));
/// assert_eq!(project(cross(&a, &b, &Budget::default())?, Side::Output), b);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn project<W: Weight>(mut fst: Fst<W>, side: Side) -> Fst<W> {
    for arc in fst.all_arcs_mut() {
        let label = side.label(arc);
        (arc.ilabel, arc.olabel) = (label, label);
    }
    let symbols = side.symbols(&fst).cloned();
    fst.with_symbols(symbols.clone(), symbols)
}

/// The strings on one `side` of `fst`, as an acceptor without weights.
pub(super) fn language<W: Weight>(fst: &Fst<W>, side: Side) -> Fst {
    let unweighted = |_, arc: &Arc<W>| {
        let label = side.label(arc);
        (arc.weight != W::ZERO).then(|| Arc::unweighted(label, label, arc.nextstate))
    };
    let symbols = side.symbols(fst).cloned();
    filter_map(fst, unweighted, |_, _| Weight::ONE).with_symbols(symbols.clone(), symbols)
}
