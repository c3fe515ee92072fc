//! Encoding: making one label of an arc's labels and weight, and undoing that.

use std::hash::BuildHasher;
use std::sync::Arc as Shared;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Error, Result, connect};
use crate::fst::{Arc, ArcType, EPSILON, Fst, Label, SymbolTable, Weight};
use crate::support::ends::{absorb_endings, add_end};
use crate::support::reach::coaccessible;

/// What the labels of encoded machines stand for: OpenFst's `EncodeMapper`. One codex can serve
/// several machines, which then agree on their labels.
#[derive(Clone, Debug)]
pub struct Codex {
    arc_type: ArcType,
    labels: bool,
    weights: bool,
    /// The label `n` stands for the entry `n - 1`.
    entries: Vec<CodexEntry>,
    /// Places in `entries`. A codex that was read is indexed only once it is to encode.
    index: HashTable<u32>,
    symbols: [Option<Shared<SymbolTable>>; 2],
}

/// What one label stands for. A part that is not encoded is epsilon, or no cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CodexEntry {
    pub(crate) ilabel: Label,
    pub(crate) olabel: Label,
    pub(crate) cost: f64,
}

/// Both labels of the entry for a final weight.
const FINAL: Label = Label::MAX;

impl CodexEntry {
    #[inline]
    fn hash(&self) -> u64 {
        let labels = u64::from(self.ilabel) << 32 | u64::from(self.olabel);
        // A widened `f32` has only zeros in its low bits.
        FxBuildHasher.hash_one((labels, (self.cost + 0.0).to_bits().rotate_right(29)))
    }
}

impl Codex {
    /// An empty codex that makes one label of an arc's input label and, if so told, of its output
    /// label and its weight. Its file will have weights of `arc_type`.
    pub fn new(arc_type: ArcType, labels: bool, weights: bool) -> Self {
        let (entries, index, symbols) = Default::default();
        Codex { arc_type, labels, weights, entries, index, symbols }
    }

    /// The type of its weights.
    pub fn arc_type(&self) -> ArcType {
        self.arc_type
    }

    /// Whether output labels are encoded, so that an encoded machine is an acceptor.
    pub fn encodes_labels(&self) -> bool {
        self.labels
    }

    /// Whether weights are encoded, so that an encoded machine has none.
    pub fn encodes_weights(&self) -> bool {
        self.weights
    }

    /// The number of labels given out, which run from 1.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether no label has been given out.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The input and the output table of the machine last encoded, which [`decode`] puts back.
    pub fn symbols(&self) -> &[Option<Shared<SymbolTable>>; 2] {
        &self.symbols
    }

    /// Replaces [`symbols`](Self::symbols).
    pub fn set_symbols(&mut self, symbols: [Option<Shared<SymbolTable>>; 2]) {
        self.symbols = symbols;
    }

    /// The encoded form of `arc`, with a new label if the codex has none for it.
    #[inline]
    pub fn encode_arc<W: Weight>(&mut self, arc: &Arc<W>) -> Arc<W> {
        let label = self.label(CodexEntry {
            ilabel: arc.ilabel,
            olabel: if self.labels { arc.olabel } else { EPSILON },
            cost: if self.weights { arc.weight.cost() } else { 0.0 },
        });
        let olabel = if self.labels { label } else { arc.olabel };
        Arc::new(label, olabel, if self.weights { W::ONE } else { arc.weight }, arc.nextstate)
    }

    pub(crate) fn entries(&self) -> &[CodexEntry] {
        &self.entries
    }

    pub(crate) fn with_entries(self, entries: Vec<CodexEntry>) -> Self {
        Codex { entries, index: HashTable::new(), ..self }
    }

    #[inline]
    fn label(&mut self, entry: CodexEntry) -> Label {
        let Codex { entries, index, .. } = self;
        while let Some(unindexed) = entries.get(index.len()) {
            let place = index.len() as u32;
            index.insert_unique(unindexed.hash(), place, |&at| entries[at as usize].hash());
        }
        if let Some(place) = index.find(entry.hash(), |&at| entries[at as usize] == entry) {
            return place + 1;
        }
        entries.push(entry);
        entries.len() as Label
    }

    /// The arc that `arc` stands for, or what is wrong with it.
    #[inline]
    fn decode_arc<W: Weight>(&self, arc: &Arc<W>) -> std::result::Result<Arc<W>, &'static str> {
        if arc.ilabel == EPSILON {
            return Ok(*arc);
        }
        let entry = self.entries.get(arc.ilabel as usize - 1).ok_or("is not in the codex")?;
        if self.labels && arc.olabel != arc.ilabel {
            return Err("stands for both labels, but its arc writes another");
        }
        if self.weights && arc.weight != W::ONE {
            return Err("stands for a weight too, but its arc has gained one");
        }
        let weight = if self.weights { W::new(entry.cost) } else { arc.weight };
        if self.weights && entry.ilabel == FINAL {
            return Ok(Arc::new(EPSILON, EPSILON, weight, arc.nextstate));
        }
        let olabel = if self.labels { entry.olabel } else { arc.olabel };
        Ok(Arc::new(entry.ilabel, olabel, weight, arc.nextstate))
    }
}

/// `fst` with each arc [encoded](Codex::encode_arc), so that operations on acceptors, or on
/// machines without weights, apply to it. Its tables move to the `codex`. If weights are encoded,
/// the final ones go on arcs to a new final state. Takes linear time.
///
/// ```
/// use rwfst::fst::{ArcType, Fst};
/// use rwfst::ops::{Budget, Codex, cross, decode, encode};
///
/// let pair: Fst = cross(&Fst::string(&[7]), &Fst::string(&[8]), &Budget::default())?;
/// let mut codex = Codex::new(ArcType::Standard, true, false);
/// let acceptor = encode(pair.clone(), &mut codex);
/// assert_eq!(acceptor, Fst::string(&[1]));
/// assert_eq!(decode(acceptor, &codex)?, pair);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn encode<W: Weight>(mut fst: Fst<W>, codex: &mut Codex) -> Fst<W> {
    codex.symbols = [fst.input_symbols().cloned(), fst.output_symbols().cloned()];
    if codex.weights && fst.start().is_some() {
        fst = add_end(&fst, |state, end| {
            Some(Arc::new(FINAL, EPSILON, fst.final_weight(state), end))
        });
    }
    for arc in fst.all_arcs_mut() {
        if codex.weights && arc.ilabel == FINAL {
            let label =
                codex.label(CodexEntry { ilabel: FINAL, olabel: FINAL, cost: arc.weight.cost() });
            *arc =
                Arc::unweighted(label, if codex.labels { label } else { EPSILON }, arc.nextstate);
        } else {
            *arc = codex.encode_arc(arc);
        }
    }
    fst.with_symbols(None, None)
}

/// Undoes [`encode`]. As in OpenFst, epsilon arcs to states that only end become final weights, and
/// the result is trimmed. Takes linear time.
///
/// # Errors
/// [`Error::Undecodable`] if an arc is not as the `codex` would have made it.
pub fn decode<W: Weight>(mut fst: Fst<W>, codex: &Codex) -> Result<Fst<W>> {
    for state in fst.states() {
        for arc in fst.arcs_mut(state) {
            let label = arc.ilabel;
            *arc = codex.decode_arc(arc).map_err(|why| Error::Undecodable { state, label, why })?;
        }
    }
    let [isymbols, osymbols] = codex.symbols.clone();
    Ok(connect(without_final_epsilons(fst)).with_symbols(isymbols, osymbols))
}

fn without_final_epsilons<W: Weight>(fst: Fst<W>) -> Fst<W> {
    if !fst.all_arcs().iter().any(Arc::is_epsilon) {
        return fst;
    }
    let live = coaccessible(&fst);
    let only_ends = |state| {
        fst.is_final(state) && fst.arcs(state).iter().all(|arc| !live[arc.nextstate as usize])
    };
    let only_ends: Vec<bool> = fst.states().map(only_ends).collect();
    absorb_endings(fst, &only_ends)
}
