//! Pynini's `string_map`.

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};

/// The tree with one path for each `(input, output, weight)`, whose strings have no epsilons. A pair
/// that comes twice gets the sum of its weights.
///
/// An arc writes the next output label as soon as all rows below it agree on that. So the tree never
/// guesses while it reads, and holds back no more than it must. Its arcs are sorted by input label.
/// It costs a sort of the rows, and a pass over their labels.
///
/// ```
/// use rwfst::format::string_tree;
/// use rwfst::fst::{Tropical, Weight};
///
/// let tree = string_tree(&[([1, 2], [7, 8], Tropical::ONE), ([1, 3], [7, 9], Tropical::ONE)]);
/// assert_eq!((tree.arcs(0).len(), tree.arcs(0)[0].olabel), (1, 7));
/// ```
pub fn string_tree<W: Weight, S: AsRef<[Label]>>(rows: &[(S, S, W)]) -> Fst<W> {
    let mut rows = Vec::from_iter(rows.iter().map(|(input, output, weight)| Row {
        input: input.as_ref(),
        output: output.as_ref(),
        weight: *weight,
    }));
    if rows.is_empty() {
        return Fst::empty();
    }
    // Signed, because OpenFst puts negative labels first.
    let order = |a: &[Label], b: &[Label]| {
        a.iter().map(|&label| label as i32).cmp(b.iter().map(|&label| label as i32))
    };
    rows.sort_by(|a, b| order(a.input, b.input).then_with(|| order(a.output, b.output)));

    let mut tree = Builder::new();
    tree.set_start(0);
    // For each state: the rows that pass through it, and how much of them is read and written.
    let mut nodes = vec![(&rows[..], 0, 0)];
    while let Some(&(below, read, written)) = nodes.get(tree.num_states()) {
        let state = tree.add_state();
        let input = |row: &Row<W>| row.input.get(read).copied();
        let output = |row: &Row<W>| row.output.get(written).copied();
        let share_an_arc = |a: &Row<W>, b: &Row<W>| {
            input(a) == input(b) && (input(a).is_some() || output(a) == output(b))
        };
        for group in below.chunk_by(share_an_arc) {
            let ilabel = input(&group[0]);
            let olabel = output(&group[0])
                .filter(|&first| group.iter().all(|row| output(row) == Some(first)));
            if ilabel.is_none() && olabel.is_none() {
                tree.set_final(state, group.iter().fold(W::ZERO, |sum, row| sum.plus(row.weight)));
                continue;
            }
            let next = nodes.len() as StateId;
            tree.add_arc(
                state,
                Arc::unweighted(ilabel.unwrap_or(EPSILON), olabel.unwrap_or(EPSILON), next),
            );
            nodes.push((
                group,
                read + usize::from(ilabel.is_some()),
                written + usize::from(olabel.is_some()),
            ));
        }
    }
    tree.build()
}

struct Row<'a, W> {
    input: &'a [Label],
    output: &'a [Label],
    weight: W,
}
