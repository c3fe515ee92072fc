//! Warnings about how lexicons lead to each other.

use super::syntax::{END, Source};
use crate::format::{Diagnostic, Text, nearest};

/// A likely spelling is sought for only so many missing lexicons, since each search reads all names.
const MOST_SUGGESTIONS: usize = 10;

/// Whether a word can pass through each lexicon, as far as the way from the root goes.
pub(super) fn reachable(source: &Source) -> Vec<bool> {
    let mut is_reached = vec![false; source.lexicons.len()];
    let mut pending = vec![source.root];
    is_reached[source.root as usize] = true;
    while let Some(lexicon) = pending.pop() {
        for entry in &source.lexicons[lexicon as usize].entries {
            if entry.next != END && !std::mem::replace(&mut is_reached[entry.next as usize], true) {
                pending.push(entry.next);
            }
        }
    }
    is_reached
}

/// A warning for each lexicon that is missing, and then for each that is never reached.
pub(super) fn continuations(source: &Source, files: &[Text]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let defined = source.lexicons.iter().filter(|lexicon| lexicon.is_defined);
    for lexicon in source.lexicons.iter().filter(|lexicon| !lexicon.is_defined) {
        let name = &lexicon.name;
        let message =
            format!("there is no LEXICON {name}, so the entries that lead to it are lost");
        let mut warning = lexicon.place.problem(files, message);
        if warnings.len() < MOST_SUGGESTIONS
            && let Some(other) = nearest(name, defined.clone().map(|other| &*other.name))
        {
            warning = warning.hint(format!("there is a LEXICON {other}"));
        }
        warnings.push(warning);
    }
    let root = &source.lexicons[source.root as usize].name;
    for (lexicon, is_reached) in source.lexicons.iter().zip(reachable(source)) {
        if lexicon.is_defined && !is_reached {
            let message = format!("nothing leads from {root} to LEXICON {}", lexicon.name);
            warnings.push(lexicon.place.problem(files, message));
        }
    }
    warnings
}
