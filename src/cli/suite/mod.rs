//! `rwfst`, the one program that holds every tool.

mod install;
mod link;

use std::ffi::OsString;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{CommandFactory, FromArgMatches};

use super::frame::{self, Program, Purpose, say};
use super::tools::TOOLS;
use crate::format::nearest;

/// Compiles rewrite rules into finite-state transducers, and works on such machines
#[derive(clap::Parser)]
#[command(name = "rwfst", version, disable_help_subcommand = true, max_term_width = 100)]
enum Chore {
    /// Fill a folder with OpenFst's, Kaldi's and Thrax's command names, which then run our tools
    #[command(after_help = "Example:\n  rwfst link bin && PATH=$PWD/bin:$PATH ./make_graph.sh")]
    Link {
        /// The folder, which is made if need be
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Install every tool's manual page, and its completions for bash, fish and zsh
    #[command(after_help = "Example:\n  rwfst install-manuals /usr/local/share")]
    InstallManuals {
        /// The folder that holds man/ and the shells' folders [default: ~/.local/share]
        #[arg(value_name = "DIR")]
        folder: Option<PathBuf>,
    },
}

pub(super) fn main(words: Vec<OsString>) -> u8 {
    let called_as = Path::new(words.first().map_or("rwfst".as_ref(), OsString::as_os_str));
    let stem = called_as.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
    // Windows and macOS find a program however its name is capitalized.
    let stem = stem.to_ascii_lowercase();
    if let Some(program) = find_original(&stem).or_else(|| find_own(&stem)) {
        return frame::run(program, words.into_iter().skip(1));
    }
    let word = |index: usize| words.get(index).map(|word| word.to_string_lossy());
    match (word(1).as_deref(), word(2).as_deref()) {
        (None | Some("--help" | "-h"), _) | (Some("help"), None) => {
            u8::from(io::stdout().write_all(overview().as_bytes()).is_err())
        }
        (Some("help"), Some(name)) => main(["rwfst", name, "--help"].map(OsString::from).into()),
        (Some(name), _) => match find_own(name).or_else(|| find_original(name)) {
            Some(program) => frame::run(program, words.into_iter().skip(2)),
            None if name.starts_with('-') || Chore::command().find_subcommand(name).is_some() => {
                do_chore(called_as, &words)
            }
            None => refuse(name),
        },
    }
}

/// The tool with a `name` such as `union` or `rwunion`.
fn find_own(name: &str) -> Option<Program> {
    let tool = TOOLS.iter().find(|tool| name.strip_prefix("rw").unwrap_or(name) == tool.name)?;
    Some(Program { tool, original: None })
}

/// The tool that stands in for a `name` such as `fstunion`. Kaldi's `arpa2fst` is of both kinds.
fn find_original(name: &str) -> Option<Program> {
    TOOLS.iter().find_map(|tool| {
        let original = tool.originals.iter().copied().find(|&original| original == name)?;
        Some(Program { tool, original: Some(original) })
    })
}

fn refuse(name: &str) -> u8 {
    let hint = match (left_out(name), nearest(name, TOOLS.iter().map(|tool| tool.name))) {
        (Some(kind), _) => format!("{kind} are not supported; use OpenFst"),
        (_, Some(known)) => format!("did you mean `{known}`?"),
        _ => "`rwfst` alone lists the tools".into(),
    };
    say(&format!("rwfst: error: there is no tool `{name}`\nhint: {hint}"));
    2
}

/// The kind of machine that OpenFst's command `name` is for, if it is one that rwfst lacks.
fn left_out(name: &str) -> Option<&'static str> {
    match name.strip_prefix("fst").unwrap_or(name) {
        "compress" => Some("compressed machines"),
        "linear" | "loglinearapply" => Some("linear models"),
        _ if name.starts_with("pdt") || name.starts_with("mpdt") => Some("pushdown machines"),
        _ => None,
    }
}

fn do_chore(called_as: &Path, words: &[OsString]) -> u8 {
    let parsed = Chore::command().try_get_matches_from(words);
    let outcome = match parsed.and_then(|matches| Chore::from_arg_matches(&matches)) {
        Ok(Chore::Link { folder }) => link::run(called_as, &folder),
        Ok(Chore::InstallManuals { folder }) => install::run(folder),
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    outcome.inspect_err(|error| say(&format!("rwfst: error: {error:#}"))).map_or(1, |()| 0)
}

/// The list of the tools, by purpose.
fn overview() -> String {
    let chores = Chore::command();
    let about =
        |command: &clap::Command| command.get_about().map(ToString::to_string).unwrap_or_default();
    let mut text = format!("{}\n\nUsage: rwfst TOOL [flags] [in [out]]\n", about(&chores));
    for (purpose, heading) in Purpose::HEADINGS {
        let _ = writeln!(text, "\n{heading}:");
        for tool in TOOLS.iter().filter(|tool| tool.purpose == purpose) {
            let command = frame::command(Program { tool, original: None });
            let _ = writeln!(text, "  {:17}{}", tool.name, about(&command));
        }
    }
    text += "\nSetting up:\n";
    for chore in chores.get_subcommands() {
        let _ = writeln!(text, "  {:17}{}", chore.get_name(), about(chore));
    }
    text + "\nEach tool is also a command of its own: `rwfst compose` is `rwcompose`.\n\
            `rwfst TOOL --help` lists its flags.\n"
}
