//! HFST's optimized-lookup format (Silfverberg and Lindén, 2009).
//!
//! A header and the symbols are followed by two tables. A state with few arcs is a place in the
//! table of transitions: an entry that says whether it is final, and then its arcs. Any other is a
//! place in the index: such an entry, and `1 + s` places later one that leads to its arcs for the
//! symbol `s`. The index entries of different states are interleaved.

use byteorder::{ByteOrder, LE};

use crate::format::binary::Cursor;
use crate::format::special::Meaning;
use crate::format::{Error, Result};
use crate::fst::{Arc, Builder, EPSILON, Fst, NO_STATE, SymbolTable, Tropical, literal_name};
use crate::ops::Budget;

const NO_SYMBOL: u16 = u16::MAX;
const NO_PLACE: u32 = u32::MAX;
/// Places from here up are in the table of transitions.
const FIRST_TRANSITION: u32 = 1 << 31;
const INDEX_ENTRY: usize = 6;

pub(super) struct Tables<'a> {
    symbols: Vec<&'a [u8]>,
    index: &'a [u8],
    transitions: &'a [u8],
    is_weighted: bool,
}

struct Transition {
    input: u16,
    output: u16,
    target: u32,
    weight: f32,
}

impl<'a> Tables<'a> {
    pub(super) fn read(cursor: &mut Cursor<'a>) -> Result<Self> {
        cursor.part = "the header of the lookup tables";
        let header = cursor.take(1, 56)?;
        let [index, transitions] = [4, 8].map(|at| LE::read_u32(&header[at..]) as usize);
        let is_weighted = LE::read_u32(&header[20..]) != 0;
        cursor.part = "the symbols";
        let mut symbols = Vec::new();
        for _ in 0..LE::read_u16(&header[2..]) {
            let length = memchr::memchr(0, cursor.rest()).ok_or_else(|| cursor.truncated())?;
            symbols.push(&cursor.take(1, length + 1)?[..length]);
        }
        cursor.part = "the lookup tables";
        let index = cursor.take(index, INDEX_ENTRY)?;
        let tables = Tables { symbols, index, transitions: &[], is_weighted };
        Ok(Tables { transitions: cursor.take(transitions, tables.transition_size())?, ..tables })
    }

    fn transition_size(&self) -> usize {
        if self.is_weighted { 12 } else { 8 }
    }

    #[inline]
    fn transition(&self, place: usize) -> Option<Transition> {
        let entry = self
            .transitions
            .get(place * self.transition_size()..)?
            .get(..self.transition_size())?;
        Some(Transition {
            input: LE::read_u16(entry),
            output: LE::read_u16(&entry[2..]),
            target: LE::read_u32(&entry[4..]),
            weight: if self.is_weighted { LE::read_f32(&entry[8..]) } else { 0.0 },
        })
    }

    fn index_entry(&self, place: usize) -> (u16, u32) {
        let entry = &self.index[place * INDEX_ENTRY..];
        (LE::read_u16(entry), LE::read_u32(&entry[2..]))
    }

    /// The machine, and the names of its labels.
    pub(super) fn machine(&self, cursor: &Cursor, budget: &Budget) -> Result<(Fst, SymbolTable)> {
        if self.symbols.iter().any(|symbol| symbol.starts_with(b"@PMATCH_")) {
            let (what, remedy) =
                ("a tokenizer for hfst-pmatch", "give the analyser that it was made from");
            return Err(Error::unsupported(cursor.input.name(), what, remedy));
        }
        let mut names = Meaning::Hfst.table();
        let label = |(number, &text): (usize, &&[u8])| match text {
            _ if number == 0 || text.is_empty() => EPSILON,
            _ => names.add(&literal_name(&SymbolTable::symbol_from_bytes(text))),
        };
        let labels = Vec::from_iter(self.symbols.iter().enumerate().map(label));
        let label = |symbol: u16| {
            let label = labels.get(usize::from(symbol)).copied();
            label.ok_or_else(|| cursor.damaged(format!("its label {symbol} has no symbol")))
        };
        let weight = |cost: f32| match cost {
            _ if cost.is_nan() || cost == f32::NEG_INFINITY => {
                Err(cursor.damaged(format!("a weight is {cost}")))
            }
            _ => Ok(Tropical(cost)),
        };

        // The arcs of a state lie together, so its first entry in the index leads to them all.
        let index_length = self.index.len() / INDEX_ENTRY;
        let mut first_arcs = vec![NO_PLACE; index_length];
        for place in 0..index_length {
            let (symbol, target) = self.index_entry(place);
            if let Some(owner) = place.checked_sub(1 + usize::from(symbol))
                && let Some(first) = target.checked_sub(FIRST_TRANSITION)
                && symbol != NO_SYMBOL
            {
                first_arcs[owner] = first_arcs[owner].min(first);
            }
        }

        // Here the places of the transitions follow those of the index.
        let mut states =
            vec![NO_STATE; index_length + self.transitions.len() / self.transition_size()];
        let mut number = |target: u32, places: &mut Vec<usize>| {
            let place = match target.checked_sub(FIRST_TRANSITION) {
                Some(place) => index_length + place as usize,
                None if (target as usize) < index_length => target as usize,
                None => usize::MAX,
            };
            let state = states
                .get_mut(place)
                .ok_or_else(|| cursor.damaged("an arc leads out of its tables"))?;
            if *state == NO_STATE {
                *state = places.len() as u32;
                places.push(place);
            }
            Ok::<_, Error>(*state)
        };
        let (mut result, mut places) = (Builder::new(), Vec::new());
        result.set_start(number(0, &mut places)?);
        while let Some(&place) = places.get(result.num_states()) {
            let state = result.add_state();
            let (cost, first_arc) = match place.checked_sub(index_length) {
                Some(place) => {
                    let head = self
                        .transition(place)
                        .filter(|head| head.input == NO_SYMBOL && head.target == 1);
                    (head.map(|head| head.weight), place + 1)
                }
                None => {
                    let (symbol, bits) = self.index_entry(place);
                    let cost = if self.is_weighted { f32::from_bits(bits) } else { 0.0 };
                    (
                        Some(cost).filter(|_| symbol == NO_SYMBOL && bits != NO_PLACE),
                        first_arcs[place] as usize,
                    )
                }
            };
            if let Some(cost) = cost {
                result.set_final(state, weight(cost)?);
            }
            let arcs = (first_arc..).map_while(|place| self.transition(place));
            for arc in arcs.take_while(|arc| arc.input != NO_SYMBOL) {
                let next = number(arc.target, &mut places)?;
                result.add_arc(
                    state,
                    Arc::new(label(arc.input)?, label(arc.output)?, weight(arc.weight)?, next),
                );
            }
            if result.num_arcs() > self.transitions.len() / self.transition_size() {
                return Err(cursor.damaged("its states share their arcs"));
            }
            budget.check(0, 0)?;
        }
        Ok((result.build(), names))
    }
}
