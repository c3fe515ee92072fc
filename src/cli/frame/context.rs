//! A running tool's way to its files and its user.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc as Shared;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use anyhow::Result;

use super::flags::{CommonFlags, OutputFlags};
use super::progress::Progress;
use super::{Program, status, usage};
use crate::format::{self, Loaded, Output, PrintOptions, ReadOptions, Source, Text, WriteOptions};
use crate::fst::{AnyFst, Fst, SymbolTable, Weight, with_fst};
use crate::ops::Budget;

pub(crate) struct Context {
    program: Program,
    pub(crate) flags: CommonFlags,
    /// The progress line shows what passes through it.
    budget: Budget,
    /// What `--max_states` is if it is not given.
    default_max_states: AtomicUsize,
    progress: Option<Progress>,
    has_read_stdin: AtomicBool,
}

impl Context {
    pub(super) fn new(program: Program, flags: CommonFlags) -> Self {
        let budget = Budget::default();
        let progress = Progress::start(&program.name(), &budget);
        let (default_max_states, has_read_stdin) = (budget.max_states().into(), false.into());
        let context =
            Context { program, flags, budget, default_max_states, progress, has_read_stdin };
        context.doing("working");
        context
    }

    /// The command of OpenFst, Kaldi or Thrax that the tool was called as, if any. Its output must
    /// then be that command's.
    pub(crate) fn original(&self) -> Option<&'static str> {
        self.program.original
    }

    /// `--max_states`, for the machines that have been read so far.
    pub(crate) fn budget(&self) -> Budget {
        let default = self.default_max_states.load(Ordering::Relaxed);
        self.budget.with_max_states(self.flags.max_states.unwrap_or(default))
    }

    /// Says what the tool is busy with, for the progress line.
    pub(crate) fn doing(&self, activity: &str) {
        self.progress.iter().for_each(|progress| progress.set(Some(activity)));
    }

    /// Takes the progress line away until the next [`doing`](Self::doing).
    pub(crate) fn hide_progress(&self) {
        self.progress.iter().for_each(|progress| progress.set(None));
    }

    pub(crate) fn warn(&self, message: impl Display) {
        self.say(format_args!("warning: {message}"));
    }

    /// Writes a line to standard error, after the name of the tool.
    pub(crate) fn say(&self, message: impl Display) {
        let say = || status::say(&format!("{}: {message}", self.program.name()));
        match &self.progress {
            Some(progress) => progress.suspend(say),
            None => say(),
        }
    }

    /// The bytes of `FILE`, `FILE:KEY` or standard input.
    pub(crate) fn open(&self, path: &Path) -> Result<Source> {
        if path == Path::new("-") && self.has_read_stdin.swap(true, Ordering::Relaxed) {
            return Err(usage("only one input can be standard input"));
        }
        // Waiting for a pipe is not work, and the tool before it may be showing its own progress.
        self.hide_progress();
        let source = Source::open(path)?;
        self.doing("working");
        Ok(source)
    }

    /// The options that the shared flags imply.
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.att.separators = self.flags.fst_field_separator.clone();
        ReadOptions { encoding: self.flags.encoding, budget: self.budget(), ..options }
    }

    /// Reads a machine of any format.
    pub(crate) fn read(&self, path: &Path) -> Result<AnyFst> {
        Ok(self.load(self.open(path)?, &self.read_options())?.fst)
    }

    /// Reads the machine in `source`, and passes on its warnings.
    pub(crate) fn load(&self, source: Source, options: &ReadOptions) -> Result<Loaded> {
        let file = source.input.name().to_owned();
        let loaded = source.load(options).map_err(|error| match error {
            format::Error::Operation(_) => anyhow::Error::new(error)
                .context(format!("cannot compile away the special symbols of {file}")),
            _ => error.into(),
        })?;
        // A result that is a few times the size of its input is no blow-up.
        let size = with_fst!(&loaded.fst, fst => fst.num_states().max(fst.num_arcs()));
        self.default_max_states.fetch_max(4 * size, Ordering::Relaxed);
        loaded.warnings.iter().for_each(|warning| self.warn(warning));
        Ok(loaded)
    }

    pub(crate) fn read_text(&self, path: &Path) -> Result<Text> {
        Ok(Text::decode(self.open(path)?.input, self.flags.encoding)?)
    }

    /// The table that a flag such as `--isymbols` names, if it was given.
    pub(crate) fn read_symbols(&self, path: Option<&Path>) -> Result<Option<Shared<SymbolTable>>> {
        let Some(path) = path else { return Ok(None) };
        let separators = self.flags.fst_field_separator.as_deref().unwrap_or(format::SEPARATORS);
        Ok(Some(format::parse_symbols(&self.read_text(path)?, separators)?.into()))
    }

    /// Starts an output, which counts only once it is committed.
    pub(crate) fn create(&self, path: &Path) -> Result<Output> {
        if let (file, Some(_)) = format::split_key(path)
            && file.extension().is_some_and(|extension| extension == "far")
        {
            return Err(usage(format!(
                "cannot write into the archive {}; write a file, and pack it with `rwfar create`",
                file.display()
            )));
        }
        let output = Output::create(path)?;
        if output.is_file() {
            self.doing("writing")
        } else {
            self.hide_progress()
        }
        Ok(output)
    }

    /// What separates the fields of printed text.
    pub(crate) fn separator(&self) -> u8 {
        self.flags.fst_field_separator.as_ref().map_or(b'\t', |all| all.as_bytes()[0])
    }

    /// Writes a machine: as text if `--text` or a terminal calls for it, and otherwise in binary.
    pub(crate) fn write<W: Weight>(
        &self,
        fst: &Fst<W>,
        flags: &OutputFlags,
        path: &Path,
    ) -> Result<()> {
        let output = self.create(path)?;
        if flags.text || output.is_terminal() {
            let options = PrintOptions { separator: Some(self.separator()), ..Default::default() };
            return Ok(format::print(fst, output, &options)?);
        }
        let options = WriteOptions { fst_type: flags.fst_type, align: self.flags.fst_align };
        Ok(format::write(fst, output, &options)?)
    }
}
