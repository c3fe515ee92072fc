//! Shares the lines of standard input among threads, and writes their answers in order.
//!
//! Each thread in turn takes a block of the lines that have come. Nothing waits for more input, so
//! an answer follows its line at once.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::HumanCount;

use super::answer::{Answerer, Answers};
use crate::cli::frame::{Context, has_no_reader};
use crate::format::{Error, TextStream};
use crate::threads;

/// Blocks grow and shrink to take about this long: slow work is shared evenly, and fast work is
/// not spent on locks and system calls.
const PACE: Duration = Duration::from_millis(2);
const BLOCK_SIZES: std::ops::RangeInclusive<usize> = 1 << 9..=1 << 18;

/// Some lines, and then their answers.
#[derive(Default)]
struct Block {
    lines: Vec<u8>,
    first_line: u64,
    answers: Answers,
    /// The bytes to take when the block is filled again.
    next_size: usize,
}

/// Answers all of standard input, after `sift` has had its lines in order. Returns whether one failed.
pub(super) fn run<'a>(
    cx: &Context,
    mut sift: impl FnMut(&mut Vec<u8>) + Send,
    answerer: impl Fn() -> Answerer<'a> + Sync,
) -> Result<bool, Error> {
    cx.hide_progress();
    let bytes_read = AtomicU64::new(0);
    let stream = TextStream::new(Counted(&bytes_read), cx.flags.encoding);
    let mut reader = Reader { stream, lines: Vec::new(), taken: 0, next_line: 1 };
    let mut read = |block: &mut Block| -> Result<bool, Error> {
        let has_lines = reader
            .fill(block)
            .map_err(|cause| Error::Read { file: "standard input".into(), cause })?;
        if has_lines {
            sift(&mut block.lines);
        }
        Ok(has_lines)
    };
    let worker = || {
        let mut answerer = answerer();
        move |block: &mut Block| {
            let began = Instant::now();
            answerer.answer(&block.lines, block.first_line, &mut block.answers);
            let size = block.next_size;
            block.next_size = if began.elapsed() < PACE { size * 2 } else { size / 2 };
            Ok(())
        }
    };
    let is_watched =
        io::stderr().is_terminal() && !io::stdin().is_terminal() && !io::stdout().is_terminal();
    let (total, mut has_failed) = (is_watched.then(input_size).flatten(), false);
    threads::in_order(threads::count(), &mut read, &worker, &mut |block| {
        has_failed |= block.answers.has_failed;
        write(&mut block.answers, cx)?;
        if is_watched {
            cx.doing(&progress(block.first_line, bytes_read.load(Ordering::Relaxed), total));
        }
        Ok(())
    })?;
    Ok(has_failed)
}

/// Writes `answers`, and leaves them empty.
fn write(answers: &mut Answers, cx: &Context) -> Result<(), Error> {
    answers.messages.drain(..).for_each(|message| cx.say(message));
    let written = io::stdout().write_all(&answers.text).and_then(|()| io::stdout().flush());
    answers.text.clear();
    written.map_err(|cause| {
        if has_no_reader(&cause) {
            // Another thread may be waiting for input that is no longer wanted.
            std::process::exit(0);
        }
        Error::Write { file: "standard output".into(), cause }
    })
}

/// The progress line, after `read` of `total` bytes.
fn progress(line: u64, read: u64, total: Option<u64>) -> String {
    const WIDTH: u64 = 30;
    let bar = total.map(|total| {
        let read = read.min(total);
        let filled = "=".repeat((read * WIDTH / total) as usize);
        format!("[{filled:0$}] {1}%, ", WIDTH as usize, read * 100 / total)
    });
    format!("{}line {}", bar.unwrap_or_default(), HumanCount(line))
}

struct Reader<'a> {
    stream: TextStream<Counted<'a>>,
    /// The lines that have come, of which the first `taken` bytes are handed out.
    lines: Vec<u8>,
    taken: usize,
    next_line: u64,
}

impl Reader<'_> {
    /// Fills `block` with whole lines, up to about its size. Returns false at the end of the input.
    fn fill(&mut self, block: &mut Block) -> io::Result<bool> {
        if self.taken == self.lines.len() {
            self.taken = 0;
            if !self.stream.read_lines(&mut self.lines)? {
                return Ok(false);
            }
        }
        block.next_size = block.next_size.clamp(*BLOCK_SIZES.start(), *BLOCK_SIZES.end());
        let (rest, size) = (&self.lines[self.taken..], block.next_size);
        let beyond = rest.get(size..).and_then(|beyond| memchr::memchr(b'\n', beyond));
        block.lines.clear();
        block.lines.extend(&rest[..beyond.map_or(rest.len(), |length| size + length + 1)]);
        self.taken += block.lines.len();
        block.first_line = self.next_line;
        self.next_line += memchr::memchr_iter(b'\n', &block.lines).count() as u64;
        Ok(true)
    }
}

/// Standard input, and a count of the bytes read from it.
struct Counted<'a>(&'a AtomicU64);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin()
            .read(buffer)
            .inspect(|&read| _ = self.0.fetch_add(read as u64, Ordering::Relaxed))
    }
}

/// The size of standard input, if it is a file and the system has a name for it.
fn input_size() -> Option<u64> {
    if !cfg!(unix) {
        return None;
    }
    let file = std::fs::metadata("/dev/stdin").ok().filter(|file| file.is_file())?;
    Some(file.len()).filter(|&size| size > 0)
}
