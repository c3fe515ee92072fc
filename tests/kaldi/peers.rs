//! The same random inputs given to us and to Kaldi's own code, as kaldifst and kaldilm wrap it.

use fastrand::Rng;
use rwfst::format::{self, Output};
use rwfst::fst::{Fst, Log, Tropical};
use rwfst::ops::{self, Budget};

use crate::brute_force::{ALL, assert_same, is_same, relation};
use crate::common::{Sandbox, python};
use crate::laws::{is_function, star, totals};
use crate::models::{Model, WORDS};
use crate::random::Shape;

fn save(sandbox: &Sandbox, name: &str, fst: &Fst) {
    format::write(fst, Output::create(&sandbox.path(name)).unwrap(), &Default::default()).unwrap();
}

fn load(sandbox: &Sandbox, name: &str) -> Fst {
    format::read(&sandbox.path(name), &Default::default()).unwrap().convert()
}

/// What the peer's `operation` makes of the `count` inputs in the sandbox.
fn ask(sandbox: &Sandbox, operation: &str, count: usize) -> Vec<Fst> {
    sandbox.write("peer.py", include_str!("peer.py"));
    sandbox.ok(&format!("{} peer.py {operation} {count}", python()));
    (0..count).map(|n| load(sandbox, &format!("{n}.peer"))).collect()
}

/// Each of 400 machines from `draw`, with what the peer's `operation` makes of it.
fn cases(operation: &str, draw: impl Fn(&mut Rng) -> Option<Fst>) -> Vec<(Fst, Fst)> {
    let sandbox = Sandbox::new();
    let given: Vec<_> =
        (0..).filter_map(|seed| draw(&mut Rng::with_seed(seed))).take(400).collect();
    given.iter().enumerate().for_each(|(n, fst)| save(&sandbox, &n.to_string(), fst));
    let results = ask(&sandbox, operation, given.len());
    given.into_iter().zip(results).collect()
}

fn size(fst: &Fst) -> [usize; 2] {
    [fst.num_states(), fst.num_arcs()]
}

#[test]
fn self_loops_are_kaldis() {
    let draw = |rng: &mut Rng| Some(Shape::cyclic().draw(rng));
    for (fst, theirs) in cases("self_loops", draw) {
        assert_eq!(ops::add_self_loops(&fst, &[(7, 8), (5, 9)]).unwrap(), theirs);
    }
}

#[test]
fn composition_is_kaldis() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(1));
    let shape = Shape { states: 2..6, ..Shape::cyclic() };
    for name in (0..100).flat_map(|n| [n.to_string(), format!("{n}.right")]) {
        save(&sandbox, &name, &shape.draw(&mut rng));
    }
    sandbox.ok("for n in {0..99}; do rwtablecompose $n $n.right $n.ours; done");
    for (n, theirs) in ask(&sandbox, "compose", 100).into_iter().enumerate() {
        let ours = load(&sandbox, &format!("{n}.ours"));
        assert_eq!(size(&ours), size(&theirs), "{n}");
        assert_same(&relation(&ours.convert::<Log>(), 3), &relation(&theirs.convert::<Log>(), 3));
    }
}

/// The weights of the arcs that read each input, in a deterministic machine without cycles.
fn weights_by_input(fst: &Fst) -> Vec<(Vec<u32>, f64, f64)> {
    let (totals, mut found) = (totals(fst), Vec::new());
    let mut stack: Vec<_> = fst.start().map(|start| (start, Vec::new())).into_iter().collect();
    while let Some((state, input)) = stack.pop() {
        for arc in fst.arcs(state) {
            let longer = [&input[..], &[arc.ilabel, arc.olabel]].concat();
            found.push((longer.clone(), arc.weight.0.into(), totals[state as usize]));
            stack.push((arc.nextstate, longer));
        }
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

#[test]
fn determinization_puts_each_label_and_weight_where_kaldis_does() {
    let draw = |rng: &mut Rng| {
        let shape = Shape { states: 4..10, labels: vec![0, 1, 2, 3], ..Shape::acyclic() };
        let fst = ops::connect(if rng.u8(..9) == 0 { shape.acceptors() } else { shape }.draw(rng));
        (fst.num_arcs() > 3 && is_function(&relation(&fst, ALL))).then_some(fst)
    };
    for (operation, use_log) in [("star", false), ("star_in_log", true)] {
        let mut miscounted = 0;
        for (fst, theirs) in cases(operation, draw) {
            let ours = star(&fst, use_log).unwrap();
            assert!(ours.num_states() <= theirs.num_states(), "{fst:?}");
            // If an epsilon joins two states of one subset, Kaldi counts the paths beyond it twice.
            if use_log && !is_same(&relation(&theirs, ALL), &relation(&fst.convert::<Log>(), ALL)) {
                assert_same(&relation(&ours, ALL), &relation(&fst.convert::<Log>(), ALL));
                miscounted += 1;
                continue;
            }
            let (ours, theirs) = (weights_by_input(&ours), weights_by_input(&theirs));
            assert_eq!(ours.len(), theirs.len(), "{fst:?}");
            for (a, b) in ours.iter().zip(&theirs) {
                let is_near = (a.1 - b.1).abs() < 1e-4 && (a.2 - b.2).abs() < 1e-4;
                assert!(a.0 == b.0 && is_near, "{a:?} and {b:?} for {fst:?}");
            }
        }
        assert!(miscounted < 40, "{miscounted}");
    }
}

#[test]
fn minimization_is_as_small_as_kaldis() {
    let draw = |rng: &mut Rng| {
        let (labels, cyclic) = (vec![0, 1], rng.bool());
        Some(Shape { states: 1..12, labels, quarters: 3..5, cyclic, ..Shape::cyclic() }.draw(rng))
    };
    for (fst, theirs) in cases("minimize", draw) {
        let ours = ops::minimize_encoded(fst.clone(), 1.0 / 1024.0);
        assert!(ours.num_states() <= theirs.num_states(), "{fst:?}");
        assert!(ours.num_arcs() <= theirs.num_arcs(), "{fst:?}");
        assert_same(&relation(&ours, 3), &relation(&fst, 3));
    }
}

#[test]
fn a_lexicon_and_a_model_give_kaldis_graph() {
    let (sandbox, budget, count) = (Sandbox::new(), Budget::default(), 60);
    let mut graphs = Vec::new();
    for n in 0..count {
        let rng = &mut Rng::with_seed(n as u64);
        let mut options = format::ArpaOptions::default();
        options.disambig_symbol = Some("#0".into());
        let text = Model::draw(rng, false).text(rng);
        let g = format::parse_arpa(format::Input::new("lm", text), &options).unwrap().fst;
        // Each word has two phones of two, and then a mark of its own. Silence may follow.
        let mut l = String::from("0 1 0 0 0.7; 0 1 3 0 0.7; 1; 1 1 9 1");
        for word in 2..10 {
            let [a, b, first] = [rng.u32(1..3), rng.u32(1..3), 2 * word];
            let (second, mark) = (first + 1, 10 + word);
            l += &format!("; 1 {first} {a} {word}; {first} {second} {b} 0; {second} 0 {mark} 0");
        }
        let lg = ops::compose(&crate::random::machine::<Tropical>(&l), &g, &budget).unwrap();
        save(&sandbox, &n.to_string(), &lg.clone().with_symbols(None, None));
        graphs.push(ops::minimize_encoded(star(&lg, true).unwrap(), 1.0 / 1024.0));
    }
    for (n, deterministic) in ask(&sandbox, "star_in_log", count).iter().enumerate() {
        save(&sandbox, &n.to_string(), deterministic);
    }
    for (ours, theirs) in graphs.iter().zip(ask(&sandbox, "minimize", count)) {
        assert!(
            ours.num_arcs() * 100 <= theirs.num_arcs() * 102,
            "{:?}",
            [ours, &theirs].map(size)
        );
        let [a, b] = [ours, &theirs].map(ops::stochasticity::<Log>);
        assert!((a.lowest - b.lowest).abs() < 2e-3 && (a.highest - b.highest).abs() < 2e-3);
        let [a, b] = [ours, &theirs].map(|fst| relation(fst, 8));
        assert!(
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| (a - b).abs() < 0.01)
        );
    }
}

#[test]
fn arpa_files_give_kaldilms_machines() {
    let (sandbox, count, mut script) = (Sandbox::new(), 200, String::new());
    for n in 0..count {
        let rng = &mut Rng::with_seed(n as u64);
        let flawed = rng.bool();
        let model = Model::draw(rng, flawed);
        let mut known = [&["#0", "<s>", "</s>"], &WORDS[rng.usize(..2)..]].concat();
        rng.shuffle(&mut known);
        let table: String =
            (1..).zip(known).map(|(key, word)| format!("{word} {}\n", 3 * key)).collect();
        let mut flags = vec![("write_symbol_table", format!("\"{n}.WHO\""))];
        for flag in [
            ("disambig_symbol", "\"#0\"".into()),
            ("read_symbol_table", format!("\"{n}.words\"")),
            ("ilabel_sort", "false".into()),
            ("max_order", rng.usize(1..=model.0.len()).to_string()),
        ] {
            if rng.bool() {
                flags.push(flag);
            }
        }
        let json: Vec<_> =
            flags.iter().map(|(name, value)| format!("\"{name}\": {value}")).collect();
        let ours: String = flags.iter().map(|(name, value)| format!(" --{name}={value}")).collect();
        script += &format!(
            "rwarpa2fst --keep-redundant-states {} {n} {n}.ours\n",
            ours.replace("WHO", "our_words")
        );
        sandbox.write(&n.to_string(), model.text(rng));
        sandbox.write(&format!("{n}.words"), format!("<eps> 0\n{table}"));
        sandbox.write(
            &format!("{n}.json"),
            format!("{{{}}}", json.join(",")).replace("WHO", "their_words"),
        );
    }
    sandbox.ok(&script);
    for (n, theirs) in ask(&sandbox, "arpa2fst", count).into_iter().enumerate() {
        let flags = String::from_utf8(sandbox.read(&format!("{n}.json"))).unwrap();
        assert_eq!(load(&sandbox, &format!("{n}.ours")), theirs, "{flags}");
        let [ours, theirs] = ["our", "their"].map(|who| sandbox.read(&format!("{n}.{who}_words")));
        assert_eq!(String::from_utf8(ours), String::from_utf8(theirs), "{flags}");
    }
}
