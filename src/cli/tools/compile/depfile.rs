//! `--depfile`, for every kind of input.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::cli::frame::usage;
use crate::format::{self, Output};

#[derive(clap::Args)]
pub(super) struct Depfile {
    /// Write a rule for make that lists the files which were read
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
}

impl Depfile {
    /// Fails if there can be no rule for `target`, before any work is done.
    pub(super) fn check(&self, target: &Path) -> Result<()> {
        if self.depfile.is_some() && target == Path::new("-") {
            return Err(usage("--depfile needs a named output, to be the target of its rule"));
        }
        Ok(())
    }

    /// Writes the rule, if it was asked for. Call this before the target is put in its place, so
    /// that make never finds a new target with an old list.
    pub(super) fn write(&self, target: &Path, source: &Path, others: &[PathBuf]) -> Result<()> {
        let Some(path) = &self.depfile else { return Ok(()) };
        let standard = Path::new("-");
        if path != standard && (path == target || path == source || others.contains(path)) {
            return Err(usage(format!("--depfile would overwrite {}", path.display())));
        }
        let others: Vec<_> = others.iter().filter(|&other| other != standard).cloned().collect();
        let rule =
            format::depfile(target, Some(source).filter(|&source| source != standard), &others)?;
        Ok(Output::save(path, &rule)?)
    }
}
