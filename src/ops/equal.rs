//! Comparing two machines state by state and arc by arc.

use crate::fst::{Arc, Fst, StateId, Weight};
use crate::support::tolerance::approx_equal;

/// Where two machines first differ in form. It prints as a sentence.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Mismatch(pub(super) String);

/// Whether the machines have the same start, and the same arcs in the same order at each state,
/// with costs that differ by at most `delta`. Symbol tables do not count. Takes linear time.
///
/// # Errors
/// The first difference.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::equal;
///
/// let (a, b): (Fst, Fst) = (Fst::string(&[1, 2]), Fst::string(&[1, 3]));
/// assert!(equal(&a, &a, 0.0).is_ok());
/// assert_eq!(equal(&a, &b, 0.0).unwrap_err().to_string(),
///            "state 1: the arc 2:2/0 to state 2 against 3:3/0 to state 2");
/// ```
pub fn equal<W: Weight>(left: &Fst<W>, right: &Fst<W>, delta: f32) -> Result<(), Mismatch> {
    if left.num_states() != right.num_states() {
        return Err(Mismatch(format!(
            "{} states against {}",
            left.num_states(),
            right.num_states()
        )));
    }
    if left.start() != right.start() {
        let [a, b] = [left, right].map(|fst| fst.start().map_or(-1, i64::from));
        return Err(Mismatch(format!("the start state {a} against {b}")));
    }
    for state in left.states() {
        let at = |difference| Mismatch(format!("state {state}: {difference}"));
        compare_states([left, right], [state; 2], delta).map_err(at)?;
        for (a, b) in left.arcs(state).iter().zip(right.arcs(state)) {
            if a.nextstate != b.nextstate || !is_alike(a, b, delta) {
                return Err(at(against(a, b)));
            }
        }
    }
    Ok(())
}

/// Compares the final weights and the numbers of arcs of a state of each machine.
#[inline]
pub(super) fn compare_states<W: Weight>(
    machines: [&Fst<W>; 2],
    states: [StateId; 2],
    delta: f32,
) -> Result<(), String> {
    let [a, b] = [0, 1].map(|side| machines[side].final_weight(states[side]));
    if !approx_equal(a, b, delta) {
        return Err(format!("the final weight {} against {}", shown(a), shown(b)));
    }
    let [a, b] = [0, 1].map(|side| machines[side].arcs(states[side]).len());
    if a == b { Ok(()) } else { Err(format!("{a} arcs against {b}")) }
}

/// Whether two arcs differ only in their targets, and by at most `delta` in cost.
#[inline]
pub(super) fn is_alike<W: Weight>(a: &Arc<W>, b: &Arc<W>, delta: f32) -> bool {
    (a.ilabel, a.olabel) == (b.ilabel, b.olabel) && approx_equal(a.weight, b.weight, delta)
}

#[cold]
pub(super) fn against<W: Weight>(a: &Arc<W>, b: &Arc<W>) -> String {
    let [a, b] = [a, b].map(|arc| {
        let (ilabel, olabel) = (arc.ilabel as i32, arc.olabel as i32);
        format!("{ilabel}:{olabel}/{} to state {}", shown(arc.weight), arc.nextstate)
    });
    format!("the arc {a} against {b}")
}

fn shown<W: Weight>(weight: W) -> String {
    let cost = weight.cost();
    if size_of::<W>() == size_of::<f32>() { (cost as f32).to_string() } else { cost.to_string() }
}
