//! Awkward weights through the tools.

use crate::common::{Sandbox, assert_mentions};

/// Runs `script` with `m`, which writes AT&T text whose lines end in `;`.
fn with_m(script: &str) -> String {
    format!("m() {{ echo \"$1\" | tr ';' '\\n'; }}; {script}")
}

#[test]
fn optimizing_keeps_the_winner() {
    let text = "0 1 97 0;0 2 97 0 0.0004;1 3 98 121 0.0002;2 3 98 120;1 1 99 99;2 2 99 99;3";
    let script = format!("m '{text}' | rwoptimize - o; echo ab | rwapply o");
    assert_eq!(Sandbox::new().ok(&with_m(&script)), "y\n");
}

#[test]
fn optimizing_makes_no_negative_cycle() {
    let sandbox = Sandbox::new();
    sandbox.write("g.grm", r#"export A = Optimize["a"* ("a" <-0.1>) "a"*];"#);
    let script = "m '0 0 97 97;0 1 97 97 -0.0001;1 2 98 98;2' | rwoptimize - o
        echo aaab | rwapply --all o; rwcompile g.grm g.far; echo aaa | rwapply --all g.far:A";
    let costs = sandbox.ok(&with_m(script));
    let costs: Vec<f32> =
        costs.lines().map(|row| row.rsplit('\t').next().unwrap().parse().unwrap()).collect();
    assert_eq!(costs, [-0.0001, -0.1]);
}

#[test]
fn a_cycle_that_costs_nothing_is_not_negative() {
    let script = "m '0 1 0 0 20.3;1 2 0 0 0.3;2 0 0 0 -20.6;0 3 97 98;3' >z; echo a | rwapply z";
    assert_eq!(Sandbox::new().ok(&with_m(script)), "b\n");
}

#[test]
fn an_epsilon_cycle_magnifies_a_slight_difference() {
    let script =
        "for w in 0.0001 0.001; do m \"0 0 0 0 $w;0 1 1 1;1\" | rwcompile --arc_type=log - $w; done
        rwequivalent 0.0001 0.001";
    let outcome = Sandbox::new().run(&with_m(script));
    assert_eq!(outcome.status, 2);
    assert_mentions(&outcome.text(), &["-9.21", "-6.90"]);
}

#[test]
fn large_weights_are_compared_at_their_own_precision() {
    let sandbox = Sandbox::new();
    let script = "m '0 1 1 1 20000.1;1 2 2 2 0.3;2 3 4 4 20000.2;3' >b; rwminimize b | rwequivalent b - 2>&1";
    assert_eq!(sandbox.ok(&with_m(script)), "");
    sandbox.fails(2, "sed s/0.3/0.4/ b | rwminimize | rwequivalent b -");
}

#[test]
fn with_random_the_delta_bounds_the_whole_path() {
    let chain = |cost| {
        (0..100).map(|q| format!("{q} {} 1 1 {cost}\n", q + 1)).collect::<String>() + "100\n"
    };
    let sandbox = Sandbox::new();
    sandbox.write("a", chain(0.0)).write("b", chain(0.004));
    sandbox.fails(2, "rwequivalent --random --delta=0.01 a b");
    assert_eq!(sandbox.ok("rwequivalent --random --delta=0.5 a b 2>&1"), "");
    sandbox.ok("rwequivalent --delta=0.01 a b");
}

#[test]
fn a_loop_of_infinite_cost_adds_no_paths() {
    let sandbox = Sandbox::new();
    let paths = |text| sandbox.ok(&with_m(&format!("m '{text}' | rwprint --paths")));
    assert_eq!(paths("0 0 98 98 Infinity;0 1 97 97;1"), paths("0 1 97 97;1"));
}

#[test]
fn a_tie_goes_to_the_path_that_openfst_keeps() {
    let script = "m '0 1 1 1;0 2 2 2;1 1 3 3;1;2' | rwshortestpath | rwprint";
    assert_eq!(Sandbox::new().ok(&with_m(script)), "1\t0\t2\t2\n0\n");
}

#[test]
fn applying_can_break_ties_as_openfst_does() {
    let script =
        "m '0 1 97 121;0 1 97 120;1' >t; echo a | rwapply t; echo a | rwapply --ties=openfst t
        m '0 1 97 121;0 1 97 120;1 1 98 98 1;1' >t; echo a | rwapply --ties=openfst --all t";
    assert_eq!(Sandbox::new().ok(&with_m(script)), "x\ny\na\ty\t0\na\tx\t0\n");
}

#[test]
fn optimizing_a_back_off_model_is_not_said_to_shrink_it() {
    let arcs = (1..=20).map(|q| format!("0 {q} {q} {q}\n{q} 0 0 0 0.5\n{q} {}\n", f64::from(q)));
    let sandbox = Sandbox::new();
    sandbox.write("model", arcs.collect::<String>());
    assert!(sandbox.ok("rwoptimize --text model").lines().count() > 20 * 20);
    let help = sandbox.ok("rwoptimize --help");
    assert!(help.contains("larger") && !help.contains("smaller"), "{help}");
}
