//! Giving labels other numbers.

use rustc_hash::FxHashMap;

use super::{Error, Result, Side};
use crate::fst::{EPSILON, Fst, Label, SymbolTable, Weight};

/// Replaces on `side` the first label of each of `pairs` by the second, all at once. If a label has
/// several pairs the first counts. The tables stay as they are. Takes linear time.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Side, paths, relabel};
///
/// let swapped: Fst = relabel(Fst::string(&[1, 2, 3]), Side::Output, &[(1, 2), (2, 1)]);
/// assert_eq!(paths(&swapped)?.next().unwrap().output, [2, 1, 3]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn relabel<W: Weight>(mut fst: Fst<W>, side: Side, pairs: &[(Label, Label)]) -> Fst<W> {
    let new: FxHashMap<Label, Label> = pairs.iter().rev().copied().collect();
    if !new.is_empty() {
        for label in fst.all_arcs_mut().iter_mut().map(|arc| side.label_mut(arc)) {
            *label = *new.get(label).unwrap_or(label);
        }
    }
    fst
}

/// [`relabel`]s `side`, so that each label has in `new` the name that it had in `old`. A symbol that
/// `new` lacks becomes `unknown`. A label that `old` does not name stays, and so does epsilon if
/// `new` calls it something else. Takes linear time.
///
/// # Errors
/// [`Error::MissingSymbol`] if an arc has a symbol that `new` lacks, and there is no `unknown`.
pub fn relabel_by_name<W: Weight>(
    fst: Fst<W>,
    side: Side,
    old: &SymbolTable,
    new: &SymbolTable,
    unknown: Option<Label>,
) -> Result<Fst<W>> {
    let (mut pairs, mut missing) = (Vec::new(), FxHashMap::default());
    for (label, symbol) in old.iter() {
        match new.label(symbol).or(if label == EPSILON { Some(EPSILON) } else { unknown }) {
            Some(other) => pairs.push((label, other)),
            None => _ = missing.insert(label, symbol),
        }
    }
    if !missing.is_empty()
        && let Some(&symbol) = fst.all_arcs().iter().find_map(|arc| missing.get(&side.label(arc)))
    {
        return Err(Error::MissingSymbol { symbol: symbol.into(), table: new.name().into() });
    }
    Ok(relabel(fst, side, &pairs))
}

/// The table in which the second label of each of `pairs` has the name that the first has in
/// `table`. As in OpenFst, it has no other symbols. Takes linear time.
pub fn relabel_symbols(table: &SymbolTable, pairs: &[(Label, Label)]) -> SymbolTable {
    let mut relabelled = SymbolTable::new(format!("relabeled_{}", table.name()));
    for &(old, new) in pairs {
        if let Some(symbol) = table.symbol(old) {
            relabelled.insert(symbol, new);
        }
    }
    relabelled
}
