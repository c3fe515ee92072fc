//! Sets of symbols, as ranges.

use std::ops::Range;

use crate::fst::Label;

/// A set of symbols: ascending ranges with gaps between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SymbolSet(Vec<Range<Label>>);

impl SymbolSet {
    /// Every Unicode character but NUL, whose label would be epsilon.
    pub(crate) fn unicode() -> Self {
        SymbolSet(vec![1..0xD800, 0xE000..0x11_0000])
    }

    pub(crate) fn from_ranges(ranges: impl IntoIterator<Item = Range<Label>>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        SymbolSet(ranges)
    }

    pub(crate) fn ranges(&self) -> impl Iterator<Item = Range<Label>> + Clone {
        self.0.iter().cloned()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Label> {
        self.ranges().flatten()
    }

    pub(crate) fn len(&self) -> usize {
        self.ranges().map(|range| range.len()).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn contains(&self, symbol: Label) -> bool {
        self.within(symbol..symbol + 1).next().is_some()
    }

    /// The part of the set that lies in `bounds`.
    pub(crate) fn within(&self, bounds: Range<Label>) -> impl Iterator<Item = Range<Label>> {
        let first = self.0.partition_point(|range| range.end <= bounds.start);
        let ranges = self.0[first..].iter().take_while(move |range| range.start < bounds.end);
        ranges.map(move |range| range.start.max(bounds.start)..range.end.min(bounds.end))
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges().chain(other.ranges()))
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        SymbolSet(self.ranges().flat_map(|range| other.within(range)).collect())
    }

    pub(crate) fn difference(&self, other: &Self) -> Self {
        let starts = [0].into_iter().chain(other.ranges().map(|range| range.end));
        let ends = other.ranges().map(|range| range.start).chain([Label::MAX]);
        Self::from_ranges(starts.zip(ends).map(|(start, end)| start..end)).intersection(self)
    }

    /// Adds the symbols of `other`, at the cost of a search and a move for each of its ranges.
    pub(crate) fn insert(&mut self, other: &Self) {
        for Range { start, end } in other.ranges() {
            let first = self.0.partition_point(|range| range.end < start);
            let after = self.0.partition_point(|range| range.start <= end);
            let touched = self.0[first..after].iter();
            let joined =
                touched.fold(start..end, |all, r| all.start.min(r.start)..all.end.max(r.end));
            self.0.splice(first..after, [joined]);
        }
    }

    /// Takes out the symbols of `other`, at the same cost.
    pub(crate) fn remove(&mut self, other: &Self) {
        for Range { start, end } in other.ranges() {
            let first = self.0.partition_point(|range| range.end <= start);
            let after = self.0.partition_point(|range| range.start < end);
            if first < after {
                let rest = [self.0[first].start..start, end..self.0[after - 1].end];
                self.0.splice(first..after, rest.into_iter().filter(|range| !range.is_empty()));
            }
        }
    }
}

impl FromIterator<Label> for SymbolSet {
    fn from_iter<I: IntoIterator<Item = Label>>(symbols: I) -> Self {
        Self::from_ranges(symbols.into_iter().map(|symbol| symbol..symbol + 1))
    }
}
