//! `rwfar extract`: a file for each machine of an archive.

use anyhow::{Result, bail};

use super::reading::{Archives, Entry, FileNames, entries};
use super::writing::same_type;
use crate::cli::frame::{Context, off_screen};
use crate::format;
use crate::fst::with_fst;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    archives: Archives,
    /// The keys to extract, or ranges of them, as in A,C-F [default: all]
    #[arg(long, value_name = "LIST", default_value = "", hide_default_value = true)]
    keys: String,
    /// Characters that separate the items of --keys
    #[arg(long, value_name = "CHARS", default_value = ",")]
    key_separator: String,
    /// Characters that separate the ends of a range
    #[arg(long, value_name = "CHARS", default_value = "-")]
    range_delimiter: String,
    #[command(flatten)]
    names: FileNames,
}

pub(super) fn run(args: &Args, cx: &Context) -> Result<()> {
    let archives = args.archives.open(cx)?;
    let entries = args.select(entries(&archives))?;
    // OpenFst numbers chosen entries from 0, and all entries from 1.
    let paths = args.names.paths(&entries, usize::from(args.keys.is_empty()))?;
    for (entry, path) in entries.iter().zip(paths) {
        let loaded = entry.load(&cx.read_options())?;
        loaded.warnings.iter().for_each(|warning| cx.warn_of(warning));
        let output = off_screen(cx.create(&path)?, "a binary machine")?;
        with_fst!(&loaded.fst, fst => format::write(fst, output, &same_type(&loaded, cx)))?;
    }
    Ok(())
}

impl Args {
    fn select<'a>(&self, entries: Vec<Entry<'a>>) -> Result<Vec<Entry<'a>>> {
        if self.keys.is_empty() {
            return Ok(entries);
        }
        let mut chosen = Vec::new();
        for item in self.keys.split(|c| self.key_separator.contains(c)).filter(|i| !i.is_empty()) {
            // A key that has a dash in it is that key, and not a range.
            let is_key = entries.iter().any(|entry| entry.key == item);
            let range = item.split_once(|c| self.range_delimiter.contains(c)).filter(|_| !is_key);
            let (first, last) = range.unwrap_or((item, item));
            let before = chosen.len();
            chosen.extend(entries.iter().filter(|entry| (first..=last).contains(&entry.key)));
            if chosen.len() == before {
                bail!("no key of the archive is `{item}`; `rwfar list` shows them");
            }
        }
        Ok(chosen)
    }
}
