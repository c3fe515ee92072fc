//! The command line: flags, streams and threads.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use fastrand::Rng;

use crate::common::{Sandbox, assert_mentions};

/// AT&T text for a one-state byte machine that copies `copied` and makes `changes`.
pub fn mapping(copied: &str, changes: &[(u8, u8, f64)]) -> String {
    let arcs = copied.bytes().map(|byte| (byte, byte, 0.0)).chain(changes.iter().copied());
    arcs.map(|(input, output, cost)| format!("0 0 {input} {output} {cost}\n")).collect::<String>()
        + "0\n"
}

/// Has `m.att`, which turns `a` into `x` (1) or `y` (2.5), drops `d`, and copies a few others.
pub fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let changes = [(b'a', b'x', 1.0), (b'a', b'y', 2.5), (b'd', 0, 0.0)];
    sandbox.write("m.att", mapping("bce\t\\\"é€", &changes));
    sandbox
}

#[test]
fn each_line_gets_its_cheapest_output_even_an_empty_one() {
    let outcome = sandbox().run(r"printf 'ab\n\ndd\ncé' | rwapply m.att");
    assert_eq!((outcome.status, &*outcome.text(), &*outcome.stderr), (0, "xb\n\n\ncé\n", ""));
    assert_eq!(sandbox().ok("rwapply m.att </dev/null"), "");
}

#[test]
fn every_kind_of_file_gives_the_same() {
    let sandbox = sandbox();
    for make in [
        "fstcompile m.att m.fst",
        "fstcompile --arc_type=log m.att m.fst",
        "fstcompile --arc_type=log64 m.att m.fst",
        "fstcompile m.att | fstconvert --fst_type=const --fst_align - m.fst",
    ] {
        assert_eq!(sandbox.ok(&format!("{make}; echo aba | rwapply m.fst")), "xbx\n", "{make}");
    }
}

#[test]
fn lists_have_three_columns_and_come_cheapest_first() {
    let sandbox = sandbox();
    assert_eq!(
        sandbox.ok("echo aa | rwapply --all m.att"),
        "aa\txx\t2\naa\txy\t3.5\naa\tyx\t3.5\naa\tyy\t5\n"
    );
    assert_eq!(
        sandbox.ok(r"printf 'a\nd\n' | rwapply --nbest=3 m.att"),
        "a\tx\t1\na\ty\t2.5\nd\t\t0\n"
    );
    assert_eq!(sandbox.ok("echo 'b  a' | rwapply --nbest=1 --words m.att"), "b\tb\t0\na\tx\t1\n");
    assert_eq!(sandbox.ok(r"printf 'b\t\\\n' | rwapply --all m.att"), "b\\t\\\\\tb\\t\\\\\t0\n");
    assert_eq!(sandbox.ok("echo q | rwapply --all --on_fail=copy m.att"), "q\tq\tInfinity\n");
}

#[test]
fn a_ten_thousandth_decides_between_costs_of_five_thousand() {
    let sandbox = Sandbox::new();
    for (x, y, best) in [(0.0001, 0.0, "y"), (0.0, 0.0001, "x")] {
        let machine =
            format!("0 1 97 0 5000\n1 2 0 120 {x}\n1 2 0 121 {y}\n2 3 98 0 5000\n3 -5000\n");
        sandbox.write("m.att", machine).write("copy.att", mapping("abxy", &[]));
        for machines in ["m.att", "copy.att m.att", "m.att copy.att"] {
            assert_eq!(sandbox.ok(&format!("echo ab | rwapply {machines}")), format!("{best}\n"));
            let costs = sandbox.ok(&format!("echo ab | rwapply --all {machines} | cut -f3"));
            assert_eq!(costs, "5000\n5000.0001\n");
        }
    }
}

#[test]
fn a_later_machine_can_overrule_the_cheapest_output_of_an_earlier_one() {
    let sandbox = sandbox();
    sandbox.write("n.att", mapping("b", &[(b'x', b'1', 9.0), (b'y', b'2', 0.0)]));
    sandbox.write("same.att", mapping("b12", &[]));
    let outcome = sandbox.run(r"printf 'ab\nb\n' | rwapply --trace m.att n.att same.att");
    assert_eq!(outcome.text(), "2b\nb\n");
    let trace = "rwapply: line 1: \"ab\"\n  \"yb\"  by m.att\n  \"2b\"  by n.att\n\
                 rwapply: line 2: \"b\" is unchanged\n";
    assert_eq!(outcome.stderr, trace);
    assert_eq!(sandbox.ok("echo 1b | rwapply --inverse m.att n.att | tr -d d"), "ab\n");
}

#[test]
fn words_keep_their_spacing() {
    let sandbox = sandbox();
    sandbox.write("in", " ab \t\u{2003}a  \n\nb q a\n");
    assert_eq!(
        sandbox.ok("rwapply --words --on_fail=copy m.att <in"),
        " xb \t\u{2003}x  \n\nb q x\n"
    );
    let outcome = sandbox.run("rwapply --words m.att <in");
    assert_eq!((outcome.status, &*outcome.text()), (1, " xb \t\u{2003}x  \n\n\n"));
    assert_mentions(&outcome.stderr, &["line 3", "\"q\" at offset 2"]);
}

#[test]
fn input_can_be_normalized() {
    let sandbox = sandbox();
    sandbox.write("apart", "e\u{301}\n").write("nfd.att", mapping("e\u{301}€", &[]));
    sandbox.fails(1, "rwapply m.att <apart");
    assert_eq!(sandbox.ok("rwapply --normalize=nfc m.att <apart"), "é\n");
    assert_eq!(sandbox.ok("echo é | rwapply --normalize=nfd nfd.att"), "e\u{301}\n");
    assert_eq!(sandbox.ok("echo qé | rwapply --normalize=nfd --on_fail=copy nfd.att"), "qé\n");
}

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    let sandbox = sandbox();
    let (clean, wanted) = ("\"aé\"\n\n\tb\nc\n", "\"xé\"\n\n\tb\nc\n");
    for line_end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let whole = format!("{mark}{}", clean.replace('\n', line_end));
            for text in [&whole, whole.trim_end()] {
                let wide =
                    |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
                for bytes in [Vec::from(text), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
                    assert_eq!(
                        sandbox.write("in", &bytes).ok("rwapply m.att <in"),
                        wanted,
                        "{bytes:?}"
                    );
                }
            }
        }
    }
    assert_eq!(sandbox.ok(r"printf 'a\xe9\n' | rwapply --encoding=latin1 m.att"), "xé\n");
    // As `cat` leaves them, when it joins files.
    assert_eq!(sandbox.write("in", "\u{feff}a\n\u{feff}b\n").ok("rwapply m.att <in"), "x\nb\n");
}

#[test]
fn a_line_break_in_an_output_does_not_add_a_line() {
    let sandbox = Sandbox::new();
    sandbox.write("m.att", mapping("a", &[(b'.', b'\n', 0.0)]));
    assert_eq!(sandbox.ok(r"printf 'a.a\na\n' | rwapply m.att"), "a\\na\na\n");
    assert_eq!(sandbox.ok("echo a. | rwapply --all m.att"), "a.\ta\\n\t0\n");
}

#[test]
fn output_and_messages_are_the_same_at_any_thread_count() {
    let (sandbox, mut rng) = (sandbox(), Rng::with_seed(0));
    let mut line = |number: usize| {
        let letters = (0..rng.usize(..9)).map(|_| ['a', 'b', 'c', 'd', 'é'][rng.usize(..5)]);
        letters.chain((number % 997 == 996).then_some('q')).collect::<String>()
    };
    let lines: Vec<_> = (0..100_000).map(&mut line).collect();
    sandbox.write("in", lines.join("\n") + "\n").write("short", lines[..4000].join("\n"));
    let answer = |line: &String| match line.contains('q') {
        true => "\n".to_owned(),
        false => line.replace('a', "x").replace('d', "") + "\n",
    };
    let run =
        |flags: &str, threads| sandbox.run(&format!("rwapply --threads={threads} m.att {flags}"));
    assert!(run("<in", 1).text() == lines.iter().map(answer).collect::<String>());
    assert_mentions(&run("<in", 3).stderr, &["line 997:", "line 99700:"]);
    for flags in ["<in", "--nbest=3 --trace <short"] {
        let alone = run(flags, 1);
        for shared in [2, 7].map(|threads| run(flags, threads)) {
            assert!(
                (shared.status, &shared.stdout, &shared.stderr)
                    == (1, &alone.stdout, &alone.stderr)
            );
        }
    }
}

#[test]
fn a_co_process_gets_each_answer_before_it_sends_the_next_line() {
    let sandbox = sandbox();
    for threads in ["--threads=1", "--threads=4"] {
        let mut command = sandbox.command("rwapply");
        command.args([threads, "m.att"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, answers) = mpsc::channel();
        std::thread::spawn(move || BufReader::new(output).lines().try_for_each(|l| sender.send(l)));
        let exchanges = [("a\n", "x"), ("\n", ""), ("q\n", ""), ("ab\r\n", "xb"), ("c\r", "c")];
        for (line, wanted) in exchanges.repeat(5) {
            input.write_all(line.as_bytes()).unwrap();
            let answer = answers.recv_timeout(Duration::from_secs(30)).expect("an answer comes");
            assert_eq!(answer.unwrap(), wanted);
        }
        drop(input);
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let sandbox = sandbox();
    let outcome = sandbox.run("{ yes ab || true; } | rwapply --threads=3 m.att | head -1");
    assert_eq!((outcome.status, &*outcome.text(), &*outcome.stderr), (0, "xb\n", ""));
    #[cfg(target_os = "linux")]
    assert_mentions(&sandbox.fails(1, "echo a | rwapply m.att >/dev/full"), &["standard output"]);
}

#[test]
fn bad_usage_is_status_2() {
    let sandbox = sandbox();
    for flags in ["", "-", "--nbest=0 m.att", "--all --nbest=2 m.att", "--on_fail=x m.att"] {
        sandbox.fails(2, &format!("rwapply {flags}"));
    }
    assert_mentions(&sandbox.fails(1, "rwapply absent.fst"), &["absent.fst"]);
}
