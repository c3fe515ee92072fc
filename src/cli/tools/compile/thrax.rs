//! `rwcompile`'s Thrax side: from a `.grm` grammar to a FAR archive.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};

use super::depfile::Depfile;
use super::target::first_given;
use crate::cli::frame::{Context, OutputFlags, choices, off_screen, usage};
use crate::format::{ArchiveWriter, FarType, ThraxVersion, WriteOptions};
use crate::fst::{ArcType, Log, Log64, Tropical, Weight};
use crate::grammar::{Thrax, ThraxOptions};

// The flags of `thraxcompiler`.
#[derive(clap::Args)]
#[command(next_help_heading = "Flags for Thrax grammars")]
pub(super) struct ThraxFlags {
    /// The grammar, in place of IN
    #[arg(long, value_name = "FILE")]
    pub(super) input_grammar: Option<PathBuf>,
    /// The archive, in place of OUT
    #[arg(long, value_name = "FILE")]
    output_far: Option<PathBuf>,
    /// The folder that the grammar's path, and the paths in it, start from
    #[arg(long, value_name = "DIR")]
    indir: Option<PathBuf>,
    /// The folder that the archive's path starts from
    #[arg(long, value_name = "DIR")]
    outdir: Option<PathBuf>,
    /// Keep the symbol tables of strings in the machines
    #[arg(long)]
    save_symbols: bool,
    /// List the rules on standard output, as thraxcompiler does by default
    #[arg(long)]
    print_rules: Option<bool>,
    /// Export every rule
    #[arg(long)]
    always_export: bool,
    /// Optimize every exported rule
    #[arg(long)]
    optimize_all_fsts: bool,
    /// Whose reading of strings counts, where the versions of Thrax differ
    #[arg(long, value_name = "VERSION", default_value = "current")]
    #[arg(value_parser = choices::thrax_version())]
    thrax_version: ThraxVersion,
    #[arg(long, hide = true)]
    emit_ast_only: bool,
    #[arg(long, hide = true)]
    print_ast: bool,
    #[arg(long, hide = true)]
    line_numbers_in_ast: bool,
}

impl ThraxFlags {
    /// A flag that was given, and that only a Thrax grammar can heed.
    pub(super) fn given(&self) -> Option<&'static str> {
        let flags = [
            (self.output_far.is_some(), "--output_far"),
            (self.indir.is_some(), "--indir"),
            (self.outdir.is_some(), "--outdir"),
            (self.save_symbols, "--save_symbols"),
            (self.print_rules == Some(true), "--print_rules"),
            (self.thrax_version != ThraxVersion::default(), "--thrax_version"),
            (self.always_export, "--always_export"),
            (self.optimize_all_fsts, "--optimize_all_fsts"),
        ];
        first_given(&flags)
    }

    /// The grammar and the archive. Those that no flag names are taken from the `positionals`.
    pub(super) fn files<'a>(
        &'a self,
        mut positionals: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<(&'a Path, &'a Path)> {
        let [input, output] = [&self.input_grammar, &self.output_far].map(|flag| {
            flag.as_ref().or_else(|| positionals.next()).map_or(Path::new("-"), |path| path)
        });
        match positionals.next() {
            Some(extra) => Err(usage(format!("{} is one file name too many", extra.display()))),
            None => Ok((input, output)),
        }
    }
}

/// What to build, and how.
pub(super) struct Job<'a> {
    pub(super) input: &'a Path,
    pub(super) output: &'a Path,
    pub(super) arc_type: ArcType,
    pub(super) flags: &'a ThraxFlags,
    pub(super) form: &'a OutputFlags,
    pub(super) depfile: &'a Depfile,
}

pub(super) fn run(job: &Job, cx: &Context) -> Result<()> {
    let ThraxFlags { save_symbols, always_export, optimize_all_fsts, .. } = *job.flags;
    if job.form.text {
        return Err(usage(
            "an archive has no text form; print one rule with `rwprint ARCHIVE.far:NAME`",
        ));
    }
    if job.flags.emit_ast_only || job.flags.print_ast {
        return Err(usage("Thrax's syntax tree cannot be printed; leave the flag out"));
    }
    let [indir, outdir] =
        [&job.flags.indir, &job.flags.outdir].map(|folder| folder.clone().unwrap_or_default());
    let is_stream = |path: &Path| path == Path::new("-");
    // The shell completes a name from the working folder, so that is tried too.
    let input = Some(indir.join(job.input)).filter(|input| input.exists() || !job.input.exists());
    let input = input.filter(|_| !is_stream(job.input)).unwrap_or(job.input.into());
    let output = if is_stream(job.output) { job.output.into() } else { outdir.join(job.output) };
    if output.extension().is_some_and(|extension| extension == "grm") {
        return Err(usage(format!(
            "{} would be overwritten; an archive's name ends in .far",
            output.display()
        )));
    }
    job.depfile.check(&output)?;

    let arc_type = job.arc_type;
    let options = ThraxOptions {
        indir,
        outdir,
        arc_type,
        save_symbols,
        always_export,
        optimize_all_fsts,
        version: job.flags.thrax_version,
        budget: cx.budget(),
    };
    let grammar = Thrax::read(&input, cx.open(&input)?.input, &options)?;
    grammar.warnings().iter().for_each(|warning| cx.warn_of(warning));
    cx.protect(grammar.files())?;
    cx.spare(&output)?;
    if job.flags.print_rules.unwrap_or(cx.original().is_some()) {
        let lines: String =
            grammar.rules().iter().map(|rule| format!("Evaluating rule: {rule}\n")).collect();
        // The list is a courtesy: it must neither spoil the archive nor stop the build.
        let _ = if is_stream(&output) {
            io::stderr().write_all(lines.as_bytes())
        } else {
            io::stdout().write_all(lines.as_bytes())
        };
    }
    let (grammar, job) = (&grammar, &Job { input: &input, output: &output, ..*job });
    match arc_type {
        ArcType::Standard => build::<Tropical>(grammar, job, cx),
        ArcType::Log => build::<Log>(grammar, job, cx),
        ArcType::Log64 => build::<Log64>(grammar, job, cx),
    }
}

fn build<W: Weight>(grammar: &Thrax, job: &Job, cx: &Context) -> Result<()> {
    let machines = grammar.compile_watched::<W>(&|rule| cx.doing(&format!("building {rule}")))?;
    cx.check_warnings()?;
    // Thrax makes the archive's folder, and Makefiles that set --outdir count on it.
    if let Some(folder) = job.output.parent() {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    }
    let output = off_screen(cx.create(job.output)?, "an archive")?;
    let options = WriteOptions { fst_type: job.form.fst_type, align: cx.flags.fst_align };
    let mut archive = ArchiveWriter::new(output, FarType::Sttable);
    for (key, fst) in machines {
        archive.add(&key, &fst, &options)?;
    }
    job.depfile.write(job.output, job.input, grammar.files(), cx)?;
    Ok(archive.commit()?)
}
