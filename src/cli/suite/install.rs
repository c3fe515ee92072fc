//! `rwfst install-manuals`: every tool's manual page and completions, where `man` and the shells
//! look for them.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap_complete::Shell;

use crate::cli::frame::{self, Program, manual, say};
use crate::cli::tools::TOOLS;
use crate::format::Output;

/// The comment that ends each file, by which a later run knows that it may replace it.
const MARK: &str = "Written by rwfst install-manuals.\n";

/// Writes all files under `folder`, or none if one would replace another's.
pub(super) fn run(folder: Option<PathBuf>) -> Result<()> {
    let folder = folder.or_else(data_home).context("there is no home folder; name a folder")?;
    let files = files()?;
    for (path, text) in &files {
        let path = folder.join(path);
        // `TOOL --man` and `TOOL --completions` print the same files without the mark.
        let is_ours = |old: Vec<u8>| old.ends_with(MARK.as_bytes()) || text.starts_with(&old);
        if path.exists() && !fs::read(&path).is_ok_and(is_ours) {
            bail!(
                "{} is there already, and this command did not write it; nothing was changed\n\
                 hint: remove it, or name another folder",
                path.display()
            );
        }
    }
    for (path, text) in &files {
        let path = folder.join(path);
        let parent = path.parent().unwrap_or(&folder);
        fs::create_dir_all(parent).with_context(|| format!("cannot make {}", parent.display()))?;
        Output::save(&path, text)?;
    }
    say(&format!("rwfst: wrote {} files under {}", files.len(), folder.display()));
    Ok(())
}

fn data_home() -> Option<PathBuf> {
    let chosen = std::env::var_os("XDG_DATA_HOME").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(std::env::home_dir()?.join(".local/share")))
}

/// Each file's place in the folder, and its contents.
fn files() -> Result<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    let mut add = |path: String, text: Vec<u8>, comment: &str| {
        files.push((path, [&text, comment.as_bytes(), MARK.as_bytes()].concat()));
    };
    for tool in TOOLS {
        let command = frame::command(Program { tool, original: None });
        let name = command.get_name();
        add(format!("man/man1/{name}.1"), manual::page(&command)?, ".\\\" ");
        for (shell, path) in [
            (Shell::Bash, format!("bash-completion/completions/{name}")),
            (Shell::Fish, format!("fish/vendor_completions.d/{name}.fish")),
            (Shell::Zsh, format!("zsh/site-functions/_{name}")),
        ] {
            add(path, manual::completions(&command, shell), "# ");
        }
    }
    Ok(files)
}
