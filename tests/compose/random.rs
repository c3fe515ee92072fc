//! Seeded random machines, and machines written out by hand.

use std::ops::Range;

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Label, Weight};

/// What kind of machine to draw.
#[derive(Clone)]
pub struct Shape {
    pub states: Range<u32>,
    /// How many arcs leave a state.
    pub arcs: Range<u32>,
    /// The labels to draw from, with epsilon as often as it is wanted.
    pub labels: Vec<Label>,
    /// Costs, in quarters so that their sums are exact.
    pub quarters: Range<i32>,
    pub cyclic: bool,
    pub acceptor: bool,
}

impl Shape {
    /// Small transducers with many epsilons and negative weights, and now and then without states.
    pub fn acyclic() -> Self {
        let labels = vec![0, 1, 2];
        Shape { states: 0..7, arcs: 1..4, labels, quarters: -4..12, cyclic: false, acceptor: false }
    }

    /// Likewise with cycles, which cost enough for log sums to converge.
    pub fn cyclic() -> Self {
        Shape { states: 0..5, quarters: 8..20, cyclic: true, ..Shape::acyclic() }
    }

    pub fn acceptors(self) -> Self {
        Shape { acceptor: true, ..self }
    }

    pub fn unweighted(self) -> Self {
        Shape { quarters: 0..1, ..self }
    }

    /// A machine whose states are numbered in no particular order.
    pub fn draw<W: Weight>(&self, rng: &mut Rng) -> Fst<W> {
        let mut order: Vec<u32> = (0..rng.u32(self.states.clone())).collect();
        rng.shuffle(&mut order);
        let weight = |rng: &mut Rng| W::new(f64::from(rng.i32(self.quarters.clone())) / 4.0);
        let label = |rng: &mut Rng| self.labels[rng.usize(..self.labels.len())];
        let mut builder = Builder::new();
        builder.ensure_states(order.len());
        order.first().inspect(|&&start| builder.set_start(start));
        for (rank, &state) in order.iter().enumerate() {
            if rng.u32(..5) < 2 || (rank + 1 == order.len() && rng.u32(..5) < 4) {
                builder.set_final(state, weight(rng));
            }
            let targets = if self.cyclic { &order[..] } else { &order[rank + 1..] };
            for _ in 0..rng.u32(self.arcs.clone()) {
                let Some(&next) = rng.choice(targets) else { break };
                let ilabel = label(rng);
                let olabel = if self.acceptor { ilabel } else { label(rng) };
                builder.add_arc(state, Arc::new(ilabel, olabel, weight(rng), next));
            }
        }
        builder.build()
    }
}

/// Runs `check` on so many seeds, and names the seed if it panics.
pub fn for_seeds(count: u64, mut check: impl FnMut(&mut Rng)) {
    struct Blame(u64);
    impl Drop for Blame {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed was {}", self.0);
            }
        }
    }
    for seed in 0..count {
        let _blame = Blame(seed);
        check(&mut Rng::with_seed(seed));
    }
}

/// The machine of numeric AT&T text whose lines end in `;` or a line break. States keep their numbers.
pub fn machine<W: Weight>(text: &str) -> Fst<W> {
    let mut builder = Builder::new();
    for (i, line) in text.split([';', '\n']).filter(|line| !line.trim().is_empty()).enumerate() {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let number = |i: usize| fields[i].parse::<u32>().unwrap();
        let weight = |i: usize| fields.get(i).map_or(W::ONE, |cost| W::new(cost.parse().unwrap()));
        builder.ensure_states(number(0) as usize + 1);
        if i == 0 {
            builder.set_start(number(0));
        }
        if fields.len() <= 2 {
            builder.set_final(number(0), weight(1));
        } else {
            builder.ensure_states(number(1) as usize + 1);
            builder.add_arc(number(0), Arc::new(number(2), number(3), weight(4), number(1)));
        }
    }
    builder.build()
}

/// The inverse of [`machine`], for `fstcompile`. No text stands for no start.
pub fn text<W: Weight>(fst: &Fst<W>) -> String {
    let others = fst.states().filter(|&state| fst.start().is_some_and(|start| start != state));
    let mut text = String::new();
    for state in fst.start().into_iter().chain(others) {
        for Arc { ilabel, olabel, weight, nextstate } in fst.arcs(state) {
            text += &format!("{state} {nextstate} {ilabel} {olabel} {}\n", weight.cost());
        }
        text += &format!("{state} {}\n", fst.final_weight(state).cost());
    }
    text
}
