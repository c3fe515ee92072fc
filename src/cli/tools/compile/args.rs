//! The arguments of `rwcompile`, and what the names of its files say.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::depfile::Depfile;
use super::rules::RulesFlags;
use super::text::AttFlags;
use super::thrax::ThraxFlags;
use crate::cli::frame::{Context, OutputFlags, choices, usage};
use crate::format::{Source, is_binary};
use crate::fst::{ArcType, TokenType};
use crate::grammar::Xerox;

/// Compiles rewrite rules, a Thrax grammar, lexc, twolc, AT&T text, a string map, a word list or a dictionary
#[derive(clap::Parser)]
#[command(after_help = "Examples:
  rwcompile german.rules german.fst
  rwcompile -e 'd -> t / _ $' | rwprint
  rwcompile numbers.grm numbers.far
  rwcompile root.lexc nouns.lexc lexicon.fst
  rwcompile --isymbols=in.syms --osymbols=out.syms L.txt L.fst")]
pub(crate) struct Args {
    /// The text to compile; `-` or nothing is standard input
    #[arg(value_name = "IN")]
    pub(super) input: Option<PathBuf>,
    /// Where to write; `-` or nothing is standard output
    #[arg(value_name = "OUT")]
    pub(super) output: Option<PathBuf>,
    /// A lexicon in lexc may be several files, with the output after them
    #[arg(value_name = "MORE")]
    pub(super) more: Vec<PathBuf>,
    /// What the input is [default: by its extension, or else its content]
    #[arg(long, value_enum)]
    pub(super) format: Option<Format>,
    /// Compile the acceptor of this one string, in place of an input file
    #[arg(long, value_name = "TEXT")]
    pub(super) string: Option<String>,
    /// Weights of the machine [default: standard, or those of a binary input]
    #[arg(long, value_name = "TYPE", value_parser = choices::arc_type())]
    pub(super) arc_type: Option<ArcType>,
    /// The alphabet and its labels, for both sides; the machine keeps the table
    #[arg(long, value_name = "FILE")]
    pub(super) symbols: Option<PathBuf>,
    /// What a label stands for [default: a symbol of the table, or else a byte]
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    pub(super) token_type: Option<TokenType>,
    /// The token type of the input side alone
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    pub(super) input_token_type: Option<TokenType>,
    /// The token type of the output side alone
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    pub(super) output_token_type: Option<TokenType>,
    /// Make every warning an error, so that nothing is written
    #[arg(long)]
    pub(super) strict: bool,
    #[command(flatten)]
    pub(super) depfile: Depfile,
    #[command(flatten)]
    pub(super) form: OutputFlags,
    #[command(flatten)]
    pub(super) rules: RulesFlags,
    #[command(flatten)]
    pub(super) thrax: ThraxFlags,
    #[command(flatten)]
    pub(super) att: AttFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// AT&T text, as OpenFst, foma or HFST writes it
    Att,
    /// Rewrite rules
    Rules,
    /// A Thrax grammar, which gives a FAR archive
    Grm,
    /// Rows of `input TAB output`, with an optional weight
    Tsv,
    /// The same with commas or semicolons
    Csv,
    /// A word on each line
    List,
    /// A pronunciation dictionary: CMUdict, Kaldi's lexicon.txt or lexiconp.txt, or Montreal Forced Aligner's
    Lexicon,
    /// A lexicon for hfst-lexc or foma
    Lexc,
    /// Two-level rules for hfst-twolc
    #[value(alias = "twol")]
    Twolc,
}

impl Args {
    pub(super) fn is_thrax(&self) -> bool {
        let format = self.format.or_else(|| by_extension(self.input.as_deref()?));
        self.thrax.input_grammar.is_some() || format == Some(Format::Grm)
    }

    /// The language of `source`, if it is lexc or twolc.
    pub(super) fn language(&self, source: &Source, cx: &Context) -> Result<Option<Xerox>> {
        match self.format {
            _ if is_binary(&source.input) => Ok(None),
            Some(Format::Lexc) => Ok(Some(Xerox::Lexc)),
            Some(Format::Twolc) => Ok(Some(Xerox::Twolc)),
            Some(_) => Ok(None),
            None => cx.language(source),
        }
    }
}

pub(super) fn by_extension(path: &Path) -> Option<Format> {
    let is_packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let name = if is_packed { Path::new(path.file_stem()?) } else { path };
    clap::ValueEnum::from_str(name.extension()?.to_str()?, true).ok()
}

/// Fails if `output` is a file with the name of a source, as when the real output was left out.
pub(super) fn spare_source(output: &Path) -> Result<()> {
    if by_extension(output).is_some_and(|format| format != Format::Att) && output.is_file() {
        let name = output.display();
        return Err(usage(format!(
            "{name} would be overwritten; the last file name is the output"
        )));
    }
    Ok(())
}
