//! Binary files in. Memory is reserved only for bytes that the file has been seen to hold.

use std::ops::Range;

use byteorder::{ByteOrder, LE};

use super::header::Header;
use super::layout::{ALIGNMENT, Body, Element, FstType, NO_LABEL, weight};
use super::{Cursor, ngram};
use crate::format::{Diagnostic, Error, Loaded, ReadOptions, Result};
use crate::fst::properties::{ERROR, Properties};
use crate::fst::{
    AnyFst, Arc, ArcType, Fst, Log, Log64, State, StateId, Storage, Tropical, Weight,
};

/// Reads the machine at `cursor`, and leaves the cursor just behind it.
pub(crate) fn read(cursor: &mut Cursor, options: &ReadOptions) -> Result<Loaded> {
    let header = Header::read(cursor)?;
    match header.fst_type.as_str() {
        "arc_lookahead" | "ilabel_lookahead" | "olabel_lookahead" => {
            lookahead(cursor, header.fst_type, options)
        }
        _ => plain(cursor, header, options),
    }
}

/// Moves `cursor` past a machine, and returns its bytes. Nothing records its length, so it is read.
pub(crate) fn skip(cursor: &mut Cursor) -> Result<Range<usize>> {
    let start = cursor.position();
    read(cursor, &ReadOptions { tolerant: true, ..ReadOptions::default() })?;
    Ok(start..cursor.position())
}

fn plain(cursor: &mut Cursor, header: Header, options: &ReadOptions) -> Result<Loaded> {
    let file = cursor.input.name();
    if header.fst_type.starts_with("linear-") {
        let what =
            format!("a linear model of type `{}`, which rwfst does not read", header.fst_type);
        return Err(Error::unsupported(file, what, "apply it with OpenFst's own tools"));
    }
    let layout = FstType::parse(&header.fst_type);
    if layout.is_none() && header.fst_type != "ngram" {
        let what = format!("an FST of type `{}`, which rwfst does not read", header.fst_type);
        let remedy = "convert it with OpenFst's `fstconvert --fst_type=vector`";
        return Err(Error::unsupported(file, what, remedy));
    }
    if header.properties & ERROR != 0 && !options.tolerant {
        return Err(cursor.damaged("the program that wrote it marked it as the result of an error"));
    }
    let fst: AnyFst = match ArcType::from_name(&header.arc_type) {
        Some(ArcType::Standard) => machine::<Tropical>(cursor, &header, layout, options)?.into(),
        Some(ArcType::Log) => machine::<Log>(cursor, &header, layout, options)?.into(),
        Some(ArcType::Log64) => machine::<Log64>(cursor, &header, layout, options)?.into(),
        None => {
            let what = format!("an FST with arcs of type `{}`", header.arc_type);
            let remedy = "rwfst reads standard, log and log64 arcs: have the program that wrote it \
                          convert it (for a Kaldi lattice, `lattice-to-fst`)";
            return Err(Error::unsupported(file, what, remedy));
        }
    };
    let claims = Properties(header.properties);
    Ok(Loaded { fst_type: header.fst_type, claims, ..fst.into() })
}

/// A `const` machine, followed by tables of the labels that each state can reach.
fn lookahead(cursor: &mut Cursor, fst_type: String, options: &ReadOptions) -> Result<Loaded> {
    let _magic = cursor.i32()?;
    let header = Header::read(cursor)?;
    let mut loaded = plain(cursor, header, options)?;
    cursor.part = "the lookahead tables";
    let slots = if cursor.flag()? { 2 } else { 0 };
    for _ in 0..slots {
        if cursor.flag()? {
            skip_reachable_labels(cursor)?;
        }
    }
    let sides = [("ilabel_lookahead", "input"), ("olabel_lookahead", "output")];
    if let Some((_, side)) = sides.into_iter().find(|(name, ..)| *name == fst_type) {
        let file = cursor.input.name();
        let message = format!(
            "{file} is an {fst_type} FST, whose {side} labels were renumbered when it was made: they \
             match only a machine relabelled with the pairs that OpenFst saved then"
        );
        loaded.warnings.push(Diagnostic::about(file, message));
    }
    Ok(Loaded { fst_type, ..loaded })
}

fn skip_reachable_labels(cursor: &mut Cursor) -> Result<()> {
    let skip_pairs = |cursor: &mut Cursor| {
        let pairs = cursor.count()?;
        cursor.take(pairs, 8).map(drop)
    };
    let (_input_side, has_relabelling) = (cursor.flag()?, cursor.flag()?);
    if has_relabelling {
        skip_pairs(cursor)?;
    }
    let _final_label = cursor.i32()?;
    for _ in 0..cursor.count()? {
        skip_pairs(cursor)?;
        let _labels = cursor.i32()?;
    }
    Ok(())
}

fn machine<W: Weight>(
    cursor: &mut Cursor,
    header: &Header,
    layout: Option<(FstType, usize)>,
    options: &ReadOptions,
) -> Result<Fst<W>> {
    cursor.part = "the states and arcs";
    let oldest = match layout {
        None => ngram::VERSION,
        Some((FstType::Vector, _)) => 2,
        Some(_) => 1,
    };
    if header.version < oldest {
        let what =
            format!("a `{}` FST of the obsolete version {}", header.fst_type, header.version);
        return Err(Error::unsupported(cursor.input.name(), what, "compile it again from text"));
    }
    let (states, arcs) = match layout {
        None => ngram::read(cursor)?,
        Some((fst_type, width)) => match fst_type.element() {
            Some(element) => compact(cursor, header, element, width)?,
            None if fst_type == FstType::Const => constant(cursor, header, width)?,
            None => vector(cursor, header)?,
        },
    };
    let count = states.len();
    if count.max(arcs.len()) > i32::MAX as usize {
        return Err(cursor.damaged("it has more than 2147483647 states or arcs"));
    }
    let start = match header.start {
        -1 => None,
        start if (0..count as i64).contains(&start) => Some(start as StateId),
        start => {
            return Err(
                cursor.damaged(format!("it starts in state {start} but has {count} states"))
            );
        }
    };
    // This comparison also fails for NaN.
    let is_cost = |weight: W| weight.cost() > f64::NEG_INFINITY;
    let (mut inside, mut costs) = (true, true);
    for arc in arcs.iter() {
        inside &= (arc.nextstate as usize) < count;
        costs &= is_cost(arc.weight);
    }
    if !inside {
        let state = arcs.iter().map(|arc| arc.nextstate).max().unwrap_or_default() as i32;
        return Err(cursor.damaged(format!("an arc leads to state {state} of its {count} states")));
    }
    if !(options.tolerant || costs && states.iter().all(|state| is_cost(state.final_weight))) {
        return Err(cursor.damaged("a weight is NaN or minus infinity (rwprint shows which)"));
    }
    let [isymbols, osymbols] = header.symbols.clone();
    Ok(Fst::from_parts(start, states, arcs).with_symbols(isymbols, osymbols))
}

fn claimed(cursor: &Cursor, count: i64) -> Result<usize> {
    usize::try_from(count).map_err(|_| cursor.damaged(format!("a count in the header is {count}")))
}

#[inline]
fn arc<W: Weight>(bytes: &[u8]) -> Arc<W> {
    let nextstate = LE::read_u32(&bytes[8 + size_of::<W>()..]);
    Arc::new(LE::read_u32(bytes), LE::read_u32(&bytes[4..]), weight(&bytes[8..]), nextstate)
}

fn vector<W: Weight>(cursor: &mut Cursor, header: &Header) -> Result<Body<W>> {
    let (state_size, arc_size) = (size_of::<W>() + 8, size_of::<W>() + 12);
    // A program that could not seek back to the header left the count out.
    let count =
        (header.num_states != -1).then(|| claimed(cursor, header.num_states)).transpose()?;
    let state_bytes = count.unwrap_or(0).saturating_mul(state_size);
    let room = cursor.rest().len().checked_sub(state_bytes).ok_or_else(|| cursor.truncated())?;
    let mut states = Vec::with_capacity(count.unwrap_or(0) + 1);
    // In an archive, other machines follow, so the room that is left says little.
    let mut arcs = Vec::with_capacity((room / arc_size).min(states.capacity() * 256));
    while count.map_or(!cursor.rest().is_empty(), |count| states.len() < count) {
        let row = cursor.take(1, state_size)?;
        states.push(State { first_arc: arcs.len() as u32, final_weight: weight(row) });
        let num_arcs = LE::read_i64(&row[size_of::<W>()..]);
        let num_arcs = usize::try_from(num_arcs).map_err(|_| cursor.bad_count(num_arcs))?;
        arcs.extend(cursor.take(num_arcs, arc_size)?.chunks_exact(arc_size).map(arc::<W>));
    }
    Ok((states, Storage::Owned(arcs)))
}

fn array<'a>(
    cursor: &mut Cursor<'a>,
    header: &Header,
    count: usize,
    size: usize,
) -> Result<&'a [u8]> {
    if header.aligned {
        cursor.align(ALIGNMENT)?;
    }
    cursor.take(count, size)
}

#[inline]
fn counter(bytes: &[u8], width: usize) -> usize {
    if width == 4 { LE::read_u32(bytes) as usize } else { LE::read_uint(bytes, width) as usize }
}

fn constant<W: Weight>(cursor: &mut Cursor, header: &Header, width: usize) -> Result<Body<W>> {
    let counters_at = size_of::<W>().max(width);
    let row_size = (counters_at + 4 * width).next_multiple_of(counters_at);
    let (count, num_arcs) =
        (claimed(cursor, header.num_states)?, claimed(cursor, header.num_arcs)?);
    let rows = array(cursor, header, count, row_size)?;
    let arcs = array(cursor, header, num_arcs, size_of::<Arc<W>>())?;
    let mut states = Vec::with_capacity(count + 1);
    let (mut end, mut in_order) = (0usize, true);
    for row in rows.chunks_exact(row_size) {
        states.push(State { first_arc: end as u32, final_weight: weight(row) });
        in_order &= counter(&row[counters_at..], width) == end;
        end = end.saturating_add(counter(&row[counters_at + width..], width));
    }
    if !in_order || end != num_arcs {
        let cause = if width < 4 { ", as when a machine is too large for its type" } else { "" };
        return Err(
            cursor.damaged(format!("its states do not add up to its {num_arcs} arcs{cause}"))
        );
    }
    let copy = || Storage::Owned(arcs.chunks_exact(size_of::<Arc<W>>()).map(arc).collect());
    let at = cursor.position() - arcs.len();
    Ok((states, Storage::in_place(cursor.input.share(), at, num_arcs).unwrap_or_else(copy)))
}

fn compact<W: Weight>(
    cursor: &mut Cursor,
    header: &Header,
    element: Element,
    width: usize,
) -> Result<Body<W>> {
    let count = claimed(cursor, header.num_states)?;
    let offsets = element.nextstate.then(|| array(cursor, header, count + 1, width)).transpose()?;
    let offset = |state: usize| offsets.map_or(state, |all| counter(&all[state * width..], width));
    let (weight_at, nextstate_at, size) = element.layout::<W>();
    let elements = array(cursor, header, offset(count), size)?;
    let (mut states, mut arcs) = (Vec::with_capacity(count + 1), Vec::with_capacity(offset(count)));
    for state in 0..count {
        let bytes = offset(state).saturating_mul(size)..offset(state + 1).saturating_mul(size);
        let disorder = || cursor.damaged(format!("the arcs of state {state} are out of place"));
        let mut row = State { first_arc: arcs.len() as u32, final_weight: W::ZERO };
        for bytes in elements.get(bytes).ok_or_else(disorder)?.chunks_exact(size) {
            let field = |present: bool, at: usize| present.then(|| LE::read_u32(&bytes[at..]));
            let ilabel = LE::read_u32(bytes);
            let weight = if element.weight { weight(&bytes[weight_at..]) } else { W::ONE };
            if ilabel == NO_LABEL {
                row.final_weight = weight;
            } else {
                let olabel = field(element.olabel, 4).unwrap_or(ilabel);
                let next = field(element.nextstate, nextstate_at).unwrap_or(state as StateId + 1);
                arcs.push(Arc::new(ilabel, olabel, weight, next));
            }
        }
        states.push(row);
    }
    Ok((states, Storage::Owned(arcs)))
}
