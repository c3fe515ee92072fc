//! `Category` and `FeatureVector`.
//!
//! A feature is the acceptor of one label `[name=value]` for each of its values. A category is a
//! sequence of features in the order of their names, and a vector narrows some to one value.

use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::failure::{Failure, Outcome};
use crate::format::GeneratedLabels;
use crate::format::nearest;
use crate::fst::{Arc, Builder, Fst, Label, Weight};
use crate::ops::{self, Budget};

struct Feature<'a> {
    name: &'a str,
    values: Vec<Label>,
}

pub(super) fn category<W: Weight>(
    parts: &[Shared<Fst<W>>],
    generated: &GeneratedLabels,
    budget: &Budget,
) -> Outcome<Fst<W>> {
    let mut all = Vec::new();
    for (number, part) in (1..).zip(parts) {
        let feature = features(part, generated, budget)?.filter(|features| features.len() == 1);
        all.extend(
            feature.ok_or_else(|| format!("argument {number} of `Category` is not a `Feature`"))?,
        );
    }
    all.sort_by_key(|feature| feature.name);
    Ok(sequence(&all))
}

/// As in Thrax, a pair whose feature the category lacks has no effect.
pub(super) fn vector<W: Weight>(
    category: &Fst<W>,
    pairs: &[String],
    generated: &GeneratedLabels,
    budget: &Budget,
) -> Outcome<Fst<W>> {
    let not_a_category = || "the first argument of `FeatureVector` is not a `Category`".to_owned();
    let mut features = features(category, generated, budget)?.ok_or_else(not_a_category)?;
    let mut chosen = FxHashMap::default();
    for pair in pairs {
        let Some((name, label)) = feature_name(pair).zip(generated.table().label(pair)) else {
            let values = features.iter().flat_map(|feature| &feature.values);
            let near = nearest(pair, values.filter_map(|&label| generated.table().symbol(label)));
            let message = format!("'{pair}' is not a feature with one of its values");
            return Err(Failure::Mistake(
                message,
                near.map(|near| format!("did you mean '{near}'?")),
            ));
        };
        if chosen.insert(name, label).is_some() {
            return Err(format!("the feature `{name}` is given twice").into());
        }
    }
    for feature in &mut features {
        if let Some(&label) = chosen.get(feature.name) {
            feature.values = vec![label];
        }
    }
    Ok(sequence(&features))
}

fn feature_name(pair: &str) -> Option<&str> {
    pair.split_once('=').map(|(name, _)| name).filter(|name| !name.is_empty())
}

/// The features that `fst` is a sequence of, if it is one.
fn features<'a, W: Weight>(
    fst: &Fst<W>,
    generated: &'a GeneratedLabels,
    budget: &Budget,
) -> Outcome<Option<Vec<Feature<'a>>>> {
    let dfa: Fst = ops::compact(fst.unweighted().convert(), budget)?;
    let name = |arc: &Arc<_>| {
        feature_name(generated.table().symbol(arc.ilabel)?).filter(|_| arc.ilabel == arc.olabel)
    };
    let read = || {
        let (mut state, mut features) = (dfa.start()?, Vec::new());
        // The machine is trimmed, so following the only way out of each state leads to a final one.
        while !dfa.is_final(state) {
            let (arcs, first) = (dfa.arcs(state), dfa.arcs(state).first()?);
            arcs.iter()
                .all(|arc| arc.nextstate == first.nextstate && name(arc) == name(first))
                .then_some(())?;
            features.push(Feature {
                name: name(first)?,
                values: arcs.iter().map(|arc| arc.ilabel).collect(),
            });
            state = first.nextstate;
        }
        (dfa.arcs(state).is_empty() && !features.is_empty()).then_some(features)
    };
    Ok(read())
}

fn sequence<W: Weight>(features: &[Feature]) -> Fst<W> {
    let mut chain = Builder::new();
    let mut state = chain.add_state();
    chain.set_start(state);
    for feature in features {
        let next = chain.add_state();
        feature
            .values
            .iter()
            .for_each(|&label| chain.add_arc(state, Arc::unweighted(label, label, next)));
        state = next;
    }
    chain.set_final(state, W::ONE);
    chain.build()
}
