//! Each failure says where and why, and costs only its own line.

use crate::common::{Sandbox, assert_mentions};
use crate::tool::{mapping, sandbox};

#[test]
fn a_rejected_line_names_its_offset_and_symbol() {
    let outcome = sandbox().run(r"printf 'a\nabqa\nééño\nb\n' | rwapply m.att");
    assert_eq!((outcome.status, &*outcome.text()), (1, "x\n\n\nb\n"));
    let wanted = "rwapply: error: line 2: no path reads \"q\" at offset 2 of \"abqa\"\n\
        rwapply: error: line 3: no path reads \"ñ\" (U+00F1) at offset 2 (byte 4) of \"ééño\"\n";
    assert_eq!(outcome.stderr, wanted);
}

#[test]
fn a_line_can_end_too_early_and_a_machine_can_be_empty() {
    let sandbox = Sandbox::new();
    sandbox.write("m.att", "0 1 97 97\n1 2 98 98\n2\n");
    assert_mentions(&sandbox.fails(1, "echo a | rwapply m.att"), &["line 1", "end", "offset 1"]);
    let message = sandbox.fails(1, "fstcompile /dev/null empty.fst; echo a | rwapply empty.fst");
    assert_mentions(&message, &["line 1", "offset 0", "accepts nothing"]);
}

#[test]
fn a_message_shows_only_part_of_a_long_line() {
    let sandbox = sandbox();
    sandbox.write("in", format!("{0}q{0}\n", "é".repeat(50_000)));
    let message = sandbox.fails(1, "rwapply m.att <in");
    assert_mentions(&message, &["offset 50000 (byte 100000)", "éqé"]);
    assert!(message.len() < 400);
}

#[test]
fn copying_passes_failed_lines_through() {
    let outcome = sandbox().run(r"printf 'aq\na\n' | rwapply --on_fail=copy m.att");
    assert_eq!((outcome.status, &*outcome.text(), &*outcome.stderr), (0, "aq\nx\n", ""));
    let outcome = sandbox().run(r"printf 'a\na\xffb\nabc\0abc\n' | rwapply --on_fail=copy m.att");
    assert_eq!((outcome.status, &*outcome.stdout), (0, &b"x\na\xffb\nabc\0abc\n"[..]));
}

#[test]
fn invalid_text_and_nul_fail_only_their_own_lines() {
    let sandbox = sandbox();
    // The epsilon arc must not be taken for one that reads NUL.
    sandbox.write("e.att", "0 0 97 97\n0 0 98 98\n0 0 0 99 1\n0\n");
    for flags in ["e.att", "--token_type=utf8 e.att", "e.att e.att"] {
        let outcome = sandbox.run(&format!(r"printf 'a\na\xffb\nab\0a\nb\n' | rwapply {flags}"));
        assert_eq!((outcome.status, &*outcome.text()), (1, "a\n\n\nb\n"));
        let parts = ["line 2: invalid UTF-8 (0xFF) at offset 1", "--encoding", "NUL at offset 2"];
        assert_mentions(&outcome.stderr, &parts);
    }
    for input in [r"a\0\nb\n", r"\0\nb\n", r"a\0b\nb\n", r"\xff\nb\n"] {
        let outcome = sandbox.run(&format!("printf '{input}' | rwapply e.att"));
        assert_eq!((outcome.status, &*outcome.text()), (1, "\nb\n"), "{input}");
    }
}

#[test]
fn a_cascade_names_the_first_machine_that_left_no_path_and_what_it_was_offered() {
    let sandbox = sandbox();
    sandbox.write("n.att", mapping("xyc", &[])).write("o.att", mapping("xy", &[]));
    let message = sandbox.fails(1, "echo aab | rwapply m.att n.att o.att");
    assert_mentions(
        &message,
        &["line 1: n.att: no path reads \"b\" at offset 2 of \"xxb\"", "\"aab\""],
    );
    let message = sandbox.fails(1, "echo dc | rwapply m.att n.att o.att");
    assert_mentions(&message, &["o.att: no path reads \"c\" at offset 0 of \"c\""]);
    assert_mentions(
        &sandbox.fails(1, "echo q | rwapply m.att n.att"),
        &["m.att: no path reads \"q\""],
    );
}

#[test]
fn a_negative_cycle_fails_only_the_lines_whose_paths_meet_it() {
    let sandbox = Sandbox::new();
    // After `b`, a loop writes `x` at a profit. After `c` there is one too, but no way to finish.
    sandbox.write(
        "m.att",
        "0 0 97 97\n0 1 98 98\n1 1 0 120 -1\n0 2 99 99\n2 2 0 0 -1\n0 0 99 99\n0\n1\n",
    );
    let outcome = sandbox.run(r"printf 'a\nab\nac\n' | rwapply m.att");
    assert_eq!((outcome.status, &*outcome.text()), (1, "a\n\nac\n"));
    assert_mentions(&outcome.stderr, &["line 2", "negative cycle"]);
    assert_mentions(&sandbox.fails(1, "echo b | rwapply --nbest=2 m.att"), &["negative cycle"]);

    sandbox.write("no_x.att", mapping("ab", &[])).write("only_a.att", mapping("a", &[]));
    assert_eq!(sandbox.ok("echo ab | rwapply m.att no_x.att"), "ab\n");
    assert_mentions(
        &sandbox.fails(1, "echo ab | rwapply m.att only_a.att"),
        &["only_a.att", "\"b\""],
    );
}

#[test]
fn a_cycle_that_is_negative_only_by_rounding_is_not() {
    let sandbox = Sandbox::new();
    sandbox.write("m.att", "0 1 0 0 0.1\n1 2 0 0 0.2\n2 0 0 0 -0.3\n0 3 97 98\n3\n");
    assert_eq!(sandbox.ok("echo a | rwapply --all m.att"), "a\tb\t0\n");
}

#[test]
fn a_negative_cycle_among_very_many_states_is_found() {
    let sandbox = Sandbox::new();
    let ring = (0..200_000).map(|state| format!("{state} {} 0 0 1\n", (state + 1) % 200_000));
    sandbox.write("m.att", ring.collect::<String>() + "7 6 0 0 -2\n0\n");
    assert_mentions(&sandbox.fails(1, "echo | rwapply m.att"), &["negative cycle"]);
}

#[test]
fn all_refuses_an_infinite_set_and_nbest_does_not() {
    let sandbox = Sandbox::new();
    sandbox.write("m.att", "0 1 97 97\n1 1 0 120 1\n0 2 98 98\n2 2 0 0\n1\n2\n");
    let outcome = sandbox.run(r"printf 'a\nb\n' | rwapply --all m.att");
    assert_eq!((outcome.status, &*outcome.text()), (1, "\nb\tb\t0\n"));
    assert_mentions(&outcome.stderr, &["line 1", "infinite", "--nbest"]);
    assert_eq!(sandbox.ok("echo a | rwapply --nbest=3 m.att"), "a\ta\t0\na\tax\t1\na\taxx\t2\n");
}

#[test]
fn too_many_outputs_stop_at_the_limit() {
    let line = "a".repeat(60);
    let message =
        sandbox().fails(1, &format!("echo {line} | rwapply --all --max_states=9999 m.att"));
    assert_mentions(&message, &["line 1", "--max_states"]);
}
