//! What every tool promises: its flags, its exit status and its way with files.

use std::io::Read;
use std::process::Stdio;

use crate::common::{Sandbox, assert_mentions};

const ACCEPTOR: &str = "0\t1\t7\t7\n1\n";

/// Text whose machine is far larger than a pipe's buffer.
fn long_chain() -> String {
    (0..40_000).map(|state| format!("{state} {} 1 2 0.5\n", state + 1)).collect()
}

#[test]
fn every_tool_has_an_example_a_manual_page_and_completions() {
    let sandbox = Sandbox::new();
    let mains = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/bin")).unwrap();
    for main in mains {
        let name = main.unwrap().file_name().into_string().unwrap();
        // `rwfst` holds the tools, and is none itself.
        let Some(tool) = name.strip_suffix(".rs").filter(|&tool| tool != "rwfst") else { continue };
        assert_mentions(&sandbox.ok(&format!("{tool} --help")), &["Example", &format!("{tool} ")]);
        let page = sandbox.ok(&format!("{tool} --man"));
        assert_mentions(&page, &[&format!(".TH {tool} 1"), "max_states", ".SH EXAMPLES"]);
        let script = format!("source <({tool} --completions=bash); complete -p {tool}");
        assert_mentions(&sandbox.ok(&script), &[tool]);
    }
    for command in ["create", "extract", "info", "list"] {
        assert_mentions(&sandbox.ok(&format!("rwfar {command} --help")), &["Example"]);
    }
    sandbox.fails(2, "rwprint --completions=cmd");
}

#[test]
fn flags_are_spelled_as_for_openfst() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", ACCEPTOR);
    let print = |flags: &str| sandbox.ok(&format!("rwprint {flags} a.txt"));
    for on in ["--acceptor", "-acceptor", "--acceptor=", "--acceptor=true", "-acceptor=1"] {
        assert_eq!(print(on), "0\t1\t7\n1\n", "{on}");
    }
    for off in ["--acceptor=false", "-acceptor=0", "--noacceptor", "--acceptor --noacceptor"] {
        assert_eq!(print(off), ACCEPTOR, "{off}");
    }
    let shared =
        "--v=1 --fst_read_mode=map --fst_error_fatal=false --isymbols= --fst_verify_properties";
    assert_eq!(print(shared), ACCEPTOR);
    for bad in ["--acceptor=maybe a.txt", "--no_such_flag a.txt", "a.txt b c", "--encoding=x a.txt"]
    {
        sandbox.fails(2, &format!("rwprint {bad}"));
    }
    assert_eq!(sandbox.ok("rwinvert --text - - <a.txt"), ACCEPTOR);
}

#[test]
fn each_kind_of_bad_input_has_its_own_message() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", ACCEPTOR).write("syms", "<eps> 0\ncat 1\n").ok("rwcompile a.txt a.fst");
    let cases: [(&str, &[&str]); 9] = [
        ("true | rwprint", &["standard input is empty", "command before it"]),
        ("head -c 80 a.fst | rwprint", &["cut off", "byte 80"]),
        ("head -c 3 a.fst | rwprint", &["cut off"]),
        ("echo hello world | rwprint", &["standard input:1:1", "not an FST"]),
        ("echo '0 1 7' | rwcompile", &["3 columns", "--acceptor"]),
        ("printf '0\n0 1 cta 1' | rwcompile --isymbols=syms", &[":2:5", "`cta`", "syms", "`cat`"]),
        ("rwprint nowhere.fst", &["cannot read nowhere.fst"]),
        ("rwprint --isymbols=syms a.fst", &["7 has no symbol", "--missing_symbol"]),
        ("rwconvert --fst_type=compact_string <<<'0 0 1 2'", &["compact_string", "acceptor"]),
    ];
    for (script, parts) in cases {
        assert_mentions(&sandbox.fails(1, script), parts);
    }
    let empty =
        sandbox.run("true | rwcompile - empty.fst; true | fstcompile | fstequal - empty.fst");
    assert_eq!(empty.status, 0);
    assert_mentions(&empty.stderr, &["warning", "empty"]);
}

#[test]
fn a_closed_pipe_ends_a_tool_quietly() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("a.txt", long_chain()).run("rwprint a.txt | head -1");
    assert_eq!((outcome.status, &*outcome.text(), &*outcome.stderr), (0, "0\t1\t1\t2\t0.5\n", ""));
}

#[test]
fn an_output_may_be_an_input_a_link_a_fifo_or_a_descriptor() {
    Sandbox::new().write("a.txt", long_chain()).ok(
        "rwcompile --fst_type=const --fst_align a.txt a.fst; rwinvert a.fst want
        cp a.fst same; rwinvert same same; cmp same want
        mkdir sub; ln -s ../target sub/link; rwinvert a.fst sub/link; test -L sub/link; cmp target want
        mkfifo fifo; rwinvert a.fst fifo & cmp fifo want; wait $!
        rwinvert a.fst /dev/stdout | cmp - want
        echo head >log; rwinvert a.fst /dev/stdout >>log; cmp log <(echo head; cat want)",
    );
}

#[test]
fn new_files_follow_the_umask_and_old_ones_keep_their_mode() {
    let modes = Sandbox::new()
        .write("a.txt", ACCEPTOR)
        .ok("umask 027; rwcompile a.txt new; touch old; chmod 604 old; rwcompile a.txt old
         ls -l new old | cut -c1-10");
    assert_eq!(modes, "-rw-r-----\n-rw----r--\n");
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", long_chain()).write("out", "old");
    for tool in ["rwcompile", "rwprint", "rwdraw", "rwfar create"] {
        let error = sandbox.fails(1, &format!("ulimit -f 100; {tool} a.txt out"));
        assert_mentions(&error, &["cannot write out"]);
        assert_eq!(sandbox.ok("ls -A; cat out"), "a.txt\nout\nold");
    }
    #[cfg(target_os = "linux")]
    assert_mentions(&sandbox.fails(1, "rwcompile a.txt /dev/full"), &["the disk is full"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_tool_leaves_the_old_file_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.write("a", long_chain()).write("out", "old").ok("mkfifo b");
    // The archive has been begun, and `a` written to it, by the time that the tool opens `b`.
    let mut command = sandbox.command("rwfar");
    let mut tool =
        command.args(["create", "a", "b", "out"]).stderr(Stdio::piped()).spawn().unwrap();
    let fifo = std::fs::File::create(sandbox.path("b")).unwrap();
    tool.kill().unwrap();
    let mut errors = String::new();
    tool.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
    assert_eq!((tool.wait().unwrap().code(), &*errors), (None, ""));
    drop(fifo);
    assert_eq!(sandbox.ok("ls -A; cat out"), "a\nb\nout\nold");
}

#[test]
fn an_output_does_not_replace_a_grammar_or_hide_an_archive() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "a -> b\n").ok("rwcompile g.rules g; rwfar create g g.far");
    assert_mentions(&sandbox.fails(2, "rwcompile -e 'x -> y' g.rules"), &["overwritten"]);
    assert_mentions(&sandbox.fails(2, "rwinvert g.far:g g.far:g"), &["rwfar create"]);
    assert_eq!(sandbox.ok("ls; cat g.rules"), "g\ng.far\ng.rules\na -> b\n");
}

#[test]
fn a_cost_that_overflows_is_not_written() {
    let error = Sandbox::new().fails(1, "rwcompile -e 'a -> b <-3e38> <-3e38>' out");
    assert_mentions(&error, &["minus infinity"]);
}
