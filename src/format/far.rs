//! Files of several machines: OpenFst's FAR archives, and HFST's streams of binaries or text.

use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc as Shared;

use byteorder::{ByteOrder, LE};

use super::binary::{self, Cursor, Sink};
use super::keys::{GENERATED_SYMBOLS, choose};
use super::kind::{self, FOMA_MAGIC, FST_MAGIC, HFST_MAGIC, STLIST_MAGIC, STTABLE_MAGIC};
use super::morphology::{self, Member};
use super::{Error, Input, Loaded, Output, ReadOptions, Result, Text, WriteOptions, att};
use crate::fst::{AnyFst, Fst, SymbolTable, Weight, with_fst};

const VERSION: i32 = 1;

/// The layout of an archive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FarType {
    /// The entries, and then an index.
    #[default]
    Sttable,
    /// The entries alone, which OpenFst can also read from a pipe.
    Stlist,
    /// One ordinary FST file, whose key is its name.
    Fst,
}

enum Kind {
    Far(FarType),
    /// A file of HFST's or foma's, whose machines have the keys 1, 2 and so on.
    Morphology(Vec<Member>),
    /// AT&T text with `--` lines between its machines.
    Text(Text),
}

/// Each key, and the bytes of its machine.
type Entries = Vec<(String, Range<usize>)>;

/// An archive of machines, each read when it is asked for.
pub struct Archive {
    input: Input,
    kind: Kind,
    entries: Entries,
}

impl Archive {
    /// Opens `path`, or standard input if it is `-`.
    pub fn open(path: &Path) -> Result<Self> {
        Archive::parse(Input::open(path)?)
    }

    /// Finds the entries in bytes that were already read.
    pub fn parse(input: Input) -> Result<Self> {
        let input = input.unpacked()?;
        let (kind, entries) = if input.starts_with(&STTABLE_MAGIC) {
            (Kind::Far(FarType::Sttable), index_table(&input)?)
        } else if input.starts_with(&STLIST_MAGIC) {
            (Kind::Far(FarType::Stlist), index_list(&input)?)
        } else if input.starts_with(&FST_MAGIC) {
            (Kind::Far(FarType::Fst), vec![(input.name().into(), 0..input.len())])
        } else if input.starts_with(HFST_MAGIC) || input.starts_with(FOMA_MAGIC) {
            let members = morphology::index(&input)?;
            let entries = (1..)
                .zip(&members)
                .map(|(key, it): (usize, _)| (key.to_string(), it.bytes.clone()));
            let entries = entries.collect();
            (Kind::Morphology(members), entries)
        } else {
            let text = Text::decode(input.clone(), None).map_err(|_| refusal(&input))?;
            let parts = att::machines(&text);
            if parts.iter().all(|part| part.len() == text.len()) {
                return Err(refusal(&input));
            }
            (Kind::Text(text), (1..).map(|key: usize| key.to_string()).zip(parts).collect())
        };
        Ok(Archive { input, kind, entries })
    }

    /// The keys, in the order of the file. One that is not UTF-8
    /// [keeps its bytes](SymbolTable::symbol_from_bytes).
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.entries.iter().map(|(key, _)| key.as_str())
    }

    /// The first machine under `key`.
    pub fn get(&self, key: &str) -> Result<AnyFst> {
        Ok(self.load(self.choose(Some(key))?, &ReadOptions::default())?.fst)
    }

    /// The names of the labels that Thrax generated, if the archive has any.
    pub fn generated_labels(&self) -> Result<Option<Shared<SymbolTable>>> {
        if !self.keys().any(|key| key == GENERATED_SYMBOLS) {
            return Ok(None);
        }
        Ok(with_fst!(self.get(GENERATED_SYMBOLS)?, fst => fst.input_symbols().cloned()))
    }

    /// OpenFst's name for the layout of the archive, or `hfst` for a file of HFST's.
    pub fn type_name(&self) -> &'static str {
        match self.kind {
            Kind::Far(FarType::Sttable) => "sttable",
            Kind::Far(FarType::Stlist) => "stlist",
            Kind::Far(FarType::Fst) => "fst",
            Kind::Morphology(_) if self.input.starts_with(FOMA_MAGIC) => "foma",
            Kind::Morphology(_) => "hfst",
            Kind::Text(_) => "text",
        }
    }

    /// What the machine at `position` is called. Rules in an archive have a number before that.
    pub(crate) fn name(&self, position: usize) -> &str {
        let key = &self.entries[position].0;
        match (&self.kind, key.split_once(' ')) {
            (Kind::Morphology(members), _) if !members[position].name.is_empty() => {
                &members[position].name
            }
            (_, Some((number, name))) if number.parse::<u32>().is_ok() => name,
            _ => key,
        }
    }

    /// The position of `key`, or without one that of the only machine.
    pub(crate) fn choose(&self, key: Option<&str>) -> Result<usize> {
        if let (Kind::Far(FarType::Fst), Some(key)) = (&self.kind, key) {
            if Path::new(self.input.name()).ends_with(key) {
                return Ok(0);
            }
            let problem = format!("is one FST and not an archive, so leave out `:{key}`");
            return Err(Error::Archive { file: self.input.name().into(), problem });
        }
        choose(self.input.name(), &self.keys().collect::<Vec<_>>(), key)
    }

    /// The arc type of the machine at `position` and whether it has a table, from its header alone.
    pub(crate) fn summary(&self, position: usize) -> Result<(String, bool)> {
        if let Kind::Text(_) = self.kind {
            return Err(refusal(&self.input));
        }
        if matches!(&self.kind, Kind::Morphology(members) if !members[position].is_openfst()) {
            return Ok(("standard".into(), true));
        }
        binary::summary(&mut Cursor::within(&self.input, self.entries[position].1.clone()))
    }

    /// The machine at `position` among the [keys](Self::keys). Panics if there are not so many.
    pub fn load(&self, position: usize, options: &ReadOptions) -> Result<Loaded> {
        let bytes = self.entries[position].1.clone();
        let read = |bytes| binary::read(&mut Cursor::within(&self.input, bytes), options);
        match &self.kind {
            Kind::Far(_) => super::special::resolve_own(read(bytes)?, self.input.name(), options),
            Kind::Morphology(members) => members[position].load(&self.input, options),
            Kind::Text(text) => att::read_part(text, bytes, options),
        }
    }
}

/// Why `input` is neither a binary machine nor an archive.
fn refusal(input: &Input) -> Error {
    let file = input.name();
    match kind::foreign(input) {
        Some(error) => error,
        None if input.is_empty() => Error::Empty { file: file.into() },
        None if FST_MAGIC.starts_with(input) => Cursor::new(input, 0).truncated(),
        None => Error::unsupported(file, "not an archive of FSTs", "`rwfar create` makes one"),
    }
}

fn after_magic(input: &Input) -> Result<Cursor<'_>> {
    let mut cursor = Cursor::new(input, STTABLE_MAGIC.len());
    match cursor.i32()? {
        VERSION => Ok(cursor),
        version => Err(cursor.damaged(format!("it claims to be an archive of version {version}"))),
    }
}

fn key(cursor: &mut Cursor) -> Result<String> {
    cursor.part = "the list of machines";
    Ok(SymbolTable::symbol_from_bytes(cursor.string()?).into())
}

/// An sttable ends with the number of entries, their offsets, and the number again.
fn index_table(input: &Input) -> Result<Entries> {
    let mut cursor = after_magic(input)?;
    cursor.part = "the entries, before the index that ends an archive";
    let index = || {
        let (rest, count) = cursor.rest().split_last_chunk::<8>()?;
        let size = usize::try_from(LE::read_i64(count)).ok()?.checked_mul(8)?;
        let (rest, offsets) = rest.split_at(rest.len().checked_sub(size)?);
        let entries = rest.strip_suffix(count).filter(|entries| size > 0 || entries.is_empty())?;
        Some((offsets, cursor.position() + entries.len()))
    };
    let (offsets, end) = index().ok_or_else(|| cursor.truncated())?;
    let mut bounds: Vec<_> = offsets.chunks_exact(8).map(|at| LE::read_u64(at) as usize).collect();
    bounds.push(end);
    if !bounds.is_sorted() {
        return Err(cursor.damaged("the offsets in its index are out of order"));
    }
    let entry = |bounds: &[usize]| {
        let mut cursor = Cursor::within(input, bounds[0]..bounds[1]);
        Ok((key(&mut cursor)?, cursor.position()..bounds[1]))
    };
    bounds.windows(2).map(entry).collect()
}

/// An stlist ends with an empty key.
fn index_list(input: &Input) -> Result<Entries> {
    let (mut cursor, mut entries) = (after_magic(input)?, Vec::new());
    loop {
        let key = key(&mut cursor)?;
        if key.is_empty() {
            return Ok(entries);
        }
        entries.push((key, binary::skip(&mut cursor)?));
    }
}

/// An archive being written, to an [`Output`] or to any other writer.
pub struct ArchiveWriter<O = Output> {
    sink: Sink<O>,
    far_type: FarType,
    offsets: Vec<usize>,
    last_key: String,
}

impl ArchiveWriter {
    /// Starts an archive in `output`.
    pub fn new(output: Output, far_type: FarType) -> Self {
        ArchiveWriter::start(Sink::new(output), far_type)
    }

    /// Ends the archive and puts it in its place.
    pub fn commit(self) -> Result<()> {
        self.finish()?.commit()
    }
}

impl<O: Write> ArchiveWriter<O> {
    /// Starts an archive in `writer`, which needs no buffer and need not seek.
    pub fn to_writer(writer: O, far_type: FarType) -> Self {
        ArchiveWriter::start(Sink::to_writer(writer), far_type)
    }

    fn start(mut sink: Sink<O>, far_type: FarType) -> Self {
        if far_type != FarType::Fst {
            sink.put(if far_type == FarType::Sttable { &STTABLE_MAGIC } else { &STLIST_MAGIC });
            sink.put(&VERSION.to_le_bytes());
        }
        ArchiveWriter { sink, far_type, offsets: Vec::new(), last_key: String::new() }
    }

    /// Adds a machine. Keys must not be empty, and must come in the order of their
    /// [bytes](SymbolTable::symbol_to_bytes), which for UTF-8 is how `str` sorts.
    pub fn add<W: Weight>(
        &mut self,
        key: &str,
        fst: &Fst<W>,
        options: &WriteOptions,
    ) -> Result<()> {
        let bytes = SymbolTable::symbol_to_bytes(key);
        let problem = if key.is_empty() {
            "a key of an archive cannot be empty".into()
        } else if bytes < SymbolTable::symbol_to_bytes(&self.last_key) {
            format!("the key `{key}` must come before `{}` in an archive", self.last_key)
        } else if options.fst_type == super::FstType::Hfst {
            "an archive cannot hold a binary of HFST's".into()
        } else if self.far_type == FarType::Fst && !self.offsets.is_empty() {
            "an archive of type `fst` holds only one machine; use sttable or stlist".into()
        } else {
            self.offsets.push(self.sink.position());
            self.last_key = key.into();
            if self.far_type != FarType::Fst {
                self.sink.put_string(&bytes);
            }
            return binary::append(fst, &mut self.sink, options);
        };
        Err(Error::Unwritable(problem))
    }

    /// Ends the archive, and gives the writer back.
    pub fn finish(mut self) -> Result<O> {
        match self.far_type {
            FarType::Sttable => {
                let count = [self.offsets.len()];
                for &number in count.iter().chain(&self.offsets).chain(&count) {
                    self.sink.put(&(number as u64).to_le_bytes());
                }
            }
            FarType::Stlist => self.sink.put_string(b""),
            FarType::Fst => {}
        }
        self.sink.finish()
    }
}
