//! Finding out from its contents what a file is, and reading the machine in it.

use std::path::Path;

use super::binary::{self, Cursor};
use super::far::{self, Archive};
use super::{AttOptions, Encoding, Error, Input, Result, Text, att};
use crate::fst::properties::Properties;
use crate::fst::{AnyFst, SymbolTable};
use crate::ops::Budget;

/// How to read a machine.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The encoding of text that is neither UTF-8 nor UTF-16.
    pub encoding: Option<Encoding>,
    /// How to read AT&T text.
    pub att: AttOptions,
    /// Limits what a file may ask for without holding it: state numbers, and the expansion of
    /// foma's and HFST's special symbols.
    pub budget: Budget,
    /// For tools that only show a file: NaN weights pass, and special symbols stay as they are.
    pub(crate) tolerant: bool,
}

/// Reads the machine in `path`: binary of any type, or AT&T text. `-` is standard input, and
/// `archive.far:NAME` is one machine of an archive.
pub fn read(path: &Path, options: &ReadOptions) -> Result<AnyFst> {
    Ok(Source::open(path)?.load(options)?.fst)
}

/// Like [`read`], for bytes that are already at hand.
pub fn parse(input: Input, options: &ReadOptions) -> Result<AnyFst> {
    Ok(Source { input, key: None }.load(options)?.fst)
}

/// A machine, and what its file says of it.
pub(crate) struct Loaded {
    pub(crate) fst: AnyFst,
    pub(crate) fst_type: String,
    /// The properties in the header, which may be false.
    pub(crate) claims: Properties,
    pub(crate) warnings: Vec<String>,
    /// The symbols of a machine of foma's or HFST's, if its arcs for any other made it one over bytes.
    pub(crate) open_alphabet: Option<SymbolTable>,
}

/// The two parts of `FILE:KEY`. A file whose own name has a colon comes first.
pub(crate) fn split_key(path: &Path) -> (&Path, Option<&str>) {
    let name = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits = name.rmatch_indices(':').map(|(at, _)| (&name[..at], &name[at + 1..]));
    let is_file = |file: &str| Path::new(file).metadata().is_ok_and(|file| !file.is_dir());
    let split = splits.find(|&(file, _)| file == "-" || is_file(file));
    split.map_or((path, None), |(file, key)| (file.as_ref(), Some(key)))
}

/// A file, and perhaps the name of one machine in it.
#[derive(Clone)]
pub(crate) struct Source {
    pub(crate) input: Input,
    pub(crate) key: Option<String>,
}

impl Source {
    /// Opens `FILE` or `FILE:KEY`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let (file, key) = split_key(path);
        Ok(Source { input: Input::open(file)?, key: key.map(String::from) })
    }

    /// The archive that the file is, unless it is a single machine.
    pub(crate) fn archive(&self) -> Result<Option<Archive>> {
        let is_archive =
            far::kind(&self.input).is_some() && !self.input.starts_with(&binary::MAGIC);
        is_archive.then(|| Archive::parse(self.input.clone())).transpose()
    }

    pub(crate) fn load(self, options: &ReadOptions) -> Result<Loaded> {
        let Source { input, key } = self;
        if input.is_empty() {
            return Err(Error::Empty { file: input.name().into() });
        }
        if !is_binary(&input) {
            let text = Text::decode(input, options.encoding)?;
            return att::read(&text, key.as_deref(), options);
        }
        if key.is_none() && input.starts_with(&binary::MAGIC) {
            return binary::read(&mut Cursor::new(&input, 0), options);
        }
        let archive = Archive::parse(input)?;
        archive.load(archive.choose(key.as_deref())?, options)
    }
}

impl From<AnyFst> for Loaded {
    fn from(fst: AnyFst) -> Self {
        let claims = Properties::default();
        Loaded { fst, fst_type: "vector".into(), claims, warnings: Vec::new(), open_alphabet: None }
    }
}

/// Files that are taken for machines but cannot be read: their first bytes, kind and remedy.
const FOREIGN: [(&[u8], &str, &str); 8] = [
    (
        b"\x1F\x8B",
        "compressed with gzip, as a foma binary is",
        "in foma, `load stack FILE` and `write att FILE.att`; if it is a compressed FST, pipe it \
         through `zcat`",
    ),
    (b"##foma-net", "a foma binary", "in foma, `load stack FILE` and `write att FILE.att`"),
    (b"\xFD7zXZ", "compressed with xz", "pipe it through `xzcat`"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", "pipe it through `zstdcat`"),
    (b"PK\x03\x04", "a zip file or a spreadsheet", "unpack it, or save it as tab-separated text"),
    (b"\x4A\x6D\xD9\x7E", "an encoding table written by fstencode", "give the encoded FST instead"),
    (b"\x74\xFB\xB2\x7E", "a binary symbol table", "give an FST instead"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer and not the file itself",
        "fetch the file with `git lfs pull`",
    ),
];

/// Whether `input` begins as one of the binary formats does, readable or not.
pub(crate) fn is_binary(input: &Input) -> bool {
    let foreign = FOREIGN.iter().any(|(magic, ..)| input.starts_with(magic));
    let cut_off = !input.is_empty() && binary::MAGIC.starts_with(input);
    foreign || cut_off || far::kind(input).is_some() || kaldi_key(input).is_some()
}

/// The key that begins a Kaldi archive of FSTs.
fn kaldi_key(input: &Input) -> Option<&[u8]> {
    let (key, rest) = input.split_at(input.iter().take(256).position(|&byte| byte == b' ')?);
    let rest = rest.strip_prefix(b" \0B").unwrap_or(&rest[1..]);
    (rest.starts_with(&binary::MAGIC) && key.iter().all(u8::is_ascii_graphic)).then_some(key)
}

/// Why `input` is neither a binary machine nor an archive.
pub(super) fn refusal(input: &Input) -> Error {
    let file = input.name();
    match FOREIGN.iter().find(|(magic, ..)| input.starts_with(magic)) {
        Some(&(_, what, remedy)) => Error::unsupported(file, what, remedy),
        None if input.is_empty() => Error::Empty { file: file.into() },
        None if binary::MAGIC.starts_with(input) => Cursor::new(input, 0).truncated(),
        None if kaldi_key(input).is_some() => {
            Error::unsupported(file, "a Kaldi archive", "take a machine out with Kaldi's `fstcopy`")
        }
        None => Error::unsupported(file, "not an archive of FSTs", "`rwfar create` makes one"),
    }
}
