//! The entries of archives, and the files that they are unpacked to.

use std::borrow::Cow;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context as _, Result, ensure};

use crate::cli::frame::{Context, usage};
use crate::format::{Archive, Loaded, ReadOptions};
use crate::fst::SymbolTable;

#[derive(clap::Args)]
pub(super) struct Archives {
    /// The archives, which are read as one; `-` is standard input
    #[arg(value_name = "ARCHIVE", default_value = "-")]
    paths: Vec<PathBuf>,
}

impl Archives {
    pub(super) fn open(&self, cx: &Context) -> Result<Vec<Archive>> {
        self.paths.iter().map(|path| open(path, cx)).collect()
    }
}

pub(super) fn open(path: &Path, cx: &Context) -> Result<Archive> {
    let source = cx.open(path)?;
    match source.key {
        None => Ok(Archive::parse(source.input)?),
        Some(key) => Err(usage(format!("name the archive alone, without `:{key}`"))),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) key: &'a str,
    archive: &'a Archive,
    position: usize,
}

/// The entries of all `archives`, merged by key if there are several.
pub(super) fn entries(archives: &[Archive]) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    for archive in archives {
        let entry = |(position, key)| Entry { key, archive, position };
        entries.extend(archive.keys().enumerate().map(entry));
    }
    if archives.len() > 1 {
        entries.sort_by_key(Entry::key_bytes);
    }
    entries
}

impl<'a> Entry<'a> {
    /// The key as the archive has it, which need not be UTF-8.
    pub(super) fn key_bytes(&self) -> Cow<'a, [u8]> {
        SymbolTable::symbol_to_bytes(self.key)
    }

    /// What messages call it.
    pub(super) fn name(&self) -> String {
        format!("the entry `{}`", String::from_utf8_lossy(&self.key_bytes()).escape_debug())
    }

    pub(super) fn load(&self, options: &ReadOptions) -> Result<Loaded> {
        self.archive.load(self.position, options).with_context(|| self.name())
    }

    /// The key, if it is a name within a folder.
    fn file_name(&self) -> Result<OsString> {
        let key = os_string(&self.key_bytes());
        // The key of a lone machine is the path that the user typed.
        let is_lone = self.archive.type_name() == "fst";
        let key = Path::new(&key).file_name().filter(|_| is_lone).unwrap_or(&key);
        let is_name = matches!(Path::new(key).components().next(), Some(Component::Normal(name)) if name == key);
        ensure!(
            is_name && !key.as_encoded_bytes().contains(&0),
            "the key `{}` is not a plain file name, so nothing was extracted; number the files with \
             --generate_filenames=N",
            key.to_string_lossy().escape_debug()
        );
        Ok(key.into())
    }
}

fn os_string(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.into());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

#[derive(clap::Args)]
pub(super) struct KeyRange {
    /// The first key that counts
    #[arg(long, value_name = "KEY", default_value = "", hide_default_value = true)]
    begin_key: String,
    /// The last key that counts
    #[arg(long, value_name = "KEY", default_value = "", hide_default_value = true)]
    end_key: String,
}

impl KeyRange {
    pub(super) fn entries<'a>(&self, archives: &'a [Archive]) -> Vec<Entry<'a>> {
        let (first, last) = (self.begin_key.as_bytes(), self.end_key.as_bytes());
        let mut entries = entries(archives);
        entries.retain(|entry| {
            let key = &*entry.key_bytes();
            key >= first && (last.is_empty() || key <= last)
        });
        entries
    }
}

#[derive(clap::Args)]
pub(super) struct FileNames {
    /// Number the files with names of so many digits
    #[arg(long, value_name = "N", default_value_t = 0)]
    generate_filenames: u8,
    /// Text before each file name, such as a folder and a slash
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    filename_prefix: OsString,
    /// Text after each file name
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    filename_suffix: OsString,
}

impl FileNames {
    /// A file for each of `entries`, numbered from `first` if at all. All are checked before any is
    /// written.
    pub(super) fn paths(&self, entries: &[Entry], first: usize) -> Result<Vec<PathBuf>> {
        let (mut paths, mut repeats) = (Vec::new(), 0);
        for (index, entry) in entries.iter().enumerate() {
            repeats =
                if index > 0 && entries[index - 1].key == entry.key { repeats + 1 } else { 0 };
            let mut name = self.filename_prefix.clone();
            match usize::from(self.generate_filenames) {
                0 if repeats == 0 => name.push(entry.file_name()?),
                0 => name.extend([entry.file_name()?, format!(".{repeats}").into()]),
                digits => name.push(format!("{:0digits$}", first + index)),
            }
            name.push(&self.filename_suffix);
            // Joining keeps the key `-` from meaning standard output.
            let path = Path::new(".").join(name);
            ensure!(
                !path.is_symlink(),
                "{} is a symbolic link, which may lead anywhere; remove it",
                path.display()
            );
            paths.push(path);
        }
        Ok(paths)
    }
}
