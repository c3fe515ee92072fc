//! `Replace`: putting machines in the place of the arcs that name them.

use std::sync::Arc as Shared;

use super::failure::{Failure, Outcome};
use crate::format::GeneratedLabels;
use crate::fst::{Fst, Label, Weight};
use crate::ops::{self, Budget, Labeling, ReplaceOptions};

/// `parts[0]`, with each arc that writes the n-th label of the string `names` replaced by `parts[n]`.
pub(super) fn replace<W: Weight>(
    names: &Fst<W>,
    parts: &[Shared<Fst<W>>],
    generated: &GeneratedLabels,
    budget: &Budget,
) -> Outcome<Fst<W>> {
    let names = only_string(names).filter(|names| names.len() == parts.len()).ok_or_else(|| {
        let message =
            format!("the first argument of `Replace` must be one string of {} labels", parts.len());
        Failure::Mistake(
            message,
            Some("give a label for each machine after it, as in \"[ROOT][NOUN]\"".into()),
        )
    })?;
    let parts: Vec<_> = names.into_iter().zip(parts.iter().map(|part| &**part)).collect();
    let options = ReplaceOptions { call_arc_labeling: Labeling::Neither, ..Default::default() };
    match ops::replace(&parts, &options, budget) {
        Err(ops::Error::Recursive { label }) => {
            let name = generated.quote(&[label], None);
            Err(format!("{name} is replaced by something that holds it, which would never end")
                .into())
        }
        outcome => Ok(outcome?.with_symbols(None, None)),
    }
}

fn only_string<W: Weight>(fst: &Fst<W>) -> Option<Vec<Label>> {
    let mut paths = ops::paths(fst).ok()?;
    paths.next().filter(|_| paths.next().is_none()).map(|path| path.input)
}
