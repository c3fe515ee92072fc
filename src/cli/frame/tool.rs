//! What the frame knows of a tool.

use clap::{ArgMatches, Command};

use super::Context;

/// The heading under which `rwfst` lists a tool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Grammars,
    Combining,
    Optimizing,
    Changing,
    Searching,
    Inspecting,
    Files,
    Kaldi,
}

impl Purpose {
    pub(crate) const HEADINGS: [(Purpose, &str); 8] = [
        (Purpose::Grammars, "Compiling and running grammars"),
        (Purpose::Combining, "Combining machines"),
        (Purpose::Optimizing, "Changing a machine's form, and not what it does"),
        (Purpose::Changing, "Changing what a machine does"),
        (Purpose::Searching, "Finding paths and weights"),
        (Purpose::Inspecting, "Inspecting and comparing"),
        (Purpose::Files, "Files, archives and symbol tables"),
        (Purpose::Kaldi, "Building speech graphs, as Kaldi does"),
    ];
}

/// A row of the table of tools.
pub(crate) struct Tool {
    /// The word after `rwfst`. With `rw` before it, it is the tool's own command.
    pub(crate) name: &'static str,
    pub(crate) purpose: Purpose,
    /// The commands of OpenFst, Kaldi or Thrax that it stands in for. `farinfo` means the
    /// subcommand `info`.
    pub(crate) originals: &'static [&'static str],
    /// Adds the tool's own flags and help.
    pub(crate) flags: fn(Command) -> Command,
    pub(crate) run: fn(&ArgMatches, &Context) -> anyhow::Result<()>,
}

/// A tool, under the name by which it was called.
#[derive(Clone, Copy)]
pub(crate) struct Program {
    pub(crate) tool: &'static Tool,
    /// One of [`Tool::originals`], if it was called as that.
    pub(crate) original: Option<&'static str>,
}

impl Program {
    /// What messages and help call it.
    pub(crate) fn name(self) -> String {
        self.original.map_or_else(|| format!("rw{}", self.tool.name), String::from)
    }

    /// The exit status after bad usage. The originals use 1, and so do the tools that compare
    /// machines, since OpenFst has taken 2 for "they differ". For `rwfar`, the first argument says.
    pub(super) fn bad_usage(self, first_argument: Option<&str>) -> u8 {
        let verb = if self.tool.name == "far" { first_argument } else { Some(self.tool.name) };
        let compares = matches!(verb, Some("equal" | "equivalent" | "isomorphic"));
        if compares || self.original.is_some() { 1 } else { 2 }
    }

    /// The exit status after failed work.
    pub(super) fn failure(self) -> u8 {
        if self.original.is_some() && self.tool.purpose == Purpose::Kaldi { 255 } else { 1 }
    }
}
