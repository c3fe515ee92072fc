//! The command lines of rwcompose, rwrmepsilon, rwshortestpath and rwequivalent.

use crate::common::{Sandbox, assert_mentions};

/// A folder with these machines as text, where `;` is a line break.
fn files(machines: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in machines {
        sandbox.write(name, text.replace(';', "\n") + "\n");
    }
    sandbox
}

/// The warning for an empty composition, which is still a success.
fn warning(left: &str, right: &str, flags: &str) -> String {
    let outcome = files(&[("L", left), ("R", right)]).run(&format!("rwcompose {flags} L R"));
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    assert_mentions(&outcome.stderr, &["warning: the composition of L and R is empty"]);
    outcome.stderr
}

#[test]
fn three_files_are_two_inputs_and_an_output_unless_there_is_a_flag() {
    let sandbox = files(&[("a", "0 1 1 2;1"), ("b", "0 1 2 3 1;1"), ("c", "0 1 3 4 2;1")]);
    assert_eq!(sandbox.ok("rwcompose a b c -o out; fstprint out"), "0\t1\t1\t4\t3\n1\n");
    assert_eq!(sandbox.ok("rwcompose - b out <a; fstprint out"), "0\t1\t1\t3\t1\n1\n");
    assert_mentions(&sandbox.fails(2, "rwcompose a b c out"), &["-o OUT"]);
    assert_mentions(&sandbox.fails(2, "rwcompose a"), &["two machines"]);
    assert_mentions(&sandbox.fails(2, "rwcompose - - <a"), &["only one input"]);
    let warnings = sandbox.run("rwcompose a b a c -o out").stderr;
    assert_mentions(&warnings, &["a ∘ b and a is empty"]);
    assert_eq!(warnings.matches("warning").count(), 1);
}

#[test]
fn tables_that_differ_are_matched_by_name() {
    let sandbox = files(&[
        ("one.syms", "<eps> 0;x 1;y 2;only_left 3"),
        ("two.syms", "EPS 0;y 1;x 2;only_right 3;z 4"),
        ("small", "0 1 x y;0 1 y only_left;1"),
        ("large", "0 1 y z;0 1 x x;0 1 only_right x;1"),
    ]);
    let compile = |text, table| {
        let tables =
            format!("--isymbols={table} --osymbols={table} --keep_isymbols --keep_osymbols");
        sandbox.ok(&format!("fstcompile {tables} {text} {text}.fst"));
    };
    compile("small", "one.syms");
    compile("large", "two.syms");
    assert_eq!(sandbox.ok("rwcompose small.fst large.fst | fstprint"), "0\t1\tx\tz\n1\n");
    assert_eq!(sandbox.ok("rwcompose large.fst small.fst | fstprint").lines().count(), 3);
    let by_number =
        sandbox.ok("rwcompose --fst_compat_symbols=false small.fst large.fst | fstprint");
    assert_eq!(by_number, "0\t1\tx\tx\n0\t1\ty\tx\n1\n");
}

#[test]
fn arc_types_must_agree_and_text_takes_that_of_its_partner() {
    let sandbox = files(&[("a", "0 1 1 1;1")]);
    sandbox.ok("fstcompile --arc_type=log a log.fst; fstcompile a standard.fst");
    assert_mentions(&sandbox.ok("rwcompose a log.fst | fstinfo"), &[" log\n"]);
    for tool in ["rwcompose", "rwequivalent"] {
        let error = sandbox.fails(1, &format!("{tool} standard.fst log.fst"));
        assert_mentions(&error, &["standard.fst has standard arcs", "log.fst has log arcs"]);
    }
}

#[test]
fn an_empty_result_names_unread_symbols_and_the_longest_prefix() {
    let message = warning("0 1 c c;1 2 a a;2 3 t t;3", "0 1 c c;1 2 a a;2 3 r r;2 3 b b;2;3", "");
    assert_mentions(&message, &[r#"L writes "t", which R never reads"#, r#"survives is "ca""#]);
    assert_mentions(&message, &[r#"L writes "t", but R ends or reads "r" or "b""#]);

    let message = warning("0 1 the the;1 2 cat cat;2", "0 1 the the;1 2 cat cat;2 3 the the;3", "");
    assert_mentions(&message, &[r#"is "the cat": after it, L ends, but R reads "the""#]);
    assert!(!message.contains("never reads"));

    let message = warning("0 1 1 1;1 0 1 1;0", "0 1 1 1;1 0 1 1;1", "--connect=false");
    assert_mentions(&message, &["prefixes of any length survive", r#"after "1", only R ends"#]);
}

#[test]
fn an_empty_result_tells_bytes_from_code_points() {
    let (bytes, code_points) = ("0 1 195 195;1 2 169 169;2", "0 1 233 233;1");
    assert_mentions(
        &warning(bytes, code_points, ""),
        &["L writes UTF-8 bytes but R reads code points"],
    );
    assert_mentions(
        &warning(code_points, bytes, ""),
        &["L writes code points but R reads UTF-8 bytes"],
    );
    assert_mentions(&warning(bytes, "0 1 1078 1078;1", ""), &["seems to write UTF-8 bytes"]);

    // é against è: both are bytes, and they part in the middle of a character.
    let message = warning(bytes, "0 1 195 195;1 2 168 168;2", "");
    assert!(!message.contains("code points") && !message.contains('Ã'), "{message}");
}

#[test]
fn an_empty_result_names_the_other_usual_causes() {
    assert_mentions(&warning("0 1 1 1", "0", ""), &["L accepts nothing: it has no final state"]);
    assert_mentions(&warning("0", "0 1 1 1;2", ""), &["R accepts nothing: no path leads"]);
    assert_mentions(&warning("0 1 2 3;1", "0 1 1 2;1", ""), &["the other order"]);
    assert_mentions(&warning("0 1 a b;1", "0 1 7 7;1", ""), &["only L has a symbol table"]);
    assert_mentions(&warning("0 1 1 0;1", "0", "--compose_filter=null"), &["the default filter"]);
    assert_eq!(files(&[("a", "0")]).run("rwcompose a a").stderr, "");
}

#[test]
fn cycles_without_a_limit_and_blow_ups_are_errors() {
    let sandbox = files(&[("negative", "0 1 0 0 1;1 0 0 0 -2;1"), ("loop", "0 0 1 1;0 0 2 2;0")]);
    for tool in ["rwrmepsilon", "rwshortestpath", "rwshortestpath --nshortest=3"] {
        assert_mentions(&sandbox.fails(1, &format!("{tool} negative out")), &["negative weight"]);
    }
    let error = sandbox.fails(1, "rwshortestpath --nshortest=5000 --max_states=100 loop out");
    assert_mentions(&error, &["100 states", "--max_states"]);
    assert!(!sandbox.exists("out"));
    for flag in ["--delta=nan", "--weight=heavy", "--nstate=-2", "--queue_type=stack"] {
        sandbox.fails(2, &format!("rwrmepsilon {flag} loop"));
    }
}

#[test]
fn the_state_threshold_keeps_the_cheapest_paths() {
    let sandbox = files(&[("a", "0 1 1 1 5;1 3 1 1;0 2 2 2 1;2 3 2 2;3")]);
    let cheapest = "0\t1\t2\t2\t1\n1\t2\t2\t2\n2\n";
    assert_eq!(
        sandbox.ok("rwrmepsilon --nstate=3 a | fstconnect | fsttopsort | fstprint"),
        cheapest
    );
    assert_eq!(sandbox.ok("rwrmepsilon --nstate=0 a | fstprint"), "");
    let best = "rwshortestpath --nshortest=2 --nstate=6 a | fstrmepsilon | fsttopsort | fstprint";
    assert_eq!(sandbox.ok(best), cheapest);
}

#[test]
fn a_single_path_is_numbered_as_in_openfst() {
    let sandbox = files(&[("a", "0 1 1 2 1;1 2 3 0 -1;0 2 4 4 5;2 0.5")]);
    let theirs = sandbox.ok("fstcompile a | fstshortestpath | fstprint");
    assert_eq!(sandbox.ok("rwshortestpath --text a"), theirs);
}

#[test]
fn rwequivalent_prints_how_the_machines_differ() {
    let difference = |a: &str, b: &str| {
        let outcome = files(&[("A", a), ("B", b)]).run("rwequivalent A B");
        assert_eq!(outcome.status, 2, "{}", outcome.stderr);
        outcome.text().trim_end().to_owned()
    };
    assert_eq!(
        difference("0 0 a a;0", "0 0 a a;0 1 b b;1 2 c c;0;2"),
        r#"B accepts "bc", but A does not"#
    );
    assert_eq!(
        difference("0 1 a a 1;1", "0 1 a a;1 1.5"),
        r#"A accepts "a" with weight 1, but B with weight 1.5"#
    );
    assert_eq!(
        difference("0 1 a x;1", "0 1 a y;1"),
        r#"A maps "a" to "x", but B does not; its best output is "y""#
    );
    assert_eq!(
        difference("0 1 a x;1", "0 1 a x;0 1 b x;1"),
        r#"B maps "b" to "x", but A has no output for it"#
    );
}

#[test]
fn rwequivalent_is_silent_on_a_proof_and_warns_of_a_sample() {
    let sandbox = files(&[
        ("ab", "0 1 a x;0 1 b y;1"),
        ("ba", "0 1 b y;0 2 a <eps>;2 1 <eps> x;1"),
        // Any 1s to any 2s, reading first or writing first.
        ("reads_first", "0 0 1 0;0 1 0 0;1 1 0 2;1"),
        ("writes_first", "0 0 0 2;0 1 0 0;1 1 1 0;1"),
    ]);
    let outcome = sandbox.run("rwequivalent --random --npath=5 --seed=1 --select=log_prob ab ba");
    assert_eq!((outcome.status, outcome.text(), outcome.stderr), (0, "".into(), "".into()));
    for flags in ["", "--select=fast_log_prob --max_length=9"] {
        let warning = sandbox.fails(0, &format!("rwequivalent {flags} reads_first writes_first"));
        assert_mentions(&warning, &["warning", "sampled"]);
    }
    sandbox.fails(1, "rwequivalent ab");
    sandbox.fails(1, "rwequivalent ab missing");
}

#[test]
fn a_label_without_a_name_matches_no_named_one_whichever_machine_is_larger() {
    let sandbox = Sandbox::new();
    sandbox.write("left.syms", "x 7\n").write("right.syms", "x 5\n");
    for dead_ends in ["", "0 2 1 7\n0 2 2 7\n0 2 3 7\n"] {
        sandbox
            .write("left", format!("0 1 1 5\n{dead_ends}1\n"))
            .write("right", "0 1 5 9\n0 2 5 9\n1\n");
        let script = "fstcompile left | fstsymbols --osymbols=left.syms - l
            fstcompile right | fstsymbols --isymbols=right.syms - r; rwcompose --text l r";
        assert_eq!(sandbox.ok(script), "");
    }
}

#[test]
fn a_slow_series_is_summed_to_its_limit() {
    for cost in [0.5f64, 5e-3, 5e-7] {
        let text = format!("0 1 0 0 {cost}\n1 0 0 0 {cost}\n0 2 1 1\n2\n");
        let script = "rwcompile --arc_type=log64 m | rwrmepsilon --text | head -1 | cut -f5";
        let sum: f64 = Sandbox::new().write("m", text).ok(script).trim().parse().unwrap();
        assert!((sum - (1.0 - (-2.0 * cost).exp()).ln()).abs() < 1e-5, "{cost}: {sum}");
    }
}

#[test]
fn equivalence_matches_labels_by_name_only_once() {
    let sandbox = files(&[
        ("one.syms", "<eps> 0;p 1;q 2;x 3"),
        ("two.syms", "<eps> 0;q 1;p 2;x 3"),
        ("deletes", "0 1 x <eps>;1"),
        ("inserts", "0 1 <eps> x;1"),
        ("p", "0 1 p p;1"),
    ]);
    let compile = |text, table, name| {
        let tables =
            format!("--isymbols={table} --osymbols={table} --keep_isymbols --keep_osymbols");
        sandbox.ok(&format!("fstcompile {tables} {text} {name}"));
    };
    // The tables differ only in symbols that neither machine has.
    compile("deletes", "one.syms", "a");
    compile("inserts", "two.syms", "b");
    assert_eq!(sandbox.run("rwequivalent a b").status, 2);

    compile("p", "one.syms", "c");
    compile("p", "two.syms", "d");
    sandbox.ok("rwequivalent c d");
    assert_eq!(sandbox.run("rwequivalent --fst_compat_symbols=false c d").status, 2);
}
