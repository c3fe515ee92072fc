//! A rule from machines over plain labels, as Thrax and Pynini give it.

use rustc_hash::FxHashSet;

use super::aligned::Characters;
use super::error::{Error, Result, Role};
use super::padded::Padded;
use super::regular::{Expression, Machine, Paths, domain, has_empty, one_pair};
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
    let rule = Parts::new(machines, options, budget)?.compile(budget)?;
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
    let parts = Parts::new(machines, options, budget)?;
    let stages = match parts.is_usual() {
        true => parts.over_labels(budget)?.stages(budget)?,
        false => parts.padded(budget)?.stages(budget)?,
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

/// The machines of a rule, compacted.
struct Parts {
    tau: Machine,
    /// What τ reads.
    phi: Machine,
    lambda: Machine,
    rho: Machine,
    sigma_star: Machine,
    options: Options,
    paths: Paths,
}

impl Parts {
    fn new<W: Weight>(
        [tau, lambda, rho, sigma_star]: [&Fst<W>; 4],
        options: &Options,
        budget: &Budget,
    ) -> ops::Result<Self> {
        let plain = |fst: &Fst<W>| fst.convert().with_symbols(None, None);
        let language = |fst: &Fst<W>| ops::compact(plain(fst), budget);
        let paths = Paths::of::<W>();
        let tau = paths.compact(plain(tau), budget)?;
        let (lambda, rho, sigma_star) = (language(lambda)?, language(rho)?, language(sigma_star)?);
        let (phi, options) = (domain(&tau, budget)?, options.clone());
        Ok(Parts { tau, phi, lambda, rho, sigma_star, options, paths })
    }

    /// The rule's transducer, by the quickest construction that gives it Thrax's meaning.
    fn compile<W: Weight>(&self, budget: &Budget) -> ops::Result<ClassFst<W>> {
        if self.is_usual() {
            return self.over_labels(budget)?.compile(budget);
        }
        if let Some(characters) = Characters::of(&self.sigma_star) {
            let psi = ops::project(self.tau.unweighted(), ops::Side::Output);
            if self.keeps_to(&characters, &psi, budget)? {
                // Unless the string is padded, nothing comes after a simultaneous `replace`.
                let is_checked =
                    self.is_padded() || self.options.direction != Direction::Simultaneous;
                let checks_output = is_checked && !characters.spell(&psi, budget)?;
                let rule = self.over_labels(budget)?.compile(budget)?;
                return characters.restrict(&rule, checks_output, budget);
            }
        }
        self.padded(budget)?.compile(budget)
    }

    /// Whether the rule is the one [over labels](Self::over_labels), just as that is.
    fn is_usual(&self) -> bool {
        let alphabet = labels(&self.sigma_star);
        let stays_within = |machine: &Machine, edge: Label| {
            let mut labels = machine.all_arcs().iter().flat_map(|arc| [arc.ilabel, arc.olabel]);
            labels.all(|label| label == edge || alphabet.contains(label))
        };
        self.sigma_star.num_states() == 1
            && self.has_usual_shape()
            && stays_within(&self.tau, EPSILON)
            && stays_within(&self.lambda, self.options.bos)
            && stays_within(&self.rho, self.options.eos)
    }

    /// Whether only λ names the start and only ρ the end, and the rule either inserts inside the
    /// string or does not insert.
    fn has_usual_shape(&self) -> bool {
        let Options { bos, eos, .. } = self.options;
        let has_no_edge = |machine| !names(machine, bos) && !names(machine, eos);
        let is_mixed = has_empty(&self.phi) && self.phi.num_arcs() > 0;
        let inserts_outside = self.is_padded() && self.inserts_anywhere();
        has_no_edge(&self.sigma_star)
            && has_no_edge(&self.tau)
            && !names(&self.lambda, eos)
            && !names(&self.rho, bos)
            && !is_mixed
            && !inserts_outside
    }

    /// Whether the rule differs from the one over labels only in keeping to the strings of Σ*.
    /// `psi` is what τ writes.
    fn keeps_to(
        &self,
        characters: &Characters,
        psi: &Machine,
        budget: &Budget,
    ) -> ops::Result<bool> {
        let has_long_characters = self.sigma_star.num_states() > 1;
        if !self.has_usual_shape() || has_long_characters && self.inserts_anywhere() {
            return Ok(false);
        }
        // From the right, Thrax puts a marker for an empty λ even inside such a character.
        let is_from_right = self.options.direction == Direction::RightToLeft;
        if is_from_right && has_empty(&self.lambda) && characters.can_go_on() {
            return Ok(false);
        }
        for (context, edge) in [(&self.lambda, self.options.bos), (&self.rho, self.options.eos)] {
            // Padding checks the string against Σ*. Without it, a context lets in what it names.
            let is_harmless = match self.is_padded() {
                true => characters.are_never_split_by(context, edge, budget)?,
                false => characters.spell(context, budget)?,
            };
            if !is_harmless {
                return Ok(false);
            }
        }
        Ok(characters.are_never_split_by(&self.phi, EPSILON, budget)?
            && characters.are_never_split_by(psi, EPSILON, budget)?)
    }

    /// Whether a context looks for its edge of the string.
    fn is_padded(&self) -> bool {
        names(&self.lambda, self.options.bos) || names(&self.rho, self.options.eos)
    }

    fn inserts_anywhere(&self) -> bool {
        [&self.phi, &self.lambda, &self.rho].into_iter().all(has_empty)
    }

    /// The rule as [`Rule`] means it, with each label of Σ* and τ as a symbol.
    fn over_labels(&self, budget: &Budget) -> ops::Result<Rule> {
        let Options { direction, mode, bos, eos } = self.options;
        let alphabet = labels(&self.sigma_star).union(&labels(&self.tau));
        let (lambda, rho) = (context(&self.lambda, bos, START), context(&self.rho, eos, END));
        let change =
            Change { tau: ClassFst::infer(&self.tau), contexts: vec![Context { lambda, rho }] };
        let modes = Modes { direction, optional: mode == Mode::Optional, ..Modes::default() };
        Rule::new(&alphabet, &[change], modes, self.paths, budget)
    }

    fn padded(&self, budget: &Budget) -> ops::Result<Padded> {
        let Options { direction, mode, bos, eos } = self.options;
        // A symbol that is written has a class to itself, which is what the edges need.
        let writes_edges = one_pair([(EPSILON, bos), (EPSILON, eos)]);
        let parts = [&self.tau, &self.lambda, &self.rho, &self.sigma_star, &writes_edges];
        let parts = parts.map(ClassFst::infer);
        let partition = Partition::common(parts.iter().map(|part| &part.partition));
        let [tau, lambda, rho, sigma_star, _] = &parts;
        Ok(Padded {
            tau: tau.over(&partition, budget)?,
            lambda: lambda.over(&partition, budget)?,
            rho: rho.over(&partition, budget)?,
            sigma_star: sigma_star.over(&partition, budget)?,
            edges: [bos, eos].map(|edge| partition.class_of(edge).unwrap_or(EPSILON)),
            partition,
            direction,
            optional: mode == Mode::Optional,
        })
    }
}

/// The labels on both sides of `machine`, but for epsilon.
fn labels(machine: &Machine) -> SymbolSet {
    let all = machine.all_arcs().iter().flat_map(|arc| [arc.ilabel, arc.olabel]);
    FxHashSet::from_iter(all).into_iter().filter(|&label| label != EPSILON).collect()
}

fn names(machine: &Machine, label: Label) -> bool {
    machine.all_arcs().iter().any(|arc| arc.ilabel == label || arc.olabel == label)
}

/// `acceptor`, with `symbol` in place of the label `edge`.
fn context(acceptor: &Machine, edge: Label, symbol: Label) -> Expression {
    let mut acceptor = acceptor.clone();
    for arc in acceptor.all_arcs_mut().iter_mut().filter(|arc| arc.ilabel == edge) {
        (arc.ilabel, arc.olabel) = (symbol, symbol);
    }
    ClassFst::infer(&acceptor)
}
