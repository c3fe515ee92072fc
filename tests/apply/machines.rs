//! Random machines over a few letters, and what they do by brute force.

use std::collections::BTreeMap;

use fastrand::Rng;
use rwfst::apply::{Options, Rewriter, Stage};
use rwfst::fst::{Arc, Builder, Fst, Label, Tropical, Weight};

/// Outputs and their costs.
pub type Outputs = BTreeMap<String, f64>;

#[derive(Clone, Copy)]
pub struct Kind {
    /// Whether arcs that read nothing may form cycles.
    pub epsilon_cycles: bool,
    pub negative: bool,
}

/// A machine over `a` and `b` that accepts many strings. Costs are quarters, so sums are exact.
pub fn random_machine(rng: &mut Rng, kind: Kind) -> Fst {
    let (states, mut builder) = (rng.u32(1..=5), Builder::new());
    builder.ensure_states(states as usize);
    builder.set_start(rng.u32(..states));
    let (is_weighted, extra_arcs) = (rng.u8(..4) > 0, rng.u32(..4));
    let lowest = if kind.negative { -3 } else { 0 };
    let cost =
        |rng: &mut Rng| Tropical(f32::from(rng.i8(lowest..=12) * i8::from(is_weighted)) / 4.0);
    for state in 0..states {
        let mut inputs: Vec<Label> = [97, 98].into_iter().filter(|_| rng.u8(..8) > 0).collect();
        inputs.extend((0..rng.u32(..=extra_arcs)).map(|_| [0, 97, 98][rng.usize(..3)]));
        rng.shuffle(&mut inputs);
        for input in inputs {
            let (output, target) = ([0, 97, 97, 98, 98][rng.usize(..5)], rng.u32(..states));
            if input != 0 || kind.epsilon_cycles || target > state {
                builder.add_arc(state, Arc::new(input, output, cost(rng), target));
            }
        }
        if rng.u8(..3) > 0 {
            builder.set_final(state, cost(rng));
        }
    }
    builder.build()
}

pub fn random_cascade(rng: &mut Rng, kind: Kind) -> Vec<Fst> {
    (0..rng.usize(1..=3)).map(|_| random_machine(rng, kind)).collect()
}

pub fn random_text(rng: &mut Rng, longest: usize) -> String {
    (0..rng.usize(..=longest)).map(|_| if rng.bool() { 'a' } else { 'b' }).collect()
}

pub fn acceptor(text: &str) -> Fst {
    Fst::string(&text.bytes().map(Label::from).collect::<Vec<_>>())
}

/// The rewriter whose stages are named by their numbers.
pub fn rewriter(cascade: &[Fst], adjust: impl FnOnce(&mut Options)) -> Rewriter {
    let mut options = Options::default();
    adjust(&mut options);
    let stage = |(number, fst): (usize, &Fst)| Stage::new(number.to_string(), fst.clone());
    Rewriter::cascade(cascade.iter().enumerate().map(stage), &options)
}

/// The outputs of at most `longest` letters that `fst` has for `inputs`, by trying every arc until
/// nothing gets cheaper. There must be no negative cycle.
pub fn brute_force(fst: &Fst, inputs: &Outputs, longest: usize) -> Outputs {
    let (mut outputs, mut cheapest) = (Outputs::new(), BTreeMap::new());
    let start = fst.start().unwrap();
    let mut agenda: Vec<_> =
        inputs.iter().map(|(text, &cost)| (text.as_bytes(), start, String::new(), cost)).collect();
    while let Some((rest, state, output, cost)) = agenda.pop() {
        let known = cheapest.entry((rest, state, output.clone())).or_insert(f64::INFINITY);
        if cost >= *known || output.len() > longest {
            continue;
        }
        *known = cost;
        if rest.is_empty() && fst.is_final(state) {
            let known = outputs.entry(output.clone()).or_insert(f64::INFINITY);
            *known = known.min(cost + fst.final_weight(state).cost());
        }
        for arc in fst.arcs(state) {
            let rest =
                if arc.ilabel == 0 { Some(rest) } else { rest.strip_prefix(&[arc.ilabel as u8]) };
            let mut output = output.clone();
            output.extend(char::from_u32(arc.olabel).filter(|&letter| letter != '\0'));
            agenda.extend(rest.map(|rest| (rest, arc.nextstate, output, cost + arc.weight.cost())));
        }
    }
    outputs
}
