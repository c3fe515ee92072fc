//! What Pynini demands of operands, where the library would take more.

use rwfst::fst::{ArcType, Fst, Weight};

use crate::errors::{Result, failed};

pub fn need_tropical(arc_type: ArcType, operation: &str) -> Result<()> {
    if arc_type == ArcType::Standard {
        return Ok(());
    }
    Err(failed(format!(
        "{operation} needs tropical weights, and these are log weights; arcmap with map_type='to_std' converts them"
    )))
}

pub fn need_acceptor<W: Weight>(fst: &Fst<W>, role: &str) -> Result<()> {
    let mut arcs = fst.states().flat_map(|state| fst.arcs(state));
    arcs.find(|arc| arc.ilabel != arc.olabel).map_or(Ok(()), |arc| {
        let (read, written) = (arc.ilabel as i32, arc.olabel as i32);
        Err(failed(format!("{role} must be an acceptor, but an arc reads {read} and writes {written}; project keeps one side")))
    })
}

pub fn need_unweighted_acceptor<W: Weight>(fst: &Fst<W>, role: &str) -> Result<()> {
    need_acceptor(fst, role)?;
    let weights_of =
        |state| fst.arcs(state).iter().map(|arc| arc.weight).chain([fst.final_weight(state)]);
    let mut weights = fst.states().flat_map(weights_of);
    weights.find(|&weight| weight != W::ONE && weight != W::ZERO).map_or(Ok(()), |weight| {
        let cost = weight.cost() as f32;
        Err(failed(format!("{role} must have no weights, but has the weight {cost}; arcmap with map_type='rmweight' removes them")))
    })
}
