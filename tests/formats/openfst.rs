//! The same input through our tools and OpenFst's.

use fastrand::Rng;

use crate::common::{Sandbox, Shape};

#[test]
fn every_type_is_read_and_written() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(1));
    let shape = Shape::default();
    let acceptor = Shape { acceptor: true, ..shape };
    let machines = [
        ("vector", shape.text(&mut rng)),
        ("const", shape.text(&mut rng)),
        ("compact_acceptor", acceptor.text(&mut rng)),
        ("compact_unweighted", Shape { weighted: false, ..shape }.text(&mut rng)),
        ("compact_unweighted_acceptor", Shape { weighted: false, ..acceptor }.text(&mut rng)),
        ("compact_string", "0 1 7 7\n1 2 8 8\n2\n".into()),
        ("compact_weighted_string", "0 1 7 7 0.5\n1 2 8 8\n2 1.5\n".into()),
    ];
    for (fst_type, text) in machines {
        sandbox.write("a.txt", text);
        for arc_type in ["standard", "log", "log64"] {
            // OpenFst has no compact types for log64 arcs.
            if arc_type == "log64" && fst_type.starts_with("compact") {
                continue;
            }
            for align in [false, true] {
                let flags =
                    format!("--fst_type={fst_type} --arc_type={arc_type} --fst_align={align}");
                sandbox.ok(&format!(
                    "fstcompile {flags} a.txt theirs.fst; rwcompile {flags} a.txt ours.fst
                     fstinfo ours.fst | grep -c ' {fst_type}$'; fstprint theirs.fst want.txt
                     fstprint ours.fst | cmp - want.txt; cat theirs.fst | rwprint | cmp - want.txt"
                ));
            }
        }
    }
}
