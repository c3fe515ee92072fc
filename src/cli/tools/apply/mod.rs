//! `rwapply`: machines over lines of text.

mod answer;
mod dictionary;
mod stages;
mod stream;

use std::path::{Path, PathBuf};

use anyhow::Result;

use self::answer::{Answerer, FormCheck};
use self::dictionary::{PhoneCheck, WordList};
use crate::apply::{self, LineOptions, Listing, Options, Rewriter};
use crate::cli::frame::{Context, Exit, choices, usage};
use crate::format::LexiconFormat;
use crate::fst::TokenType;

/// Writes the cheapest output of a machine, or of a cascade of them, for each line of standard input
#[derive(clap::Parser)]
#[command(after_help = "Examples:\n  rwapply german.fst <words.txt\n  \
    rwapply --nbest=3 tn.far:TOKENIZE tn.far:VERBALIZE <sentences.txt\n  \
    rwapply --format=lexiconp --nbest=2 english.rules <words.txt >lexiconp.txt\n  \
    echo Tag | rwapply --trace german.rules")]
pub(super) struct Args {
    /// The machines, in order: binary, AT&T text, ARCHIVE.far:NAME, or a grammar in .rules, lexc or twolc
    #[arg(value_name = "FST", required = true)]
    machines: Vec<PathBuf>,
    /// Print the N cheapest distinct outputs, as `input TAB output TAB weight`
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    nbest: Option<u32>,
    /// Print all outputs in that form; an infinite set is a failure
    #[arg(long)]
    all: bool,
    /// Which of several cheapest outputs wins
    #[arg(long, value_enum, value_name = "RULE", default_value_t = Ties::Shortest)]
    ties: Ties,
    /// Go from outputs to inputs
    #[arg(long)]
    inverse: bool,
    /// Rewrite each whitespace-separated word alone, and keep the spacing
    #[arg(long)]
    words: bool,
    /// Show on standard error each rule or machine that changed the string
    #[arg(long)]
    trace: bool,
    /// What to do with a line that has no output
    #[arg(long, value_enum, value_name = "ACTION", default_value_t = OnFail::Error)]
    on_fail: OnFail,
    /// Bring the input into a Unicode normal form first
    #[arg(long, value_enum, value_name = "FORM")]
    normalize: Option<NormalForm>,
    /// What labels stand for [default: the symbols of the table, by longest match; without a table,
    /// bytes, unless they can only be code points]
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    token_type: Option<TokenType>,
    /// The token type of the first machine's input side alone
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    input_token_type: Option<TokenType>,
    /// The token type of the last machine's output side alone
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    output_token_type: Option<TokenType>,
    /// Names of the first machine's input labels, in place of its own table
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// Names of the last machine's output labels, in place of its own table
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// Both of those tables, and the alphabet of any grammar
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
    /// Read a symbol such as `a|y` as two and `_` as none, as in a Phonetisaurus model
    #[arg(long)]
    clusters: bool,
    /// Take each line for a word, and write a pronunciation dictionary in this form
    #[arg(long, value_enum, value_name = "FORM", conflicts_with = "words")]
    format: Option<Dictionary>,
    /// Mebibytes of tables that each thread may keep
    #[arg(long, value_name = "MIB", default_value_t = 64)]
    cache_size: u16,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Ties {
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
enum Dictionary {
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
enum NormalForm {
    /// Accents composed with their letters
    Nfc,
    /// Accents apart
    Nfd,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    if args.all && args.nbest.is_some() {
        return Err(usage("--all and --nbest exclude each other"));
    }
    if args.machines.iter().any(|path| path == Path::new("-")) {
        return Err(usage("standard input holds the text, so a machine must be a named file"));
    }
    let stages::Cascade { stages, hint, forms } = stages::read(&args, cx)?;
    let options = Options {
        token_type: args.token_type,
        input_token_type: args.input_token_type,
        output_token_type: args.output_token_type,
        separates_symbols: args.format.is_some(),
        inverse: args.inverse,
        match_by_name: cx.flags.fst_compat_symbols,
        cache_size: usize::from(args.cache_size).saturating_mul(1 << 20),
        budget: cx.budget(),
        ties: match args.ties {
            Ties::Shortest => apply::Ties::Shortest,
            Ties::Openfst => apply::Ties::OpenFst,
        },
    };
    let rewriter = Rewriter::cascade(stages, &options);
    let form_check = FormCheck::new(forms);
    let phone_check = PhoneCheck::new(line_options(&args).dictionary);
    let answerer = || Answerer {
        lines: apply::Answerer::new(rewriter.worker(), line_options(&args)),
        form_check: &form_check,
        phone_check: &phone_check,
    };
    let mut words = args.format.map(|_| WordList::default());
    let sift = |lines: &mut Vec<u8>| words.iter_mut().for_each(|words| words.blank_repeats(lines));
    let has_failed = stream::run(cx, sift, answerer)?;
    if phone_check.are_glued() {
        cx.warn(
            "every pronunciation is a single phone, so the machine seems not to separate them\n\
             hint: list the phones in `@alphabet`, and give --output_token_type=symbol",
        );
    }
    if let Some(hint) = hint.filter(|_| has_failed) {
        cx.say(format!("hint: {hint}"));
    }
    if has_failed { Err(Exit(1).into()) } else { Ok(()) }
}

fn line_options(args: &Args) -> LineOptions {
    LineOptions {
        listing: match args.nbest {
            Some(n) => Listing::NBest(n as usize),
            None if args.all => Listing::All,
            None => Listing::Best,
        },
        dictionary: args.format.map(|format| match format {
            Dictionary::Lexicon => LexiconFormat::Kaldi,
            Dictionary::Lexiconp => LexiconFormat::KaldiWithProbabilities,
            Dictionary::Cmudict => LexiconFormat::Cmudict,
            Dictionary::Mfa => LexiconFormat::Mfa,
        }),
        words: args.words,
        trace: args.trace,
        copy_on_failure: args.on_fail == OnFail::Copy,
        normal_form: args.normalize.map(|form| match form {
            NormalForm::Nfc => apply::NormalForm::Nfc,
            NormalForm::Nfd => apply::NormalForm::Nfd,
        }),
    }
}
