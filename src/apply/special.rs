//! Machines whose states are not all there to look up: one with flag diacritics, whose settings
//! are part of the state, and two-level rules. Each is explored along the strings that it is offered.

use std::sync::{Arc as Shared, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Link;
use super::lattice::{END, Lattice};
use super::machine::Machine;
use super::stage::{Part, Stage};
use super::stop::Stop;
use crate::format::special::{Flag, Flags, Meaning, resolve_named};
use crate::format::{self, ReadOptions};
use crate::fst::{
    Arc, Builder, EPSILON, Fst, Label, Spelling, SymbolTable, TokenType, Tropical64, Weight,
    symbol_text, with_fst,
};
use crate::ops::Budget;
use crate::rewrite::TwoLevelRules;
use crate::rewrite::twolevel::{Intersection, Joint};
use crate::support::Interner;
use crate::threads::lock;

/// An arc with a flag reads this label plus the flag's number, and so comes last in its state.
pub(super) const FIRST_FLAG: Label = 7 << 28;

/// An intersection is forgotten at this many states, which take some tens of megabytes.
const MOST_KNOWN_STATES: usize = 200_000;

#[derive(Clone, Debug)]
pub(super) enum Special {
    Flags { flags: Vec<Flag>, features: usize },
    Rules(Shared<Rules>),
}

#[derive(Debug)]
pub(super) struct Rules {
    rules: TwoLevelRules,
    joint: Joint,
    /// What has been built of the intersection, once for each thread that has been at work.
    idle: Mutex<Vec<Intersection>>,
}

impl Stage {
    /// Adds two-level `rules` to the cascade `stages`, to be intersected along each input.
    ///
    /// They are composed with the last stage at once if that has no names to meet theirs, or if the
    /// cascade is to be `inverted`: only a lexicon keeps them from guessing deleted symbols everywhere.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the tools add rules"))]
    pub(crate) fn push_two_level(
        stages: &mut Vec<Stage>,
        name: String,
        rules: TwoLevelRules,
        inverted: bool,
        budget: &Budget,
    ) -> format::Result<()> {
        let is_lexicon = |last: &&mut Stage| {
            let has_names =
                matches!(Spelling::new(last.names()[1].table, None), Spelling::Joined(..));
            last.rules.is_none() && (inverted || !has_names)
        };
        if let Some(last) = stages.last_mut().filter(is_lexicon)
            && let Some(Part { fst: lexicon, rule: None }) = last.parts.last_mut()
        {
            let both = with_fst!(&*lexicon, fst => rules.intersect(fst, budget)?.into());
            let mut options = ReadOptions { budget: budget.clone(), ..Default::default() };
            options.keep_flags();
            if with_fst!(&*lexicon, fst => fst.input_symbols().is_none()) {
                options.att.token_type = Some(TokenType::Byte);
            }
            let meaning = with_fst!(&*lexicon, fst => Meaning::of_machine(fst));
            *lexicon = resolve_named(both, meaning.unwrap_or(Meaning::Hfst), &name, &options)?.fst;
            last.name = format!("{} with {name}", last.name);
            return Ok(());
        }
        let mut stage = Stage::compiled(name, vec![<Fst>::empty().into()]);
        stage.rules = Some(rules.into());
        stages.push(stage);
        Ok(())
    }
}

/// Readies those of `stages` that are special, and returns what each is. The stages are in the
/// order in which they will run, and their machines are already `inverted`.
pub(super) fn prepare(stages: &mut [Stage], inverted: bool) -> Vec<Option<Special>> {
    let mut written: Option<Shared<SymbolTable>> = None;
    let prepare = |stage: &mut Stage| {
        let special = match stage.rules.take() {
            Some(rules) => {
                let rules =
                    if inverted { rules.inverted() } else { Shared::unwrap_or_clone(rules) };
                let joint = rules.joint(written.as_deref().unwrap_or(&Meaning::Hfst.table()));
                let mut table = (*joint.table).clone();
                table.set_name(SymbolTable::OPEN);
                let table = Some(Shared::new(table));
                stage.parts[0] = <Fst>::empty().with_symbols(table.clone(), table).into();
                Some(Special::Rules(Rules { rules, joint, idle: Mutex::default() }.into()))
            }
            None => with_fst!(&mut stage.parts[0].fst, fst => take_flags(fst)),
        };
        written = stage.names()[1].table.cloned();
        special
    };
    stages.iter_mut().map(prepare).collect()
}

/// Makes a machine of foma's or HFST's read and write as their lookup tools have it. The flags
/// that it reads are numbered from [`FIRST_FLAG`], and those that it writes become epsilons.
fn take_flags<W: Weight>(fst: &mut Fst<W>) -> Option<Special> {
    let meaning = Meaning::of_machine(fst)?;
    let (inputs, outputs) = (fst.input_symbols()?.clone(), fst.output_symbols()?.clone());
    let highest = inputs.next_key().max(outputs.next_key()).min(FIRST_FLAG.into()) as usize;
    if highest > 2 * (inputs.len() + outputs.len()) + (1 << 21) {
        return None;
    }
    let Flags { by_label, features } = Flags::new(&inputs, meaning);
    let (mut flags, mut reads) = (Vec::new(), Vec::from_iter(0..highest as Label));
    for (label, flag) in by_label {
        if let Some(slot) = reads.get_mut(label as usize) {
            *slot = FIRST_FLAG + flags.len() as Label;
            flags.push(flag);
        }
    }
    let hidden = FxHashSet::from_iter(
        outputs.iter().filter(|(_, name)| meaning.is_flag(name)).map(|(label, _)| label),
    );
    let writes = Vec::from_iter(
        (0..highest as Label).map(|label| if hidden.contains(&label) { EPSILON } else { label }),
    );
    let (mut is_read, mut reads_flags) = (vec![false; highest], false);
    for arc in fst.all_arcs_mut() {
        if let Some(is_read) = is_read.get_mut(arc.ilabel as usize) {
            *is_read = true;
            arc.ilabel = reads[arc.ilabel as usize];
            reads_flags |= arc.ilabel >= FIRST_FLAG;
        }
        arc.olabel = writes.get(arc.olabel as usize).copied().unwrap_or(arc.olabel);
    }
    // HFST splits its input into the symbols of the side that it reads, and foma into any.
    let is_known = |&(label, name): &(Label, &str)| {
        let is_long = symbol_text(name).chars().nth(1).is_some();
        let is_unread =
            meaning == Meaning::Hfst && is_long && is_read.get(label as usize) != Some(&true);
        label == EPSILON || !is_unread && !meaning.is_flag(name)
    };
    let mut known = SymbolTable::new("symbols");
    for (label, name) in inputs.iter().filter(is_known) {
        known.insert(name, label);
    }
    *fst = std::mem::replace(fst, Fst::empty()).with_symbols(Some(known.into()), Some(outputs));
    reads_flags.then_some(Special::Flags { flags, features })
}

impl Special {
    /// The outputs of `machine`, which this belongs to, for the strings of `lattice`. Without any,
    /// the error of the inner result is the lowest node that was reached.
    pub(super) fn compose(
        &self,
        machine: &Machine,
        lattice: &Lattice,
        budget: &Budget,
    ) -> Result<Result<Lattice, u32>, Stop> {
        match self {
            Special::Flags { flags, features } => {
                follow(machine, flags, *features, lattice, budget)
            }
            Special::Rules(rules) => Ok(rules.compose(lattice, budget)?.ok_or(lattice.start)),
        }
    }

    /// Why two-level rules leave `labels` without output, as the end of a sentence.
    pub(super) fn blame(&self, labels: &[Label], budget: &Budget) -> Option<String> {
        let Special::Rules(rules) = self else { return None };
        let blame = rules.rules.blame(&<Fst>::string(labels), &rules.joint, budget);
        Some(blame.unwrap_or_else(|_| "the rules together forbid it".into()))
    }
}

/// Composes `lattice` with a machine whose state includes the settings of its flags.
fn follow(
    machine: &Machine,
    flags: &[Flag],
    features: usize,
    lattice: &Lattice,
    budget: &Budget,
) -> Result<Result<Lattice, u32>, Stop> {
    let Some(start) = machine.start() else { return Ok(Err(lattice.start)) };
    let (mut all_settings, mut settings) = (Interner::default(), vec![0; features]);
    let first = (lattice.start, start, all_settings.intern(&settings));
    // The first triple only keeps the end's number free.
    let (mut triples, mut numbers) = (vec![first, first], FxHashMap::from_iter([(first, 1)]));
    let (leaving, mut links, mut from) = (lattice.leaving(), Vec::new(), 1);
    while let Some(&(node, state, before)) = triples.get(from as usize) {
        let mut add = |triple, origin, label, cost| {
            let to = *numbers.entry(triple).or_insert_with(|| {
                triples.push(triple);
                triples.len() as u32 - 1
            });
            links.push(Link { from, to, origin, label, cost });
        };
        for link in leaving.of(node) {
            if link.label == EPSILON {
                add((link.to, state, before), link.origin, EPSILON, link.cost);
            } else {
                machine.arcs(state, link.label, |output, cost, next| {
                    add((link.to, next, before), link.origin, output, link.cost + cost);
                });
            }
        }
        machine.arcs(state, EPSILON, |output, cost, next| {
            add((node, next, before), EPSILON, output, cost)
        });
        with_fst!(machine.fst(), fst => {
            for arc in fst.arcs(state).iter().rev().take_while(|arc| arc.ilabel >= FIRST_FLAG) {
                settings.copy_from_slice(&all_settings[before]);
                let flag = flags.get((arc.ilabel - FIRST_FLAG) as usize);
                if flag.is_some_and(|flag| flag.apply(&mut settings)) && arc.weight.cost().is_finite() {
                    let triple = (node, arc.nextstate, all_settings.intern(&settings));
                    add(triple, EPSILON, arc.olabel, arc.weight.cost());
                }
            }
        });
        if node == END
            && let Some(cost) = machine.final_cost(state)
        {
            links.push(Link::new(from, END, EPSILON, cost));
        }
        budget.check(triples.len(), links.len() + all_settings.total_len() / 4)?;
        from += 1;
    }
    let lowest = triples.iter().map(|&(node, ..)| node).min().unwrap_or(lattice.start);
    Ok(Lattice::new(links, from, 1).ok_or(lowest))
}

impl Rules {
    fn compose(&self, lattice: &Lattice, budget: &Budget) -> Result<Option<Lattice>, Stop> {
        let (mut strings, leaving) = (Builder::new(), lattice.leaving());
        for node in 0..lattice.nodes {
            strings.add_state();
            for link in leaving.of(node) {
                strings.add_arc(
                    node,
                    Arc::new(link.origin, link.label, Tropical64(link.cost), link.to),
                );
            }
        }
        strings.set_start(lattice.start);
        strings.set_final(END, Tropical64::ONE);

        let idle = lock(&self.idle).pop();
        let mut known = idle.unwrap_or_else(|| self.rules.intersection());
        let outputs = self.rules.apply(&strings.build(), &mut known, &self.joint, budget)?;
        if known.num_states() < MOST_KNOWN_STATES {
            lock(&self.idle).push(known);
        }

        let Some(start) = outputs.start() else { return Ok(None) };
        let mut links = Vec::new();
        for state in outputs.states() {
            let from = state + 1;
            links.extend(outputs.arcs(state).iter().map(|arc| Link {
                from,
                to: arc.nextstate + 1,
                origin: arc.ilabel,
                label: arc.olabel,
                cost: arc.weight.cost(),
            }));
            if outputs.is_final(state) {
                links.push(Link::new(from, END, EPSILON, outputs.final_weight(state).cost()));
            }
        }
        Ok(Lattice::new(links, outputs.num_states() as u32 + 1, start + 1))
    }
}
