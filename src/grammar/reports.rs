//! Collecting messages without their repeats.

use rustc_hash::FxHashSet;

use crate::format::Diagnostic;

/// Errors or warnings in the order given, each once.
#[derive(Default)]
pub(super) struct Reports {
    pub(super) all: Vec<Diagnostic>,
    seen: FxHashSet<(String, usize, usize, String)>,
}

impl Reports {
    pub(super) fn add(&mut self, report: Diagnostic) {
        let (file, message) = (report.file().into(), report.message().into());
        if self.seen.insert((file, report.line(), report.column(), message)) {
            self.all.push(report);
        }
    }
}
