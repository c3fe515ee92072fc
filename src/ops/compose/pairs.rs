//! Numbering the states of a product of two machines.

use rustc_hash::FxHashMap;

use crate::fst::{Fst, StateId, Weight};

/// A state of each machine and one of at most four filter states, in one word. State numbers have
/// 31 bits, as in OpenFst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pair(u64);

impl Pair {
    #[inline]
    pub(crate) fn new(left: StateId, right: StateId, filter: u8) -> Self {
        Pair(u64::from(filter) << 62 | u64::from(left) << 31 | u64::from(right))
    }

    #[inline]
    pub(crate) fn left(self) -> StateId {
        (self.0 >> 31) as StateId & (StateId::MAX >> 1)
    }

    #[inline]
    pub(crate) fn right(self) -> StateId {
        self.0 as StateId & (StateId::MAX >> 1)
    }

    #[inline]
    pub(crate) fn filter(self) -> u8 {
        (self.0 >> 62) as u8
    }
}

/// Numbers pairs 0, 1, 2, … as they come.
///
/// Each state of the larger machine has a row of slots, and the other state picks the slot. With
/// a small partner that is a full matrix. With a large one, a state seldom meets many of its states,
/// and rows are read in much the same order as the machine. Only a pair whose slot is taken is hashed.
pub(crate) struct Pairs {
    pairs: Vec<Pair>,
    /// One more than the number of a pair, or 0.
    slots: Vec<u32>,
    left_picks_row: bool,
    /// A row has 2 to this power slots.
    row_bits: u32,
    overflow: FxHashMap<Pair, StateId>,
}

impl Pairs {
    pub(crate) fn new(left: &Fst<impl Weight>, right: &Fst<impl Weight>) -> Self {
        let rows = left.num_states().max(right.num_states()).max(1);
        let columns = left.num_states().min(right.num_states()).max(1);
        // No more slots than the machines have arcs, so that clearing them never dominates.
        let affordable = ((left.num_arcs() + right.num_arcs() + 512) / rows).max(1);
        let row_bits = affordable.ilog2().min(columns.next_power_of_two().ilog2() + 1);
        Pairs {
            pairs: Vec::with_capacity(columns),
            slots: vec![0; rows << row_bits],
            left_picks_row: left.num_states() >= right.num_states(),
            row_bits,
            overflow: FxHashMap::default(),
        }
    }

    /// The number of `pair`, which is the old [`len`](Self::len) if it is new.
    #[inline(always)]
    pub(crate) fn number(&mut self, pair: Pair) -> StateId {
        let (row, column) = if self.left_picks_row {
            (pair.left(), pair.right())
        } else {
            (pair.right(), pair.left())
        };
        // Other filter states count from the far end of the row.
        let column = if pair.filter() == 0 { column } else { !column };
        let column = column as usize & ((1 << self.row_bits) - 1);
        let slot = &mut self.slots[(row as usize) << self.row_bits | column];
        match self.pairs.get((*slot as usize).wrapping_sub(1)) {
            Some(&holder) if holder == pair => *slot - 1,
            Some(_) => self.number_by_hash(pair),
            None => {
                self.pairs.push(pair);
                *slot = self.pairs.len() as u32;
                *slot - 1
            }
        }
    }

    #[inline(never)]
    fn number_by_hash(&mut self, pair: Pair) -> StateId {
        *self.overflow.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            self.pairs.len() as StateId - 1
        })
    }

    /// The pair with this number, if there are so many.
    #[inline]
    pub(crate) fn get(&self, number: usize) -> Option<Pair> {
        self.pairs.get(number).copied()
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.pairs.len()
    }
}
