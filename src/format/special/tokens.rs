//! foma and HFST split their input into symbols by longest match. A machine that spells its symbols
//! out has to refuse every other way of splitting.

use rustc_hash::FxHashMap;

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Log64};
use crate::ops::{Budget, Result, connect};
use crate::support::Interner;

/// The paths of `fst` whose input is split as longest match would split it. `texts` has the
/// characters of each label; one with none, if it is not epsilon, is a character that no text has.
pub(super) fn longest_match(
    fst: Fst<Log64>,
    texts: &[Vec<Label>],
    budget: &Budget,
) -> Result<Fst<Log64>> {
    let Some(start) = fst.start().filter(|_| texts.iter().any(|text| text.len() > 1)) else {
        return Ok(fst);
    };
    // A trie of the symbols, with node 0 as its root.
    let mut children = FxHashMap::default();
    let (mut is_symbol, mut has_children, mut nodes) = (vec![false], vec![false], Vec::new());
    for text in texts {
        let node = text.iter().fold(0, |node: u32, &character| {
            has_children[node as usize] = true;
            *children.entry((node, character)).or_insert_with(|| {
                is_symbol.push(false);
                has_children.push(false);
                is_symbol.len() as u32 - 1
            })
        });
        is_symbol[node as usize] = true;
        nodes.push(node);
    }

    // A state of the result is one of `fst`, followed by the nodes of earlier symbols that the
    // input is still extending. If one of them grows into a symbol, it was not the longest.
    let (mut states, mut result, mut next) = (Interner::default(), Builder::new(), Vec::new());
    result.set_start(states.intern(&[start]));
    while result.num_states() < states.len() {
        let source = result.add_state();
        let state = states[source][0];
        result.set_final(source, fst.final_weight(state));
        'arcs: for arc in fst.arcs(state) {
            let text = &texts[arc.ilabel as usize];
            next.clear();
            next.push(arc.nextstate);
            if arc.ilabel == EPSILON {
                next.extend(&states[source][1..]);
            } else if !text.is_empty() {
                'rivals: for &(mut node) in &states[source][1..] {
                    for &character in text {
                        let Some(&child) = children.get(&(node, character)) else {
                            continue 'rivals;
                        };
                        if is_symbol[child as usize] {
                            continue 'arcs;
                        }
                        node = child;
                    }
                    next.push(node);
                }
                next.extend(Some(nodes[arc.ilabel as usize]).filter(|&n| has_children[n as usize]));
            }
            result.add_arc(source, Arc { nextstate: states.intern(&next), ..*arc });
        }
        budget.check(states.len(), result.num_arcs() + states.total_len() / 4)?;
    }
    Ok(connect(result.build()))
}
