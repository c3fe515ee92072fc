//! `MutableFst` against plain vectors and OpenFst, and unions of machines with different tables.

use std::collections::BTreeSet;
use std::sync::Arc as Shared;

use rwfst::format::{self, Output};
use rwfst::fst::{Arc, Builder, Fst, MutableFst, StateId, SymbolTable, Tropical, Weight};
use rwfst::ops;

use crate::common::Sandbox;

/// A machine as a vector of states, each with its final weight and its arcs.
#[derive(Default)]
struct Model {
    start: Option<StateId>,
    states: Vec<(Tropical, Vec<Arc<Tropical>>)>,
}

impl Model {
    fn delete(&mut self, doomed: StateId) {
        self.states.remove(doomed as usize);
        let renumber = |state: StateId| state - u32::from(state > doomed);
        self.start = self.start.filter(|&start| start != doomed).map(renumber);
        for (_, arcs) in &mut self.states {
            arcs.retain(|arc| arc.nextstate != doomed);
            arcs.iter_mut().for_each(|arc| arc.nextstate = renumber(arc.nextstate));
        }
    }

    fn to_fst(&self) -> Fst {
        let mut builder = Builder::new();
        for (weight, arcs) in &self.states {
            let state = builder.add_state();
            builder.set_final(state, *weight);
            arcs.iter().for_each(|&arc| builder.add_arc(state, arc));
        }
        self.start.into_iter().for_each(|start| builder.set_start(start));
        builder.build()
    }
}

#[test]
fn any_sequence_of_changes_gives_what_vectors_give() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut machine, mut model) = (MutableFst::new(), Model::default());
        for label in 0..rng.u32(..120) {
            let count = model.states.len() as StateId;
            if count == 0 || rng.u8(..8) == 0 {
                assert_eq!(machine.add_state(), count);
                model.states.push((Tropical::ZERO, Vec::new()));
                continue;
            }
            let state = rng.u32(..count);
            let (final_weight, arcs) = &mut model.states[state as usize];
            match rng.u8(..20) {
                0 => {
                    machine.delete_states([state, state]);
                    model.delete(state);
                }
                1 => {
                    machine.retain_arcs(state, |arc| arc.ilabel % 2 == 0);
                    arcs.retain(|arc| arc.ilabel % 2 == 0);
                }
                2 => {
                    machine.delete_arcs(state);
                    arcs.clear();
                }
                3 => {
                    machine.arcs_mut(state).reverse();
                    arcs.reverse();
                }
                4 => {
                    machine.set_start(state);
                    model.start = Some(state);
                }
                5 | 6 => {
                    *final_weight = rng.choice([Tropical::ZERO, Tropical(-0.1)]).unwrap();
                    machine.set_final(state, *final_weight);
                }
                7 => machine = Fst::from(machine).into(),
                _ => {
                    let arc = Arc::new(label, label + 1, Tropical(rng.f32()), rng.u32(..count));
                    machine.add_arc(state, arc);
                    arcs.push(arc);
                }
            }
        }
        let expected = model.to_fst();
        assert_eq!(machine.num_arcs(), expected.num_arcs(), "seed {seed}");
        assert!(machine.states().all(|state| machine.arcs(state) == expected.arcs(state)));
        assert_eq!(machine.to_fst(), expected, "seed {seed}");
        assert_eq!(Fst::from(machine), expected, "seed {seed}");
    }
}

/// A few states, all reachable, with arcs that may lead back to the start.
fn small_machine(rng: &mut fastrand::Rng) -> Fst {
    let (mut builder, count) = (Builder::new(), rng.u32(1..4));
    builder.ensure_states(count as usize);
    builder.set_start(0);
    for state in 0..count {
        let next = if state + 1 < count { state + 1 } else { rng.u32(..count) };
        builder.add_arc(state, Arc::new(rng.u32(..4), rng.u32(..4), Tropical(rng.f32()), next));
        if rng.bool() {
            builder.set_final(state, Tropical(rng.f32() - 0.5));
        }
    }
    builder.build()
}

#[test]
fn rational_operations_in_place_give_openfsts_machine_state_for_state() {
    let sandbox = Sandbox::new();
    let save = |name: &str, fst: &Fst| {
        let output = Output::create(&sandbox.path(name)).unwrap();
        format::write(fst, output, &Default::default()).unwrap();
    };
    for seed in 0..25 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut machine = MutableFst::from(small_machine(&mut rng));
        for _ in 0..5 {
            let (before, operand) = (machine.to_fst(), small_machine(&mut rng));
            save("before", &before);
            save("operand", &operand);
            let mut arcs = before.states().flat_map(|state| before.arcs(state));
            if arcs.all(|arc| Some(arc.nextstate) != before.start()) {
                // OpenFst keeps the start only if the header has the bit kInitialAcyclic.
                let mut bytes = sandbox.read("before");
                bytes[38] |= 0x20;
                sandbox.write("before", bytes);
            }
            let (apply, command): (fn(&mut MutableFst, &Fst), _) = match rng.u8(..6) {
                0 | 1 => (MutableFst::union, "fstunion before operand"),
                2 | 3 => (MutableFst::concat, "fstconcat before operand"),
                4 => (|machine, _| machine.closure_star(), "fstclosure before"),
                _ => (|machine, _| machine.closure_plus(), "fstclosure --closure_plus before"),
            };
            apply(&mut machine, &operand);
            save("ours", &machine.to_fst());
            sandbox.ok(&format!("{command} | fstequal --delta=0 - ours"));
        }
    }
}

fn table(entries: &[(&str, u32)]) -> Option<Shared<SymbolTable>> {
    let mut table = SymbolTable::new("letters");
    entries.iter().for_each(|&(name, label)| assert!(table.insert(name, label)));
    Some(table.into())
}

/// The pairs of `fst`, spelt by its own tables.
fn pairs(fst: &Fst) -> BTreeSet<String> {
    let spell = |labels: &[u32], table: Option<&Shared<SymbolTable>>| {
        String::from_iter(labels.iter().map(|&label| table.unwrap().symbol(label).unwrap()))
    };
    let pair = |path: ops::Path<Tropical>| {
        let input = spell(&path.input, fst.input_symbols());
        format!("{input}:{}", spell(&path.output, fst.output_symbols()))
    };
    ops::paths(fst).unwrap().map(pair).collect()
}

#[test]
fn labels_are_matched_by_name_where_tables_differ() {
    let ab = table(&[("<eps>", 0), ("a", 1), ("b", 2)]);
    let cba = table(&[("-", 0), ("c", 1), ("d", 3), ("a", 4)]);
    let xyz = table(&[("x", 1), ("y", 3), ("z", 4)]);
    let left = Fst::string(&[1, 2]).with_symbols(ab.clone(), ab);
    let right = Fst::string(&[1, 3, 4]).with_symbols(cba, xyz);
    let in_place = |operation: fn(&mut MutableFst, &Fst)| {
        let mut machine = MutableFst::from(left.clone());
        operation(&mut machine, &right);
        Fst::from(machine)
    };
    let set = |pairs: &[&str]| BTreeSet::from_iter(pairs.iter().map(|&pair| pair.to_owned()));
    for union in [ops::union([&left, &right]), in_place(MutableFst::union)] {
        assert_eq!(pairs(&union), set(&["ab:ab", "cda:xyz"]));
        let joint = union.input_symbols().unwrap();
        assert_eq!(["a", "b", "d", "c"].map(|name| joint.label(name).unwrap()), [1, 2, 3, 4]);
    }
    for concatenation in [ops::concat([&left, &right]), in_place(MutableFst::concat)] {
        assert_eq!(pairs(&concatenation), set(&["abcda:abxyz"]));
    }
    assert_eq!(pairs(&in_place(MutableFst::prepend)), set(&["cdaab:xyzab"]));
}
