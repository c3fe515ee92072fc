//! Telling from its first bytes what a file is, so that one of the wrong kind can be named.

use super::{Advice, Diagnostic, Error, Input, Result};

pub(crate) const FST_MAGIC: [u8; 4] = 0x7EB2_FDD6_u32.to_le_bytes();
pub(super) const STTABLE_MAGIC: [u8; 4] = 0x7EB2_F35C_u32.to_le_bytes();
pub(super) const STLIST_MAGIC: [u8; 4] = 0x0056_515C_u32.to_le_bytes();
pub(super) const HFST_MAGIC: &[u8] = b"HFST\0";
pub(super) const FOMA_MAGIC: &[u8] = b"##foma-net";
const COMPRESSED_MAGIC: i32 = 1_858_869_554;

const SAVE_AS_TEXT: &str = "unpack it, or save it as tab-separated text";
const DECOMPRESS: &str = "unpack it with OpenFst's `fstcompress --decode`";

/// Files that are taken for machines or for text but cannot be read: their first bytes, kind and
/// remedy.
const FOREIGN: [(&[u8], &str, &str); 13] = [
    (b"LTTB\0", "an lttoolbox binary", "print it as AT&T text with `lt-print`"),
    (b"\xFD7zXZ", "compressed with xz", "pipe it through `xzcat`"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", "pipe it through `zstdcat`"),
    (b"BZh91AY&SY", "compressed with bzip2", "pipe it through `bzcat`"),
    (b"PK\x03\x04", "a zip file or a spreadsheet", SAVE_AS_TEXT),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet or another Office file", "save it as tab-separated text"),
    (&COMPRESSED_MAGIC.to_le_bytes(), "a compressed FST, as fstcompress writes", DECOMPRESS),
    (b"\x4A\x6D\xD9\x7E", "an encoding table written by fstencode", "give the encoded FST instead"),
    (b"\x74\xFB\xB2\x7E", "a binary symbol table", "give an FST or a table in text instead"),
    (b"mmap lm http://", "a binary model of KenLM's", "give its ARPA file to `rwarpa2fst`"),
    (b"\0B<", "a binary model of Kaldi's", "give an FST instead"),
    (b"%PDF-1", "a PDF document", "give an FST or plain text instead"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer and not the file itself",
        "fetch the file with `git lfs pull`",
    ),
];

/// Whether `input` begins as one of the binary formats does, readable or not.
pub(crate) fn is_binary(input: &Input) -> bool {
    let is_cut_off = !input.is_empty() && FST_MAGIC.starts_with(input);
    is_cut_off || holds_machines(input) || foreign(input).is_some()
}

fn holds_machines(input: &Input) -> bool {
    [&FST_MAGIC[..], &STTABLE_MAGIC, &STLIST_MAGIC, HFST_MAGIC, FOMA_MAGIC]
        .iter()
        .any(|m| input.starts_with(m))
}

/// What `input` is, if it is of a binary kind that is known but not read.
pub(super) fn foreign(input: &Input) -> Option<Error> {
    if is_kaldi_archive(input) {
        let remedy = "take a machine out with Kaldi's `fstcopy`";
        return Some(Error::unsupported(input.name(), "a Kaldi archive", remedy));
    }
    let &(_, what, remedy) = FOREIGN.iter().find(|(magic, ..)| input.starts_with(magic))?;
    Some(Error::unsupported(input.name(), what, remedy))
}

/// Fails if `input`, which should be text, is of a known binary kind.
pub(crate) fn refuse_binary(input: &Input) -> Result<()> {
    if holds_machines(input) {
        let remedy = "text is needed here, and `rwprint` shows a machine as text";
        return Err(Error::unsupported(input.name(), "a binary FST or archive", remedy));
    }
    foreign(input).map_or(Ok(()), Err)
}

/// Whether `bytes` are a key, a space and an FST.
fn is_kaldi_archive(bytes: &[u8]) -> bool {
    let Some(space) = bytes.iter().take(256).position(|&byte| byte == b' ') else { return false };
    let (key, rest) = (&bytes[..space], &bytes[space + 1..]);
    rest.strip_prefix(b"\0B").unwrap_or(rest).starts_with(&FST_MAGIC)
        && key.iter().all(u8::is_ascii_graphic)
}

/// So many lines show what a text is, even after a title or a licence.
const SAMPLE: usize = 50;

fn sample(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.trim_ascii().is_empty()).take(SAMPLE).collect()
}

fn is_number(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

fn width(line: &str) -> usize {
    line.split_ascii_whitespace().count()
}

/// Whether `line` has the shape of an arc or a final state.
fn is_att(line: &str) -> bool {
    match Vec::from_iter(line.split_ascii_whitespace().take(3))[..] {
        [state] => is_number(state),
        [state, weight] => is_number(state) && weight.parse::<f64>().is_ok(),
        [source, target, ..] => is_number(source) && is_number(target),
        [] => false,
    }
}

/// Whether `text` is AT&T text, and not merely a table or a list of numbers.
pub(super) fn looks_like_att(text: &str) -> bool {
    let lines = sample(text);
    let last = text.trim_ascii_end().rsplit('\n').next().unwrap_or_default();
    let widest = lines.iter().map(|line| width(line)).max().unwrap_or(0);
    let has_final_state = |width_of_final| {
        lines.iter().chain([&last]).any(|line| width(line) <= width_of_final && is_att(line))
    };
    lines.iter().all(|line| is_att(line))
        && (widest == 3 && has_final_state(1) || matches!(widest, 4 | 5) && has_final_state(2))
}

/// What `text` is, if it was taken for AT&T text but is of another kind that is known.
pub(super) fn other_text(file: &str, text: &str) -> Option<Diagnostic> {
    let lines = sample(text);
    let (&first, rest) = lines.split_first()?;
    let any = |test: &dyn Fn(&str) -> bool| lines.iter().any(|line| test(line.trim_ascii()));
    let all = |test: &dyn Fn(&str) -> bool| lines.iter().all(|line| test(line));
    let is = |what: &str| {
        let start = text.find(first).unwrap_or(0);
        let message = format!("this text is not an FST: it looks like {what}");
        Diagnostic::new(file, text, start..start + first.len(), message)
    };
    if any(&|line| line == r"\data\") {
        return Some(is("an ARPA language model").hint("`rwarpa2fst` makes a machine of it"));
    }
    if width(first) == 1 && first.ends_with(' ') && rest.first().is_some_and(|line| is_att(line)) {
        let hint = "each machine follows a line with its key; take one out with Kaldi's `fstcopy`, \
                    or keep only its own lines";
        return Some(is("a Kaldi text archive").hint(hint));
    }
    if 2 * lines.iter().filter(|line| is_att(line)).count() >= lines.len() {
        return None;
    }
    let ends_in_number = |line: &str| line.split_ascii_whitespace().last().is_some_and(is_number);
    let is_thrax = |line: &str| {
        line.starts_with("import '") || line.starts_with("export ") && line.contains('=')
    };
    Some(if any(&is_thrax) {
        is("a Thrax grammar").advise(Advice::ReadAs("grm"))
    } else if any(&|line| line.starts_with("LEXICON ") || line == "Multichar_Symbols") {
        is("a lexc lexicon").advise(Advice::ReadAs("lexc")).advise(Advice::Intersect)
    } else if any(&|line| line == "Alphabet" || line.starts_with("Alphabet ")) {
        is("two-level rules").advise(Advice::ReadAs("twolc")).advise(Advice::Intersect)
    } else if first.starts_with("digraph") {
        is("a drawing for Graphviz").hint("give the machine that it was drawn from")
    } else if any(&|line| line.contains(" -> ")) {
        is("a grammar of rules").advise(Advice::ReadAs("rules"))
    } else if all(&|line| width(line) == 2 && ends_in_number(line)) {
        is("a symbol table").advise(Advice::UseAsSymbols)
    } else if all(&|line| !line.contains('\t') && line.contains([',', ';'])) {
        is("a table with commas or semicolons between its columns").advise(Advice::ReadAs("csv"))
    } else if all(&|line| width(line) == 1) {
        is("a word list").advise(Advice::ReadAs("list"))
    } else if all(&|line| matches!(line.split('\t').count(), 2 | 3)) {
        is("a table of strings").advise(Advice::ReadAs("tsv"))
    } else if all(&|line| width(line) >= 2) && !lines.iter().any(|line| is_att(line)) {
        is("a lexicon, with a word and its sounds on each line").advise(Advice::ReadAs("lexicon"))
    } else {
        return None;
    })
}
