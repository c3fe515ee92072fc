//! The words by which flags name the library's choices.
//!
//! Deriving `clap::ValueEnum` for a public type would make clap's version a part of the API.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::format::{Dialect, FloatFormat, FstType, ThraxVersion};
use crate::fst::{ArcType, TokenType};
use crate::grammar::Algorithm;
use crate::ops::{ComposeFilter, DeterminizeType, Selection};

/// The parser for a table of values, each with its word and its help.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    table: [(T, &'static str, &'static str); N],
) -> impl TypedValueParser<Value = T> {
    let words = table.map(|(_, word, help)| match help {
        "" => PossibleValue::new(word),
        _ => PossibleValue::new(word).help(help),
    });
    PossibleValuesParser::new(words).map(move |given| {
        table.iter().find(|(_, word, _)| *word == given).expect("clap has checked the word").0
    })
}

pub(crate) fn arc_type() -> impl TypedValueParser<Value = ArcType> {
    one_of([ArcType::Standard, ArcType::Log, ArcType::Log64].map(|it| (it, it.name(), "")))
}

pub(crate) fn fst_type() -> impl TypedValueParser<Value = FstType> {
    let all: [_; 8] =
        std::array::from_fn(|at| FstType::ALL.get(at).copied().unwrap_or(FstType::Hfst));
    one_of(all.map(|it| (it, it.name(), "")))
}

pub(crate) fn token_type() -> impl TypedValueParser<Value = TokenType> {
    use TokenType::*;
    one_of([
        (Byte, "byte", "A byte of UTF-8"),
        (Utf8, "utf8", "A Unicode code point"),
        (Symbol, "symbol", "A symbol of the table; in text, symbols are separated by spaces"),
    ])
}

pub(crate) fn dialect() -> impl TypedValueParser<Value = Dialect> {
    use Dialect::*;
    one_of([
        (Openfst, "openfst", "Starts in the state of the first line; labels are numbers or names"),
        (Foma, "foma", "Starts in state 0; labels are names between tabs, and a space is itself"),
        (Hfst, "hfst", "Starts in state 0; labels are names, with @_SPACE_@ for a space"),
        (
            Lttoolbox,
            "lttoolbox",
            "As lt-print writes it: like foma's, with weights and ε for epsilon",
        ),
    ])
}

pub(crate) fn float_format() -> impl TypedValueParser<Value = FloatFormat> {
    use FloatFormat::*;
    one_of([(Scientific, "e", ""), (Fixed, "f", ""), (General, "g", "")])
}

pub(crate) fn thrax_version() -> impl TypedValueParser<Value = ThraxVersion> {
    let old = "An unknown escape loses its backslash, and string files are literal";
    one_of([(ThraxVersion::Current, "current", "As in Pynini"), (ThraxVersion::Old, "1.2", old)])
}

pub(crate) fn compose_filter() -> impl TypedValueParser<Value = ComposeFilter> {
    use ComposeFilter::*;
    one_of([
        (Auto, "auto", "The same as sequence"),
        (Sequence, "sequence", "The left machine's epsilons first, then the right one's"),
        (AltSequence, "alt_sequence", "The right machine's epsilons first, then the left one's"),
        (Match, "match", "Together, for as long as both machines have them"),
        (NoMatch, "no_match", "One at a time, in every order: log weights count too often"),
        (Null, "null", "Like any other label"),
        (Trivial, "trivial", "In every way: log weights count too often"),
    ])
}

pub(crate) fn det_type() -> impl TypedValueParser<Value = DeterminizeType> {
    use DeterminizeType::*;
    one_of([
        (Functional, "functional", "Refuse the machine"),
        (Nonfunctional, "nonfunctional", "Keep them all, as several final outputs"),
        (Disambiguate, "disambiguate", "Keep the cheapest; needs tropical weights"),
    ])
}

pub(crate) fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    let kaplan_kay = "Kaplan and Kay's: only obligatory left-to-right rules, without insertions, \
                      edges or weights";
    one_of([
        (Algorithm::MohriSproat, "ms", "Mohri and Sproat's"),
        (Algorithm::KaplanKay, "kk", kaplan_kay),
    ])
}

pub(crate) fn selection() -> impl TypedValueParser<Value = Selection> {
    one_of([
        (Selection::Uniform, "uniform", "Each arc, and ending, is as likely as any other"),
        (Selection::LogProb, "log_prob", "Weights are negative log probabilities"),
        (Selection::LogProb, "fast_log_prob", "The same as log_prob"),
    ])
}
