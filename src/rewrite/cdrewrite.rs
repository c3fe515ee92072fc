//! A rule from machines over plain labels, as Thrax and Pynini give it.

use super::padded::Padded;
use super::regular::{Machine, domain, one_pair};
use super::{Change, Context, Direction, END, Expression, Mode, Rule, START};
use crate::classes::{ClassFst, Partition, SymbolSet};
use crate::fst::{EPSILON, Fst, Label, Weight};
use crate::ops::{self, Budget, Result};

/// The arguments of Thrax's `CDRewrite`: τ / λ _ ρ over the strings of Σ*.
pub(crate) struct CdRewrite<'a, W> {
    pub(crate) tau: &'a Fst<W>,
    /// This, `rho` and `sigma_star` are acceptors whose weights do not count.
    pub(crate) lambda: &'a Fst<W>,
    pub(crate) rho: &'a Fst<W>,
    pub(crate) sigma_star: &'a Fst<W>,
    /// The labels of `[BOS]` and `[EOS]`.
    pub(crate) edges: [Label; 2],
    pub(crate) direction: Direction,
    pub(crate) optional: bool,
}

impl<W: Weight> CdRewrite<'_, W> {
    pub(crate) fn compile(&self, budget: &Budget) -> Result<Fst<W>> {
        let language = |fst: &Fst<W>| ops::compact(fst.unweighted().convert(), budget);
        let tau = ops::compact(self.tau.convert(), budget)?;
        let (lambda, rho) = (language(self.lambda)?, language(self.rho)?);
        let sigma_star = language(self.sigma_star)?;
        let CdRewrite { edges, direction, optional, .. } = *self;

        let rule = if let Some(alphabet) =
            usual_alphabet(&tau, [&lambda, &rho], &sigma_star, edges, budget)?
        {
            let (lambda, rho) = (context(lambda, edges[0], START), context(rho, edges[1], END));
            let change =
                Change { tau: ClassFst::infer(&tau), contexts: vec![Context { lambda, rho }] };
            let mode = Mode { direction, optional, longest: false };
            Rule::new(&alphabet, &[change], mode, budget)?.compile(budget)?
        } else {
            // A symbol that is written has a class to itself, which is what the edges need.
            let writes_edges = one_pair(edges.map(|edge| (EPSILON, edge)));
            let parts = [&tau, &lambda, &rho, &sigma_star, &writes_edges].map(ClassFst::infer);
            let partition = Partition::common(parts.iter().map(|part| &part.partition));
            let [tau, lambda, rho, sigma_star] =
                [0, 1, 2, 3].map(|part| parts[part].over(&partition, budget));
            let (tau, lambda, rho, sigma_star) = (&tau?, &lambda?, &rho?, &sigma_star?);
            let edges = edges.map(|edge| partition.class_of(edge).unwrap_or(EPSILON));
            let unused = partition.len() + 1;
            let padded =
                Padded { tau, lambda, rho, sigma_star, edges, unused, direction, optional, budget };
            ClassFst { fst: padded.compile()?.convert(), partition }
        };
        rule.to_labels(budget)
    }
}

/// Σ, if the rule is none of those to which only [`Padded`] gives a meaning.
fn usual_alphabet(
    tau: &Machine,
    contexts: [&Machine; 2],
    sigma_star: &Machine,
    edges: [Label; 2],
    budget: &Budget,
) -> Result<Option<SymbolSet>> {
    let alphabet: SymbolSet = sigma_star.all_arcs().iter().map(|arc| arc.ilabel).collect();
    let stays_within = |machine: &Machine, extra: Label| {
        let mut labels = machine.all_arcs().iter().flat_map(|arc| [arc.ilabel, arc.olabel]);
        labels.all(|label| label == extra || alphabet.contains(label))
    };
    let is_closed = sigma_star.num_states() == 1
        && !edges.iter().any(|&edge| alphabet.contains(edge))
        && stays_within(tau, EPSILON)
        && contexts.iter().zip(edges).all(|(context, edge)| stays_within(context, edge));

    let has_empty =
        |acceptor: &Machine| acceptor.start().is_some_and(|start| acceptor.is_final(start));
    let phi = domain(tau, budget)?;
    let is_padded = !contexts.iter().all(|context| stays_within(context, EPSILON));
    let inserts_outside = is_padded && contexts.into_iter().all(has_empty);
    let is_usual = is_closed && !(has_empty(&phi) && (phi.num_arcs() > 0 || inserts_outside));
    Ok(is_usual.then_some(alphabet))
}

/// `acceptor`, with `symbol` in place of the label `edge`.
fn context(mut acceptor: Machine, edge: Label, symbol: Label) -> Expression {
    for arc in acceptor.all_arcs_mut().iter_mut().filter(|arc| arc.ilabel == edge) {
        (arc.ilabel, arc.olabel) = (symbol, symbol);
    }
    ClassFst::infer(&acceptor)
}
