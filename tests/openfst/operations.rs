//! Tools that make a machine of machines.

use rwfst::fst::{Fst, Log64};
use rwfst::ops;

use crate::common::{Sandbox, Shape};
use crate::harness::Likeness::{Isomorphic, Meaning};
use crate::harness::*;

#[test]
fn closure_concat_and_connect() {
    let lines = ["fstclosure a", "fstclosure --closure_plus a", "fstconcat a b", "fstconnect a"];
    agree(ANY, EXACT, 9, &lines);
}

#[test]
fn union() {
    // OpenFst adds a start state unless the file says that none is needed, which ours do not.
    agree(ACYCLIC, Meaning, 9, &["fstunion a b"]);
    each_case(ANY, 9, "union", |sandbox, _| {
        sandbox.ok("fstconnect a | fstconvert --fst_type=const - trim");
        if parse(sandbox.read("trim")).start().is_some() {
            same_machine(sandbox, "fstunion trim b", EXACT);
        }
    });
}

#[test]
fn reverse_and_topsort() {
    let lines = ["fstreverse a", "fstreverse --require_superinitial=false a", "fsttopsort a"];
    agree(ANY, EXACT, 9, &lines);
    agree(ACYCLIC, EXACT, 12, &lines[1..]);
}

#[test]
fn maps() {
    let types = "arc_sum identity input_epsilon invert output_epsilon plus quantize rmweight \
                 superfinal times to_log to_log64 to_standard";
    for map_type in types.split(' ') {
        agree(ANY, Likeness::Equal(1e-5), 3, &[&format!("fstmap --map_type={map_type} a")]);
    }
    let lines = [
        "fstmap --map_type=plus --weight=0.3 a",
        "fstmap --map_type=times --weight=-1.1 a",
        "fstmap --map_type=power --power=0.1 a",
        "fstmap --map_type=quantize --delta=0.3 a",
    ];
    agree(ANY, Likeness::Equal(1e-5), 3, &lines);
    // With one label, many arcs are parallel.
    let crowded = Kind { shape: Shape { labels: 1, states: 2, arcs: 9, ..ANY.shape }, ..CYCLIC };
    agree(crowded, CLOSE, 6, &["fstmap --map_type=arc_sum a"]);
    agree(Kind { costs: &[0.1], ..crowded }, EXACT, 6, &["fstmap --map_type=arc_unique a"]);
}

#[test]
fn pushing_weights() {
    let lines = [
        "fstpush --push_weights --delta=1e-6 a",
        "fstpush --push_weights --delta=1e-6 --to_final a",
        "fstpush --push_weights --delta=1e-6 --remove_total_weight a",
        "fstpush --push_weights --delta=1e-6 --remove_total_weight --to_final a",
    ];
    agree(ACYCLIC, CLOSE, 6, &lines);
    agree(CYCLIC, CLOSE, 6, &lines);
}

#[test]
fn pushing_labels() {
    // With few labels and arcs, outputs have long prefixes and suffixes in common.
    for kind in [ACYCLIC, CYCLIC] {
        let kind = Kind { shape: Shape { labels: 2, arcs: 2, ..kind.shape }, ..kind };
        let all = ["", "--remove_common_affix", "--push_weights --remove_total_weight"];
        for flags in
            all.iter().flat_map(|flags| ["", "--to_final"].map(|way| format!("{flags} {way}")))
        {
            // In log weights, OpenFst also moves the numbers of the paths when it pushes only labels.
            let kind = Kind { tropical: !flags.contains("--push_weights"), ..kind };
            each_case(kind, 6, &flags, |sandbox, _| {
                // OpenFst keeps the labels before a dead end where they are.
                let trim = ops::connect(parse(sandbox.read("a")));
                if trim.start().is_some() {
                    sandbox.write("a", theirs(sandbox, "fstconnect a").stdout);
                    same_machine(
                        sandbox,
                        &format!("fstpush --push_labels --delta=1e-6 {flags} a"),
                        Isomorphic,
                    );
                }
            });
        }
    }
}

#[test]
fn reweighting() {
    for way in ["", "--to_final"] {
        each_case(CYCLIC, 9, way, |sandbox, rng| {
            let weights = ["0", "1.5", "-0.1", "Infinity", "33.3"];
            let lines =
                (0..rng.u8(..9)).map(|q| format!("{q}\t{}\n", rng.choice(weights).unwrap()));
            sandbox.write("potentials", String::from_iter(lines));
            same_machine(sandbox, &format!("fstreweight {way} a potentials"), EXACT);
        });
    }
}

#[test]
fn shortest_distances() {
    let costs = |text: String| -> Vec<f64> {
        let cost = |(state, line): (usize, &str)| {
            line.strip_prefix(&format!("{state}\t")).unwrap().parse().unwrap()
        };
        text.lines().enumerate().map(cost).collect()
    };
    for kind in [ACYCLIC, CYCLIC] {
        for flags in ["", "--reverse", "--nstate=0"] {
            each_case(kind, 6, flags, |sandbox, _| {
                let line = format!("fstshortestdistance {flags} a");
                let [ours, theirs] = [ours, theirs].map(|run| costs(run(sandbox, &line).text()));
                let is_same = ours.iter().zip(&theirs).all(|(&a, &b)| is_near(a, b, 1e-3));
                assert!(
                    is_same && ours.len() == theirs.len(),
                    "{line}: {ours:?} against {theirs:?}"
                );
            });
        }
    }
}

#[test]
fn a_coarse_tolerance_leaves_paths_out() {
    let sandbox = Sandbox::new();
    sandbox.ok("printf '0 1 1 1 2\n0 1 2 2 3\n1 1 3 3 1\n1\n' | fstcompile --arc_type=log >a");
    assert_eq!(same_output(&sandbox, "fstshortestdistance --delta=0.5 a"), b"0\t0\n1\t2\n");
    same_machine(&sandbox, "fstpush --push_weights --delta=0.5 a", CLOSE);
}

#[test]
fn pruning() {
    for kind in [ACYCLIC, CYCLIC] {
        agree(kind.only_tropical(), Isomorphic, 9, &["fstprune --weight=2.05 a", "fstprune a"]);
    }
}

#[test]
fn intersection_and_difference() {
    let few = |kind: Kind| Kind { shape: Shape { labels: 2, ..kind.shape }, ..kind }.acceptors();
    each_case(few(ACYCLIC), 24, "intersect", |sandbox, _| {
        sandbox.write("b", theirs(sandbox, "fstarcsort b").stdout);
        same_machine(sandbox, "fstintersect a b", Meaning);
    });
    let kind = few(CYCLIC).only_tropical();
    let kind = Kind { shape: Shape { epsilons: false, ..kind.shape }, ..kind };
    each_case(kind, 9, "difference", |sandbox, _| {
        sandbox.ok("fstmap --map_type=rmweight b | fstdeterminize | fstarcsort >dfa");
        same_machine(sandbox, "fstintersect a dfa", Isomorphic);
        same_machine(sandbox, "fstdifference a dfa", Isomorphic);
        // OpenFst takes only the deterministic form.
        sandbox.ok("rwdifference a b ours; fstdifference a dfa | rwequivalent - ours");
    });
}

fn labels(fst: &Fst<Log64>) -> impl Iterator<Item = Vec<[u32; 2]>> + use<> {
    all_paths(fst).into_iter().map(|(labels, _)| labels)
}

#[test]
fn epsilon_normalization() {
    for (side, flags) in [(0, ""), (1, "--eps_norm_output")] {
        each_case(ACYCLIC, 18, flags, |sandbox, _| {
            let result = same_machine(sandbox, &format!("fstepsnormalize {flags} a"), Meaning);
            assert!(labels(&result).all(|path| path.is_sorted_by_key(|pair| pair[side] == 0)));
        });
    }
    agree(CYCLIC.acceptors(), Isomorphic, 9, &["fstepsnormalize a"]);
}

#[test]
fn synchronization() {
    agree(ACYCLIC, Isomorphic, 18, &["fstsynchronize a"]);
    let mut refused = 0;
    each_case(
        Kind { shape: Shape { states: 4, arcs: 2, ..ANY.shape }, ..CYCLIC },
        18,
        "",
        |sandbox, _| {
            // OpenFst does not end where we refuse.
            sandbox.write("a", theirs(sandbox, "fstconnect a").stdout);
            let outcome = ours(sandbox, "fstsynchronize a");
            if outcome.stderr.contains("lies on a cycle that writes") {
                refused += 1;
            } else {
                same_machine(sandbox, "fstsynchronize a", EXACT);
            }
        },
    );
    assert!(refused > 0 && refused < seeds(18).end * 3 / 4, "{refused} were refused");
}

#[test]
fn disambiguation() {
    let kind = Kind { shape: Shape { labels: 1, arcs: 4, ..ACYCLIC.shape }, ..ACYCLIC }.acceptors();
    each_case(kind, 30, "", |sandbox, _| {
        let result = same_machine(sandbox, "fstdisambiguate a", Meaning);
        let mut inputs = Vec::from_iter(labels(&result));
        inputs.sort();
        assert!(inputs.is_sorted_by(|a, b| a < b), "{}", listing(&result));
    });
    let unweighted =
        Kind { shape: Shape { labels: 1, ..ANY.shape }, costs: &[0.0], tropical: true };
    agree(unweighted.acceptors(), Isomorphic, 18, &["fstdisambiguate a"]);
}

#[test]
fn a_functional_transducer_is_disambiguated_however_its_outputs_are_aligned() {
    let kind = Kind { shape: Shape { labels: 2, ..ACYCLIC.shape }, ..ACYCLIC }.only_tropical();
    let mut tried = 0;
    each_case(kind, 30, "", |sandbox, _| {
        if !ours(sandbox, "info a").text().contains(&format!("{:50}y", "functional")) {
            return;
        }
        tried += 1;
        sandbox.ok("rwpush --push_labels a | rwunion a - both");
        let [both, result] = [sandbox.read("both"), ours(sandbox, "fstdisambiguate both").stdout];
        assert!(Meaning.holds(&parse_any(both), &parse_any(result.clone())));
        let inputs =
            labels(&parse(result)).map(|path| Vec::from_iter(path.iter().map(|pair| pair[0])));
        let mut inputs = Vec::from_iter(inputs);
        inputs.sort();
        assert!(inputs.is_sorted_by(|a, b| a < b));
    });
    assert!(tried >= 5);
}

#[test]
fn replacement() {
    let all = [
        "",
        "--epsilon_on_replace",
        "--call_arc_labeling=both --return_arc_labeling=output --return_label=9",
        "--call_arc_labeling=output --return_arc_labeling=both --return_label=9",
    ];
    for flags in all {
        each_case(ANY, 6, flags, |sandbox, rng| {
            // `a` calls `b` and `c`, `b` calls `c`, and `c` is last, so it must not write 2 or 3.
            sandbox.write("no_2", "2 7\n").write("neither", "2 7\n3 8\n");
            sandbox.write("c", theirs(sandbox, "fstrelabel --relabel_opairs=neither a").stdout);
            sandbox.write("b", theirs(sandbox, "fstrelabel --relabel_opairs=no_2 b").stdout);
            let last = if rng.bool() { "c 3" } else { "" };
            same_machine(sandbox, &format!("fstreplace {flags} a 100 b 2 {last}"), EXACT);
        });
    }
}

#[test]
fn encoding_gives_the_same_codex_and_each_toolkit_reads_the_other() {
    for flags in ["--encode_labels", "--encode_weights", "--encode_labels --encode_weights"] {
        // OpenFst tells 0 from −0 when it hashes them, and not when it compares them.
        each_case(
            Kind { costs: &[0.0, 0.1, -2.5, 1e-7, 3e30], ..ANY },
            6,
            flags,
            |sandbox, rng| {
                if rng.bool() {
                    sandbox.write("table", "<eps> 0\nx 1\ny 2\nz 3\n");
                    sandbox.write("a", theirs(sandbox, "fstsymbols --osymbols=table a").stdout);
                }
                let encoded = ours(sandbox, &format!("fstencode {flags} a ours")).stdout;
                same_machine(sandbox, &format!("fstencode {flags} a codex"), EXACT);
                assert!(sandbox.read("ours") == sandbox.read("codex"));
                sandbox.write("encoded", encoded);
                same_machine(sandbox, "fstencode --decode encoded codex", CLOSE);
                same_machine(sandbox, "fstencode --encode_reuse b codex", EXACT);
            },
        );
    }
}

#[test]
fn a_state_threshold_that_is_not_reached_leaves_the_best_paths_as_in_openfst() {
    let lines = ["fstshortestpath --nshortest=3 --nstate=100000 a"];
    agree(Kind { tropical: true, ..ACYCLIC }, Isomorphic, 9, &lines);
}
