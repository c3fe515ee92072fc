//! Long and deep machines, on which recursion would overflow and quadratic work would never end.

use rwfst::fst::{Arc, Builder, Fst, Label, Tropical, Weight};
use rwfst::ops::{
    Budget, Error, MinimizeOptions, determinize, determinize_with, is_functional, minimize,
    minimize_with, optimize,
};

use crate::checks::p_subsequential;

const LENGTH: u32 = 100_000;

/// The unweighted machine with these arcs, as (source, target, input, output).
fn build(
    arcs: impl IntoIterator<Item = (u32, u32, Label, Label)>,
    finals: impl IntoIterator<Item = u32>,
) -> Fst {
    let mut builder = Builder::new();
    builder.set_start(0);
    for (source, target, ilabel, olabel) in arcs {
        builder.ensure_states(source.max(target) as usize + 1);
        builder.add_arc(source, Arc::unweighted(ilabel, olabel, target));
    }
    finals.into_iter().for_each(|state| builder.set_final(state, Tropical::ONE));
    builder.build()
}

#[test]
fn a_long_string_stays_as_it_is() {
    let budget = &Budget::default();
    for ilabel in [1, 0] {
        let fst = build((0..LENGTH).map(|q| (q, q + 1, ilabel, 2 + q % 7)), [LENGTH]);
        assert_eq!(determinize(&fst, budget).unwrap(), fst);
        assert_eq!(minimize(fst.clone(), budget).unwrap(), fst);
        assert_eq!(optimize(fst.clone(), budget).unwrap(), fst);
        assert!(is_functional(&fst, budget).unwrap().is_ok());
        let subsequential = determinize_with(&fst, &p_subsequential(), budget).unwrap();
        assert_eq!(subsequential.num_states(), fst.num_states());
    }
}

#[test]
fn a_long_ring_is_refined_one_state_at_a_time() {
    // Moore's algorithm would need a round for each state.
    let ring = build((0..2 * LENGTH).map(|q| (q, (q + 1) % (2 * LENGTH), 1, 1)), [0, LENGTH]);
    assert_eq!(minimize(ring, &Budget::default()).unwrap().num_states(), LENGTH as usize);
    let doubled =
        (0..2 * LENGTH).flat_map(|q| [1, LENGTH + 1].map(|d| (q, (q + d) % (2 * LENGTH), 1, 1)));
    let mut options = MinimizeOptions::default();
    options.allow_nondet = true;
    let minimal = minimize_with(build(doubled, [0, LENGTH]), &options, &Budget::default());
    assert_eq!(minimal.unwrap().num_states(), LENGTH as usize);
}

#[test]
fn an_output_is_pushed_back_along_arcs_that_run_downwards() {
    let arcs = (2..=LENGTH).map(|q| (q, q - 1, 1, if q == 2 { 9 } else { 0 }));
    let fst = build(arcs.chain([(0, LENGTH, 1, 0)]), [1]);
    let minimal = minimize(fst, &Budget::default()).unwrap();
    assert_eq!(minimal.arcs(minimal.start().unwrap())[0].olabel, 9);
}

#[test]
fn a_long_delay_is_paid_out_at_the_end() {
    let end = 2 * LENGTH + 1;
    let side = |first: u32, label: Label| {
        let arcs = (first..first + LENGTH - 1).map(move |q| (q, q + 1, 1, label + q % 5));
        arcs.chain([(0, first, 1, label), (first + LENGTH - 1, end, label, 0)])
    };
    let fst = build(side(1, 10).chain(side(LENGTH + 1, 20)), [end]);
    let budget = &Budget::default();
    for result in [determinize(&fst, budget), determinize_with(&fst, &p_subsequential(), budget)] {
        let minimal = minimize(result.unwrap(), budget).unwrap();
        assert_eq!(minimal.num_states(), 3 * LENGTH as usize);
    }
}

#[test]
fn an_exponential_blow_up_stops_at_the_budget() {
    let rest = (1..30).flat_map(|q| [(q, q + 1, 1, 1), (q, q + 1, 2, 2)]);
    let fst = build(rest.chain([(0, 0, 1, 1), (0, 0, 2, 2), (0, 1, 1, 1)]), [30]);
    let budget = &Budget::new(50_000);
    assert!(matches!(determinize(&fst, budget), Err(Error::TooManyStates { limit: 50_000, .. })));
    assert!(matches!(optimize(fst, budget), Err(Error::TooManyStates { limit: 50_000, .. })));
}
