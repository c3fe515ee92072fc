//! A rule from machines over plain labels, as Thrax and Pynini give it.

use super::error::{Error, Result, Role};
use super::padded::Padded;
use super::regular::{Expression, Machine, Paths, domain, one_pair};
use super::rule::{Change, Context, Direction, END, HIGHEST_SYMBOL, Modes, Rule, START};
use crate::classes::{ClassFst, Partition, SymbolSet};
use crate::fst::{EPSILON, Fst, Label, Weight};
use crate::ops::{self, Budget};

/// The label of `[BOS]`, the start of the string, in Pynini and Thrax.
pub const BOS: Label = crate::format::BOS;
/// The label of `[EOS]`, the end of the string.
pub const EOS: Label = crate::format::EOS;

/// Whether a rule must rewrite what it matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// It must.
    #[default]
    Obligatory,
    /// It may leave any match alone.
    Optional,
}

/// How a rule applies. The default is Pynini's: obligatorily, from left to right.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Which context sees the rule's own output.
    pub direction: Direction,
    /// Whether a match may be passed by.
    pub mode: Mode,
    /// The label by which λ matches the start of the string; by default [`BOS`].
    pub bos: Label,
    /// The label by which ρ matches its end; by default [`EOS`].
    pub eos: Label,
}

impl Default for Options {
    fn default() -> Self {
        Options { direction: Direction::default(), mode: Mode::default(), bos: BOS, eos: EOS }
    }
}

/// The transducers that a rule is the composition of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transducers<W> {
    /// Each with its name, in order of composition.
    pub machines: Vec<(String, Fst<W>)>,
    /// The labels that they pass to each other, each with its name: `>`, `<1` and `<2`.
    pub markers: Vec<(Label, String)>,
}

/// The transducer that applies `tau` between `lambda` and `rho` in the strings of `sigma_star`:
/// Pynini's `cdrewrite` and Thrax's `CDRewrite`.
///
/// For a rule φ → ψ, `tau` is their [`cross`](ops::cross) product. Labels are matched by number.
/// The result has the table of `sigma_star`, and its arcs are sorted by input label.
///
/// Each choice of matches, with a path of `tau` for each, counts once. So with log weights a match
/// weighs just what `tau` gives it, however many ways the contexts have of matching.
///
/// The time is about linear in the arcs of the result. In the worst case those are exponential in
/// the sizes of φ and the contexts, which are determinized.
///
/// # Errors
/// If one of the last three machines is not an unweighted acceptor, a label is above
/// 2,000,000,000, or the rule outgrows the `budget`.
pub fn cdrewrite<W: Weight>(
    tau: &Fst<W>,
    lambda: &Fst<W>,
    rho: &Fst<W>,
    sigma_star: &Fst<W>,
    options: &Options,
    budget: &Budget,
) -> Result<Fst<W>> {
    let machines = [tau, lambda, rho, sigma_star];
    check(machines, options)?;
    let rule = match Construction::choose(machines, options, budget)? {
        Construction::Usual(rule) => rule.compile(budget)?,
        Construction::Padded(padded) => padded.compile(budget)?,
    };
    Ok(rule.to_labels(budget)?.with_symbols_of(sigma_star))
}

/// The transducers whose composition is the rule that [`cdrewrite`] gives. They have no tables.
///
/// From left to right they are the paper's `r`, `f`, `replace`, `l1` and `l2`. From right to left
/// they are `l`, `f`, `replace`, `r1` and `r2`, and a simultaneous rule has `replace` last. A rule
/// that only Thrax's construction defines has no `f` and `l2` if it is optional, and stands between
/// `pad` and `unpad` if it names an edge. The markers' labels follow the highest one in use.
///
/// It costs a determinization of Σ\*λ, and of the reverses of φΣ\* and ρΣ\*.
///
/// # Errors
/// As for [`cdrewrite`].
pub fn stages<W: Weight>(
    tau: &Fst<W>,
    lambda: &Fst<W>,
    rho: &Fst<W>,
    sigma_star: &Fst<W>,
    options: &Options,
    budget: &Budget,
) -> Result<Transducers<W>> {
    let machines = [tau, lambda, rho, sigma_star];
    let first_marker = check(machines, options)? + 1;
    let stages = match Construction::choose(machines, options, budget)? {
        Construction::Usual(rule) => rule.stages(budget)?,
        Construction::Padded(padded) => padded.stages(budget)?,
    };
    let mut machines = Vec::new();
    for (name, machine) in stages.machines::<W>(first_marker, budget)? {
        machines.push((name.to_owned(), machine.to_labels(budget)?));
    }
    let markers = (first_marker..).zip(stages.markers().iter().cloned()).collect();
    Ok(Transducers { machines, markers })
}

/// The highest label of τ, λ, ρ, Σ* and the edges, if they can make a rule.
fn check<W: Weight>(machines: [&Fst<W>; 4], options: &Options) -> Result<Label> {
    let roles = [Role::LeftContext, Role::RightContext, Role::SigmaStar];
    for (fst, role) in machines[1..].iter().zip(roles) {
        if !fst.is_acceptor() {
            return Err(Error::NotAcceptor { role });
        }
        if !fst.is_unweighted() {
            return Err(Error::Weighted { role });
        }
    }
    let Options { bos, eos, .. } = *options;
    if bos == eos || bos == EPSILON || eos == EPSILON {
        return Err(Error::BadEdges);
    }
    let arcs = machines.iter().flat_map(|fst| fst.all_arcs());
    match arcs.map(|arc| arc.ilabel.max(arc.olabel)).fold(bos.max(eos), Label::max) {
        label if label > HIGHEST_SYMBOL => Err(Error::LabelTooHigh { label }),
        label => Ok(label),
    }
}

/// A rule over its classes, in the form that its construction takes.
enum Construction {
    Usual(Rule),
    Padded(Box<Padded>),
}

impl Construction {
    fn choose<W: Weight>(
        [tau, lambda, rho, sigma_star]: [&Fst<W>; 4],
        options: &Options,
        budget: &Budget,
    ) -> ops::Result<Self> {
        let plain = |fst: &Fst<W>| fst.convert().with_symbols(None, None);
        let language = |fst: &Fst<W>| ops::compact(plain(fst), budget);
        let paths = Paths::of::<W>();
        let tau = paths.compact(plain(tau), budget)?;
        let (lambda, rho, sigma_star) = (language(lambda)?, language(rho)?, language(sigma_star)?);
        let Options { direction, mode, bos, eos } = *options;
        let (edges, optional) = ([bos, eos], mode == Mode::Optional);

        if let Some(alphabet) = usual_alphabet(&tau, [&lambda, &rho], &sigma_star, edges, budget)? {
            let (lambda, rho) = (context(lambda, bos, START), context(rho, eos, END));
            let change =
                Change { tau: ClassFst::infer(&tau), contexts: vec![Context { lambda, rho }] };
            let modes = Modes { direction, optional, ..Modes::default() };
            return Rule::new(&alphabet, &[change], modes, paths, budget).map(Construction::Usual);
        }
        // A symbol that is written has a class to itself, which is what the edges need.
        let writes_edges = one_pair(edges.map(|edge| (EPSILON, edge)));
        let parts = [&tau, &lambda, &rho, &sigma_star, &writes_edges].map(ClassFst::infer);
        let partition = Partition::common(parts.iter().map(|part| &part.partition));
        let [tau, lambda, rho, sigma_star, _] = &parts;
        Ok(Construction::Padded(Box::new(Padded {
            tau: tau.over(&partition, budget)?,
            lambda: lambda.over(&partition, budget)?,
            rho: rho.over(&partition, budget)?,
            sigma_star: sigma_star.over(&partition, budget)?,
            edges: edges.map(|edge| partition.class_of(edge).unwrap_or(EPSILON)),
            partition,
            direction,
            optional,
        })))
    }
}

/// Σ, if the rule is none of those to which only [`Padded`] gives a meaning.
fn usual_alphabet(
    tau: &Machine,
    contexts: [&Machine; 2],
    sigma_star: &Machine,
    edges: [Label; 2],
    budget: &Budget,
) -> ops::Result<Option<SymbolSet>> {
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
