//! The one way in for text: whatever its encoding and line ends, it comes out as UTF-8 with LF.

use std::ops::{Deref, Range};
use std::path::Path;
use std::str::FromStr;

use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE};

use super::kind::refuse_binary;
use super::{Advice, Diagnostic, Error, Input, Result};
use crate::fst::SymbolTable;

/// What a file is said to be if it is neither text nor of any known kind.
pub(crate) const NOT_TEXT: &str = "not text: it has NUL bytes";

pub(super) const MARK: &[u8] = "\u{feff}".as_bytes();

/// A character encoding, parsed from a name such as `latin1`, `windows-1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = String;

    fn from_str(name: &str) -> std::result::Result<Self, String> {
        let name = name.to_ascii_lowercase();
        let name = match name.as_str() {
            "macroman" | "mac_roman" | "mac-roman" => "macintosh",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "utf16" => "utf-16",
            other => other,
        };
        [name.into(), name.replace('_', "-"), name.replace(['-', '_'], "")]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .map(Encoding)
            .ok_or_else(|| {
                "not a known encoding; some are utf-8, utf-16le, latin1, windows-1250, \
                 windows-1251, macintosh, koi8-r, shift_jis, gbk and euc-kr"
                    .into()
            })
    }
}

/// The encoding of text that begins with `head`. A byte-order mark outranks `declared`.
pub(super) fn detect(head: &[u8], declared: Option<Encoding>) -> &'static encoding_rs::Encoding {
    let marked = encoding_rs::Encoding::for_bom(head).map(|(encoding, _)| encoding);
    marked.or(declared.map(|declared| declared.0)).unwrap_or_else(|| {
        // Without a mark, UTF-16 shows in the zero halves of its blanks and line ends.
        let units = head[..head.len().min(4096)].as_chunks::<2>().0;
        let blanks = |at: usize| {
            units.iter().filter(|unit| unit[1 - at] == 0 && unit[at].is_ascii_whitespace()).count()
        };
        let ascii =
            |at: usize| units.iter().filter(|unit| unit[1 - at] == 0 && unit[at] != 0).count();
        let is_wide = |at| ascii(at) * 2 > units.len() || blanks(at) * 50 > units.len().max(50);
        match (is_wide(0), is_wide(1)) {
            _ if units.contains(&[0, 0]) => UTF_8,
            (true, true) if blanks(1) > blanks(0) => UTF_16BE,
            (true, _) => UTF_16LE,
            (_, true) => UTF_16BE,
            _ => UTF_8,
        }
    })
}

/// Turns pieces of a text into UTF-8 with LF line ends. Bytes that are not UTF-8 though they should
/// be pass unchanged; what another encoding cannot decode becomes the byte 0xFF.
pub(super) struct Cleaner {
    /// `None` for UTF-8.
    decoder: Option<Decoder>,
    after_cr: bool,
    decoded: Vec<u8>,
}

impl Cleaner {
    pub(super) fn new(encoding: &'static encoding_rs::Encoding) -> Self {
        let decoder = (encoding != UTF_8).then(|| encoding.new_decoder_with_bom_removal());
        Cleaner { decoder, after_cr: false, decoded: Vec::new() }
    }

    pub(super) fn push<'a>(&'a mut self, mut piece: &'a [u8], last: bool, clean: &mut Vec<u8>) {
        if let Some(decoder) = &mut self.decoder {
            self.decoded.resize(piece.len() * 4 + 32, 0);
            let mut end = 0;
            loop {
                let room = &mut self.decoded[end..];
                let (result, read, written) =
                    decoder.decode_to_utf8_without_replacement(piece, room, last);
                (piece, end) = (&piece[read..], end + written);
                if !matches!(result, encoding_rs::DecoderResult::Malformed(..)) {
                    break;
                }
                self.decoded[end] = 0xFF;
                end += 1;
            }
            piece = &self.decoded[..end];
        }
        while !piece.is_empty() {
            if std::mem::take(&mut self.after_cr) {
                piece = piece.strip_prefix(b"\n").unwrap_or(piece);
            }
            let Some(cr) = memchr::memchr(b'\r', piece) else { return clean.extend(piece) };
            clean.extend(&piece[..cr]);
            clean.push(b'\n');
            (piece, self.after_cr) = (&piece[cr + 1..], true);
        }
    }
}

/// What decoding leaves in a text, because symbols may have it.
#[derive(Clone, Copy, Default)]
pub(super) struct Keep {
    /// Bytes that are not UTF-8, in the form that [`SymbolTable::symbol_from_bytes`] gives them.
    pub(super) bytes: bool,
    /// Byte-order marks at the start of any line but the first.
    pub(super) marks: bool,
}

/// A whole text file as UTF-8 with LF line ends and without byte-order marks. It derefs to `str`.
///
/// A file that is already so is used in place.
#[derive(Clone)]
pub(crate) struct Text(Input);

impl Text {
    /// Reads `path`, or standard input if it is `-`. Without an `encoding`, it is UTF-8 or UTF-16.
    pub(crate) fn open(path: &Path, encoding: Option<Encoding>) -> Result<Self> {
        Text::decode(Input::open(path)?, encoding)
    }

    /// Decodes bytes that were already read.
    pub(crate) fn decode(input: Input, encoding: Option<Encoding>) -> Result<Self> {
        Text::decode_with(input, encoding, Keep::default())
    }

    pub(super) fn decode_with(
        input: Input,
        encoding: Option<Encoding>,
        keep: Keep,
    ) -> Result<Self> {
        let input = input.unpacked()?;
        refuse_binary(&input)?;
        if input.starts_with(b"\xFF\xFE\0\0") || input.starts_with(b"\0\0\xFE\xFF") {
            let remedy = "convert it with `iconv -f UTF-32 -t UTF-8`";
            return Err(Error::unsupported(input.name(), "UTF-32 text", remedy));
        }
        let encoding = detect(&input, encoding);
        let is_plain = encoding == UTF_8 && memchr::memchr3(b'\r', 0, MARK[0], &input).is_none();
        let input = if is_plain { input } else { clean(&input, encoding, keep)? };
        match simdutf8::compat::from_utf8(&input) {
            Ok(_) => Ok(Text(input)),
            Err(_) if keep.bytes && encoding == UTF_8 => {
                let text: String = SymbolTable::symbol_from_bytes(&input).into();
                Ok(Text(Input::new(input.name(), text)))
            }
            Err(error) => Err(undecodable(&input, error.valid_up_to(), encoding).into()),
        }
    }

    /// The bytes of a grammar or a string file. Thrax takes them as they are, so they are decoded
    /// only if it could make nothing of them: if they are UTF-16, or end their lines with CR alone.
    pub(crate) fn decode_for_thrax(input: Input) -> Result<Input> {
        let input = input.unpacked()?;
        refuse_binary(&input)?;
        let has_lone_crs = !input.contains(&b'\n') && input.contains(&b'\r');
        if has_lone_crs || detect(&input, None) != UTF_8 {
            return Ok(Text::decode(input, None)?.0);
        }
        Ok(input)
    }

    /// What messages call the file.
    pub(crate) fn name(&self) -> &str {
        self.0.name()
    }

    /// A message about the bytes `span` of the text.
    pub(crate) fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.name(), self, span, message)
    }

    /// A message about `part`, which is a slice of the text.
    pub(crate) fn error_at(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        let start = self.offset(part);
        self.error(start..start + part.len(), message)
    }

    /// Where `part`, which is a slice of the text, begins.
    pub(crate) fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr().wrapping_sub(self.as_ptr().addr()).min(self.len())
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        // SAFETY: `decode_with`, the only constructor, checked these bytes or took them from a
        // `String`, and they do not change: `Input` asks that of a file that it maps.
        unsafe { std::str::from_utf8_unchecked(&self.0) }
    }
}

fn clean(input: &Input, encoding: &'static encoding_rs::Encoding, keep: Keep) -> Result<Input> {
    let (mut cleaner, mut text) = (Cleaner::new(encoding), Vec::with_capacity(input.len()));
    input.chunks(1 << 16).for_each(|piece| cleaner.push(piece, false, &mut text));
    cleaner.push(&[], true, &mut text);
    if memchr::memchr(0, &text).is_some() {
        let remedy = "if it is UTF-16 text, its encoding has to be named";
        return Err(Error::unsupported(input.name(), NOT_TEXT, remedy));
    }
    // Files that were joined with `cat` have marks at the start of later lines too.
    let marks: Vec<_> = memchr::memmem::find_iter(&text, MARK)
        .filter(|&at| {
            at == 0 && encoding == UTF_8 || !keep.marks && (at == 0 || text[at - 1] == b'\n')
        })
        .chain([text.len()])
        .collect();
    let mut end = marks[0];
    for pair in marks.windows(2) {
        text.copy_within(pair[0] + MARK.len()..pair[1], end);
        end += pair[1] - pair[0] - MARK.len();
    }
    text.truncate(end);
    Ok(Input::new(input.name(), text))
}

fn undecodable(input: &Input, at: usize, encoding: &'static encoding_rs::Encoding) -> Diagnostic {
    let message = if encoding == UTF_8 {
        format!("the file is not UTF-8 (byte 0x{:02X}); it may be in a legacy code page", input[at])
    } else {
        format!("the file is not valid {}", encoding.name())
    };
    let line_end = memchr::memchr(b'\n', &input[at..]).map_or(input.len(), |length| at + length);
    Diagnostic::new(input.name(), &String::from_utf8_lossy(&input[..line_end]), at..at + 1, message)
        .hint("save it as UTF-8")
        .advise(Advice::NameEncoding)
}
