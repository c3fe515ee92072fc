//! The commands in the README and the manual, run as they are shown.
//!
//! A `sh` block must succeed. In a `console` block, each command after `$ ` must print the lines below it.

#[path = "../common/mod.rs"]
mod common;

use std::fmt::Write;
use std::path::Path;

use common::Sandbox;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn read(page: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(page)).unwrap()
}

/// Runs the blocks of `page` in one shell, after `preamble`.
fn run(page: &str, sandbox: &Sandbox, preamble: &str) {
    let (mut script, mut wanted) = (format!("{preamble}\nset +o pipefail\n"), String::new());
    for block in read(page).split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", commands) => writeln!(script, "{{ {commands} }} >/dev/null").unwrap(),
            ("console", session) => {
                wanted += session;
                for command in session.lines().filter(|line| line.starts_with("$ ")) {
                    let quoted = command.replace('\'', r"'\''");
                    writeln!(script, "echo '{quoted}'; {{ {}; }} 2>&1 || true", &command[2..])
                        .unwrap();
                }
            }
            _ => {}
        }
    }
    assert!(!wanted.is_empty(), "{page} shows no session");
    let printed = sandbox.ok(&script);
    assert!(printed == wanted, "{page} shows\n{wanted}\nbut the commands print\n{printed}");
}

#[test]
fn ties() {
    run("docs/reference/ties.md", &Sandbox::new(), "");
}

#[test]
fn the_readme() {
    // Cargo reuses the build that this test runs from, and the test command is what runs this test.
    let preamble = format!(
        r#"ln -s '{ROOT}/fixtures' .
        export CARGO_INSTALL_ROOT=$PWD/installed PATH=$PWD/installed/bin:$PATH
        cargo() (
            cd '{ROOT}'
            case $1 in
                install) '{cargo}' "$@" --debug --offline ;;
                run) test "$2" = --release; '{cargo}' run --offline "${{@:3}}" ;;
            esac
        )
        scripts/test() {{ grep -qx scripts/test '{ROOT}/.ci/run'; }}"#,
        cargo = env!("CARGO"),
    );
    let sandbox = Sandbox::new();
    run("README.md", &sandbox, &preamble);
    assert_eq!(
        sandbox.ok("ls installed/bin"),
        sandbox.ok(&format!("ls '{ROOT}/bin' | sed -n 's/[.]rs$//p'"))
    );
}

#[test]
fn the_tutorial() {
    run("docs/tutorial.md", &Sandbox::new(), "unset MAKEFLAGS MAKELEVEL");
}

#[test]
fn the_page_on_morphologies() {
    run("docs/how-to/morphology.md", &Sandbox::new(), "unset MAKEFLAGS MAKELEVEL");
}

#[test]
fn the_reference_pages() {
    for page in
        ["docs/reference/operations.md", "docs/reference/apply.md", "docs/reference/thrax.md"]
    {
        run(page, &Sandbox::new(), "");
    }
}

#[test]
fn the_how_to_pages() {
    let preamble = format!("python() {{ '{}' \"$@\"; }}", common::python());
    for page in
        ["docs/how-to/dictionary.md", "docs/how-to/sherpa.md", "docs/how-to/phonetisaurus.md"]
    {
        run(page, &Sandbox::new(), &preamble);
    }
}

#[test]
fn the_pages_on_openfsts_and_kaldis_tools() {
    for page in ["docs/reference/openfst.md", "docs/how-to/kaldi.md"] {
        run(page, &Sandbox::new(), "");
    }
}

#[test]
fn every_link_leads_somewhere() {
    let docs = ["docs", "docs/how-to", "docs/reference"].into_iter().flat_map(|folder| {
        let files = std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
        files.map(move |file| format!("{folder}/{}", file.unwrap().file_name().display()))
    });
    for page in docs.filter(|page| page.ends_with(".md")).chain(["README.md".into()]) {
        let text = read(&page);
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                _ => Path::new(&page).with_file_name(file).to_str().unwrap().into(),
            };
            let is_anchor = |line: &str| {
                let heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
                anchor.is_empty() || line.starts_with('#') && heading == anchor
            };
            assert!(Path::new(ROOT).join(&target).exists(), "{page}: {link}");
            assert!(read(&target).lines().any(is_anchor), "{page}: {link}");
        }
    }
}
