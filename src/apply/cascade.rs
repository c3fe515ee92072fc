//! The machines of a rewriter made ready to run. Nothing here changes as strings go through.

use std::ops::Range;
use std::sync::OnceLock;

use super::labels::{Controls, Renaming};
use super::machine::Machine;
use super::options::{Options, Ties};
use super::product::Product;
use super::special;
use super::spellings::Spellings;
use super::stage::{Part, Stage};
use crate::fst::properties::{Properties, Property};
use crate::fst::{AnyFst, Fst, Label, Spelling, Tropical, with_fst};
use crate::ops::{self, Budget, Side};

/// A [`Stage`] whose machines have joined those of the others.
#[derive(Debug)]
pub(super) struct Section {
    pub(super) name: String,
    pub(super) machines: Range<usize>,
    pub(super) output: Spelling,
}

#[derive(Debug)]
pub(super) struct Cascade {
    pub(super) machines: Vec<Machine>,
    /// The runs of machines that a string can go through in one pass: each alone, and then groups.
    pub(super) passes: Vec<Range<usize>>,
    /// For each machine, the pass of the group that it heads.
    pub(super) groups: Vec<Option<usize>>,
    pub(super) stages: Vec<Section>,
    pub(super) input: Spelling,
    /// Whether neither the caller nor a table said what the input labels are.
    pub(super) is_guessed: bool,
    /// Whether the output labels were taken for bytes without good evidence.
    pub(super) doubts_bytes: bool,
    pub(super) controls: Controls,
    pub(super) budget: Budget,
    pub(super) cache_size: usize,
    pub(super) ties: Ties,
    /// Whether OpenFst would know that no machine has a cycle.
    pub(super) is_known_acyclic: bool,
    /// The bytes that the first machine reads, once a failure has asked.
    latin1: OnceLock<[bool; 256]>,
}

impl Cascade {
    pub(super) fn new(mut stages: Vec<Stage>, options: &Options) -> Self {
        if stages.is_empty() {
            stages.push(Stage::new("the empty cascade", Fst::<Tropical>::empty()));
        }
        if options.inverse {
            stages.reverse();
            stages.iter_mut().for_each(Stage::invert);
        }
        let mut specials = special::prepare(&mut stages, options.inverse);
        // OpenFst has no such machines, and so no way to choose in them.
        let ties = if specials.iter().any(Option::is_some) { Ties::Shortest } else { options.ties };
        let Spellings { input, outputs, is_guessed, doubts_bytes, controls } =
            Spellings::new(&stages, options);
        let renaming = |stage: usize| match stage.checked_sub(1) {
            Some(before) if options.match_by_name => {
                Renaming::new(stages[before].names()[1], stages[stage].names()[0])
            }
            _ => Renaming::default(),
        };
        let joints: Vec<_> = (0..stages.len()).map(renaming).zip(outputs).collect();

        let is_known_acyclic = ties == Ties::OpenFst && stages.iter().all(is_known_acyclic);

        let (mut machines, mut sections) = (Vec::new(), Vec::new());
        for (Stage { name, parts, .. }, (mut renaming, output)) in stages.into_iter().zip(joints) {
            let first = machines.len();
            for Part { mut fst, mut rule } in parts {
                if ties == Ties::OpenFst {
                    // Its choice follows from the order of the arcs, so there have to be arcs.
                    if let Some(built) = rule.as_ref().and_then(|r| r.build_now(&options.budget)) {
                        (fst, rule) = (built, None);
                    }
                    fst = as_in_pynini(fst);
                }
                let machine = Machine::new(fst, std::mem::take(&mut renaming));
                machines
                    .push(machine.standing_for(rule).with_special(specials[sections.len()].take()));
            }
            sections.push(Section { name, machines: first..machines.len(), output });
        }
        let (passes, groups) = plan_passes(&machines);
        let has_arcs = machines.iter().all(|machine| machine.rule().is_none());
        Cascade {
            machines,
            passes,
            groups,
            stages: sections,
            input,
            is_guessed,
            doubts_bytes,
            controls,
            budget: options.budget.clone(),
            cache_size: options.cache_size,
            ties: if has_arcs { ties } else { Ties::Shortest },
            is_known_acyclic,
            latin1: OnceLock::new(),
        }
    }

    /// The pass that takes a string through all machines, if one does and they all have arcs.
    pub(super) fn only_pass(&self) -> Option<usize> {
        let pass = self.groups[0].unwrap_or(0);
        let is_whole = self.passes[pass].end == self.machines.len();
        (is_whole && self.machines[0].is_plain()).then_some(pass)
    }

    /// Whether lines can go through as one string, in which a line break is the label 10.
    pub(super) fn can_join_lines(&self) -> bool {
        let is_text =
            |spelling: &Spelling| matches!(spelling, Spelling::Bytes | Spelling::CodePoints);
        self.only_pass().is_some()
            && self.ties == Ties::Shortest
            && self.controls != Controls::Keys
            && is_text(&self.input)
            && is_text(&self.stages[self.stages.len() - 1].output)
    }

    pub(super) fn stage_of(&self, machine: usize) -> usize {
        self.stages.partition_point(|stage| stage.machines.end <= machine)
    }

    /// Whether `label` is above ASCII, below 256, and on some arc's input side.
    pub(super) fn has_latin1(&self, label: Label) -> bool {
        let read = self.latin1.get_or_init(|| self.machines[0].bytes_read());
        label >= 0x80 && read.get(label as usize) == Some(&true)
    }
}

fn plan_passes(machines: &[Machine]) -> (Vec<Range<usize>>, Vec<Option<usize>>) {
    let mut passes: Vec<_> = (0..machines.len()).map(|machine| machine..machine + 1).collect();
    let (mut groups, mut first) = (vec![None; machines.len()], 0);
    while first < machines.len() {
        let end = first + Product::longest(&machines[first..]).0.len().max(1);
        if end > first + 1 {
            groups[first] = Some(passes.len());
            passes.push(first..end);
        }
        first = end;
    }
    (passes, groups)
}

/// `fst` as Pynini composes it: tropical, and sorted unless it is sorted by input already.
fn as_in_pynini(fst: AnyFst) -> AnyFst {
    let fst: Fst = with_fst!(fst, fst => fst.into_weights());
    let is_sorted = |state| fst.arcs(state).is_sorted_by_key(|arc| arc.ilabel as i32);
    if fst.states().all(is_sorted) { fst.into() } else { ops::arcsort(fst, Side::Input).into() }
}

/// OpenFst knows what a header says. Without one, as when it compiles text, it sees that a machine
/// is acyclic only if every arc leads to a higher state.
fn is_known_acyclic(stage: &Stage) -> bool {
    if stage.claims != Properties::default() {
        return stage.claims.get(Property::Cyclic) == Some(false);
    }
    let properties =
        stage.parts.iter().map(|part| with_fst!(&part.fst, fst => Properties::local(fst)));
    properties.map(|known| known.get(Property::TopSorted)).all(|sorted| sorted == Some(true))
}
