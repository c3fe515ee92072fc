//! What a machine means, worked out by walking its paths and nothing cleverer.

use std::collections::BTreeMap;

use rwfst::fst::{Fst, Label, Weight};

pub type Strings = (Vec<Label>, Vec<Label>);

/// The total cost of each pair of strings.
pub type Relation = BTreeMap<Strings, f64>;

/// Longer than any string of the acyclic machines.
pub const ALL: usize = usize::MAX;

pub fn plus<W: Weight>(a: f64, b: f64) -> f64 {
    if W::IDEMPOTENT { a.min(b) } else { -((-a).exp() + (-b).exp()).ln() }
}

/// Sums the costs of equal keys.
pub fn total<W: Weight, K: Ord>(entries: impl IntoIterator<Item = (K, f64)>) -> BTreeMap<K, f64> {
    let mut sums = BTreeMap::new();
    for (key, cost) in entries {
        sums.entry(key).and_modify(|sum| *sum = plus::<W>(*sum, cost)).or_insert(cost);
    }
    sums
}

fn extend((input, output): &Strings, ilabel: Label, olabel: Label) -> Strings {
    let push = |string: &[Label], label| [string, &[label][..usize::from(label != 0)]].concat();
    (push(input, ilabel), push(output, olabel))
}

/// The pairs of strings of at most `length` labels each.
pub fn relation<W: Weight>(fst: &Fst<W>, length: usize) -> Relation {
    let mut sums = BTreeMap::new();
    let mut frontier: Vec<_> =
        fst.start().iter().map(|&q| ((q, Strings::default()), 0.0)).collect();
    while !frontier.is_empty() {
        for ((state, strings), cost) in total::<W, _>(std::mem::take(&mut frontier)) {
            let sum = sums.entry((state, strings.clone())).or_insert(f64::INFINITY);
            let before = std::mem::replace(sum, plus::<W>(*sum, cost));
            for arc in fst.arcs(state).iter().filter(|_| before - *sum > 1e-7) {
                let longer = extend(&strings, arc.ilabel, arc.olabel);
                if longer.0.len().max(longer.1.len()) <= length {
                    frontier.push(((arc.nextstate, longer), cost + arc.weight.cost()));
                }
            }
        }
    }
    let ends =
        sums.into_iter().map(|((q, strings), cost)| (strings, cost + fst.final_weight(q).cost()));
    total::<W, _>(ends.filter(|(_, cost)| cost.is_finite()))
}

/// Every successful path that costs at most `limit`, cheapest first. Unless the machine is acyclic,
/// its arcs must all cost something.
pub fn paths_within<W: Weight>(fst: &Fst<W>, limit: f64) -> Vec<(Strings, f64)> {
    let mut found = Vec::new();
    let mut stack: Vec<_> = fst.start().iter().map(|&q| (q, Strings::default(), 0.0)).collect();
    while let Some((state, strings, cost)) = stack.pop() {
        for arc in fst.arcs(state).iter().filter(|arc| cost + arc.weight.cost() <= limit) {
            let longer = extend(&strings, arc.ilabel, arc.olabel);
            stack.push((arc.nextstate, longer, cost + arc.weight.cost()));
        }
        found.push((strings, cost + fst.final_weight(state).cost()));
    }
    found.retain(|(_, cost)| cost.is_finite() && *cost <= limit);
    found.sort_by(|a, b| a.1.total_cmp(&b.1));
    found
}

/// Joins each pair of `a` with each of `b` that `join` accepts.
pub fn product<W: Weight>(
    a: &Relation,
    b: &Relation,
    join: impl Fn(&Strings, &Strings) -> Option<Strings>,
) -> Relation {
    let join = &join;
    total::<W, _>(
        a.iter().flat_map(|(x, v)| b.iter().filter_map(move |(y, w)| Some((join(x, y)?, v + w)))),
    )
}

pub fn composed<W: Weight>(a: &Relation, b: &Relation) -> Relation {
    product::<W>(a, b, |x, y| (x.1 == y.0).then(|| (x.0.clone(), y.1.clone())))
}

pub fn concatenated<W: Weight>(a: &Relation, b: &Relation) -> Relation {
    product::<W>(a, b, |x, y| Some(([&x.0[..], &y.0].concat(), [&x.1[..], &y.1].concat())))
}

pub fn is_same(a: &Relation, b: &Relation) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-3)
}

#[track_caller]
pub fn assert_same(found: &Relation, wanted: &Relation) {
    assert!(is_same(found, wanted), "found  {found:?}\nwanted {wanted:?}");
}
