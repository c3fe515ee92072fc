//! The line that shows, on a terminal, that work which takes more than a second is going on.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc as Shared, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget};

use crate::ops::Budget;

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// What the tool is doing, and since when it has been at work.
type Activity = Shared<Mutex<Option<(String, Instant)>>>;

pub(super) struct Progress {
    bar: ProgressBar,
    activity: Activity,
    /// The thread that draws. It ends when the sender is dropped.
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// `None` unless standard error is a terminal.
    pub(super) fn start(tool: &str, budget: &Budget) -> Option<Self> {
        if !io::stderr().is_terminal() {
            return None;
        }
        let (bar, activity) = (ProgressBar::new_spinner(), Activity::default());
        bar.set_draw_target(ProgressDrawTarget::hidden());
        let (sender, receiver) = mpsc::channel();
        let (tool, budget) = (tool.to_owned(), budget.clone());
        let (spinner, watched) = (bar.clone(), activity.clone());
        let draw = move || {
            while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let Ok(activity) = watched.lock() else { return };
                let Some((doing, since)) = activity.as_ref() else { continue };
                if since.elapsed() < PATIENCE {
                    continue;
                }
                if spinner.is_hidden() {
                    spinner.set_draw_target(ProgressDrawTarget::stderr());
                }
                let size = match budget.progress() {
                    0 => String::new(),
                    states => format!(", {} states", HumanCount(states as u64)),
                };
                let seconds = since.elapsed().as_secs();
                spinner.set_message(format!("{tool}: {doing}, {seconds} s{size}"));
                spinner.tick();
            }
        };
        let ticker = Some((sender, thread::Builder::new().spawn(draw).ok()?));
        Some(Progress { bar, activity, ticker })
    }

    /// Names what the tool is doing; `None` clears the line, while it waits for or talks to a user.
    pub(super) fn set(&self, doing: Option<&str>) {
        let Ok(mut activity) = self.activity.lock() else { return };
        let since = activity.take().map_or_else(Instant::now, |(_, since)| since);
        *activity = doing.map(|doing| (doing.to_owned(), since));
        if doing.is_none() && !self.bar.is_hidden() {
            self.bar.finish_and_clear();
            self.bar.set_draw_target(ProgressDrawTarget::hidden());
            self.bar.reset();
        }
    }

    /// Runs `print` with the line out of its way.
    pub(super) fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.set(None);
        if let Some((sender, thread)) = self.ticker.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
