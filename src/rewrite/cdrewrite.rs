//! A rule from machines over plain labels, as Thrax and Pynini give it.

use super::{Change, Context, Direction, END, Expression, Mode, Rule, START};
use crate::fst::{EPSILON, Fst, Label, Weight};
use crate::ops::classes::{ClassFst, SymbolSet};
use crate::ops::{self, Budget, Result};

/// τ / λ _ ρ over the labels of `sigma_star`; `bos` and `eos` are the edges of the string.
#[expect(clippy::too_many_arguments, reason = "these are the arguments of Thrax's CDRewrite")]
pub(crate) fn cdrewrite<W: Weight>(
    tau: &Fst<W>,
    lambda: &Fst<W>,
    rho: &Fst<W>,
    sigma_star: &Fst<W>,
    bos: Label,
    eos: Label,
    direction: Direction,
    optional: bool,
    budget: &Budget,
) -> Result<Fst<W>> {
    let labels = sigma_star.all_arcs().iter().map(|arc| arc.ilabel);
    let alphabet: SymbolSet = labels.filter(|label| ![EPSILON, bos, eos].contains(label)).collect();
    let context = |fst: &Fst<W>| -> Result<Expression> {
        let mut fst = fst.unweighted().convert();
        for arc in fst.all_arcs_mut() {
            let edge =
                [(bos, START), (eos, END)].into_iter().find(|&(label, _)| label == arc.ilabel);
            arc.ilabel = edge.map_or(arc.ilabel, |(_, symbol)| symbol);
            arc.olabel = arc.ilabel;
        }
        Ok(ClassFst::infer(&ops::compact(fst, budget)?))
    };
    let contexts = vec![Context { lambda: context(lambda)?, rho: context(rho)? }];
    let tau = ClassFst::infer(&ops::compact(tau.convert(), budget)?);
    let mode = Mode { direction, optional, longest: false };
    Rule::new(&alphabet, &[Change { tau, contexts }], mode, budget)?
        .compile(budget)?
        .to_labels(budget)
}
