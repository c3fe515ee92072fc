//! What Kaldi's tools share: two flags, its kinds of file name, and lists of labels.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, bail};

use crate::cli::frame::Context;
use crate::format::{Input, parse_labels};
use crate::fst::Label;

// The flags that every program of Kaldi's has.
#[derive(clap::Args)]
pub(super) struct KaldiFlags {
    /// Repeat the command line on standard error [default: only under Kaldi's name for the tool]
    #[arg(long)]
    print_args: Option<bool>,
    /// Accepted for Kaldi's sake; it has no effect
    #[arg(long, value_name = "LEVEL", allow_negative_numbers = true)]
    verbose: Option<i32>,
}

impl KaldiFlags {
    /// Does what the flags ask, and sees that none of `files` is a table of Kaldi's.
    pub(super) fn begin(&self, files: &[impl AsRef<Path>], cx: &Context) -> Result<()> {
        if self.print_args.unwrap_or(cx.original().is_some()) {
            let words = std::env::args_os().map(|word| quoted(&word.to_string_lossy()) + " ");
            let _ = io::stderr().write_all((words.collect::<String>() + "\n").as_bytes());
        }
        if let Some(table) = files.iter().map(AsRef::as_ref).find(|path| is_table(path)) {
            bail!(
                "{} names a table of Kaldi's, and this tool works on single machines\n\
                 hint: for the graphs of many utterances, use Kaldi's own tool",
                table.display()
            );
        }
        Ok(())
    }
}

/// `word` as it can be pasted into a shell.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "[]~#^_-+=:.,/".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// Whether `path` is like `ark:graphs` or `scp,p:list`.
fn is_table(path: &Path) -> bool {
    let kinds = path.to_str().and_then(|name| name.split_once(':')).map_or("", |(kinds, _)| kinds);
    kinds.split(',').any(|kind| kind == "ark" || kind == "scp") && !path.exists()
}

/// Reads a file of label numbers, with any white space between them.
///
/// Recipes for Kaldi give short lists as the command `echo 5 7 |`. Under Kaldi's name for the tool
/// that is taken for the list itself, so they need no change although no command is ever run.
pub(super) fn read_labels(path: &Path, cx: &Context) -> Result<Vec<Label>> {
    let name = path.to_str().unwrap_or_default();
    let echoed = name.trim_ascii().strip_prefix("echo ").and_then(|rest| rest.strip_suffix('|'));
    let is_list = |list: &&str| list.bytes().all(|b| b.is_ascii_digit() || b.is_ascii_whitespace());
    Ok(match echoed.filter(is_list) {
        Some(list) if cx.original().is_some() => parse_labels(Input::new(name, list), None)?,
        _ => parse_labels(cx.open(path)?.input, cx.flags.encoding)?,
    })
}
