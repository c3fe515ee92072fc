//! Binary files out.

use super::header::Header;
use super::{ALIGNMENT, Element, FstType, NO_LABEL, is_wide};
use crate::format::{Error, Output, Result};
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

/// Writes `fst` as a binary file, and commits `output`.
pub fn write<W: Weight>(fst: &Fst<W>, output: Output, options: &WriteOptions) -> Result<()> {
    let mut sink = Sink::new(output);
    append(fst, &mut sink, options)?;
    sink.commit()
}

/// Small enough to stay in the processor's cache between being filled and being written.
const BUFFER: usize = 64 << 10;

/// A buffer before an [`Output`] that knows how much has passed through it.
pub(crate) struct Sink {
    output: Output,
    buffer: Vec<u8>,
    flushed: usize,
}

impl Sink {
    pub(crate) fn new(output: Output) -> Self {
        Sink { output, buffer: Vec::new(), flushed: 0 }
    }

    pub(crate) fn position(&self) -> usize {
        self.flushed + self.buffer.len()
    }

    #[inline]
    pub(crate) fn put(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    pub(crate) fn put_string(&mut self, bytes: &[u8]) {
        self.put(&(bytes.len() as i32).to_le_bytes());
        self.put(bytes);
    }

    #[inline]
    fn put_weight<W: Weight>(&mut self, weight: W) {
        if is_wide::<W>() {
            self.put(&weight.cost().to_le_bytes());
        } else {
            self.put(&(weight.cost() as f32).to_le_bytes());
        }
    }

    #[inline]
    fn put_arc<W: Weight>(&mut self, arc: &Arc<W>) {
        self.put(&(u64::from(arc.olabel) << 32 | u64::from(arc.ilabel)).to_le_bytes());
        self.put_weight(arc.weight);
        self.put(&arc.nextstate.to_le_bytes());
    }

    fn pad_to(&mut self, position: usize) {
        self.buffer.resize(position - self.flushed, 0);
    }

    fn start_array(&mut self, aligned: bool) {
        if aligned {
            self.pad_to(self.position().next_multiple_of(ALIGNMENT));
        }
    }

    #[inline]
    fn flush_if_full(&mut self) -> Result<()> {
        if self.buffer.len() < BUFFER { Ok(()) } else { self.flush() }
    }

    pub(crate) fn commit(mut self) -> Result<()> {
        self.flush()?;
        self.output.commit()
    }

    fn flush(&mut self) -> Result<()> {
        self.output.write(&self.buffer)?;
        self.flushed += self.buffer.len();
        self.buffer.clear();
        Ok(())
    }
}

/// Appends `fst` to `sink`.
pub(crate) fn append<W: Weight>(
    fst: &Fst<W>,
    sink: &mut Sink,
    options: &WriteOptions,
) -> Result<()> {
    let &WriteOptions { fst_type, align } = options;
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
                "the machine does not fit --fst_type={name}: {reason}; use vector or const"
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

fn vector<W: Weight>(fst: &Fst<W>, sink: &mut Sink) -> Result<()> {
    for state in fst.states() {
        let arcs = fst.arcs(state);
        sink.put_weight(fst.final_weight(state));
        sink.put(&(arcs.len() as u64).to_le_bytes());
        arcs.iter().for_each(|arc| sink.put_arc(arc));
        sink.flush_if_full()?;
    }
    Ok(())
}

fn constant<W: Weight>(fst: &Fst<W>, sink: &mut Sink, aligned: bool) -> Result<()> {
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
    sink: &mut Sink,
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
