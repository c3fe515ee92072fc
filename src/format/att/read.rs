//! AT&T text in.

use std::ops::Range;
use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::line::{Fields, Labels, Line, LineParser, SIDES, Stop, missing_symbol};
use super::names::Names;
use super::{AttOptions, Dialect, guess};
use crate::format::relay::relay;
use crate::format::{Diagnostic, Error, Loaded, ReadOptions, Result, Text, keys, kind, special};
use crate::fst::{
    AnyFst, Arc, ArcType, Builder, Log, Log64, NO_STATE, StateId, TokenType, Tropical, Weight,
    with_fst,
};

/// The text that one thread parses at a time: it and its arcs stay in the thread's cache.
const BLOCK: usize = 128 << 10;

/// Reads the machine of `text`, or the one numbered `key` if `--` lines separate several.
pub(crate) fn read(text: &Text, key: Option<&str>, options: &ReadOptions) -> Result<Loaded> {
    let dialect = options.att.dialect.unwrap_or_else(|| guess::dialect(text, &options.att));
    let may_be_several = matches!(dialect, Dialect::Hfst | Dialect::Lttoolbox);
    let parts = if may_be_several { machines(text) } else { Vec::from_iter(Some(0..text.len())) };
    // `lt-print` ends each arc with a tab.
    let is_lttoolbox = match options.att.dialect {
        Some(dialect) => dialect == Dialect::Lttoolbox,
        None => {
            text.lines().next().is_some_and(|line| line.ends_with("000\t")) && !text.contains("@0@")
        }
    };
    if is_lttoolbox && key.is_none() && parts.len() > 1 {
        return union_of_sections(text, parts, options);
    }
    let numbers: Vec<_> = (1..=parts.len()).map(|number| number.to_string()).collect();
    let numbers: Vec<_> = numbers.iter().map(String::as_str).collect();
    let body = &text[parts[keys::choose(text.name(), &numbers, key)?].clone()];
    let other_kind = || kind::other_text(text.name(), text);
    match (Reader { text, body, dialect, options }).machine() {
        Err(Error::Text(mistake)) => Err(other_kind().unwrap_or(mistake).into()),
        // The keys of a Kaldi archive may be numbers, which pass for final states.
        Ok(mut loaded) if text.ends_with("\n\n") && options.att.ssymbols.is_none() => {
            loaded.warnings.extend(other_kind());
            Ok(loaded)
        }
        read => read,
    }
}

/// The sections of a dictionary of lttoolbox's, all of which apply to each word.
fn union_of_sections(
    text: &Text,
    parts: Vec<Range<usize>>,
    options: &ReadOptions,
) -> Result<Loaded> {
    let mut options = options.clone();
    options.att.dialect = Some(Dialect::Lttoolbox);
    let section = |part| Ok(read_part(text, part, &options)?.fst.convert::<Log64>());
    let sections = parts.into_iter().map(section).collect::<Result<Vec<_>>>()?;
    Ok(AnyFst::from(crate::ops::union(&sections)).with_arc_type(options.att.arc_type).into())
}

/// Reads one of the [`machines`] of `text`.
pub(crate) fn read_part(text: &Text, part: Range<usize>, options: &ReadOptions) -> Result<Loaded> {
    let dialect = options.att.dialect.unwrap_or(Dialect::Hfst);
    Reader { text, body: &text[part], dialect, options }.machine()
}

/// The parts of `text` between its `--` lines.
pub(crate) fn machines(text: &str) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut at) = (Vec::new(), 0, 0);
    for line in text.split_inclusive('\n') {
        if line.trim_ascii() == "--" {
            parts.push(start..at);
            start = at + line.len();
        }
        at += line.len();
    }
    if start == 0 || !text[start..].trim_ascii().is_empty() {
        parts.push(start..text.len());
    }
    parts
}

struct Reader<'a> {
    text: &'a Text,
    /// The part of `text` that holds the machine.
    body: &'a str,
    dialect: Dialect,
    options: &'a ReadOptions,
}

impl<'a> Reader<'a> {
    fn machine(&self) -> Result<Loaded> {
        let AttOptions { isymbols, osymbols, acceptor, token_type, .. } = &self.options.att;
        let mut parser = LineParser::new(self.text, self.dialect, self.options);
        if self.dialect != Dialect::Openfst {
            parser.labels = [Labels::Numbers; 2];
            let names = self.names(&parser);
            return self.with_special_symbols(self.named(parser, &names)?, &names);
        }
        let mut warnings = Vec::new();
        let (fst, built) = match self.parse(&parser) {
            Ok(fst) => (fst, None),
            Err(Stop::Mistake(mistake)) => return Err(mistake.into()),
            Err(stop) => {
                let names = self.names(&parser);
                if let Stop::OutOfRange(mistake) = stop
                    && (names.are_numbers() || self.options.att.needs_tables)
                {
                    return Err(mistake.into());
                }
                let fst = self.named(parser, &names)?;
                let has_table = isymbols.is_some() || osymbols.is_some();
                if matches!(token_type, Some(TokenType::Byte | TokenType::Utf8)) && !has_table {
                    return self.with_special_symbols(fst, &names);
                }
                warnings.extend(names.doubt(self.text));
                warnings.extend(self.doubt_of_epsilon(&names));
                (fst, Some(Shared::new(names.table)))
            }
        };
        let osymbols =
            osymbols.clone().or(built.clone().filter(|_| !acceptor || isymbols.is_none()));
        let isymbols = isymbols.clone().or(built);
        let fst = with_fst!(fst, fst => AnyFst::from(fst.with_symbols(isymbols, osymbols)));
        Ok(Loaded { warnings, ..fst.into() })
    }

    /// The names on the sides that `parser` has no table for.
    fn names(&self, parser: &LineParser<'a>) -> Names<'a> {
        let strict = self.options.att.dialect.is_some_and(|dialect| dialect != Dialect::Openfst);
        let mut names = Names::new(self.body, self.dialect, strict);
        let sides = &parser.labels[..if self.options.att.acceptor { 1 } else { 2 }];
        let mut fields = Fields::default();
        for line in self.body.split('\n') {
            for (side, field) in parser.split(line, &mut fields).iter().skip(2).enumerate() {
                if matches!(sides.get(side), Some(Labels::Numbers)) {
                    names.add(field, side);
                }
            }
        }
        names
    }

    fn named(&self, mut parser: LineParser<'a>, names: &'a Names) -> Result<AnyFst> {
        for labels in parser.labels.iter_mut().filter(|labels| matches!(labels, Labels::Numbers)) {
            *labels = Labels::Names(names);
        }
        self.parse(&parser).map_err(|stop| match stop {
            Stop::Mistake(mistake) => mistake.into(),
            Stop::Name | Stop::OutOfRange(_) => unreachable!("no label is read as a number"),
        })
    }

    /// Gives foma's and HFST's symbols their meaning.
    fn with_special_symbols(&self, fst: AnyFst, names: &Names) -> Result<Loaded> {
        let AttOptions { isymbols, osymbols, dialect, .. } = &self.options.att;
        for (side, table) in [isymbols, osymbols].into_iter().enumerate() {
            let Some(table) = table else { continue };
            if let Some(label) = special::first_missing(&fst, &names.table, side, table) {
                let field = names.mentions[label as usize];
                return Err(missing_symbol(self.text, field, table, SIDES[side]).into());
            }
        }
        let (table, file) = (names.table.clone(), self.text.name());
        // Only HFST gives every arc a weight.
        let has_weights =
            self.body.lines().next().is_some_and(|line| line.split('\t').count() == 5);
        let is_hfst = dialect.map_or(has_weights, |dialect| dialect == Dialect::Hfst);
        let meaning = if is_hfst { special::Meaning::Hfst } else { special::Meaning::Foma };
        let mut loaded = special::resolve(fst, table, meaning, file, self.options)?;
        loaded.warnings.extend(self.doubt_of_epsilon(names));
        Ok(loaded)
    }

    /// Whoever names the dialect, or gives a table, has said what `ε` is.
    fn doubt_of_epsilon(&self, names: &Names) -> Option<Diagnostic> {
        let AttOptions { dialect, isymbols, .. } = &self.options.att;
        if dialect.is_some() || isymbols.is_some() {
            None
        } else {
            names.doubt_of_epsilon(self.text)
        }
    }

    fn parse(&self, parser: &LineParser<'a>) -> std::result::Result<AnyFst, Stop> {
        match self.options.att.arc_type {
            ArcType::Standard => self.assemble::<Tropical>(parser),
            ArcType::Log => self.assemble::<Log>(parser),
            ArcType::Log64 => self.assemble::<Log64>(parser),
        }
    }

    fn assemble<W: Weight>(&self, parser: &LineParser<'a>) -> std::result::Result<AnyFst, Stop> {
        let (mut blocks, mut rest) = (Vec::new(), self.body);
        while !rest.is_empty() {
            let newline = rest.as_bytes().get(BLOCK..).and_then(|tail| memchr::memchr(b'\n', tail));
            let (block, tail) = rest.split_at(newline.map_or(rest.len(), |at| BLOCK + at + 1));
            blocks.push(block);
            rest = tail;
        }
        // Few texts have shorter lines than this on average; room that stays unused costs nothing.
        let lines = self.body.len() / 12;
        let mut assembler = Assembler::<W> {
            builder: Builder::with_capacity(lines, lines),
            start: (self.dialect != Dialect::Openfst).then_some(0),
            renumbering: (!self.options.att.keep_state_numbering)
                .then(|| Renumbering::new(self.body.len())),
        };
        let parse = |block: usize, lines: &mut _| parser.parse(blocks[block], lines);
        relay(blocks.len(), &parse, &mut |lines: &mut Vec<_>| {
            assembler.add(lines);
            lines.clear();
            Ok(())
        })?;
        Ok(assembler.builder.build().into())
    }
}

struct Assembler<W> {
    builder: Builder<W>,
    /// The start state, if it is not that of the first line.
    start: Option<StateId>,
    renumbering: Option<Renumbering>,
}

impl<W: Weight> Assembler<W> {
    fn add(&mut self, lines: &[Line]) {
        if let (0, Some(&(first, _))) = (self.builder.num_states(), lines.first()) {
            let start = self.state(self.start.unwrap_or(first));
            self.builder.set_start(start);
        }
        for &(source, arc) in lines {
            let (source, weight) = (self.state(source), W::new(arc.weight.0));
            if arc.nextstate == NO_STATE {
                self.builder.set_final(source, weight);
            } else {
                let nextstate = self.state(arc.nextstate);
                self.builder.add_arc(source, Arc::new(arc.ilabel, arc.olabel, weight, nextstate));
            }
        }
    }

    #[inline]
    fn state(&mut self, written: StateId) -> StateId {
        let count = self.builder.num_states() as StateId;
        let state = self.renumbering.as_mut().map_or(written, |r| r.number(written, count));
        self.builder.ensure_states(state as usize + 1);
        state
    }
}

/// Gives states new numbers in order of first mention.
struct Renumbering {
    /// States below this have kept their numbers, as all do in much of what programs write.
    unchanged: StateId,
    /// The new number of each other state below `dense_limit`.
    dense: Vec<StateId>,
    /// No text names more states than this, so higher numbers are scattered.
    dense_limit: usize,
    sparse: FxHashMap<StateId, StateId>,
}

impl Renumbering {
    fn new(text_size: usize) -> Self {
        let (dense, sparse) = Default::default();
        Renumbering { unchanged: 0, dense, dense_limit: text_size / 2, sparse }
    }

    /// The number of `old`, which is `count` if it has none yet.
    #[inline]
    fn number(&mut self, old: StateId, count: StateId) -> StateId {
        self.unchanged += StateId::from((old == count) & (self.unchanged == count));
        if old < self.unchanged {
            return old;
        }
        let slot = if (old as usize) < self.dense_limit {
            if old as usize >= self.dense.len() {
                self.dense.resize(old as usize + 1024, NO_STATE);
            }
            &mut self.dense[old as usize]
        } else {
            self.sparse.entry(old).or_insert(NO_STATE)
        };
        *slot = count.min(*slot);
        *slot
    }
}
