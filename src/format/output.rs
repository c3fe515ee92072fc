//! Output that appears whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Component, Path, PathBuf, Prefix};

use tempfile::TempPath;

use super::{Error, Result};

/// What messages call a writer that has no name.
pub(super) const ANY_WRITER: &str = "the output";

pub(super) fn write_error(cause: io::Error) -> Error {
    Error::Write { file: ANY_WRITER.into(), cause }
}

/// A file for [`write`](super::write), [`print`](super::print), an archive or anything else to fill.
///
/// A regular file is written beside its place and moved there once it is complete, so that
/// a failure or a kill leaves what was there before. If its folder forbids that, the complete file is
/// copied over the old one. Devices and pipes are written directly.
pub struct Output {
    name: String,
    file: File,
    draft: Option<Draft>,
    /// Whether it is a console of Windows, which takes UTF-16. `Stdout` converts to that.
    is_console: bool,
}

struct Draft {
    target: PathBuf,
    place: Place,
}

/// Where a file lies until it is complete.
enum Place {
    /// In the target's folder, without a name, so that it cannot be left behind.
    Nameless,
    Beside(TempPath),
    /// Among the system's temporary files.
    Elsewhere,
}

impl Output {
    /// Starts to write `path`, or standard output if it is `-`.
    pub fn create(path: &Path) -> Result<Self> {
        let is_standard = path == Path::new("-");
        let is_console = cfg!(windows) && is_standard && io::stdout().is_terminal();
        let (name, opened) = if is_standard {
            ("standard output".into(), standard_output().map(|file| (file, None)))
        } else {
            (path.display().to_string(), open(path))
        };
        match opened {
            Ok((file, draft)) => Ok(Output { name, file, draft, is_console }),
            Err(cause) => Err(Error::Write { file: name, cause }),
        }
    }

    /// Writes all of the file `path` at once.
    pub(crate) fn save(path: &Path, bytes: &[u8]) -> Result<()> {
        let mut output = Output::create(path)?;
        output.write(bytes)?;
        output.commit()
    }

    /// What messages call the file.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Whether a person is reading.
    pub(crate) fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Whether it is a named file, rather than a stream that somebody is reading.
    pub(crate) fn is_file(&self) -> bool {
        self.draft.is_some()
    }

    /// Appends `bytes`.
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|cause| Error::Write { file: self.name.clone(), cause })
    }

    /// Puts the file in its place. Dropping an `Output` instead discards it.
    pub fn commit(mut self) -> Result<()> {
        let Some(Draft { target, place }) = self.draft else { return Ok(()) };
        let moved = match place {
            Place::Nameless => nameless::persist(&self.file, &target),
            Place::Beside(path) => path.persist(&target).map_err(|refusal| refusal.error),
            Place::Elsewhere => Err(io::ErrorKind::PermissionDenied.into()),
        };
        let placed = match moved {
            Err(error) if forbids_renaming(&error) => copy_over(&mut self.file, &target),
            moved => moved,
        };
        placed.map_err(|cause| Error::Write { file: self.name, cause })
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_console {
            return io::stdout()
                .write(bytes)
                .and_then(|length| io::stdout().flush().map(|()| length));
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Whether a file may still be writable after `error`: its folder is protected, or it is mounted
/// on its own, as in a container.
fn forbids_renaming(error: &io::Error) -> bool {
    use io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}

fn copy_over(draft: &mut File, target: &Path) -> io::Result<()> {
    draft.rewind()?;
    io::copy(draft, &mut OpenOptions::new().write(true).truncate(true).open(target)?).map(drop)
}

/// The options of a draft, which may have to be copied.
fn readable() -> OpenOptions {
    OpenOptions::new().read(true).write(true).clone()
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    if is_windows_device(path) {
        return Ok((OpenOptions::new().write(true).open(path)?, None));
    }
    let old = fs::metadata(path).ok();
    let target = follow_links(path)?.filter(|_| old.as_ref().is_none_or(|old| old.is_file()));
    let Some(target) = target else {
        return Ok((OpenOptions::new().append(true).open(path)?, None));
    };
    if old.is_some() {
        // A rename would replace even a file that its owner has protected.
        OpenOptions::new().write(true).open(&target)?;
    }
    let (file, place) = match nameless::create(folder(&target)) {
        Some(file) => (file, Place::Nameless),
        // Unlike `tempfile`'s own, this file gets the permissions that the umask allows.
        None => match beside(&target, |path| readable().create_new(true).open(path)) {
            Ok((file, path)) => (file, Place::Beside(path)),
            Err(error) if old.is_some() && forbids_renaming(&error) => {
                (tempfile::tempfile()?, Place::Elsewhere)
            }
            Err(error) => return Err(error),
        },
    };
    if let Some(old) = old {
        // Some file systems have no permissions, which is no reason to fail.
        let _ = file.set_permissions(old.permissions());
    }
    Ok((file, Some(Draft { target, place })))
}

/// Whether `path` is `NUL`, `CON`, a named pipe or the like, which have no metadata to go by.
fn is_windows_device(path: &Path) -> bool {
    let Some(Ok(path)) = cfg!(windows).then(|| std::path::absolute(path)) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    // `\\.\C:\name` is an ordinary file.
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

/// The file that `path` names, whether or not it exists; `None` if it stands for an open
/// descriptor, as `/dev/stdout` does.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    // Linux follows as many.
    for _ in 0..40 {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder(&path).join(link),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Has `make` create a file under a fresh name in the folder of `target`.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(".rwfst-").make_in(folder(target), make)?.into_parts())
}

/// The descriptor itself, since Rust's `Stdout` searches all it writes for line ends.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let copy = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let copy = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    copy.map(File::from)
}

/// Linux's `O_TMPFILE`: a file that gets its name only when it is complete.
#[cfg(target_os = "linux")]
mod nameless {
    use std::ffi::CString;
    use std::os::fd::AsRawFd;
    use std::os::unix::{ffi::OsStrExt, fs::OpenOptionsExt};

    use super::*;

    pub(super) fn create(folder: &Path) -> Option<File> {
        let file = readable().custom_flags(libc::O_TMPFILE).open(folder).ok();
        file.filter(|file| Path::new(&handle(file)).exists())
    }

    pub(super) fn persist(file: &File, target: &Path) -> io::Result<()> {
        match link(file, target) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                let ((), path) = beside(target, |path| link(file, path))?;
                path.persist(target).map_err(|refusal| refusal.error)
            }
            linked => linked,
        }
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    fn link(file: &File, path: &Path) -> io::Result<()> {
        let (from, to) = (CString::new(handle(file))?, CString::new(path.as_os_str().as_bytes())?);
        let (here, follow) = (libc::AT_FDCWD, libc::AT_SYMLINK_FOLLOW);
        // SAFETY: both paths end in NUL and outlive the call.
        match unsafe { libc::linkat(here, from.as_ptr(), here, to.as_ptr(), follow) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::*;

    pub(super) fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub(super) fn persist(_file: &File, _target: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
