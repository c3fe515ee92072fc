//! Seeded random machines, as AT&T text.

use std::fmt::Write;

use fastrand::Rng;

/// What kind of machine to make.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The most states.
    pub states: u32,
    /// The most arcs that leave a state.
    pub arcs: u32,
    /// The highest label.
    pub labels: u32,
    pub epsilons: bool,
    /// Both labels of an arc are equal. They are still both written.
    pub acceptor: bool,
    pub acyclic: bool,
    /// Costs are multiples of a quarter from 0 to 4, so that their sums are exact.
    pub weighted: bool,
}

impl Default for Shape {
    fn default() -> Self {
        let (epsilons, acceptor, acyclic, weighted) = (true, false, false, true);
        Shape { states: 6, arcs: 3, labels: 3, epsilons, acceptor, acyclic, weighted }
    }
}

impl Shape {
    /// A machine that starts in state 0. It may have dead ends and unreachable states.
    pub fn text(&self, rng: &mut Rng) -> String {
        let (states, mut text) = (rng.u32(1..=self.states), String::new());
        let label = |rng: &mut Rng| rng.u32(u32::from(!self.epsilons)..=self.labels);
        let cost = |rng: &mut Rng| if self.weighted { f64::from(rng.u8(..=16)) / 4.0 } else { 0.0 };
        for state in 0..states {
            let targets = if self.acyclic { state + 1..states } else { 0..states };
            let fewest = u32::from(state == 0).min(self.arcs);
            let arcs = if targets.is_empty() { 0 } else { rng.u32(fewest..=self.arcs) };
            for _ in 0..arcs {
                let (target, input) = (rng.u32(targets.clone()), label(rng));
                let output = if self.acceptor { input } else { label(rng) };
                writeln!(text, "{state}\t{target}\t{input}\t{output}\t{}", cost(rng)).unwrap();
            }
            if text.is_empty() || state + 1 == states || rng.u8(..3) == 0 {
                writeln!(text, "{state}\t{}", cost(rng)).unwrap();
            }
        }
        text
    }
}
