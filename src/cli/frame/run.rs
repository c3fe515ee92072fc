//! Running a tool: parsing its flags, reporting its error, and choosing the exit status.

use std::ffi::OsString;
use std::io::{self, Write};

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, Command, FromArgMatches};

use super::flags::{self, CommonFlags};
use super::manual::{self, ManualFlags};
use super::status::{Exit, Usage, has_no_reader, say};
use super::{Context, Program, advice, crash, memory};
use crate::{format, ops, threads};

/// The whole command line of `program`.
pub(crate) fn command(program: Program) -> Command {
    let name: &'static str = program.name().leak();
    let command = CommonFlags::augment_args((program.tool.flags)(Command::new(name)));
    let command = command.name(name).version(env!("CARGO_PKG_VERSION")).max_term_width(100);
    ManualFlags::augment_args(flags::in_openfst_style(command.args(flags::ignored_flags())))
}

/// Runs `program` on `arguments`, and returns its exit status.
pub(crate) fn run(program: Program, arguments: impl Iterator<Item = OsString>) -> u8 {
    memory::tune();
    let (command, tool) = (command(program), program.name());
    crash::install(tool.clone());
    let subcommand = program.original.and_then(|original| original.strip_prefix("far"));
    let words = [tool.as_str()].into_iter().chain(subcommand).map(OsString::from);
    let words = flags::respell(&command, words.chain(arguments));
    let bad_usage = program.bad_usage(words.get(1).and_then(|word| word.to_str()));
    let parsed = match manual::requested(&command, &words) {
        Ok(Some(text)) => return u8::from(io::stdout().write_all(&text).is_err()),
        Ok(None) => command.try_get_matches_from(words),
        Err(error) => Err(error),
    };
    let parsed = parsed.and_then(|matches| Ok((CommonFlags::from_arg_matches(&matches)?, matches)));
    let (common, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(mut error) => {
            explain_output_flag(&mut error);
            let _ = error.print();
            return if error.use_stderr() { bad_usage } else { 0 };
        }
    };
    let outcome = threads::at_most(common.threads.unwrap_or(0).into(), || {
        (program.tool.run)(&matches, &Context::new(program, common))
    });
    let Err(mut error) = outcome else { return 0 };
    advice::add_to(&mut error);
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
    if is_usage { bad_usage } else { program.failure() }
}

/// HFST's tools take `-o`, for which clap would advise `-- -o`.
fn explain_output_flag(error: &mut clap::Error) {
    let flag = ContextValue::String("-o".into());
    if error.kind() == ErrorKind::UnknownArgument
        && error.get(ContextKind::InvalidArg) == Some(&flag)
    {
        let tip = "an output is named without a flag, after the inputs";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
}

fn is_closed_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    let cause = match error.downcast_ref() {
        Some(format::Error::Write { cause, .. }) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(has_no_reader)
}

fn is_blow_up(error: &(dyn std::error::Error + 'static)) -> bool {
    let cause = match error.downcast_ref() {
        Some(format::Error::Operation(cause)) => Some(cause),
        _ => error.downcast_ref(),
    };
    cause.is_some_and(ops::Error::is_too_large)
}
