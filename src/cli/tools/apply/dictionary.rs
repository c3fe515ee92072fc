//! What `rwapply --format` has to remember from line to line.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use crate::format::LexiconFormat;

/// The words that have come so far. Kaldi refuses a dictionary that has an entry twice.
#[derive(Default)]
pub(super) struct WordList(FxHashSet<Box<[u8]>>);

impl WordList {
    /// Empties each of `lines` whose word has come before, so that the others keep their numbers.
    pub(super) fn blank_repeats(&mut self, lines: &mut Vec<u8>) {
        for line in std::mem::take(lines).split_inclusive(|&byte| byte == b'\n') {
            lines.extend(if self.0.insert(line.trim_ascii().into()) { line } else { b"\n" });
        }
    }
}

/// Notices a dictionary whose phones run together.
pub(super) struct PhoneCheck {
    format: Option<LexiconFormat>,
    has_several: AtomicBool,
    has_long_phone: AtomicBool,
}

impl PhoneCheck {
    /// The characters of a long phone, such as `AH0` or `t͡ʃ`.
    const LONG: usize = 3;

    pub(super) fn new(format: Option<LexiconFormat>) -> Self {
        PhoneCheck { format, has_several: false.into(), has_long_phone: false.into() }
    }

    pub(super) fn look_at(&self, entries: &[u8]) {
        let before_phones = match self.format {
            _ if self.has_several.load(Ordering::Relaxed) => return,
            None => return,
            Some(LexiconFormat::Kaldi | LexiconFormat::Cmudict) => 1,
            Some(LexiconFormat::KaldiWithProbabilities | LexiconFormat::Mfa) => 2,
        };
        for entry in String::from_utf8_lossy(entries).lines() {
            let mut phones = entry.split_ascii_whitespace().skip(before_phones);
            let is_long = phones.next().is_some_and(|phone| phone.chars().count() > Self::LONG);
            self.has_long_phone.fetch_or(is_long, Ordering::Relaxed);
            self.has_several.fetch_or(phones.next().is_some(), Ordering::Relaxed);
        }
    }

    pub(super) fn are_glued(&self) -> bool {
        self.has_long_phone.load(Ordering::Relaxed) && !self.has_several.load(Ordering::Relaxed)
    }
}
