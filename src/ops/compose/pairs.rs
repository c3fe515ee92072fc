//! Numbering the states of a product of two machines.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::fst::{Fst, StateId, Weight};
use crate::support::prefetch::prefetch;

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
/// Each state of the larger machine has a row in a table, so rows are read in much the same order
/// as that machine, and a look-up seldom takes more than one read from memory.
pub(crate) struct Pairs {
    pairs: Vec<Pair>,
    left_picks_row: bool,
    table: Table,
}

/// In both tables a slot holds one more than the number of a pair, or 0.
enum Table {
    /// A slot for every pair of states; each filter state that occurs adds a plane of them.
    Full { slots: Vec<u32>, rows: usize, columns: usize },
    /// Too many for that, but a state meets few of the other machine's. Columns share the
    /// 2^`row_bits` slots of a row, a slot also says who holds it, and latecomers are hashed.
    Folded { slots: Vec<u64>, row_bits: u32, overflow: HashTable<StateId> },
}

impl Pairs {
    pub(crate) fn new(left: &Fst<impl Weight>, right: &Fst<impl Weight>) -> Self {
        let rows = left.num_states().max(right.num_states()).max(1);
        let columns = left.num_states().min(right.num_states()).max(1);
        // The table stays smaller than the machines, so that clearing it never dominates.
        let arcs_per_row = (left.num_arcs() + right.num_arcs() + 512) / rows;
        let table = if columns <= 2 * arcs_per_row {
            Table::Full { slots: vec![0; rows * columns], rows, columns }
        } else {
            let row_bits = arcs_per_row.clamp(1, 16).ilog2();
            Table::Folded {
                slots: vec![0; rows << row_bits],
                row_bits,
                overflow: Default::default(),
            }
        };
        let left_picks_row = left.num_states() >= right.num_states();
        Pairs { pairs: Vec::with_capacity(columns.max(32)), left_picks_row, table }
    }

    /// The number of `pair`, which is the old [`len`](Self::len) if it is new.
    #[inline(always)]
    pub(crate) fn number(&mut self, pair: Pair) -> StateId {
        let (left, right, filter) =
            (pair.left() as usize, pair.right() as usize, pair.filter() as usize);
        let (row, column) = if self.left_picks_row { (left, right) } else { (right, left) };
        match &mut self.table {
            Table::Full { slots, rows, columns } => {
                let index = (filter * *rows + row) * *columns + column;
                if index >= slots.len() {
                    slots.resize((filter + 1) * *rows * *columns, 0);
                }
                if slots[index] == 0 {
                    self.pairs.push(pair);
                    slots[index] = self.pairs.len() as u32;
                }
                slots[index] - 1
            }
            Table::Folded { slots, row_bits, overflow } => {
                let slot =
                    &mut slots[row << *row_bits | (column + filter) & ((1 << *row_bits) - 1)];
                let holder = Pair::new(column as StateId, 0, pair.filter());
                if *slot == 0 {
                    self.pairs.push(pair);
                    *slot = holder.0 | self.pairs.len() as u64;
                } else if *slot >> 31 != holder.0 >> 31 {
                    return Self::number_by_hash(&mut self.pairs, overflow, pair);
                }
                Pair(*slot).right() - 1
            }
        }
    }

    /// Makes room for about so many more pairs.
    pub(super) fn reserve(&mut self, count: usize) {
        self.pairs.reserve(count);
        if let Table::Folded { overflow, .. } = &mut self.table {
            overflow
                .reserve(count / 2, |&known| FxBuildHasher.hash_one(self.pairs[known as usize]));
        }
    }

    /// Starts to load the slot of `pair`, if the table is of the kind that can be large.
    #[inline(always)]
    pub(super) fn prefetch(&self, pair: Pair) {
        if let Table::Folded { slots, row_bits, .. } = &self.table {
            let row = if self.left_picks_row { pair.left() } else { pair.right() };
            prefetch(&slots[(row as usize) << row_bits]);
        }
    }

    #[inline(always)]
    fn number_by_hash(
        pairs: &mut Vec<Pair>,
        overflow: &mut HashTable<StateId>,
        pair: Pair,
    ) -> StateId {
        // The table holds only numbers, a quarter of the memory that pairs beside them would take.
        let hash = |pair: Pair| FxBuildHasher.hash_one(pair);
        let is_it = |&known: &StateId| pairs[known as usize] == pair;
        let entry = overflow.entry(hash(pair), is_it, |&known| hash(pairs[known as usize]));
        let number = *entry.or_insert(pairs.len() as StateId).get();
        if number as usize == pairs.len() {
            pairs.push(pair);
        }
        number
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
