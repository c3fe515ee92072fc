//! Each operation against its definition, and the laws that tie operations together.

use fastrand::Rng;
use rwfst::fst::{Fst, Label, Log, Log64, Tropical, Weight};
use rwfst::ops::{self, Budget, ComposeFilter, ComposeOptions, Error, Side};

use crate::brute_force::*;
use crate::random::{Shape, for_seeds, machine};

/// Makes a test of a function that checks one random case, in the tropical and the log semiring.
macro_rules! in_both_semirings {
    ($($name:ident: $count:literal),* $(,)?) => {
        mod tropical {
            $(#[test] fn $name() { super::for_seeds($count, super::$name::<super::Tropical>) })*
        }
        mod log {
            $(#[test] fn $name() { super::for_seeds($count, super::$name::<super::Log>) })*
        }
    };
}

in_both_semirings! {
    composition_joins_the_relations: 600,
    composition_finds_labels_however_they_are_spread: 60,
    composition_is_associative: 150,
    composition_commutes_with_inversion_and_reversal: 150,
    composition_distributes_over_union: 100,
    looking_ahead_loses_nothing: 300,
    epsilon_removal_keeps_the_relation: 300,
    rational_operations_follow_their_definitions: 200,
    star_unrolls: 100,
    cross_pairs_every_string_with_every_other: 300,
    connect_keeps_exactly_the_useful_states: 200,
    difference_drops_exactly_the_unwanted_strings: 300,
}

fn compose<W: Weight>(left: &Fst<W>, right: &Fst<W>) -> Fst<W> {
    ops::compose(left, right, &Budget::default()).unwrap()
}

fn compose_with<W: Weight>(a: &Fst<W>, b: &Fst<W>, filter: ComposeFilter, connect: bool) -> Fst<W> {
    let mut options = ComposeOptions::default();
    (options.filter, options.connect) = (filter, connect);
    ops::compose_with(a, b, &options, &Budget::default()).unwrap()
}

fn closure<W: Weight>(fst: &Fst<W>, min: usize, max: Option<usize>) -> Fst<W> {
    ops::closure(fst, min, max, &Budget::default()).unwrap()
}

/// The filters that leave one path for each pair of paths, and then those that may leave more.
const FILTERS: [ComposeFilter; 6] = {
    use ComposeFilter::*;
    [Auto, Sequence, AltSequence, Match, NoMatch, Trivial]
};

fn composition_joins_the_relations<W: Weight>(rng: &mut Rng) {
    let [a, b] = [(); 2].map(|()| Shape::acyclic().draw::<W>(rng));
    let wanted = composed::<W>(&relation(&a, ALL), &relation(&b, ALL));
    for &filter in &FILTERS[..if W::IDEMPOTENT { 6 } else { 4 }] {
        assert_same(&relation(&compose_with(&a, &b, filter, true), ALL), &wanted);
    }
}

/// Wide and narrow states, with labels close together, far apart and alike modulo 64.
fn composition_finds_labels_however_they_are_spread<W: Weight>(rng: &mut Rng) {
    let (lowest, step) = (rng.u32(1..100), [1, 3, 64, 100_000_000][rng.usize(..4)]);
    let labels: Vec<Label> = (0..12).map(|i| lowest + i * step).chain([0, 0]).collect();
    let [a, b] = [(); 2].map(|()| {
        let arcs = if rng.bool() { 10..40 } else { 1..7 };
        Shape { states: 2..4, arcs, labels: labels.clone(), ..Shape::acyclic() }.draw::<W>(rng)
    });
    let wanted = composed::<W>(&relation(&a, ALL), &relation(&b, ALL));
    assert_same(&relation(&compose_with(&a, &b, FILTERS[rng.usize(..4)], true), ALL), &wanted);
    let (a, b) = (ops::arcsort(a, Side::Output), ops::arcsort(b, Side::Input));
    assert_same(&relation(&compose(&a, &b), ALL), &wanted);
}

fn composition_is_associative<W: Weight>(rng: &mut Rng) {
    let [a, b, c] = [(); 3].map(|()| Shape::cyclic().draw::<W>(rng));
    let (left_first, right_first) = (compose(&compose(&a, &b), &c), compose(&a, &compose(&b, &c)));
    assert_same(&relation(&left_first, 2), &relation(&right_first, 2));
}

fn composition_commutes_with_inversion_and_reversal<W: Weight>(rng: &mut Rng) {
    let [a, b] = [(); 2].map(|()| Shape::cyclic().draw::<W>(rng));
    let wanted = relation(&compose(&a, &b), 2);
    let reversed = compose(&ops::reverse(&a), &ops::reverse(&b));
    assert_same(&relation(&ops::reverse(&reversed), 2), &wanted);
    assert_same(&relation(&ops::invert(compose(&ops::invert(b), &ops::invert(a))), 2), &wanted);
}

fn composition_distributes_over_union<W: Weight>(rng: &mut Rng) {
    let [a, b, c] = [(); 3].map(|()| Shape::cyclic().draw::<W>(rng));
    let apart = ops::union([&compose(&a, &b), &compose(&a, &c)]);
    assert_same(&relation(&compose(&a, &ops::union([&b, &c])), 2), &relation(&apart, 2));
}

/// The machines are large enough for long chains of epsilons, and for pairs to share a slot.
fn looking_ahead_loses_nothing<W: Weight>(rng: &mut Rng) {
    let labels = [vec![0; rng.usize(1..40)], vec![1, 2, 3, 4, 64, 65]].concat();
    let shape = Shape { states: 1..60, arcs: 1..3, labels, ..Shape::cyclic() };
    let [a, b] = [(); 2].map(|()| shape.draw::<W>(rng));
    let filter =
        *rng.choice(FILTERS.iter().chain([&ComposeFilter::Null]).collect::<Vec<_>>()).unwrap();
    let untrimmed = compose_with(&a, &b, filter, false);
    assert!(untrimmed.num_states() <= 3 * a.num_states() * b.num_states());
    assert_eq!(compose_with(&a, &b, filter, true), ops::connect(untrimmed));
}

fn epsilon_removal_keeps_the_relation<W: Weight>(rng: &mut Rng) {
    let shape = if rng.bool() { Shape::cyclic() } else { Shape::acyclic() };
    let shape = if W::IDEMPOTENT && rng.u8(..4) == 0 { shape.unweighted() } else { shape };
    let fst = Shape { labels: vec![0, 0, 0, 1, 2], states: 0..8, arcs: 1..rng.u32(3..5), ..shape }
        .draw::<W>(rng);
    let result = ops::rmepsilon(fst.clone(), &Budget::default()).unwrap();
    assert_same(&relation(&result, 2), &relation(&fst, 2));
    for arcs in result.states().map(|state| result.arcs(state)) {
        assert!(!arcs.iter().any(|arc| arc.is_epsilon()));
        assert!(arcs.is_sorted_by(
            |a, b| (a.ilabel, a.olabel, a.nextstate) < (b.ilabel, b.olabel, b.nextstate)
        ));
    }
    assert_eq!(ops::connect(result.clone()), result);
}

fn rational_operations_follow_their_definitions<W: Weight>(rng: &mut Rng) {
    let [a, b] = [(); 2].map(|()| Shape { states: 0..4, ..Shape::acyclic() }.draw::<W>(rng));
    let (x, y) = (relation(&a, ALL), relation(&b, ALL));
    assert_same(
        &relation(&ops::union([&a, &b]), ALL),
        &total::<W, _>(x.clone().into_iter().chain(y.clone())),
    );
    assert_same(&relation(&ops::concat([&a, &b]), ALL), &concatenated::<W>(&x, &y));

    let (min, max) = (rng.usize(..3), rng.usize(..4));
    let empty_string = relation(&Fst::<W>::string(&[]), ALL);
    let powers =
        std::iter::successors(Some(empty_string), |power| Some(concatenated::<W>(power, &x)));
    let wanted = total::<W, _>(powers.take(max + 1).skip(min).flatten());
    assert_same(&relation(&closure(&a, min, Some(max)), ALL), &wanted);

    let map =
        |f: fn(Strings) -> Strings| total::<W, _>(x.clone().into_iter().map(|(s, w)| (f(s), w)));
    let backwards = map(|(i, o)| (i.into_iter().rev().collect(), o.into_iter().rev().collect()));
    assert_same(&relation(&ops::reverse(&a), ALL), &backwards);
    assert_same(&relation(&ops::invert(a.clone()), ALL), &map(|(i, o)| (o, i)));
    assert_same(&relation(&ops::project(a, Side::Output), ALL), &map(|(_, o)| (o.clone(), o)));
}

/// A* = ε ∪ A A*, and A{2,} = A A A*.
fn star_unrolls<W: Weight>(rng: &mut Rng) {
    let a = Shape::cyclic().draw::<W>(rng);
    let star = closure(&a, 0, None);
    let unrolled = ops::union([&Fst::string(&[]), &ops::concat([&a, &star])]);
    assert_same(&relation(&star, 2), &relation(&unrolled, 2));
    assert_same(&relation(&closure(&a, 2, None), 2), &relation(&ops::concat([&a, &a, &star]), 2));
}

fn cross_pairs_every_string_with_every_other<W: Weight>(rng: &mut Rng) {
    let shape = if rng.bool() { Shape::cyclic() } else { Shape::acyclic() }.acceptors();
    let [a, b] = [(); 2].map(|()| shape.draw::<W>(rng));
    let wanted =
        product::<W>(&relation(&a, 3), &relation(&b, 3), |x, y| Some((x.0.clone(), y.1.clone())));
    assert_same(&relation(&ops::cross(&a, &b, &Budget::default()).unwrap(), 3), &wanted);
}

fn difference_drops_exactly_the_unwanted_strings<W: Weight>(rng: &mut Rng) {
    let fst = Shape::cyclic().draw::<W>(rng);
    let unwanted = Shape { arcs: 1..7, ..Shape::cyclic() }.draw::<W>(rng);
    let strings = relation(&ops::project(unwanted.convert::<Tropical>(), Side::Input), 3);
    let mut wanted = relation(&fst, 3);
    wanted.retain(|(_, output), _| !strings.contains_key(&(output.clone(), output.clone())));
    let found = ops::difference(&fst, &unwanted, &Budget::default()).unwrap();
    assert_same(&relation(&found, 3), &wanted);
}

fn connect_keeps_exactly_the_useful_states<W: Weight>(rng: &mut Rng) {
    let fst = Shape { states: 1..40, arcs: 0..4, ..Shape::cyclic() }.draw::<W>(rng);
    let mut from_start: Vec<bool> = fst.states().map(|state| Some(state) == fst.start()).collect();
    let mut to_end: Vec<bool> = fst.states().map(|state| fst.is_final(state)).collect();
    for state in fst.states().flat_map(|_| fst.states()) {
        for arc in fst.arcs(state) {
            from_start[arc.nextstate as usize] |= from_start[state as usize];
            to_end[state as usize] |= to_end[arc.nextstate as usize];
        }
    }
    let trimmed = ops::connect(fst.clone());
    assert_eq!(
        trimmed.num_states(),
        from_start.iter().zip(to_end).filter(|(a, b)| **a && *b).count()
    );
    assert_same(&relation(&trimmed, 1), &relation(&fst, 1));
}

/// A large machine is not surveyed for a small partner, and its arcs lead where they are not wide.
#[test]
fn strings_compose_with_a_large_machine_on_either_side() {
    let wide =
        Shape { states: 300..301, arcs: 500..525, labels: (0..400).collect(), ..Shape::cyclic() };
    for_seeds(2, |rng| {
        let large = wide.draw::<Log>(rng);
        let (inverse, everything) =
            (ops::invert(large.clone()), closure(&Fst::string(&[999]), 0, None));
        let shape = Shape { states: 3..4, labels: vec![0, 1, 2, 3], ..Shape::acyclic() };
        let mut drawn = std::iter::repeat_with(|| shape.draw(rng));
        let small = drawn.find(|small| compose(small, &large).num_arcs() > 2).unwrap();
        // The same strings as far as `large` goes, but its cycle calls for a survey.
        let cyclic = ops::concat([&small, &everything]);
        let total = |fst: Fst<Log>| ops::shortest_distance(&fst, true).unwrap()[0].0;
        let wanted = total(compose(&cyclic, &large));
        assert!((total(compose(&small, &large)) - wanted).abs() < 1e-3);
        assert!((total(compose(&inverse, &ops::invert(small))) - wanted).abs() < 1e-3);
    });
}

#[test]
fn cross_aligns_strings_at_the_left() {
    let pair = ops::cross(&Fst::string(&[1, 2, 3]), &Fst::string(&[7, 8]), &Budget::default());
    assert_eq!(pair.unwrap(), machine::<Log64>("0 1 1 7; 1 2 2 8; 2 3 3 0; 3"));
}

#[test]
fn growth_stops_at_the_budget() {
    let cycle = |length| closure::<Tropical>(&Fst::string(&vec![1; length]), 0, None);
    let budget = Budget::new(500);
    let results = [
        ops::compose(&cycle(30), &cycle(31), &budget),
        ops::cross(&cycle(30), &cycle(31), &budget),
        ops::closure(&cycle(3), 0, Some(usize::MAX), &budget),
        ops::shortest_path(&cycle(3), usize::MAX, false, &budget),
    ];
    assert!(
        results.iter().all(|result| matches!(result, Err(Error::TooManyStates { limit: 500, .. })))
    );
}

#[test]
fn a_cross_product_keeps_to_its_budget_after_the_first_string_has_ended() {
    let (short, long): (Fst, Fst) = (Fst::string(&[1]), Fst::string(&[2; 100]));
    for (from, to) in [(&short, &long), (&long, &short)] {
        assert!(ops::cross(from, to, &Budget::new(50)).unwrap_err().is_too_large());
    }
}
