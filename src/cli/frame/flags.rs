//! The flags that tools share, and OpenFst's ways of spelling any flag.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, ValueHint};

use super::choices;
use crate::format::{Dialect, Encoding, FstType};

// The flags of every tool. (clap would take a doc comment here for the tool's own.)
#[derive(clap::Args)]
#[command(next_help_heading = "Flags of every tool")]
pub(crate) struct CommonFlags {
    /// Encoding of text files that are not UTF-8 or UTF-16, such as windows-1252
    #[arg(long, global = true, value_name = "NAME")]
    pub(crate) encoding: Option<Encoding>,
    /// Whose AT&T text is read; for rwprint, for whom it is written [default: by its content]
    #[arg(long, global = true, value_parser = choices::dialect())]
    pub(crate) dialect: Option<Dialect>,
    /// Stop with an error when a machine grows past so many states [default: 10000000, or four
    /// times the states or arcs of an input if that is more]
    #[arg(long, global = true, value_name = "N", value_parser = limit)]
    pub(crate) max_states: Option<usize>,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    pub(crate) threads: Option<u16>,
    /// Align the arrays of a const or compact output, so that readers can use it in place
    #[arg(long, global = true)]
    pub(crate) fst_align: bool,
    /// Characters that separate the fields of text [default: tab and space]
    #[arg(long, global = true, value_name = "CHARS", value_parser = separators)]
    pub(crate) fst_field_separator: Option<String>,
    /// Whether to heed symbol tables when two machines meet; if not, labels match by number
    #[arg(long, global = true, default_value_t = true, hide = true)]
    pub(crate) fst_compat_symbols: bool,
}

/// To Kaldi, a limit of -1 is none.
fn limit(value: &str) -> Result<usize, std::num::ParseIntError> {
    if value == "-1" { Ok(usize::MAX) } else { value.parse() }
}

fn separators(value: &str) -> Result<String, &'static str> {
    let is_fit = !value.is_empty() && value.is_ascii() && !value.contains('\n');
    is_fit.then(|| value.into()).ok_or("separators are one or more ASCII characters")
}

/// OpenFst's shared flags that concern only its own workings, so that scripts may keep them,
/// and those that make a machine a pushdown machine, so that the error can say why they are refused.
pub(super) fn ignored_flags() -> impl Iterator<Item = Arg> {
    let switches = ["fst_error_fatal", "fst_verify_properties", "fst_default_cache_gc"];
    let settings = [
        "v",
        "tmpdir",
        "fst_read_mode",
        "fst_default_cache_gc_limit",
        "fst_weight_separator",
        "fst_weight_parentheses",
        "save_relabel_ipairs",
        "save_relabel_opairs",
    ];
    let flag = |name| Arg::new(name).long(name).global(true).hide(true);
    let switches = switches.map(|name| flag(name).action(ArgAction::SetTrue));
    let help = flag("helpshort").action(ArgAction::HelpShort);
    let refusal = |_: &str| Err::<String, _>("pushdown machines are not supported; use OpenFst");
    let pushdown = ["pdt_parentheses", "mpdt_parentheses"].map(|it| flag(it).value_parser(refusal));
    switches.into_iter().chain(settings.map(flag)).chain([help]).chain(pushdown)
}

// The flags of a tool that writes a machine.
#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct OutputFlags {
    /// Write AT&T text instead of a binary file (as on a terminal)
    #[arg(long)]
    pub(crate) text: bool,
    /// Type of the binary file
    #[arg(long, value_name = "TYPE", default_value = "vector", hide_possible_values = true)]
    #[arg(value_parser = choices::fst_type())]
    #[arg(help = "Type of the binary file: vector, const, compact_acceptor, compact_unweighted, \
                  compact_unweighted_acceptor, compact_string, compact_weighted_string, or hfst for \
                  HFST's tools")]
    pub(crate) fst_type: FstType,
    /// Compile a morphology's flag diacritics away, for programs that do not know them
    #[arg(long)]
    pub(crate) expand_flags: bool,
}

// The two file names of a tool that reads one file and writes another.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Files {
    /// The machine: binary, AT&T text or ARCHIVE.far:NAME; `-` is standard input
    #[arg(value_name = "IN", default_value = "-")]
    pub(crate) input: PathBuf,
    /// Where to write; `-` is standard output
    #[arg(value_name = "OUT", default_value = "-")]
    pub(crate) output: PathBuf,
}

fn is_boolean(arg: &Arg) -> bool {
    arg.get_long().is_some()
        && matches!(arg.get_action(), ArgAction::SetTrue | ArgAction::Set)
        && arg.get_value_parser().type_id() == TypeId::of::<bool>()
}

/// Makes every flag of `command` one of OpenFst's: its name has underscores, the last of several
/// wins, and a switch also takes `=true` and `=false`. An empty file name is a standard stream.
pub(super) fn in_openfst_style(command: Command) -> Command {
    let restyle = |mut arg: Arg| {
        if let Some(name) = arg.get_long().filter(|name| name.contains('-')) {
            let name: &'static str = name.replace('-', "_").leak();
            arg = arg.long(name);
        }
        if arg.is_positional() && arg.get_value_parser().type_id() == TypeId::of::<PathBuf>() {
            let path =
                |name: OsString| PathBuf::from(if name.is_empty() { "-".into() } else { name });
            return arg.value_parser(OsStringValueParser::new().map(path));
        }
        if matches!(arg.get_action(), ArgAction::SetTrue) {
            let is_on = arg.get_default_values().first().is_some_and(|value| value == "true");
            arg =
                arg.default_value(if is_on { "true" } else { "false" }).hide_default_value(!is_on);
        } else if !is_boolean(&arg) {
            return arg;
        }
        arg.action(ArgAction::Set)
            .value_parser(|value: &str| match value.to_ascii_lowercase().as_str() {
                "" | "true" | "t" | "1" => Ok(true),
                "false" | "f" | "0" => Ok(false),
                _ => Err("a switch is true or false"),
            })
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true")
            .value_name("BOOL")
    };
    command.args_override_self(true).mut_args(restyle).mut_subcommands(in_openfst_style)
}

/// Rewrites the spellings that clap does not know: `-name=value`, `--noname`, and an empty file name,
/// which in OpenFst means none.
pub(super) fn respell(command: &Command, words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let commands = || [command].into_iter().chain(command.get_subcommands());
    let find = |name: &str| {
        commands().flat_map(Command::get_arguments).find(|arg| arg.get_long() == Some(name))
    };
    let mut flags_ended = false;
    let respell = |word: OsString| {
        flags_ended |= word == "--";
        let Some(flag) = word.to_str().and_then(|word| word.strip_prefix('-')) else {
            return Some(word);
        };
        let flag = flag.strip_prefix('-').unwrap_or(flag);
        let (name, value) = flag.split_at(flag.find('=').unwrap_or(flag.len()));
        let name = name.replace('-', "_");
        let negated = name.strip_prefix("no").map(|name| name.trim_start_matches('_'));
        match (find(&name), negated.filter(|name| find(name).is_some_and(is_boolean))) {
            _ if flags_ended => Some(word),
            (Some(arg), _) if value == "=" && arg.get_value_hint() == ValueHint::AnyPath => None,
            (Some(_), _) => Some(format!("--{name}{value}").into()),
            (None, Some(name)) if value.is_empty() => Some(format!("--{name}=false").into()),
            _ if flag == "help" => Some("--help".into()),
            _ => Some(word),
        }
    };
    words.filter_map(respell).collect()
}
