//! What a person at a terminal sees. util-linux's `script` provides the terminal.

use crate::common::{Sandbox, assert_mentions};

/// What `command` shows, and then its status.
fn screen(sandbox: &Sandbox, command: &str) -> String {
    sandbox.write("typed", format!("{command}; echo status $?"));
    sandbox.ok("script -qc 'bash typed' /dev/null").replace("\r\n", "\n")
}

#[test]
fn a_machine_is_shown_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "0 1 é b\n1\n");
    for command in ["rwinvert a.txt", "rwinvert a.txt /dev/tty", "rwinvert a.txt | rwconnect"] {
        assert_eq!(screen(&sandbox, command), "0\t1\tb\té\n1\nstatus 0\n", "{command}");
    }
}

#[test]
fn nothing_binary_reaches_the_screen() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "0 1 1 1\n1\n").write("g.grm", "export A = \"a\";");
    sandbox.write("g.twol", "Alphabet a a:b ; Rules \"r\" a:b => _ a ;").write("words", "a\n");
    sandbox.write("lm", "\\data\\\nngram 1=2\n\\1-grams:\n-99 <s>\n0 </s>\n\\end\\\n");
    sandbox.ok("rwcompile g.grm g.far");
    for (command, status) in [
        ("rwfar create a.txt -", 2),
        ("rwfar compilestrings --token_type=byte words -", 2),
        ("rwcompile g.grm -", 2),
        ("rwcompile g.twol", 0),
        ("rwarpa2fst lm", 0),
        ("rwconvert --fst_type=const g.far:A", 0),
        ("rwencode --encode_labels a.txt - encoded", 2),
    ] {
        let shown = screen(&sandbox, command);
        assert!(!shown.contains('\0') && shown.ends_with(&format!("status {status}\n")), "{shown}");
    }
}

#[test]
fn a_check_alone_shows_no_machine() {
    let shown = screen(&Sandbox::new(), "rwcompile --check -e 'a -> b'");
    let wanted =
        "rwcompile: the check is done; name an output file to keep the machine\nstatus 0\n";
    assert_eq!(shown, wanted);
}

#[test]
fn progress_shows_during_long_work_and_is_wiped_afterwards() {
    let sandbox = Sandbox::new();
    // The input stays open until the line has shown, so the speed of the machine does not matter.
    let feed = "echo a; for try in {1..600}; do grep -qs 'line 1' log && break; sleep 0.1; done";
    sandbox.write("g.rules", "a -> b").write("typed", format!("({feed}) | rwapply g.rules >out"));
    let shown = sandbox.ok("TERM=xterm script -qefc 'bash typed' log");
    assert_mentions(&shown, &["rwapply: line 1, "]);
    assert!(shown.ends_with("\x1b[2K"), "{shown:?}");
    assert_eq!(sandbox.read("out"), b"b\n");
}

#[test]
fn there_is_no_progress_in_a_log() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("g.rules", "a -> b").run("(echo a; sleep 1.5) | rwapply g.rules");
    assert_eq!((&*outcome.text(), &*outcome.stderr), ("b\n", ""));
}
