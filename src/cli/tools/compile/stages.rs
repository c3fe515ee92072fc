//! The folder of `--stages`, in which a build replaces only what an earlier one wrote.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context as _, Result};

use crate::cli::frame::{Context, usage};
use crate::format::{self, Input, ReadOptions, WriteOptions};
use crate::fst::{Fst, Weight};

/// The file that lists the stages in a folder, as lines of `fingerprint TAB name`.
const RECORD: &str = ".rwfst-stages";

/// The files of a build, by their names.
#[derive(Default)]
pub(super) struct Stages(BTreeMap<String, Vec<u8>>);

impl Stages {
    pub(super) fn add<W: Weight>(&mut self, name: &str, stage: &Fst<W>) -> format::Result<()> {
        let bytes = self.0.entry(format!("{name}.fst")).or_default();
        format::write_to(stage, bytes, &WriteOptions::default())
    }

    /// Writes the stages, and removes those of an earlier build, which would mix with them.
    pub(super) fn save(&self, folder: &Path, cx: &Context) -> Result<()> {
        cx.check_warnings()?;
        let record = fs::read_to_string(folder.join(RECORD)).ok();
        let lines = record.iter().flat_map(|record| record.lines());
        let is_unchanged = |&(recorded, name): &(&str, &str)| {
            Path::new(name).file_name() == Some(name.as_ref())
                && fs::read(folder.join(name)).is_ok_and(|bytes| fingerprint(&bytes) == recorded)
        };
        let ours = lines.filter_map(|line| line.split_once('\t')).filter(is_unchanged);
        let ours = Vec::from_iter(ours.map(|(_, name)| name));
        for (name, bytes) in &self.0 {
            let path = folder.join(name);
            cx.spare(&path)?;
            let Ok(old) = fs::read(&path) else { continue };
            // The first release kept no record, so there any machine of that name is taken for a stage.
            let is_stage = ours.contains(&name.as_str())
                || old == *bytes
                || record.is_none() && is_binary_machine(old);
            if !is_stage || path.is_symlink() {
                return Err(usage(format!(
                    "{} would be overwritten, but it is not as --stages wrote it; move it away",
                    path.display()
                )));
            }
        }
        let unusable = || format!("cannot use the folder {}", folder.display());
        fs::create_dir_all(folder).with_context(unusable)?;
        for path in ours.iter().map(|name| folder.join(name)) {
            if cx.spare(&path).is_ok() {
                fs::remove_file(path).with_context(unusable)?;
            }
        }
        // The record comes first, so that it has every stage even if the tool is stopped.
        let line = |(name, bytes): (&String, &Vec<u8>)| format!("{}\t{name}\n", fingerprint(bytes));
        let record = String::from_iter(self.0.iter().map(line)).into_bytes();
        let stages = self.0.iter().map(|(name, bytes)| (name.as_str(), bytes));
        for (name, bytes) in [(RECORD, &record)].into_iter().chain(stages) {
            let mut output = cx.replace(&folder.join(name))?;
            output.write(bytes)?;
            output.commit()?;
        }
        Ok(())
    }
}

fn fingerprint(bytes: &[u8]) -> String {
    let mut checksum = flate2::Crc::new();
    checksum.update(bytes);
    format!("{}-{:08x}", bytes.len(), checksum.sum())
}

fn is_binary_machine(bytes: Vec<u8>) -> bool {
    let input = Input::new("", bytes);
    format::is_binary(&input) && format::parse(input, &ReadOptions::default()).is_ok()
}
