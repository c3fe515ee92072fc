//! What the tools say and write.

use crate::common::{Sandbox, assert_mentions};

/// A folder with `text`, whose lines end in `;`, as `in.txt`, and a table of the letters as `syms`.
fn with_machine(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let letters = (1..).zip('a'..='z').map(|(label, letter)| format!("{letter} {label}\n"));
    sandbox.write("syms", "<eps> 0\n".to_owned() + &String::from_iter(letters));
    sandbox.write("in.txt", text.replace("; ", "\n") + "\n");
    sandbox
        .ok("fstcompile --isymbols=syms --osymbols=syms --keep_isymbols --keep_osymbols in.txt in");
    sandbox
}

fn refusal(text: &str, command: &str) -> String {
    let sandbox = with_machine(text);
    let message = sandbox.fails(1, &format!("{command} in out"));
    assert!(!sandbox.exists("out"));
    message
}

#[test]
fn two_outputs_are_spelled_with_the_symbols() {
    let message = refusal("0 1 a x; 0 1 a y; 1", "rwdeterminize");
    assert_mentions(&message, &[r#""a" gives both "x" and "y""#, "--det_type=disambiguate"]);
    let message = refusal("0 1 a x; 1 1 <eps> y; 1", "rwdeterminize --p_subsequential");
    assert_mentions(&message, &["infinitely many outputs", r#""a" gives both "x" and "xy""#]);
}

#[test]
fn unbounded_look_ahead_shows_the_prefix_and_the_loop() {
    let text = "0 1 a x; 1 1 a x; 1 3 b b; 0 2 a y; 2 2 a y; 2 3 c c; 3";
    for flags in ["", "--p_subsequential", "--det_type=nonfunctional", "--det_type=disambiguate"] {
        let message = refusal(text, &format!("rwdeterminize {flags}"));
        assert_mentions(&message, &["unbounded look-ahead", r#"prefix "a""#, r#"loop "a""#]);
        assert_mentions(&message, &[r#"then "x""#, r#"then "y""#, r#"with "b""#, r#"with "c""#]);
    }
}

#[test]
fn loops_that_are_not_twins_show_both_weights() {
    let text = "0 1 a a; 1 1 b b 3; 1 3 c c; 0 2 a a; 2 2 b b 4.5; 2 3 d d; 3";
    let message = refusal(text, "rwdeterminize");
    assert_mentions(
        &message,
        &["not twins", r#"prefix "a""#, r#"loop "b""#, "weight 3 ", "weight 4.5"],
    );
    // Pruning cuts the endless construction short.
    let sandbox = with_machine(text);
    sandbox.ok("rwdeterminize --weight=10 in out; rwdeterminize --nstate=20 in out");
}

#[test]
fn minimize_names_the_state_that_is_not_deterministic() {
    let text = "0 1 b b; 1 2 a x; 1 3 a x; 2; 3";
    let message = refusal(text, "rwminimize");
    assert_mentions(&message, &[r#"state 1 has two arcs that read "a""#, "--allow_nondet"]);
    let minimal = with_machine(text).ok("rwminimize --allow_nondet --text in");
    assert_eq!(minimal, "0\t1\tb\tb\n1\t2\ta\tx\n2\n");
}

#[test]
fn what_needs_a_cheapest_path_refuses_log_weights() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", "0 1 1 2\n0 1 1 3\n1\n").ok("fstcompile --arc_type=log in.txt in");
    for command in ["rwdeterminize --det_type=disambiguate in", "rwminimize --allow_nondet in"] {
        assert_mentions(&sandbox.fails(1, command), &["needs tropical weights"]);
    }
}

#[test]
fn several_final_outputs_survive_minimization() {
    let sandbox = with_machine("0 1 a x; 0 2 a x; 2 1 <eps> y; 0 3 b z; 3 1 <eps> y; 3; 1");
    let minimal = sandbox.ok("rwdeterminize --p_subsequential in | rwminimize --text");
    assert_eq!(minimal, "0\t1\ta\tx\n0\t1\tb\tz\n1\t2\t<eps>\ty\n1\n2\n");
}

#[test]
fn the_two_outputs_of_minimize_compose_to_the_input() {
    let sandbox = with_machine("0 1 a x; 1 2 b y; 0 3 c z; 3 2 b <eps>; 2");
    sandbox.ok("rwminimize in first second");
    assert_eq!(
        sandbox.ok("fsttopsort first | fstprint"),
        "0\t1\ta\tx_y\n0\t1\tc\tz\n1\t2\tb\t<eps>\n2\n"
    );
    sandbox.ok("fstarcsort second | fstcompose first - | rwequivalent in -");
    assert_mentions(&sandbox.fails(2, "rwminimize in same same"), &["one place"]);
}

#[test]
fn the_empty_machine_passes_through() {
    let sandbox = Sandbox::new();
    sandbox.ok("fstcompile /dev/null empty");
    for tool in
        ["rwdeterminize", "rwdeterminize --p_subsequential --nstate=3", "rwminimize", "rwoptimize"]
    {
        sandbox.ok(&format!("{tool} empty | fstequal empty -"));
    }
}

#[test]
fn optimize_keeps_the_symbols() {
    let sandbox = with_machine("0 1 <eps> <eps>; 1 2 a x; 0 3 a x; 2 2 b y 1; 3 3 b y 1; 2; 3");
    assert_eq!(sandbox.ok("rwoptimize --text in"), "0\t1\ta\tx\n1\t1\tb\ty\t1\n1\n");
}

#[test]
fn what_all_outputs_begin_with_is_written_once() {
    let script = r#"rwcompile -e '@alphabet a b c' -e '"" -> ab / ^ _' |
        rwdeterminize --p_subsequential | rwminimize | tee m | fstinfo | tr -s ' ' | grep '# of states'
        echo cb | rwapply m"#;
    assert_eq!(Sandbox::new().ok(script), "# of states 3\nabcb\n");
}
