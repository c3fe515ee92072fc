//! `rwfst link`: the other toolkits' command names, as links to this program.

use std::env::consts::{EXE_EXTENSION, EXE_SUFFIX};
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, bail};

use crate::cli::tools::TOOLS;

/// Makes a link in `folder` for each original name, or none if one of them is another's file.
pub(super) fn run(called_as: &Path, folder: &Path) -> Result<()> {
    let program = own_path(called_as).context("cannot find this program's own file")?;
    let names = TOOLS.iter().flat_map(|tool| tool.originals);
    let links = Vec::from_iter(names.map(|name| folder.join(format!("{name}{EXE_SUFFIX}"))));
    let is_foreign = |link: &&PathBuf| link.symlink_metadata().is_ok() && !is_ours(link, &program);
    if let Some(foreign) = links.iter().find(is_foreign) {
        bail!(
            "{} is there already, and `rwfst link` did not make it; nothing was changed\n\
             hint: link into an empty folder, and put that first on PATH",
            foreign.display()
        );
    }
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    for link in &links {
        make_link(&program, link).with_context(|| format!("cannot make {}", link.display()))?;
    }
    Ok(())
}

/// The file that starts this program. Under an interpreter, that is the script and not the process's
/// own executable.
fn own_path(called_as: &Path) -> io::Result<PathBuf> {
    let executable = fs::canonicalize(std::env::current_exe()?)?;
    if is_named_as_ours(&executable) {
        return Ok(executable);
    }
    // On Windows, pip's script drops the `.exe` from its own name.
    fs::canonicalize(called_as)
        .or_else(|_| fs::canonicalize(called_as.with_extension(EXE_EXTENSION)))
}

fn is_named_as_ours(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"rwfst"))
}

/// Whether `link` leads to this program, or to where it was installed before.
#[cfg(unix)]
fn is_ours(link: &Path, program: &Path) -> bool {
    fs::read_link(link).is_ok_and(|target| target == program || is_named_as_ours(&target))
}

#[cfg(unix)]
fn make_link(program: &Path, link: &Path) -> io::Result<()> {
    match fs::read_link(link) {
        Ok(target) if target == program => return Ok(()),
        Ok(_) => fs::remove_file(link)?,
        Err(_) => {}
    }
    std::os::unix::fs::symlink(program, link)
}

/// A hard link or a copy can be told from another's file only by its contents.
#[cfg(not(unix))]
fn is_ours(link: &Path, program: &Path) -> bool {
    matches!((fs::read(link), fs::read(program)), (Ok(one), Ok(other)) if one == other)
}

/// Symbolic links need a privilege on Windows, and hard links need both files on one volume.
#[cfg(not(unix))]
fn make_link(program: &Path, link: &Path) -> io::Result<()> {
    if link.exists() {
        return Ok(());
    }
    fs::hard_link(program, link).or_else(|_| fs::copy(program, link).map(drop))
}
