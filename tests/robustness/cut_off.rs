//! Files that end too soon: those that are so already, and those that shrink under their reader.

use rwfst::format::{self, Input};

use crate::common::{Sandbox, assert_mentions};
use crate::targets;

#[test]
fn no_seed_of_a_format_with_a_known_end_is_read_if_it_is_cut_off() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("'{}/tests/fuzz/seed' .", env!("CARGO_MANIFEST_DIR")));
    let machine: targets::Target =
        |bytes| format::parse(Input::new("sample", bytes), &Default::default()).is_ok();
    let model: targets::Target =
        |bytes| format::parse_arpa(Input::new("sample", bytes), &Default::default()).is_ok();
    let codex: targets::Target = |bytes| format::parse_codex(&Input::new("sample", bytes)).is_ok();
    for (name, is_read) in [
        ("binary/ngram", machine),
        ("analyser/weighted", machine),
        ("analyser/unweighted", machine),
        ("analyser/foma", machine),
        ("analyser/own", machine),
        ("arpa/trigrams", model),
        ("arpa/packed", model),
        ("symbols/codex", codex),
    ] {
        let bytes = sandbox.read(name);
        assert!(is_read(&bytes), "{name}");
        // Text is whole without its last line end.
        for length in 0..bytes.strip_suffix(b"\n").unwrap_or(&bytes).len() {
            assert!(!is_read(&bytes[..length]), "{length} bytes of {name}");
        }
    }
}

#[test]
fn every_tool_refuses_a_machine_that_is_cut_off_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("labels", "1\n").write("costs", "0 0\n");
    sandbox.ok("rwcompile --string=abc whole; head -c 100 whole >cut");
    let tools = sandbox.ok("rwfst | sed -n '/^Setting up/q; s/^  \\([a-z0-9]*\\) .*/\\1/p'");
    assert!(tools.lines().count() > 40, "{tools}");
    for tool in tools.lines() {
        let arguments = match tool {
            "compose" | "tablecompose" | "concat" | "union" | "intersect" | "difference" => {
                "whole cut out"
            }
            "equal" | "equivalent" | "isomorphic" => "whole cut",
            "apply" | "info" | "isstochastic" => "cut",
            "addselfloops" => "labels labels cut out",
            "rmsymbols" => "labels cut out",
            "encode" => "--encode_labels cut codex out",
            "far" => "create cut out",
            "replace" => "cut 1 whole 2 out",
            "reweight" => "cut costs out",
            // It reads no machine.
            "arpa2fst" => continue,
            _ => "cut out",
        };
        assert_mentions(&sandbox.fails(1, &format!("rw{tool} {arguments}")), &["cut is cut off"]);
        assert_eq!(sandbox.ok("ls -A | xargs"), "costs cut labels whole\n", "{tool}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_shrinks_under_a_tool_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox
        .ok("seq 9999 | awk '{ print $1 - 1, $1, 1, 2 }' | rwcompile - a; mkfifo b; echo old >out");
    // The tool has mapped `a` by the time that it opens `b`, and parses it only afterwards.
    let script = "{ truncate -s 4096 a; echo 0; } >b & rwcompose a b out";
    assert_mentions(&sandbox.fails(1, script), &["cut short"]);
    assert_eq!(sandbox.ok("ls -A; cat out"), "a\nb\nout\nold\n");
}
