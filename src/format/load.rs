//! Reading the machine in a file of any kind.

use std::path::Path;
use std::sync::Arc as Shared;

use super::binary::{self, Cursor, Header};
use super::far::Archive;
use super::kind::{self, FST_MAGIC, HFST_MAGIC};
use super::text::Keep;
use super::{
    Error, Input, Loaded, ReadOptions, Result, Text, att, is_ordinary, morphology, special,
    split_key,
};
use crate::fst::{AnyFst, EPSILON, Fst, SymbolTable, with_fst};
use crate::ops::Budget;

/// Reads the machine in `path`: binary of any type, or AT&T text. `-` is standard input, and
/// `archive.far:NAME` is one machine of an archive.
pub fn read(path: &Path, options: &ReadOptions) -> Result<AnyFst> {
    Ok(Source::open(path)?.load(options)?.fst)
}

/// Like [`read`], for bytes that are already at hand.
pub fn parse(input: Input, options: &ReadOptions) -> Result<AnyFst> {
    Ok(Source::new(input, None)?.load(options)?.fst)
}

/// A file, and perhaps the name of one machine in it. Unlike [`read`], it gives the warnings too.
#[derive(Clone)]
pub struct Source {
    pub(crate) input: Input,
    pub(crate) key: Option<String>,
}

impl Source {
    /// Opens `FILE` or `FILE:KEY`.
    pub fn open(path: &Path) -> Result<Self> {
        let (file, key) = split_key(path);
        Source::new(Input::open(file)?, key)
    }

    /// The machine in `input`, or the one under `key` if that is an archive.
    pub fn new(input: Input, key: Option<&str>) -> Result<Self> {
        Ok(Source { input: input.unpacked()?, key: key.map(String::from) })
    }

    /// Whether the file is one binary machine and nothing else.
    pub(crate) fn is_lone_machine(&self) -> bool {
        self.input.starts_with(&FST_MAGIC)
    }

    /// The binary archive that the file is, unless it is a single machine or text.
    pub(crate) fn archive(&self) -> Result<Option<Archive>> {
        let is_archive = kind::is_binary(&self.input) && !self.is_lone_machine();
        is_archive.then(|| Archive::parse(self.input.clone())).transpose()
    }

    /// The names of the labels that Thrax generated, if the file is an archive that has any.
    pub fn generated_labels(&self) -> Result<Option<Shared<SymbolTable>>> {
        self.archive()?.map_or(Ok(None), |archive| archive.generated_labels())
    }

    /// Reads the machine.
    pub fn load(self, options: &ReadOptions) -> Result<Loaded> {
        let (input, key) = (self.input.clone(), self.key.as_deref());
        let mut loaded = if input.is_empty() {
            return Err(Error::Empty { file: input.name().into() });
        } else if !kind::is_binary(&input) {
            // With tables, a symbol is whatever bytes they have for it.
            let bytes = options.att.isymbols.is_some() || options.att.osymbols.is_some();
            let text = Text::decode_with(input, options.encoding, Keep { bytes, marks: false })?;
            att::read(&text, key, options)?
        } else if key.is_none() && self.is_lone_machine() {
            let loaded = binary::read(&mut Cursor::new(&input, 0), options)?;
            special::resolve_own(loaded, input.name(), options)?
        } else {
            let archive = Archive::parse(input)?;
            archive.load(archive.choose(key)?, options)?
        };
        if loaded.open_alphabet.is_some() {
            loaded.origin = Some((self.input, self.key));
        }
        Ok(loaded)
    }
}

/// Prepares machines to meet, if some are foma's or HFST's and have arcs for "any other symbol".
///
/// Alone, such a machine is read as one over bytes. If any of `machines` has a symbol table, it is
/// read again, and its other symbols are then those of all the rest.
pub fn share_alphabets<'a>(
    machines: impl IntoIterator<Item = &'a mut Loaded>,
    options: &ReadOptions,
) -> Result<()> {
    let machines = Vec::from_iter(machines);
    let tables = machines.iter().flat_map(
        |machine| with_fst!(&machine.fst, fst => [fst.input_symbols(), fst.output_symbols()]),
    );
    let tables = Vec::from_iter(tables.flatten().map(|table| &**table));
    let open = Vec::from_iter(machines.iter().filter_map(|machine| machine.open_alphabet.as_ref()));
    if tables.is_empty() || open.is_empty() {
        return Ok(());
    }
    let mut joint = SymbolTable::new("symbols");
    joint.add("<eps>");
    for (label, name) in tables.into_iter().chain(open).flat_map(SymbolTable::iter) {
        if label != EPSILON && is_ordinary(name) {
            joint.add(name);
        }
    }
    let (mut options, joint) = (options.clone(), Some(Shared::new(joint)));
    (options.att.isymbols, options.att.osymbols) = (joint.clone(), joint);
    for machine in machines {
        if let Some((input, key)) = machine.origin.take() {
            options.att.arc_type = machine.fst.arc_type();
            *machine = Source { input, key }.load(&options)?;
        }
    }
    Ok(())
}

/// Every machine of `source` with its name. Those that have tables are named machines.
pub(crate) fn named_machines(source: Source, budget: &Budget) -> Result<Vec<(String, Fst)>> {
    let options = ReadOptions {
        budget: budget.clone(),
        keep: special::Keep::All,
        keep_own: special::Keep::All,
        ..Default::default()
    };
    let convert = |loaded: Loaded| -> Result<Fst> {
        let fst: Fst = with_fst!(loaded.fst, fst => fst.into_weights());
        if fst.input_symbols().is_none() { Ok(fst) } else { Ok(special::named(&fst, budget)?.0) }
    };
    let is_several =
        !kind::is_binary(&source.input) && memchr::memmem::find(&source.input, b"\n--").is_some();
    let archive = match source.archive()? {
        None if is_several => Some(Archive::parse(source.input.clone())?),
        archive => archive,
    };
    let Some(archive) = archive else {
        return Ok(vec![(source.input.name().into(), convert(source.load(&options)?)?)]);
    };
    let positions = match source.key.as_deref() {
        Some(key) => archive.choose(Some(key)).map(|position| position..position + 1)?,
        None => 0..archive.keys().len(),
    };
    positions
        .map(|at| Ok((archive.name(at).into(), convert(archive.load(at, &options)?)?)))
        .collect()
}

/// The input table of the first machine in a binary file, if it is of a kind that stores one as
/// OpenFst does. Only that much of the file is read.
pub(crate) fn first_table(source: &Source) -> Option<Shared<SymbolTable>> {
    let input = &source.input;
    let mut cursor = Cursor::new(input, 0);
    if input.starts_with(HFST_MAGIC) {
        morphology::skip_header(&mut cursor)?;
    } else if !source.is_lone_machine() {
        // An archive begins with its kind, its version and the first key.
        cursor.take(1, 8).and_then(|_| cursor.string()).ok()?;
    }
    let [table, _] = Header::read(&mut cursor).ok()?.symbols;
    table
}
