//! `rwfar`: archives of machines.

mod compare;
mod compile_strings;
mod create;
mod extract;
mod info;
mod print_strings;
mod reading;
mod rewrite;
mod writing;

use anyhow::Result;

use super::comparing::Sameness;
use crate::cli::frame::Context;

/// Makes, unpacks, describes and compares FAR archives, as OpenFst's far tools do
///
/// Every tool reads one machine of an archive as ARCHIVE.far:NAME.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwfar create tagger.fst verbalizer.fst rules.far")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Pack machines into an archive, each under the name of its file
    #[command(after_help = "Example:\n  rwfar create tagger.fst verbalizer.fst rules.far")]
    Create(create::Args),
    /// Write each machine of an archive to a file named by its key
    #[command(
        after_help = "Example:\n  rwfar extract --keys=DATE,TIME --filename_suffix=.fst rules.far"
    )]
    Extract(extract::Args),
    /// Count the machines, states and arcs of an archive
    #[command(after_help = "Example:\n  rwfar info --list_fsts rules.far")]
    Info(info::Args),
    /// Print the keys of an archive, one a line
    #[command(after_help = "Example:\n  rwfar list rules.far")]
    List(reading::Archives),
    /// Make an archive with a machine for each line of text
    #[command(
        after_help = "Example:\n  rwfar compilestrings --symbols=words.txt text.txt text.far"
    )]
    Compilestrings(compile_strings::Args),
    /// Print the one string of each machine of an archive
    #[command(after_help = "Example:\n  rwfar printstrings --symbols=words.txt text.far")]
    Printstrings(print_strings::Args),
    /// Change the layout of an archive, or the type of its machines
    #[command(after_help = "Example:\n  rwfar convert --fst_type=const rules.far const.far")]
    Convert(rewrite::Convert),
    /// Encode or decode all machines of an archive with one codex, as rwencode does one
    #[command(after_help = "Example:\n  rwfar encode --encode_labels pairs.far codex encoded.far")]
    Encode(rewrite::Encode),
    /// Test whether two archives have the same keys and equal machines; if not, the status is 2
    #[command(after_help = "Example:\n  rwfar equal old.far new.far && echo unchanged")]
    Equal(compare::Args),
    /// Like `equal`, whatever the order of states and arcs
    #[command(after_help = "Example:\n  rwfar isomorphic old.far new.far && echo unchanged")]
    Isomorphic(compare::Args),
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    match args.command {
        Command::Create(args) => create::run(&args, cx),
        Command::Extract(args) => extract::run(&args, cx),
        Command::Info(args) => info::run(&args, cx),
        Command::List(archives) => info::list(&archives, cx),
        Command::Compilestrings(args) => compile_strings::run(&args, cx),
        Command::Printstrings(args) => print_strings::run(&args, cx),
        Command::Convert(args) => rewrite::convert(&args, cx),
        Command::Encode(args) => rewrite::encode(&args, cx),
        Command::Equal(args) => compare::run(&args, Sameness::Equal, cx),
        Command::Isomorphic(args) => compare::run(&args, Sameness::Isomorphic, cx),
    }
}
