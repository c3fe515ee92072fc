//! Binary files out.

use std::io::Write;

use super::Sink;
use super::header::Header;
use super::layout::{Element, FstType, NO_LABEL, is_wide};
use crate::format::{Error, Result};
use crate::fst::properties::{ERROR, EXPANDED, MUTABLE, Properties};
use crate::fst::{Arc, EPSILON, Fst, Weight};

/// How a binary file is laid out.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The type of the file.
    pub fst_type: FstType,
    /// Whether arrays start at multiples of 16 bytes, so that readers can use them in place.
    pub align: bool,
}

/// Appends `fst` to `sink`, in one of OpenFst's types.
pub(crate) fn append<W: Weight>(
    fst: &Fst<W>,
    sink: &mut Sink<impl Write>,
    options: &WriteOptions,
) -> Result<()> {
    let &WriteOptions { fst_type, align } = options;
    debug_assert_ne!(fst_type, FstType::Hfst);
    let properties = Properties::local(fst);
    if properties.0 & ERROR != 0 {
        let problem = "a weight of the machine is NaN or minus infinity: negative costs have \
                       added up to more than it can hold";
        return Err(Error::Unwritable(problem.into()));
    }
    if let Some(element) = fst_type.element() {
        check_fit(fst, element).map_err(|reason| {
            let name = fst_type.name();
            Error::Unwritable(format!(
                "the machine does not fit the type {name}: {reason}; use vector or const"
            ))
        })?;
    }
    let is_vector = fst_type == FstType::Vector;
    let header = Header {
        fst_type: fst_type.name().into(),
        arc_type: W::ARC_TYPE.name().into(),
        version: if align && !is_vector { 1 } else { 2 },
        aligned: align,
        properties: properties.0 | EXPANDED | if is_vector { MUTABLE } else { 0 },
        start: fst.start().map_or(-1, i64::from),
        num_states: fst.num_states() as i64,
        num_arcs: if is_vector { 0 } else { fst.num_arcs() as i64 },
        symbols: [fst.input_symbols().cloned(), fst.output_symbols().cloned()],
    };
    header.write(sink);
    match fst_type.element() {
        Some(element) => compact(fst, sink, element, align),
        None if is_vector => vector(fst, sink),
        None => constant(fst, sink, align),
    }
}

fn vector<W: Weight>(fst: &Fst<W>, sink: &mut Sink<impl Write>) -> Result<()> {
    for state in fst.states() {
        let arcs = fst.arcs(state);
        sink.put_weight(fst.final_weight(state));
        sink.put(&(arcs.len() as u64).to_le_bytes());
        arcs.iter().for_each(|arc| sink.put_arc(arc));
        sink.flush_if_full()?;
    }
    Ok(())
}

fn constant<W: Weight>(fst: &Fst<W>, sink: &mut Sink<impl Write>, aligned: bool) -> Result<()> {
    sink.start_array(aligned);
    for state in fst.states() {
        let (first, arcs) = (fst.arc_range(state).start, fst.arcs(state));
        let input_epsilons = arcs.iter().filter(|arc| arc.ilabel == EPSILON).count();
        let output_epsilons = arcs.iter().filter(|arc| arc.olabel == EPSILON).count();
        sink.put_weight(fst.final_weight(state));
        for count in [first, arcs.len(), input_epsilons, output_epsilons] {
            sink.put(&(count as u32).to_le_bytes());
        }
        sink.flush_if_full()?;
    }
    sink.start_array(aligned);
    for arc in fst.all_arcs() {
        sink.put_arc(arc);
        if is_wide::<W>() {
            sink.put(&[0; 4]);
        }
        sink.flush_if_full()?;
    }
    Ok(())
}

/// What `fst` has that a file of such elements would lose.
fn check_fit<W: Weight>(fst: &Fst<W>, element: Element) -> std::result::Result<(), &'static str> {
    let is_link = |state| match fst.arcs(state) {
        [] => fst.is_final(state),
        [arc] => arc.nextstate == state + 1 && !fst.is_final(state),
        _ => false,
    };
    if !element.olabel && !fst.is_acceptor() {
        Err("it is not an acceptor")
    } else if !element.weight && !fst.is_unweighted() {
        Err("it has weights")
    } else if !element.nextstate && !fst.states().all(is_link) {
        Err("it is not one string with its states in order")
    } else if fst.all_arcs().iter().any(|arc| arc.ilabel == NO_LABEL) {
        Err("it has the label -1")
    } else {
        Ok(())
    }
}

fn compact<W: Weight>(
    fst: &Fst<W>,
    sink: &mut Sink<impl Write>,
    element: Element,
    aligned: bool,
) -> Result<()> {
    if element.nextstate {
        sink.start_array(aligned);
        let mut offset = 0u32;
        sink.put(&offset.to_le_bytes());
        for state in fst.states() {
            offset += fst.arcs(state).len() as u32 + u32::from(fst.is_final(state));
            sink.put(&offset.to_le_bytes());
            sink.flush_if_full()?;
        }
    }
    sink.start_array(aligned);
    let (weight_at, _, size) = element.layout::<W>();
    for state in fst.states() {
        let ending = Arc::new(NO_LABEL, NO_LABEL, fst.final_weight(state), NO_LABEL);
        for arc in fst.is_final(state).then_some(&ending).into_iter().chain(fst.arcs(state)) {
            let start = sink.position();
            sink.put(&arc.ilabel.to_le_bytes());
            if element.olabel {
                sink.put(&arc.olabel.to_le_bytes());
            }
            if element.weight {
                sink.pad_to(start + weight_at);
                sink.put_weight(arc.weight);
            }
            if element.nextstate {
                sink.put(&arc.nextstate.to_le_bytes());
            }
            sink.pad_to(start + size);
        }
        sink.flush_if_full()?;
    }
    Ok(())
}
