//! What was written against a release keeps working, and what a release stored still opens.
//!
//! A folder named after the release has a record of it, which must never be edited or made again:
//!
//! - `flags.txt`: each tool's flags, with every value that is a choice; `all` is for every tool.
//! - `sources/`: grammars of that time.
//! - `written/`: machines and archives that it wrote.
//! - `session.txt`: commands, and what it printed for them.
//! - `api.rs`: the names in its library.

#[path = "../common/mod.rs"]
mod common;

#[allow(unused_imports, reason = "it is enough that they compile")]
#[path = "0.1.0/api.rs"]
mod api;

use common::Sandbox;

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/0.1.0");

#[test]
fn every_flag_is_still_taken() {
    let sandbox = Sandbox::new();
    let mut rows = include_str!("0.1.0/flags.txt").lines().map(|row| row.split_once(':').unwrap());
    let (_, shared) = rows.next().unwrap();
    for (tool, own) in rows {
        // `--help` ends the tool, but only after the flags before it have been parsed.
        sandbox.ok(&format!("{tool} {own} {shared} --help"));
    }
    for bad in ["--no_such_flag", "--sort_type=none"] {
        sandbox.fails(2, &format!("rwarcsort {bad} --sort_type=ilabel --help"));
    }
}

#[test]
fn its_files_and_commands_give_what_they_gave() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("cp -R '{RECORD}'/* ."));
    let session = format!("\n{}", include_str!("0.1.0/session.txt"));
    for exchange in session.trim_end().split("\n$ ").skip(1) {
        let exchange = format!("{exchange}\n");
        let (command, wanted) = exchange.split_once('\n').unwrap();
        let outcome = sandbox.run(&format!("export LC_ALL=C; {command}"));
        let printed = match outcome.status {
            0 => outcome.text(),
            status => format!("{}[status {status}]\n", outcome.text()),
        };
        assert_eq!(printed, wanted, "{command}: {}", outcome.stderr);
    }
}
