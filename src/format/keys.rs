//! Naming one machine of a file that has several.

use std::path::{Component, Path};

use super::{Error, Result, nearest};

/// The key of the entry in which a Thrax archive keeps the names of its generated labels. It is not
/// a rule.
pub const GENERATED_SYMBOLS: &str = "*StringFstSymbolTable";

/// The most keys that a message lists: all of any grammar, but not of a corpus.
const SHOWN: usize = 100;

/// The two parts of `FILE:KEY`. A file whose own name has a colon comes first.
pub(crate) fn split_key(path: &Path) -> (&Path, Option<&str>) {
    let name = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let colons = name.rmatch_indices(':').filter(|&(at, _)| at >= drive_length(path));
    let mut splits = colons.map(|(at, _)| (&name[..at], &name[at + 1..]));
    let is_file = |file: &str| Path::new(file).metadata().is_ok_and(|file| !file.is_dir());
    let split = splits.find(|&(file, _)| file == "-" || is_file(file));
    split.map_or((path, None), |(file, key)| (file.as_ref(), Some(key)))
}

/// The length of the `C:` that `path` begins with on Windows, or else 0.
pub(super) fn drive_length(path: &Path) -> usize {
    match path.components().next() {
        Some(Component::Prefix(drive)) => drive.as_os_str().len(),
        _ => 0,
    }
}

/// The position of `key` among the `keys` of `file`, or without one that of the only machine.
pub(super) fn choose(file: &str, keys: &[&str], key: Option<&str>) -> Result<usize> {
    let rules: Vec<_> = keys.iter().copied().filter(|&key| key != GENERATED_SYMBOLS).collect();
    let wanted = key.or(rules.first().copied().filter(|_| rules.len() == 1));
    if let Some(position) = keys.iter().position(|&key| Some(key) == wanted) {
        return Ok(position);
    }
    let mut list: String =
        rules.iter().take(SHOWN).map(|key| format!("\n  {}", key.escape_debug())).collect();
    if rules.len() > SHOWN {
        list += &format!("\n  and {} more, which `rwfar list` shows", rules.len() - SHOWN);
    }
    let problem = match key {
        _ if rules.is_empty() => "is an archive with no machine in it".into(),
        None => format!(
            "is an archive of {} machines; name one, as in {}:{}. Its keys are:{list}",
            rules.len(),
            if file == "standard input" { "-" } else { file },
            rules[0].escape_debug(),
        ),
        Some(key) => match nearest(key, rules.iter().copied()) {
            Some(near) => format!("has no key `{key}`; did you mean `{near}`? Its keys are:{list}"),
            None => format!("has no key `{key}`. Its keys are:{list}"),
        },
    };
    Err(Error::Archive { file: file.into(), problem })
}
