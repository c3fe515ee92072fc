//! A running tool's way to its files and its user.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc as Shared, Mutex};

use anyhow::{Result, bail};

use super::flags::{CommonFlags, OutputFlags};
use super::progress::Progress;
use super::sources::{Content, Sources, refuse_command};
use super::{Program, advice, status, usage};
use crate::format::special::{Keep, has_flags};
use crate::format::{
    self, Diagnostic, Input, Loaded, Output, PrintOptions, ReadOptions, Source, Text, WriteOptions,
};
use crate::fst::{AnyFst, Fst, SymbolTable, Weight, with_fst};
use crate::ops::Budget;
use crate::threads::lock;

pub(crate) struct Context {
    program: Program,
    pub(crate) flags: CommonFlags,
    /// The progress line shows what passes through it.
    budget: Budget,
    /// What `--max_states` is if it is not given.
    default_max_states: AtomicUsize,
    progress: Option<Progress>,
    has_read_stdin: AtomicBool,
    sources: Mutex<Sources>,
    warnings: AtomicUsize,
    /// Whether nothing may be written after a warning.
    is_strict: AtomicBool,
    /// What reading keeps of the special symbols in others' files, and in ours.
    keep: Mutex<[Keep; 2]>,
    has_read_own_flags: AtomicBool,
}

impl Context {
    pub(super) fn new(program: Program, flags: CommonFlags) -> Self {
        let budget = Budget::default();
        let progress = Progress::start(&program.name(), &budget);
        let context = Context {
            program,
            flags,
            default_max_states: budget.max_states().into(),
            budget,
            progress,
            has_read_stdin: false.into(),
            sources: Mutex::default(),
            warnings: 0.into(),
            is_strict: false.into(),
            keep: Mutex::default(),
            has_read_own_flags: false.into(),
        };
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
        self.warnings.fetch_add(1, Ordering::Relaxed);
        self.say(format_args!("warning: {message}"));
    }

    /// Passes on a warning of the library's, with the advice that names flags.
    pub(crate) fn warn_of(&self, warning: &Diagnostic) {
        self.warn(advice::spelled(warning));
    }

    /// Makes any warning, earlier or later, keep the tool from writing.
    pub(crate) fn be_strict(&self) {
        self.is_strict.store(true, Ordering::Relaxed);
    }

    /// Fails if the tool is [strict](Self::be_strict) and has warned.
    pub(crate) fn check_warnings(&self) -> Result<()> {
        match self.warnings.load(Ordering::Relaxed) {
            _ if !self.is_strict.load(Ordering::Relaxed) => Ok(()),
            0 => Ok(()),
            1 => bail!("--strict makes the warning an error, so nothing is written"),
            count => bail!("--strict makes the {count} warnings errors, so nothing is written"),
        }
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
        refuse_command(path)?;
        let (file, key) = format::split_key(path);
        // SAFETY: a mapping is sound while nobody changes the file. The tools replace a file only
        // when they are done with it, and the manual asks other programs to leave it alone.
        let source = Source::new(unsafe { Input::map(file) }?, key)?;
        let content = if source.is_lone_machine() { Content::Machine } else { Content::Other };
        lock(&self.sources).add(file, content)?;
        self.doing("working");
        Ok(source)
    }

    /// Keeps the tool from writing over `files`, which the library has read.
    pub(crate) fn protect(&self, files: &[PathBuf]) -> Result<()> {
        files.iter().try_for_each(|file| lock(&self.sources).add(file, Content::Other))
    }

    /// Fails if `path` is a file that the tool has read.
    pub(crate) fn spare(&self, path: &Path) -> Result<()> {
        lock(&self.sources).check(path, Content::Other)
    }

    /// The options that the shared flags imply.
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.att.separators = self.flags.fst_field_separator.clone();
        options.att.dialect = self.flags.dialect;
        [options.keep, options.keep_own] = *lock(&self.keep);
        ReadOptions { encoding: self.flags.encoding, budget: self.budget(), ..options }
    }

    /// Says what later reading keeps of the special symbols in `foreign` files and in our `own`.
    pub(crate) fn keep_special(&self, foreign: Keep, own: Keep) {
        *lock(&self.keep) = [foreign, own];
    }

    /// Whether flag diacritics have come from a file of OpenFst's kind.
    pub(crate) fn has_read_own_flags(&self) -> bool {
        self.has_read_own_flags.load(Ordering::Relaxed)
    }

    /// Reads a machine of any format.
    pub(crate) fn read(&self, path: &Path) -> Result<AnyFst> {
        Ok(self.load(self.open(path)?, &self.read_options())?.fst)
    }

    /// Reads the machine in `source`, and passes on its warnings.
    pub(crate) fn load(&self, source: Source, options: &ReadOptions) -> Result<Loaded> {
        let file = source.input.name().to_owned();
        if source.key.is_none() && !format::is_binary(&source.input) {
            lock(&self.sources).mark_as_machine_text(&file);
        }
        let is_own = source.is_lone_machine();
        let loaded = source.load(options).map_err(|error| match error {
            format::Error::Operation(_) => anyhow::Error::new(error)
                .context(format!("cannot compile away the special symbols of {file}")),
            _ => error.into(),
        })?;
        if is_own && with_fst!(&loaded.fst, fst => has_flags(fst)) {
            self.has_read_own_flags.store(true, Ordering::Relaxed);
        }
        // A result that is a few times the size of its input is no blow-up.
        let size = with_fst!(&loaded.fst, fst => fst.num_states().max(fst.num_arcs()));
        self.default_max_states.fetch_max(4 * size, Ordering::Relaxed);
        loaded.warnings.iter().for_each(|warning| self.warn_of(warning));
        Ok(loaded)
    }

    pub(crate) fn read_text(&self, path: &Path) -> Result<Text> {
        Ok(Text::decode(self.open(path)?.input, self.flags.encoding)?)
    }

    /// The table that a flag such as `--isymbols` names, if it was given.
    pub(crate) fn read_symbols(&self, path: Option<&Path>) -> Result<Option<Shared<SymbolTable>>> {
        let Some(path) = path else { return Ok(None) };
        let (table, warnings) =
            format::parse_symbols(self.open(path)?.input, &self.read_options())?;
        warnings.iter().for_each(|warning| self.warn_of(warning));
        Ok(Some(table.into()))
    }

    /// Starts an output, which counts only once it is committed. It cannot be a file that the tool
    /// reads.
    pub(crate) fn create(&self, path: &Path) -> Result<Output> {
        lock(&self.sources).claim(path, Content::Other)?;
        self.replace(path)
    }

    /// Like [`create`](Self::create), for the text of a machine, which may replace a machine.
    pub(crate) fn create_machine_text(&self, path: &Path) -> Result<Output> {
        lock(&self.sources).claim(path, Content::MachineText)?;
        self.replace(path)
    }

    /// Like [`create`](Self::create), for an output that is meant to take the place of its input.
    pub(crate) fn replace(&self, path: &Path) -> Result<Output> {
        self.check_warnings()?;
        refuse_command(path)?;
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
    /// It may replace a machine that the tool has read.
    pub(crate) fn write<W: Weight>(
        &self,
        fst: &Fst<W>,
        flags: &OutputFlags,
        path: &Path,
    ) -> Result<()> {
        let (fst, fst_type) = flags.prepare(fst, path, self)?;
        let fst = &*fst;
        let content = if flags.text { Content::MachineText } else { Content::Machine };
        lock(&self.sources).claim(path, content)?;
        let output = self.replace(path)?;
        if flags.text || output.is_terminal() {
            let options = PrintOptions { separator: Some(self.separator()), ..Default::default() };
            return Ok(format::print(fst, output, &options)?);
        }
        let options = WriteOptions { fst_type, align: self.flags.fst_align };
        Ok(format::write(fst, output, &options)?)
    }
}

/// `output`, unless it is a terminal: for `what`, which is binary and has no form as text.
pub(crate) fn off_screen(output: Output, what: &str) -> Result<Output> {
    if output.is_terminal() {
        return Err(usage(format!("{what} cannot be shown on a terminal; name a file for it")));
    }
    Ok(output)
}
