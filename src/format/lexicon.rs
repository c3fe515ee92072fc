//! Pronunciation dictionaries: CMUdict's, Kaldi's and those of the Montreal Forced Aligner.
//!
//! All have a word and its phones on each line. Between them may stand a probability, and after
//! that three numbers about silence.

use std::io::Write;

use super::number::{bad_probability, bad_weight, parse_cost, parse_probability};
use super::rows::{Row, is_set_off, suspect_header};
use super::{Diagnostic, Text};

const NO_QUOTES: &str = "in a dictionary, quotes are letters and phones; save it without them";

/// The entries of a dictionary, in order. The output of each is its phones, with blanks between them.
pub(crate) fn lexicon_rows(text: &Text) -> Result<Vec<Row<'_>>, Diagnostic> {
    refuse_other_layout(text)?;
    // Tones and X-SAMPA have digits as phones, so a whole number needs more to be a probability.
    let all_have_one = lines(text).all(|line| {
        let (number, phones) = field(entry(line).1);
        !phones.is_empty() && parse_probability(number).is_some()
    });
    let mut rows = Vec::with_capacity(memchr::memchr_iter(b'\n', text.as_bytes()).count() + 1);
    for line in lines(text) {
        let (word, mut phones) = entry(line);
        let (number, rest) = field(phones);
        let has_own_column =
            || line.matches('\t').count() > 1 && phones[number.len()..].starts_with('\t');
        refuse_misfit(text, line, word, phones)?;
        let mut cost = 0.0;
        if is_number(number)
            && (all_have_one || is_fraction(number) || number == "1" && has_own_column())
        {
            let hint = "a dictionary has probabilities; a table with costs goes in a .tsv file";
            cost = parse_probability(number)
                .ok_or_else(|| bad_probability(text, number).hint(hint))?;
            phones = without_silence(rest);
        }
        check_phones(text, word, phones)?;
        let input = without_variant(word).into();
        rows.push(Row { input, output: phones.into(), cost, cells: [word, phones] });
    }
    Ok(rows)
}

/// The lines of `text` that are neither blank nor CMUdict's comments.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim_ascii().is_empty() && !line.starts_with(";;;"))
}

/// Fails if `text` has a title, or something other than blanks between its fields.
fn refuse_other_layout(text: &Text) -> Result<(), Diagnostic> {
    const SEPARATORS: [char; 2] = [',', ';'];
    let words = || {
        let rows = lines(text).filter(|line| !line.trim_matches(SEPARATORS).is_empty());
        rows.map(|line| field(line).0)
    };
    // A word may begin with one, as CMUdict's `,COMMA` does.
    let is_csv = |word: &str| word.trim_start_matches(SEPARATORS).contains(SEPARATORS);
    if let Some(first) = words().next().filter(|_| words().all(is_csv)) {
        let error = text.error_at(first, "every word has a comma or a semicolon in it");
        return Err(error.hint("a dictionary has blanks between its columns; save it with tabs"));
    }
    if let Some((first, rest)) = text.split_once('\n')
        && let Some((title, padding)) = first.split_once('\t')
        && !title.trim_ascii().is_empty()
        && padding.trim_ascii().is_empty()
        && is_set_off(rest, b'\t')
    {
        let message = "this row has only its first cell, and an empty row after it";
        return Err(suspect_header(text.error_at(title, message), true));
    }
    const NO_BREAK: &str = "\u{a0}";
    if text.contains(NO_BREAK) {
        let mut fields = lines(text).flat_map(|line| <[&str; 2]>::from(entry(line)));
        if let Some(space) = fields.find_map(|field| field.matches(NO_BREAK).next()) {
            let error = text.error_at(space, "this is a no-break space, which separates nothing");
            return Err(error.hint("replace it with a plain space"));
        }
    }
    Ok(())
}

/// Fails unless `phones`, which is what remains of the line of `word`, can be a pronunciation.
fn check_phones(text: &Text, word: &str, phones: &str) -> Result<(), Diagnostic> {
    let shape =
        "a line is a word, perhaps a probability, and then phones, with blanks between them";
    if phones.is_empty() {
        return Err(text.error_at(word, "this word has no phones").hint(shape));
    }
    if phones.contains('\t') && phones.contains(' ') {
        return Err(text.error_at(phones, "these phones are in more than one column").hint(shape));
    }
    // In X-SAMPA, `"` is the stress before a phone, and ends one only as `_"`.
    if phones.len() > 2
        && phones.starts_with('"')
        && phones.ends_with('"')
        && !phones.ends_with("_\"")
    {
        return Err(text.error_at(phones, "these phones are in quotes").hint(NO_QUOTES));
    }
    if phones.contains('<')
        && let Some(epsilon) = phones.split_ascii_whitespace().find(|&phone| phone == "<eps>")
    {
        let hint = "a word that is not spoken gets a phone of silence, such as SIL";
        return Err(text.error_at(epsilon, "`<eps>` is epsilon, and no phone").hint(hint));
    }
    Ok(())
}

/// Fails if what a spreadsheet has made of `line` would be taken for phones.
fn refuse_misfit(text: &Text, line: &str, word: &str, rest: &str) -> Result<(), Diagnostic> {
    let (first, others) = field(rest);
    if word.len() > 2 && word.starts_with('"') && word.ends_with('"') && rest.ends_with('"') {
        return Err(text.error_at(word, "this row has its cells in quotes").hint(NO_QUOTES));
    }
    if first.contains(',') && is_number(&first.replace(',', ".")) {
        return Err(bad_weight(text, first));
    }
    let is_column = rest[first.len()..].starts_with('\t') && line.matches('\t').count() == 2;
    if is_column && others.contains(' ') && !is_number(first) {
        let error = text.error_at(first, format!("`{first}` is not a probability"));
        return Err(error.hint("between the word and its phones, a column can only be that"));
    }
    Ok(())
}

/// The word of `line`, and the rest less a comment.
fn entry(line: &str) -> (&str, &str) {
    let line = line.trim_ascii();
    match line.split_once('\t') {
        // Kaldi's scripts write `word 1.0 TAB phones`.
        Some((word, rest)) if !is_number(field(field(word).1).0) => {
            let (word, rest) = (word.trim_ascii(), rest.trim_ascii());
            // Phones that begin with the boundary `#` also end with it.
            let is_comment = rest.starts_with("# ") && !rest.ends_with('#') && word.contains(' ');
            if is_comment { field(word) } else { (word, rest) }
        }
        Some(_) => field(line),
        None => field(line.split_once(" # ").map_or(line, |(entry, _)| entry.trim_ascii())),
    }
}

/// The first field of `text`, and what follows the blanks after it.
fn field(text: &str) -> (&str, &str) {
    let (first, rest) = text.split_at(text.find([' ', '\t']).unwrap_or(text.len()));
    (first, rest.trim_ascii_start())
}

fn is_number(field: &str) -> bool {
    field.contains(|c: char| c.is_ascii_digit())
        && field.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '-')
        && parse_cost(field.as_bytes()).is_some()
}

fn is_fraction(number: &str) -> bool {
    number.contains(['.', 'e', 'E'])
}

/// `text` less the probability of silence after the word and its two corrections, if it has them.
fn without_silence(text: &str) -> &str {
    let (mut rest, mut has_fraction) = (text, false);
    for _ in 0..3 {
        let (number, after) = field(rest);
        if !is_number(number) {
            return text;
        }
        (rest, has_fraction) = (after, has_fraction || is_fraction(number));
    }
    if has_fraction { rest } else { text }
}

/// `word` less CMUdict's number of a variant, as in `read(2)`.
fn without_variant(word: &str) -> &str {
    let is_count =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    match word.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')) {
        Some((bare, digits)) if !bare.is_empty() && is_count(digits) => bare,
        _ => word,
    }
}

/// A form in which pronunciations are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LexiconFormat {
    /// Kaldi's lexicon.txt: `word phones`.
    Kaldi,
    /// Kaldi's lexiconp.txt: `word probability phones`.
    KaldiWithProbabilities,
    /// CMUdict's: `word phones`, and then `word(2) phones`.
    Cmudict,
    /// The Montreal Forced Aligner's: `word TAB probability TAB phones`.
    Mfa,
}

/// A word or a pronunciation that a dictionary cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BadEntry {
    /// The word is empty, or has a blank in it.
    #[error("a word of a dictionary is not empty, and has no blanks")]
    Word,
    /// No pronunciation has a phone.
    #[error("the pronunciation has no phones")]
    NoPhones,
}

impl LexiconFormat {
    /// Appends the lines of `word` to `text`. Each pronunciation is its phones, with blanks between
    /// them, and its cost. Those without phones are left out.
    ///
    /// As Kaldi and the aligner expect, the likeliest pronunciation gets the probability 1.
    ///
    /// # Errors
    /// If that leaves none, or the word is not one field. Nothing is then appended.
    ///
    /// ```
    /// use rwfst::format::LexiconFormat;
    ///
    /// let (mut text, pronunciations) = (Vec::new(), [("R IY D", 1.0), ("R EH D", 1.0 + 2f64.ln())]);
    /// LexiconFormat::KaldiWithProbabilities.append("read", &pronunciations, &mut text)?;
    /// assert_eq!(text, b"read 1.0 R IY D\nread 0.5 R EH D\n");
    /// # Ok::<(), rwfst::format::BadEntry>(())
    /// ```
    pub fn append(
        self,
        word: &str,
        pronunciations: &[(impl AsRef<str>, f64)],
        text: &mut Vec<u8>,
    ) -> Result<(), BadEntry> {
        if word.is_empty() || word.contains(char::is_whitespace) {
            return Err(BadEntry::Word);
        }
        let usable = pronunciations.iter().map(|(phones, cost)| (phones.as_ref(), *cost));
        let usable = usable.filter(|(phones, _)| !phones.trim_ascii().is_empty());
        let best =
            usable.clone().map(|(_, cost)| cost).reduce(f64::min).ok_or(BadEntry::NoPhones)?;
        let separator = if self == LexiconFormat::Mfa { b'\t' } else { b' ' };
        for (variant, (phones, cost)) in (1..).zip(usable) {
            text.extend(word.as_bytes());
            if self == LexiconFormat::Cmudict && variant > 1 {
                write!(text, "({variant})").expect("a vector takes all bytes");
            }
            text.push(separator);
            if matches!(self, LexiconFormat::KaldiWithProbabilities | LexiconFormat::Mfa) {
                push_probability(text, (best - cost).exp());
                text.push(separator);
            }
            text.extend(Vec::from_iter(phones.split_ascii_whitespace()).join(" ").as_bytes());
            text.push(b'\n');
        }
        Ok(())
    }
}

/// Appends `p` with a decimal point and no exponent, which is how the aligner tells it from a phone.
/// Kaldi refuses a 0, so it is at least a millionth.
fn push_probability(text: &mut Vec<u8>, p: f64) {
    let digits = format!("{:.6}", p.max(1e-6));
    text.extend(digits.trim_end_matches('0').as_bytes());
    if text.ends_with(b".") {
        text.push(b'0');
    }
}
