//! Manual pages and shell completions, made from a tool's flags. `cargo install` installs nothing
//! but programs, so each tool prints its own.

use std::ffi::OsString;

use clap::{Args, Command, FromArgMatches};
use clap_complete::Shell;

#[derive(clap::Args)]
#[command(next_help_heading = "Flags of every tool")]
pub(super) struct ManualFlags {
    /// Print the manual page, in roff
    #[arg(long)]
    man: bool,
    /// Print the completion script for bash, elvish, fish, powershell or zsh
    #[arg(long, value_name = "SHELL", conflicts_with = "man", hide_possible_values = true)]
    completions: Option<Shell>,
}

/// The page or script, if `words` ask for one. They then need none of the tool's own arguments.
pub(super) fn requested(
    tool: &Command,
    words: &[OsString],
) -> Result<Option<Vec<u8>>, clap::Error> {
    let is_ours = |word: &str| matches!(word.split('=').next(), Some("--man" | "--completions"));
    let mut flags = words.iter().filter_map(|word| word.to_str()).take_while(|&word| word != "--");
    if !flags.any(is_ours) {
        return Ok(None);
    }
    let matches = ManualFlags::augment_args(Command::new("")).try_get_matches_from(words)?;
    Ok(Some(match ManualFlags::from_arg_matches(&matches)?.completions {
        Some(shell) => completions(tool, shell),
        None => page(tool)?,
    }))
}

pub(crate) fn completions(tool: &Command, shell: Shell) -> Vec<u8> {
    let mut text = Vec::new();
    clap_complete::generate(shell, &mut tool.clone(), tool.get_name(), &mut text);
    text
}

/// One page has all of a tool, with the flags of each subcommand.
pub(crate) fn page(tool: &Command) -> std::io::Result<Vec<u8>> {
    let (tool, mut page) = (tool.clone().disable_help_subcommand(true), Vec::new());
    let text = &mut page;
    let manual = clap_mangen::Man::new(tool.clone());
    manual.render_title(text)?;
    manual.render_name_section(text)?;
    manual.render_synopsis_section(text)?;
    manual.render_options_section(text)?;
    for subcommand in tool.get_subcommands() {
        let name = format!("{} {}", tool.get_name(), subcommand.get_name());
        text.extend(format!(".SH \"{}\"\n", name.to_uppercase()).bytes());
        verbatim(&subcommand.clone().bin_name(name).render_help().to_string(), text);
    }
    let examples = tool.get_after_help().map(ToString::to_string).unwrap_or_default();
    text.extend(b".SH EXAMPLES\n");
    verbatim(examples.split_once('\n').map_or("", |(_heading, lines)| lines), text);
    manual.render_version_section(text)?;
    Ok(page)
}

fn verbatim(lines: &str, text: &mut Vec<u8>) {
    text.extend(b".nf\n");
    for line in lines.lines() {
        let line = line.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
        text.extend(format!("\\&{line}\n").bytes());
    }
    text.extend(b".fi\n");
}
