//! The test for functionality: whether each input has at most one output.

use super::real_time::{Outputs, real_time};
use super::source::{Route, Source};
use super::square::{Delay, NO_DELAY, Square, advance};
use super::{DeterminizeOptions, Task};
use crate::fst::{Arc, Builder, EPSILON, Fst, StateId, Tropical, Weight};
use crate::ops::{Budget, Error, Result, TwoOutputs, connect};
use crate::support::Interner;
use crate::support::arc_order::inputs_ascend;
use crate::support::map::filter_map;
use crate::support::strings::Strings;

/// Whether no input has two different outputs, whatever their weights. If one has, the inner error
/// shows it.
///
/// Once input epsilons are removed, it visits every pair of arcs at worst.
///
/// # Errors
/// If the test outgrows the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, cross, is_functional, union};
///
/// let budget = Budget::default();
/// let [a, x, y]: [Fst; 3] = [b'a', b'x', b'y'].map(|byte| Fst::string(&[byte.into()]));
/// assert!(is_functional(&cross(&a, &x, &budget)?, &budget)?.is_ok());
/// let both = cross(&a, &union([&x, &y]), &budget)?;
/// let witness = is_functional(&both, &budget)?.unwrap_err();
/// assert_eq!(witness.to_string(), r#""a" gives both "x" and "y""#);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn is_functional<W: Weight>(
    fst: &Fst<W>,
    budget: &Budget,
) -> Result<std::result::Result<(), TwoOutputs>> {
    let is_sequential = |state| {
        let arcs = fst.arcs(state);
        inputs_ascend(arcs) && arcs.first().is_none_or(|arc| arc.ilabel != EPSILON)
    };
    if fst.is_acceptor() || fst.states().all(is_sequential) {
        return Ok(Ok(()));
    }
    let free = |_, arc: &Arc<W>| {
        (arc.weight != W::ZERO).then(|| Arc::unweighted(arc.ilabel, arc.olabel, arc.nextstate))
    };
    match check(filter_map(fst, free, |_, _| Tropical::ONE), budget) {
        Err(Error::NotFunctional(witness) | Error::EndlessOutputs(witness)) => Ok(Err(*witness)),
        outcome => outcome.map(Ok),
    }
}

fn check(fst: Fst, budget: &Budget) -> Result<()> {
    let source = real_time(fst, Outputs::One, budget)?;
    // Subsets decide it if they are few, and for a lexicon they are far fewer than the pairs.
    let options = DeterminizeOptions { p_subsequential: true, ..Default::default() };
    let patience = 4 * (source.fst.num_states() + source.fst.num_arcs()) + 256;
    let task = Task { source: &source, options: &options, paired: false, budget };
    match task.attempt(patience) {
        Ok(Some(_)) => Ok(()),
        Err(error) if !error.is_too_large() => Err(error),
        Ok(None) | Err(_) => check_square(&Square::new(&source), budget),
    }
}

/// The trimmed square as a machine, whose labels are the places of the two arcs taken.
fn pairs_of_paths(square: &Square, budget: &Budget) -> Result<Fst> {
    let fst = square.source.fst.as_ref();
    let Some(start) = fst.start() else { return Ok(Fst::empty()) };
    let (mut pairs, mut builder) = (Interner::default(), Builder::new());
    builder.set_start(pairs.intern(&[start; 2]));
    while builder.num_states() < pairs.len() {
        let from = builder.add_state();
        let states = [pairs[from][0], pairs[from][1]];
        builder.set_final(from, fst.final_weight(states[0]).times(fst.final_weight(states[1])));
        for step in square.steps(states) {
            let next = pairs.intern(&square.targets(step));
            builder.add_arc(from, Arc::unweighted(step[0] as u32, step[1] as u32, next));
            budget.check(pairs.len(), builder.num_arcs())?;
        }
    }
    Ok(connect(builder.build()))
}

/// A machine is functional if and only if each pair of states on a successful pair of paths is
/// always reached with the same delay, and each final pair with none.
fn check_square(square: &Square, budget: &Budget) -> Result<()> {
    let pairs = pairs_of_paths(square, budget)?;
    let Some(start) = pairs.start() else { return Ok(()) };
    let step = |arc: &Arc<Tropical>| [arc.ilabel as usize, arc.olabel as usize];
    let ways = Source::new(&pairs);
    // Fails if the two paths that start with `route` and end as soon as they can write differently.
    let compare = |route: Route, end: StateId| {
        let route = [route, ways.way_out(end)].concat();
        let [left, right]: [Route; 2] =
            [0, 1].map(|side| ways.arcs_of(&route).map(|arc| step(arc)[side]).collect());
        let outputs = [square.source.writes(&left), square.source.writes(&right)];
        if outputs[0] == outputs[1] {
            return Ok(());
        }
        let input = square.source.reads(&left);
        Err(Error::NotFunctional(square.source.two_outputs(input, outputs, None)))
    };
    let mut delays: Vec<Option<Delay>> = vec![None; pairs.num_states()];
    delays[start as usize] = Some(NO_DELAY);
    let mut strings = Strings::default();
    // States are numbered breadth first, so each has its delay, by its `way_in`, before its turn.
    for state in pairs.states() {
        let delay = delays[state as usize].expect("the square is accessible");
        if !delay.contains(&EPSILON) || (pairs.is_final(state) && delay != NO_DELAY) {
            compare(ways.way_in(state), state)?;
        }
        for (place, arc) in pairs.arc_range(state).zip(pairs.arcs(state)) {
            let new = advance(&mut strings, delay, square.outputs(step(arc)));
            if *delays[arc.nextstate as usize].get_or_insert(new) != new {
                compare(ways.way_in(arc.nextstate), arc.nextstate)?;
                compare([ways.way_in(state), vec![place]].concat(), arc.nextstate)?;
            }
            budget.check(0, 3 * strings.len())?;
        }
    }
    Ok(())
}
