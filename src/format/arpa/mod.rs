//! Backoff n-gram models in the ARPA format, read into the machine that Kaldi calls G.

mod grammar;
mod sections;
mod vocabulary;

use std::path::Path;
use std::sync::Arc as Shared;

use super::text::Keep;
use super::{Diagnostic, Encoding, Error, Input, Result, Text};
use crate::fst::{Fst, SymbolTable};
use crate::ops::{Budget, Side, arcsort};
use grammar::{Grammar, Misfit, bypass_redundant_states};
use sections::{Ngram, Sections};
use vocabulary::Vocabulary;

/// How to read an ARPA file. The defaults are those of Kaldi's `arpa2fst`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ArpaOptions {
    /// The labels of the words. An n-gram with another word is skipped. Without a table, words are
    /// numbered as they come.
    pub symbols: Option<Shared<SymbolTable>>,
    /// The word that begins a sentence.
    pub bos_symbol: String,
    /// The word that ends one.
    pub eos_symbol: String,
    /// What backoff arcs read, by custom `#0`. With it, no arc reads the words that begin and end a
    /// sentence. Without it, arcs read those, and backoff arcs read epsilon.
    pub disambig_symbol: Option<String>,
    /// Leaves out the n-grams that are longer than this. As in kaldilm, their histories keep their
    /// backoff weights.
    pub max_order: Option<usize>,
    /// Keeps the states from which one can only back off, as kaldilm does. Kaldi bypasses them if
    /// there is a `disambig_symbol`.
    pub keep_redundant_states: bool,
    /// Whether to sort arcs by input label.
    pub ilabel_sort: bool,
    /// How many of the skipped n-grams get a warning.
    pub max_warnings: usize,
    /// The encoding of a file that is not UTF-8 or UTF-16. Without one, its words keep their bytes.
    pub encoding: Option<Encoding>,
    /// Lets the work be cancelled. A model is never refused for its size, which follows the file's.
    pub budget: Budget,
}

impl Default for ArpaOptions {
    fn default() -> Self {
        ArpaOptions {
            symbols: None,
            bos_symbol: "<s>".into(),
            eos_symbol: "</s>".into(),
            disambig_symbol: None,
            max_order: None,
            keep_redundant_states: false,
            ilabel_sort: true,
            max_warnings: 30,
            encoding: None,
            budget: Budget::default(),
        }
    }
}

/// What an ARPA file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LanguageModel {
    /// A state for each history, an arc for each n-gram, and an arc by which each history backs off
    /// to a shorter one. Both sides have the table of words.
    pub fst: Fst,
    /// How many n-grams no sentence over these words can use.
    pub skipped: usize,
    /// Why the first of those were skipped.
    pub warnings: Vec<Diagnostic>,
}

/// Reads the ARPA file `path`, or standard input if it is `-`. See [`parse_arpa`].
pub fn read_arpa(path: &Path, options: &ArpaOptions) -> Result<LanguageModel> {
    parse_arpa(Input::open(path)?, options)
}

/// Makes of an ARPA file, which may be gzipped, the machine that Kaldi's `arpa2fst` makes, state for
/// state. Takes linear time, apart from sorting arcs.
///
/// ```
/// use rwfst::format::{ArpaOptions, Input, parse_arpa};
///
/// let text = "\\data\\\nngram 1=3\n\\1-grams:\n-99 <s>\n-0.3 amen\n-0.3 </s>\n\\end\\\n";
/// let mut options = ArpaOptions::default();
/// options.disambig_symbol = Some("#0".into());
/// let g = parse_arpa(Input::new("example", text), &options)?.fst;
/// assert_eq!((g.num_states(), g.num_arcs()), (1, 1));
/// # Ok::<(), rwfst::format::Error>(())
/// ```
pub fn parse_arpa(input: Input, options: &ArpaOptions) -> Result<LanguageModel> {
    let input = input.unpacked()?;
    sections::refuse_other_models(input.name(), &input)?;
    // To Kaldi a word is any bytes, and it need only be the same bytes in the table.
    let text = Text::decode_with(input, options.encoding, Keep { bytes: true, marks: false })?;
    // A byte-order mark or UTF-16 may have hidden the first word.
    sections::refuse_other_models(text.name(), text.as_bytes())?;
    let mut sections = Sections::new(&text)?;
    let special = [&options.bos_symbol, &options.eos_symbol].map(String::as_str);
    let mut vocabulary =
        Vocabulary::new(options.symbols.as_deref(), special, options.disambig_symbol.as_deref())?;
    let mut grammar = Grammar::new(sections.order(), vocabulary.special());
    let (mut skipped, mut warnings) = (0, Vec::new());
    let mut ngram = Ngram::default();
    while sections.read(&mut ngram)? {
        options.budget.check(0, 0)?;
        if options.max_order.is_some_and(|most| ngram.words.len() > most) {
            continue;
        }
        let outcome = match vocabulary.labels(&ngram.words, &text)? {
            Ok(labels) => grammar.add(labels, ngram.cost, ngram.backoff_cost),
            Err(place) => Err(Misfit::UnknownWord(place)),
        };
        if let Err(misfit) = outcome {
            skipped += 1;
            if warnings.len() < options.max_warnings {
                warnings.push(warning(misfit, &ngram.words, &sections));
            }
        }
    }
    for (is_there, word, deed) in
        [(grammar.begins(), special[0], "begin"), (grammar.ends(), special[1], "end")]
    {
        if !is_there {
            let what = format!("a model without the word `{word}`, so no sentence can {deed}");
            let remedy = "estimate it from sentences with their marks, or say what it calls them";
            return Err(Error::unsupported(text.name(), what, remedy));
        }
    }
    drop(text);
    let mut fst = grammar.finish();
    if !options.keep_redundant_states {
        fst = bypass_redundant_states(fst, vocabulary.special().backoff, &options.budget)?;
    }
    if options.ilabel_sort {
        fst = arcsort(fst, Side::Input);
    }
    let symbols = Some(Shared::new(vocabulary.into_table()));
    Ok(LanguageModel { fst: fst.with_symbols(symbols.clone(), symbols), skipped, warnings })
}

fn warning(misfit: Misfit, words: &[&str], sections: &Sections) -> Diagnostic {
    let (place, reason) = match misfit {
        Misfit::UnknownWord(place) => {
            (place, format!("the word `{}` is not in the symbol table", words[place]))
        }
        Misfit::InnerMark(place) => (place, format!("`{}` is inside a sentence", words[place])),
        Misfit::NoHistory => {
            (0, format!("the model lacks its history, `{}`", words[..words.len() - 1].join(" ")))
        }
    };
    sections.error(words[place], format!("skipped `{}`: {reason}", words.join(" ")))
}
