//! Partitions of symbols into classes, and their common refinement.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::SymbolSet;
use crate::fst::{EPSILON, Label};

/// Disjoint classes of symbols, labelled from 1. A symbol may be in none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Partition {
    /// Ascending ranges of symbols, each with its class.
    spans: Vec<(Range<Label>, Label)>,
    len: Label,
}

/// A list for each class, and an empty one for epsilon.
#[derive(Clone, Debug)]
pub(crate) struct ByClass<T> {
    items: Vec<T>,
    bounds: Vec<u32>,
}

impl<T> ByClass<T> {
    pub(crate) fn new(classes: Label, mut pairs: Vec<(Label, T)>) -> Self {
        pairs.sort_by_key(|&(class, _)| class);
        let bounds = (0..=classes + 1).map(|c| pairs.partition_point(|pair| pair.0 < c) as u32);
        ByClass { bounds: bounds.collect(), items: pairs.into_iter().map(|pair| pair.1).collect() }
    }

    #[inline]
    pub(crate) fn of(&self, class: Label) -> &[T] {
        &self.items[self.bounds[class as usize] as usize..self.bounds[class as usize + 1] as usize]
    }
}

impl Partition {
    /// The partition whose one class is `set`; it has none if `set` is empty.
    pub(crate) fn of_set(set: &SymbolSet) -> Self {
        Self::from_spans(set.ranges().map(|range| (range, 1)))
    }

    /// A class for each symbol of `set`.
    pub(crate) fn singletons(set: &SymbolSet) -> Self {
        Self::from_spans(set.iter().zip(1..).map(|(symbol, class)| (symbol..symbol + 1, class)))
    }

    /// Groups ascending ranges by their keys, which are small numbers. Classes are labelled in
    /// order of their first symbols, so that equal partitions have equal labels.
    pub(super) fn from_spans(keyed: impl IntoIterator<Item = (Range<Label>, u32)>) -> Self {
        let (mut partition, mut labels) = (Partition::default(), Vec::new());
        let keyed = keyed.into_iter();
        partition.spans.reserve(keyed.size_hint().1.unwrap_or(0));
        for (range, key) in keyed {
            let key = key as usize;
            labels.resize(labels.len().max(key + 1), EPSILON);
            if labels[key] == EPSILON {
                partition.len += 1;
                labels[key] = partition.len;
            }
            match partition.spans.last_mut() {
                Some((last, class)) if last.end == range.start && *class == labels[key] => {
                    last.end = range.end;
                }
                _ => partition.spans.push((range, labels[key])),
            }
        }
        partition
    }

    /// The number of classes, which is also the highest label.
    pub(crate) fn len(&self) -> Label {
        self.len
    }

    /// Gives `symbol`, which lies above all others, a class of its own.
    pub(crate) fn push(&mut self, symbol: Label) -> Label {
        debug_assert!(self.spans.last().is_none_or(|(range, _)| range.end <= symbol));
        self.len += 1;
        self.spans.push((symbol..symbol + 1, self.len));
        self.len
    }

    pub(crate) fn class_of(&self, symbol: Label) -> Option<Label> {
        let (range, class) = self.spans.get(self.spans.partition_point(|s| s.0.end <= symbol))?;
        range.contains(&symbol).then_some(*class)
    }

    /// The classes that have a symbol of `set`, ascending.
    pub(crate) fn classes_meeting(&self, set: &SymbolSet) -> Vec<Label> {
        let meeting =
            self.spans.iter().filter(|(range, _)| set.within(range.clone()).next().is_some());
        let mut classes: Vec<_> = meeting.map(|&(_, class)| class).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// The symbols of the classes that `wanted` picks.
    pub(crate) fn symbols(&self, wanted: impl Fn(Label) -> bool) -> SymbolSet {
        SymbolSet::from_ranges(self.spans.iter().filter(|s| wanted(s.1)).map(|s| s.0.clone()))
    }

    /// The symbols of each class, as ascending ranges.
    pub(crate) fn members(&self) -> ByClass<Range<Label>> {
        ByClass::new(
            self.len,
            self.spans.iter().map(|(range, class)| (*class, range.clone())).collect(),
        )
    }

    /// The symbols of the classes that have at most `size` of them.
    pub(crate) fn in_classes_up_to(&self, size: usize) -> Vec<Range<Label>> {
        let mut sizes = vec![0; self.len as usize + 1];
        self.spans.iter().for_each(|(range, class)| sizes[*class as usize] += range.len());
        self.symbols(|class| sizes[class as usize] <= size).ranges().collect()
    }

    /// For epsilon and each class, one or two of its symbols. Those that print well come first.
    pub(crate) fn examples(&self) -> Vec<Vec<Label>> {
        let members = self.members();
        let examples = |class| {
            let symbols = SymbolSet::from_ranges(members.of(class).iter().cloned());
            let [a, z, first_visible] = ['a', 'z', '!'].map(Label::from);
            let bounds = [a..z + 1, first_visible..a, z + 1..Label::MAX, 0..first_visible];
            bounds.into_iter().flat_map(|bounds| symbols.within(bounds)).flatten().take(2).collect()
        };
        [vec![EPSILON]].into_iter().chain((1..=self.len).map(examples)).collect()
    }

    /// This partition with its classes merged as they are in `of_classes`, which has them as symbols.
    pub(super) fn merged(&self, of_classes: &Partition) -> Self {
        let spans = self.spans.iter();
        Self::from_spans(
            spans.filter_map(|(range, class)| Some((range.clone(), of_classes.class_of(*class)?))),
        )
    }

    /// The coarsest partition that tells apart whatever one of `parts` does.
    pub(crate) fn common<'a>(parts: impl Iterator<Item = &'a Partition> + Clone) -> Self {
        let spans = parts.clone().flat_map(|part| &part.spans);
        let mut cuts = Vec::with_capacity(2 * spans.clone().count());
        for (range, _) in spans {
            if cuts.last() != Some(&range.start) {
                cuts.push(range.start);
            }
            cuts.push(range.end);
        }
        cuts.sort();
        cuts.dedup();

        // The key of the symbols from each cut to the next; 0 while no part has them.
        let mut keys = vec![0; cuts.len()];
        let (mut splits, mut last_key) = (FxHashMap::default(), 0);
        splits.reserve(cuts.len().min(1024));
        for part in parts {
            splits.clear();
            let mut first = 0;
            for (range, class) in &part.spans {
                first = skip(&cuts, first, |&cut| cut < range.start);
                for cut in (first..).take_while(|&cut| cuts[cut] < range.end) {
                    keys[cut] = *splits.entry((keys[cut], *class)).or_insert_with(|| {
                        last_key += 1;
                        last_key
                    });
                }
            }
        }
        let keyed = cuts.windows(2).zip(keys).map(|(ends, key)| (ends[0]..ends[1], key));
        Self::from_spans(keyed.filter(|&(_, key)| key != 0))
    }

    /// The classes of `finer` that each of these falls into, ascending.
    pub(crate) fn subclasses(&self, finer: &Partition) -> ByClass<Label> {
        // A subclass lies in one class, and they are numbered in order of their first symbols.
        let (mut pairs, mut first) = (Vec::with_capacity(finer.len as usize), 0);
        for (range, class) in &self.spans {
            first = skip(&finer.spans, first, |(sub, _)| sub.end <= range.start);
            for &(_, subclass) in finer.spans[first..].iter().take_while(|s| s.0.start < range.end)
            {
                if pairs.last().is_none_or(|&(_, last)| last < subclass) {
                    pairs.push((*class, subclass));
                }
            }
        }
        ByClass::new(self.len, pairs)
    }
}

/// The first place from `start` whose item is not `before`. It is usually one of the next few.
#[inline]
fn skip<T>(items: &[T], start: usize, before: impl Fn(&T) -> bool) -> usize {
    let near = items[start..].iter().take(4).position(|item| !before(item));
    start + near.unwrap_or_else(|| items[start..].partition_point(before))
}
