//! What happens around every tool: parsing flags, reporting errors, and the exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Args, Command, FromArgMatches};

use super::flags::{self, CommonFlags};
use super::manual::{self, ManualFlags};
use super::{Context, crash, memory};
use crate::{format, ops};

/// Ends a tool with this status and no further message.
#[derive(Debug, thiserror::Error)]
#[error("exit status {0}")]
pub(crate) struct Exit(pub(crate) u8);

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// An error in how the tool was called that clap cannot see.
pub(crate) fn usage(message: impl Into<String>) -> anyhow::Error {
    Usage(message.into()).into()
}

/// The whole command line of the tool `name`, whose own flags are `A`.
fn command<A: Args>(name: &'static str) -> Command {
    let command = CommonFlags::augment_args(A::augment_args(Command::new(name)));
    let command = command.name(name).version(env!("CARGO_PKG_VERSION")).max_term_width(100);
    ManualFlags::augment_args(flags::in_openfst_style(command.args(flags::ignored_flags())))
}

pub(super) fn main<A: Args + FromArgMatches>(
    name: &'static str,
    run: fn(A, &Context) -> anyhow::Result<()>,
) -> ExitCode {
    memory::tune();
    let command = command::<A>(name);
    ExitCode::from(status(command, &|matches, context| run(A::from_arg_matches(matches)?, context)))
}

fn status(command: Command, run: &dyn Fn(&clap::ArgMatches, &Context) -> anyhow::Result<()>) -> u8 {
    let tool = command.get_name().to_owned();
    // OpenFst's fstequivalent has taken 2 for "the machines differ".
    let bad_usage = if tool == "rwequivalent" { 1 } else { 2 };
    crash::install(tool.clone());
    let words = flags::respell(&command, std::env::args_os());
    let parsed = match manual::requested(&command, &words) {
        Ok(Some(text)) => return u8::from(io::stdout().write_all(&text).is_err()),
        Ok(None) => command.try_get_matches_from(words),
        Err(error) => Err(error),
    };
    let parsed = parsed.and_then(|matches| Ok((CommonFlags::from_arg_matches(&matches)?, matches)));
    let (common, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { bad_usage } else { 0 };
        }
    };
    let outcome = Context::new(&tool, common).and_then(|context| run(&matches, &context));
    let Err(error) = outcome else { return 0 };
    if let Some(&Exit(status)) = error.downcast_ref() {
        return status;
    }
    if error.chain().any(is_closed_pipe) {
        return 0;
    }
    let is_usage = error.is::<Usage>() || error.is::<clap::Error>();
    let mut message = format!("{error:#}");
    if is_usage {
        message += &format!("\nFor more information, try '{tool} --help'.");
    } else if error.chain().any(is_blow_up) && !message.contains("--max_states") {
        message += "\nhint: if it is meant to be so large, raise --max_states";
    }
    say(&format!("{tool}: error: {message}"));
    if is_usage { bad_usage } else { 1 }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if nobody listens.
pub(super) fn say(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

fn is_closed_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    let cause = match error.downcast_ref() {
        Some(format::Error::Write { cause, .. }) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

fn is_blow_up(error: &(dyn std::error::Error + 'static)) -> bool {
    let cause = match error.downcast_ref() {
        Some(format::Error::Operation(cause)) => Some(cause),
        _ => error.downcast_ref(),
    };
    cause.is_some_and(ops::Error::is_too_large)
}
