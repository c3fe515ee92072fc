//! What the integration tests share: running tools in a folder of their own, and random machines.
//!
//! A test binary takes it in with `#[path = "../common/mod.rs"] mod common;`.

#![allow(dead_code, reason = "each test binary uses a part")]

mod random;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[allow(unused_imports, reason = "each test binary uses a part")]
pub use random::Shape;

/// A temporary folder in which shell commands run, with our tools first on the path.
pub struct Sandbox(tempfile::TempDir);

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Sandbox(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn exists(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    /// `program`, ready to run in the folder.
    pub fn command(&self, program: &str) -> Command {
        let tools = Path::new(env!("CARGO_BIN_EXE_rwprint")).parent().unwrap().to_owned();
        let rest = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([tools].into_iter().chain(std::env::split_paths(&rest)));
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("PATH", path.unwrap()).stdin(Stdio::null());
        command
    }

    /// Runs a bash script, which stops at the first command that fails, in a pipe or not.
    /// A missing program, a crash and a panic all fail the test.
    pub fn run(&self, script: &str) -> Outcome {
        let output = self.command("bash").args(["-e", "-o", "pipefail", "-c", script]).output();
        let output = output.expect("bash runs");
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(!stderr.contains("command not found"), "{stderr}run scripts/test to install it");
        assert!(!stderr.contains("internal error"), "`{script}` panicked: {stderr}");
        let status = output.status.code().unwrap_or_else(|| panic!("`{script}` died: {stderr}"));
        Outcome { status, stdout: output.stdout, stderr }
    }

    /// The standard output of a script that must succeed.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let outcome = self.run(script);
        assert_eq!(outcome.status, 0, "`{script}` failed: {}{}", outcome.stderr, outcome.text());
        outcome.text()
    }

    /// The standard error of a script that must end with `status`.
    #[track_caller]
    pub fn fails(&self, status: i32, script: &str) -> String {
        let outcome = self.run(script);
        assert_eq!(outcome.status, status, "`{script}`: {}{}", outcome.stderr, outcome.text());
        outcome.stderr
    }
}

/// Asserts that `message` has each of `parts` in it.
#[track_caller]
pub fn assert_mentions(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "`{part}` is not in: {message}");
    }
}

/// The command that runs a Python with pynini and kaldifst.
pub fn python() -> String {
    std::env::var("RWFST_PYTHON").expect("RWFST_PYTHON is not set: run scripts/test")
}
