//! The arguments of `rwapply`.

use std::path::PathBuf;

use crate::apply::{self, LineOptions, Listing};
use crate::cli::frame::choices;
use crate::format::LexiconFormat;
use crate::fst::TokenType;

/// Writes the cheapest output of a machine, or of a cascade of them, for each line of standard input
#[derive(clap::Parser)]
#[command(after_help = "Examples:\n  rwapply german.fst <words.txt\n  \
    rwapply --nbest=3 tn.far:TOKENIZE tn.far:VERBALIZE <sentences.txt\n  \
    rwapply --format=lexiconp --nbest=2 english.rules <words.txt >lexiconp.txt\n  \
    echo Tag | rwapply --trace german.rules")]
pub(crate) struct Args {
    /// The machines, in order: binary, AT&T text, ARCHIVE.far:NAME, or a grammar in .rules, lexc or twolc
    #[arg(value_name = "FST", required = true)]
    pub(super) machines: Vec<PathBuf>,
    /// Print the N cheapest distinct outputs, as `input TAB output TAB weight`
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) nbest: Option<u32>,
    /// Print all outputs in that form; an infinite set is a failure
    #[arg(long)]
    pub(super) all: bool,
    /// Which of several cheapest outputs wins
    #[arg(long, value_enum, value_name = "RULE", default_value_t = Ties::Shortest)]
    pub(super) ties: Ties,
    /// Go from outputs to inputs
    #[arg(long)]
    pub(super) inverse: bool,
    /// Rewrite each whitespace-separated word alone, and keep the spacing
    #[arg(long)]
    words: bool,
    /// Show on standard error each rule or machine that changed the string
    #[arg(long)]
    pub(super) trace: bool,
    /// What to do with a line that has no output
    #[arg(long, value_enum, value_name = "ACTION", default_value_t = OnFail::Error)]
    on_fail: OnFail,
    /// Bring the input into a Unicode normal form first
    #[arg(long, value_enum, value_name = "FORM")]
    pub(super) normalize: Option<NormalForm>,
    /// What labels stand for [default: the symbols of the table, by longest match; without a table,
    /// bytes, unless they can only be code points]
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    pub(super) token_type: Option<TokenType>,
    /// The token type of the first machine's input side alone
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    pub(super) input_token_type: Option<TokenType>,
    /// The token type of the last machine's output side alone
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    pub(super) output_token_type: Option<TokenType>,
    /// Names of the first machine's input labels, in place of its own table
    #[arg(long, value_name = "FILE")]
    pub(super) isymbols: Option<PathBuf>,
    /// Names of the last machine's output labels, in place of its own table
    #[arg(long, value_name = "FILE")]
    pub(super) osymbols: Option<PathBuf>,
    /// Both of those tables, and the alphabet of any grammar
    #[arg(long, value_name = "FILE")]
    pub(super) symbols: Option<PathBuf>,
    /// Read a symbol such as `a|y` as two and `_` as none, as in a Phonetisaurus model
    #[arg(long)]
    pub(super) clusters: bool,
    /// Take each line for a word, and write a pronunciation dictionary in this form
    #[arg(long, value_enum, value_name = "FORM", conflicts_with = "words")]
    pub(super) format: Option<Dictionary>,
    /// Memory that each thread may use to speed up later lines, in mebibytes
    #[arg(long, value_name = "MIB", default_value_t = 64)]
    pub(super) cache_size: u16,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Ties {
    /// The one with the fewest labels, and then the lowest
    Shortest,
    /// The one that OpenFst keeps, as in Pynini's shortestpath(text @ fst)
    Openfst,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum OnFail {
    /// Write an empty line, explain on standard error, and end with status 1
    #[value(alias = "empty")]
    Error,
    /// Write the line (or with --words, the word) as it came; a dictionary leaves the word out
    Copy,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Dictionary {
    /// Kaldi's lexicon.txt: `word phones`
    Lexicon,
    /// Kaldi's lexiconp.txt: `word probability phones`
    Lexiconp,
    /// CMUdict's: `word phones`, and then `word(2) phones`
    Cmudict,
    /// The Montreal Forced Aligner's: `word TAB probability TAB phones`
    Mfa,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum NormalForm {
    /// Accents composed with their letters
    Nfc,
    /// Accents apart
    Nfd,
}

impl Args {
    pub(super) fn line_options(&self) -> LineOptions {
        LineOptions {
            listing: match self.nbest {
                Some(n) => Listing::NBest(n as usize),
                None if self.all => Listing::All,
                None => Listing::Best,
            },
            dictionary: self.format.map(|format| match format {
                Dictionary::Lexicon => LexiconFormat::Kaldi,
                Dictionary::Lexiconp => LexiconFormat::KaldiWithProbabilities,
                Dictionary::Cmudict => LexiconFormat::Cmudict,
                Dictionary::Mfa => LexiconFormat::Mfa,
            }),
            words: self.words,
            trace: self.trace,
            copy_on_failure: self.on_fail == OnFail::Copy,
            normal_form: self.normalize.map(|form| match form {
                NormalForm::Nfc => apply::NormalForm::Nfc,
                NormalForm::Nfd => apply::NormalForm::Nfd,
            }),
        }
    }
}
