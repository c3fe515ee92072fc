//! `--depfile`, for every kind of input.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::cli::frame::{Context, usage};
use crate::cli::tools::report::save;
use crate::format;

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
    pub(super) fn write(
        &self,
        target: &Path,
        source: &Path,
        others: &[PathBuf],
        cx: &Context,
    ) -> Result<()> {
        let Some(path) = &self.depfile else { return Ok(()) };
        let standard = Path::new("-");
        cx.spare(target)?;
        if path != standard && (resolved(path) == resolved(target) || cx.spare(path).is_err()) {
            return Err(usage(format!("--depfile would overwrite {}", path.display())));
        }
        let others: Vec<_> = others.iter().filter(|&other| other != standard).cloned().collect();
        let (source, mut rule) = (Some(source).filter(|&source| source != standard), Vec::new());
        format::write_depfile(target, source, &others, &mut rule)?;
        save(&rule, path, cx)
    }
}

/// The one name of the file `path`, which need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || {
        let folder = Path::new(".").join(path.parent()?).canonicalize().ok()?;
        Some(folder.join(path.read_link().unwrap_or(path.file_name()?.into())))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}
