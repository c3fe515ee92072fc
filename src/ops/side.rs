//! The two sides of a transducer: swapping them, and keeping one.

use crate::fst::{Arc, Fst, Weight};
use crate::support::Side;
use crate::support::map::filter_map;

/// Swaps what `fst` reads with what it writes, and its two symbol tables. Takes linear time.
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

/// The acceptor of one `side` of `fst`, with that side's symbol table on both. Takes linear time.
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
