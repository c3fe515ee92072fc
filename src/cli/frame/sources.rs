//! The files that a tool has read, which it must not write over, whatever names they go by.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::usage;

/// What all names of a file have in common: its volume, and its number there.
type Identity = (u64, u64);

/// The identity of a regular file, or of the one that standard input is.
#[cfg(unix)]
fn identity(path: &Path) -> Option<Identity> {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};
    let metadata = if path == Path::new("-") {
        std::fs::File::from(std::io::stdin().as_fd().try_clone_to_owned().ok()?).metadata()
    } else {
        path.metadata()
    };
    metadata.ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
}

#[cfg(windows)]
fn identity(path: &Path) -> Option<Identity> {
    use winapi_util::{Handle, HandleRef, file};
    let information = if path == Path::new("-") {
        let input = HandleRef::stdin();
        file::typ(&input).ok()?.is_disk().then(|| file::information(input))?
    } else {
        // To open a pipe is to connect to it.
        let may_be_pipe = path.as_os_str().as_encoded_bytes().starts_with(br"\\.\");
        (!may_be_pipe && path.is_file())
            .then(|| Handle::from_path(path).and_then(file::information))?
    };
    information.ok().map(|file| (file.volume_serial_number(), file.file_index()))
}

/// What a file holds, as far as it matters to replacing it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// One machine, which another may replace: `rwarcsort a.fst a.fst`.
    Machine,
    /// One machine as text, which only text may replace, since someone may have typed it.
    MachineText,
    Other,
}

struct Entry {
    identity: Identity,
    path: PathBuf,
    content: Content,
}

#[derive(Default)]
pub(super) struct Sources {
    read: Vec<Entry>,
    /// The old files that outputs will replace.
    doomed: Vec<Entry>,
}

impl Sources {
    /// Notes that `path` has been read. Fails if an output is about to replace it.
    pub(super) fn add(&mut self, path: &Path, content: Content) -> Result<()> {
        let Some(identity) = identity(path) else { return Ok(()) };
        let source = Entry { identity, path: path.into(), content };
        self.doomed.iter().try_for_each(|output| check(&source, output))?;
        self.read.push(source);
        Ok(())
    }

    /// Notes that the file `name` is the text of one machine.
    pub(super) fn mark_as_machine_text(&mut self, name: &str) {
        let mut sources = self.read.iter_mut().rev();
        if let Some(source) = sources.find(|source| source.path == Path::new(name)) {
            source.content = Content::MachineText;
        }
    }

    /// Fails if writing `content` to `path` would lose a source.
    pub(super) fn check(&self, path: &Path, content: Content) -> Result<()> {
        let Some(output) = old_file(path, content) else { return Ok(()) };
        self.read.iter().try_for_each(|source| check(source, &output))
    }

    /// Like [`check`](Self::check), and also for the files that will be read later.
    pub(super) fn claim(&mut self, path: &Path, content: Content) -> Result<()> {
        self.check(path, content)?;
        self.doomed.extend(old_file(path, content));
        Ok(())
    }
}

fn old_file(path: &Path, content: Content) -> Option<Entry> {
    if path == Path::new("-") {
        return None;
    }
    Some(Entry { identity: identity(path)?, path: path.into(), content })
}

fn check(source: &Entry, output: &Entry) -> Result<()> {
    let is_update = match (source.content, output.content) {
        (Content::Other, _) | (_, Content::Other) => false,
        // The name says that a tool has written the text.
        (Content::MachineText, Content::Machine) => {
            source.path.extension().is_some_and(|extension| extension == "fst")
        }
        _ => true,
    };
    if source.identity != output.identity || is_update {
        return Ok(());
    }
    let alias = match &source.path {
        path if path == Path::new("-") => " as standard input".into(),
        path if *path != output.path => format!(" as {}", path.display()),
        _ => String::new(),
    };
    Err(usage(format!(
        "{} would be overwritten, but it is read{alias}; name another file for the output",
        output.path.display()
    )))
}

/// Fails if `path` is a command, as Kaldi takes them in place of files.
pub(super) fn refuse_command(path: &Path) -> Result<()> {
    let name = path.to_string_lossy();
    let (name, is_file) = (name.trim_ascii(), || path.exists());
    let hint = match (name.strip_suffix('|'), name.strip_prefix('|')) {
        (Some(command), _) if !is_file() => format!("<({})", command.trim_ascii()),
        (_, Some(command)) if !is_file() => {
            format!(">({}) for an output, or <(cmd) for an input", command.trim_ascii())
        }
        _ => return Ok(()),
    };
    Err(usage(format!(
        "`{name}` is a command, and no command is run in place of a file\n\
         hint: use a pipe, or in bash write {hint}"
    )))
}
