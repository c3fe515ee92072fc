//! Dependency files for make, as a C compiler writes them with `-MD -MP`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::keys::drive_length;
use super::output::write_error;
use super::{Error, Result};

/// Writes the rule for make that `target` is made from `source` and `others`. Each of the others also
/// gets an empty rule, so that make carries on when a grammar drops a file and the file is deleted.
///
/// # Errors
/// If writing fails, or make has no way to name one of the files; nothing is written then.
///
/// ```
/// let mut rule = Vec::new();
/// rwfst::format::write_depfile("g.far".as_ref(), None, &["my words.tsv".into()], &mut rule)?;
/// assert!(rule.starts_with(b"g.far: \\\n  my\\ words.tsv\n"));
/// # Ok::<(), rwfst::format::Error>(())
/// ```
pub fn write_depfile(
    target: &Path,
    source: Option<&Path>,
    others: &[PathBuf],
    mut writer: impl Write,
) -> Result<()> {
    let mut text = Vec::new();
    push_name(&mut text, target, true)?;
    text.push(b':');
    let others = || {
        others
            .iter()
            .map(PathBuf::as_path)
            .filter(|&other| Some(other) != source && other != target)
    };
    for file in source.into_iter().chain(others()) {
        text.extend(b" \\\n  ");
        push_name(&mut text, file, false)?;
    }
    text.push(b'\n');
    for file in others() {
        text.push(b'\n');
        push_name(&mut text, file, true)?;
        text.extend(b":\n");
    }
    writer.write_all(&text).and_then(|()| writer.flush()).map_err(write_error)
}

/// Appends `path` so that GNU make reads it as one plain file name.
fn push_name(text: &mut Vec<u8>, path: &Path, is_target: bool) -> Result<()> {
    let mut name = path.as_os_str().as_encoded_bytes().to_vec();
    // Every make for Windows takes slashes, and knows the colon of a drive.
    let separators = name.iter_mut().filter(|byte| std::path::is_separator(char::from(**byte)));
    separators.for_each(|separator| *separator = b'/');
    let is_member = name.ends_with(b")") && name.contains(&b'(');
    if name.iter().any(u8::is_ascii_control) || name.ends_with(b"\\") || is_member {
        let problem = format!("make has no way to name the file {path:?}; rename it");
        return Err(Error::Unwritable(problem));
    }
    let mut backslashes = 0;
    for (at, &byte) in name.iter().enumerate() {
        let is_special = match byte {
            b' ' | b'#' | b'*' | b'?' | b'[' => true,
            b':' => at >= drive_length(path),
            b'%' => is_target,
            b'|' => !is_target,
            _ => false,
        };
        if is_special {
            // Backslashes are plain, except in a run before a character that one could escape.
            text.extend(std::iter::repeat_n(b'\\', backslashes + 1));
        }
        match byte {
            b'$' => text.extend(b"$$"),
            // As a pattern, it does not stand for a home folder.
            b'~' if name[..at].chunks(2).all(|step| step == b"./") => text.extend(b"[~]"),
            // No backslash hides these from make, but it looks for them before it expands calls.
            b'=' => text.extend(b"$(if ,,=)"),
            b';' => text.extend(b"$(if ,,\\;)"),
            _ => text.push(byte),
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
    }
    // `&:` would make the targets a group.
    if is_target && name.ends_with(b"&") {
        text.push(b' ');
    }
    Ok(())
}
