//! `rwfst`, which lists the tools, runs them, and gives them other names.

use std::path::Path;

use crate::common::{Sandbox, assert_mentions};

/// The `rw…` programs that `cargo install` installs, without `rwfst` itself.
fn programs() -> Vec<String> {
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("bin")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let names = names.filter_map(|name| Some(name.strip_suffix(".rs")?.to_owned()));
    names.filter(|name| name != "rwfst").collect()
}

#[test]
fn every_tool_is_listed_and_is_a_program_of_its_own() {
    let sandbox = Sandbox::new();
    let listing = sandbox.ok("rwfst");
    let (tools, _chores) = listing.split_once("Setting up:").unwrap();
    let rows = tools.lines().filter_map(|line| line.strip_prefix("  ")?.split_whitespace().next());
    let mut listed = Vec::from_iter(rows.map(|name| format!("rw{name}")));
    let mut programs = programs();
    listed.sort();
    programs.sort();
    assert_eq!(listed, programs);
    for program in programs {
        let help = sandbox.ok(&format!("{program} --help"));
        assert_eq!(help, sandbox.ok(&format!("rwfst help {}", &program[2..])));
        assert_mentions(&help, &[&format!("Usage: {program}"), "Example"]);
    }
}

#[test]
fn an_unknown_tool_is_bad_usage() {
    let sandbox = Sandbox::new();
    assert_mentions(&sandbox.fails(2, "rwfst compoze a b"), &["`compoze`", "`compose`"]);
    assert_mentions(&sandbox.fails(2, "rwfst dir/print.fst"), &["no tool"]);
    assert_mentions(&sandbox.fails(2, "rwfst link"), &["DIR"]);
}

#[test]
fn links_run_a_script_that_was_written_for_openfst() {
    let sandbox = Sandbox::new();
    let script = "printf '0 1 1 2 0.5\\n1\\n' | fstcompile | fstinvert | fstarcsort | fstprint";
    sandbox.ok("rwfst link 'my bin' && rwfst link 'my bin'");
    let linked = |script: &str| sandbox.ok(&format!("PATH=\"$PWD/my bin:$PATH\"; {script}"));
    assert_eq!(linked(script), sandbox.ok(script));
    assert_mentions(&linked("fstinvert --version"), &[env!("CARGO_PKG_VERSION")]);
}

#[cfg(unix)]
#[test]
fn link_replaces_its_own_links_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "mkdir old && ln -s /gone/rwfst old/fstprint && rwfst link old && test -x old/fstprint",
    );
    for (folder, make) in [("file", "echo mine >"), ("link", "ln -s /gone/fstprint ")] {
        sandbox.ok(&format!("mkdir {folder} && {make}{folder}/fstprint"));
        let message = sandbox.fails(1, &format!("rwfst link {folder}"));
        assert_mentions(&message, &[&format!("{folder}/fstprint"), "nothing was changed"]);
        assert_eq!(sandbox.ok(&format!("ls {folder}")), "fstprint\n");
    }
    assert_eq!(sandbox.read("file/fstprint"), b"mine\n");
}

#[test]
fn rwapply_works_alone_and_a_launcher_says_what_it_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "a -> b\n").ok("cp \"$(which rwapply)\" \"$(which rwprint)\" .");
    assert_eq!(sandbox.ok("echo cat | PATH= ./rwapply g.rules"), "cbt\n");
    assert_mentions(&sandbox.fails(1, "./rwprint --help"), &["rwfst", "in its folder"]);
}

#[test]
fn one_command_installs_all_manuals_and_completions() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -p share/man/man1 && rwprint --man >share/man/man1/rwprint.1");
    sandbox.ok("XDG_DATA_HOME=$PWD/share rwfst install-manuals && rwfst install-manuals share");
    for program in programs() {
        let page = sandbox.read(&format!("share/man/man1/{program}.1"));
        assert_mentions(&String::from_utf8(page).unwrap(), &[&format!(".TH {program} 1")]);
        assert!(sandbox.exists(&format!("share/zsh/site-functions/_{program}")));
        assert!(sandbox.exists(&format!("share/fish/vendor_completions.d/{program}.fish")));
    }
    let loaded = sandbox.ok(". share/bash-completion/completions/rwprint; complete -p rwprint");
    assert_mentions(&loaded, &["-F _rwprint"]);

    sandbox.write("other/man/man1/rwinfo.1", "another program's page");
    assert_mentions(&sandbox.fails(1, "rwfst install-manuals other"), &["rwinfo.1"]);
    assert_eq!(sandbox.ok("find other -type f"), "other/man/man1/rwinfo.1\n");
}
