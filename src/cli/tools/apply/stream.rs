//! Shares the lines of standard input among threads, and writes their answers in order.
//!
//! Each thread in turn takes a block of the lines that have come, and whoever finishes the block
//! that is due writes it. Nothing waits for more input, so an answer follows its line at once.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::HumanCount;

use super::answer::{Answerer, Answers};
use crate::cli::frame::Context;
use crate::format::{Error, TextStream};

/// Blocks grow and shrink to take about this long: slow work is shared evenly, and fast work is
/// not spent on locks and system calls.
const PACE: Duration = Duration::from_millis(2);
const BLOCK_SIZES: std::ops::RangeInclusive<usize> = 1 << 9..=1 << 18;

/// How many blocks for each thread may be done before their turn. It bounds the memory.
const LEAD: u64 = 4;

/// Answers all of standard input. Returns whether a line failed.
pub(super) fn run<'a>(
    cx: &Context,
    answerer: impl Fn() -> Answerer<'a> + Sync,
) -> Result<bool, Error> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = cx.flags.threads.filter(|&threads| threads > 0).map_or_else(cores, usize::from);
    cx.hide_progress();
    let bytes_read = AtomicU64::new(0);
    let reader = Reader {
        stream: TextStream::new(Counted(&bytes_read), cx.flags.encoding),
        lines: Vec::new(),
        taken: 0,
        next_block: 0,
        next_line: 1,
    };
    let is_watched =
        io::stderr().is_terminal() && !io::stdin().is_terminal() && !io::stdout().is_terminal();
    let pipeline = Pipeline {
        cx,
        reader: Mutex::new(Some(reader)),
        writer: Mutex::default(),
        has_written: Condvar::new(),
        lead: LEAD * threads as u64,
        progress: is_watched.then(|| (&bytes_read, input_size())),
    };
    thread::scope(|scope| {
        let work = || pipeline.work(answerer());
        // If the system has no more threads to give, fewer do the work.
        (1..threads).for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, work));
        work();
    });
    let writer = pipeline.writer.into_inner().unwrap_or_else(PoisonError::into_inner);
    writer.error.map_or(Ok(writer.has_failed), Err)
}

struct Pipeline<'a> {
    cx: &'a Context,
    /// `None` once the input has ended.
    reader: Mutex<Option<Reader<'a>>>,
    writer: Mutex<Writer>,
    has_written: Condvar,
    lead: u64,
    /// If anybody is watching: the bytes read, and how many there will be.
    progress: Option<(&'a AtomicU64, Option<u64>)>,
}

#[derive(Default)]
struct Writer {
    due: u64,
    early: BTreeMap<u64, Answers>,
    /// Buffers to use again.
    spare: Vec<Answers>,
    has_failed: bool,
    error: Option<Error>,
}

impl Pipeline<'_> {
    fn work(&self, mut answerer: Answerer<'_>) {
        let (mut lines, mut answers, mut size) =
            (Vec::new(), Answers::default(), *BLOCK_SIZES.start());
        while let Some((block, first_line)) = self.read(size, &mut lines) {
            let began = Instant::now();
            answerer.answer(&lines, first_line, &mut answers);
            size = if began.elapsed() < PACE { size * 2 } else { size / 2 };
            size = size.clamp(*BLOCK_SIZES.start(), *BLOCK_SIZES.end());
            let Some(spare) = self.write(block, answers) else { return };
            answers = spare;
            self.show_progress(first_line);
        }
    }

    fn read(&self, size: usize, lines: &mut Vec<u8>) -> Option<(u64, u64)> {
        let mut reader = lock(&self.reader);
        let numbers = reader.as_mut()?.take(size, lines).unwrap_or_else(|cause| {
            lock(&self.writer)
                .error
                .get_or_insert(Error::Read { file: "standard input".into(), cause });
            None
        });
        reader.take_if(|_| numbers.is_none());
        numbers
    }

    /// Hands in the answers to `block`. Returns an empty buffer, unless the work must stop.
    fn write(&self, block: u64, answers: Answers) -> Option<Answers> {
        let mut guard = lock(&self.writer);
        let writer = &mut *guard;
        writer.early.insert(block, answers);
        while let Some(mut answers) = writer.early.remove(&writer.due) {
            answers.messages.drain(..).for_each(|message| self.cx.say(message));
            if let Err(cause) =
                io::stdout().write_all(&answers.text).and_then(|()| io::stdout().flush())
            {
                if cause.kind() == io::ErrorKind::BrokenPipe {
                    // Another thread may be waiting for input that is no longer wanted.
                    std::process::exit(0);
                }
                writer.error.get_or_insert(Error::Write { file: "standard output".into(), cause });
                break;
            }
            answers.text.clear();
            writer.has_failed |= answers.has_failed;
            writer.spare.push(answers);
            writer.due += 1;
        }
        self.has_written.notify_all();
        let is_far_ahead =
            |writer: &mut Writer| writer.error.is_none() && block > writer.due + self.lead;
        let mut writer = self.has_written.wait_while(guard, is_far_ahead).ok()?;
        writer.error.is_none().then(|| writer.spare.pop().unwrap_or_default())
    }

    fn show_progress(&self, line: u64) {
        const WIDTH: u64 = 30;
        let Some((read, total)) = self.progress else { return };
        let bar = total.map(|total| {
            let read = read.load(Ordering::Relaxed).min(total);
            let filled = "=".repeat((read * WIDTH / total) as usize);
            format!("[{filled:0$}] {1}%, ", WIDTH as usize, read * 100 / total)
        });
        self.cx.doing(&format!("{}line {}", bar.unwrap_or_default(), HumanCount(line)));
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Reader<'a> {
    stream: TextStream<Counted<'a>>,
    /// The lines that have come, of which the first `taken` bytes are handed out.
    lines: Vec<u8>,
    taken: usize,
    next_block: u64,
    next_line: u64,
}

impl Reader<'_> {
    /// Sets `block` to about `size` bytes of whole lines, or to all that have come if they are
    /// fewer. Returns its number and that of its first line.
    fn take(&mut self, size: usize, block: &mut Vec<u8>) -> io::Result<Option<(u64, u64)>> {
        if self.taken == self.lines.len() {
            self.taken = 0;
            if !self.stream.read_lines(&mut self.lines)? {
                return Ok(None);
            }
        }
        let rest = &self.lines[self.taken..];
        let beyond = rest.get(size..).and_then(|beyond| memchr::memchr(b'\n', beyond));
        block.clear();
        block.extend(&rest[..beyond.map_or(rest.len(), |length| size + length + 1)]);
        self.taken += block.len();
        let numbers = (self.next_block, self.next_line);
        self.next_block += 1;
        self.next_line += memchr::memchr_iter(b'\n', block).count() as u64;
        Ok(Some(numbers))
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

/// The size of standard input, if it is a file.
fn input_size() -> Option<u64> {
    let file = std::fs::metadata("/dev/stdin").ok().filter(|file| file.is_file())?;
    Some(file.len()).filter(|&size| size > 0)
}
