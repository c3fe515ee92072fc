//! Writing what is not a machine.

use std::fmt::{Display, Write};
use std::path::Path;

use anyhow::Result;

use crate::cli::frame::Context;

/// Makes `bytes` the whole of the file `path`, or for `-` prints them.
pub(super) fn save(bytes: &[u8], path: &Path, cx: &Context) -> Result<()> {
    let mut output = cx.create(path)?;
    output.write(bytes)?;
    Ok(output.commit()?)
}

/// Lines of a name and a value, laid out as by fstinfo and farinfo.
#[derive(Default)]
pub(super) struct Report(pub(super) String);

impl Report {
    pub(super) fn line(&mut self, name: &str, value: impl Display) {
        _ = writeln!(self.0, "{name:50}{value}");
    }

    pub(super) fn answer(&mut self, name: &str, answer: Option<bool>) {
        self.line(name, answer.map_or('?', |yes| if yes { 'y' } else { 'n' }));
    }

    pub(super) fn print(&self, cx: &Context) -> Result<()> {
        save(self.0.as_bytes(), Path::new("-"), cx)
    }
}
