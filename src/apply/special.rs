//! Machines whose states are not all there to look up: one with flag diacritics, whose settings
//! are part of the state, and two-level rules. `explore` runs them.

use std::sync::{Arc as Shared, Mutex};

use rustc_hash::FxHashSet;

use super::stage::{Part, Stage};
use crate::format::special::{Flag, Flags, Meaning, resolve_named};
use crate::format::{self, ReadOptions};
use crate::fst::{
    EPSILON, Fst, Label, Spelling, SymbolTable, TokenType, Weight, symbol_text, with_fst,
};
use crate::ops::Budget;
use crate::rewrite::TwoLevelRules;
use crate::rewrite::twolevel::{Intersection, Joint};

/// An arc with a flag reads this label plus the flag's number, and so comes last in its state.
pub(super) const FIRST_FLAG: Label = 7 << 28;

#[derive(Clone, Debug)]
pub(super) enum Special {
    Flags { flags: Vec<Flag>, features: usize },
    Rules(Shared<Rules>),
}

#[derive(Debug)]
pub(super) struct Rules {
    pub(super) rules: TwoLevelRules,
    pub(super) joint: Joint,
    /// What has been built of the intersection, once for each thread that has been at work.
    pub(super) idle: Mutex<Vec<Intersection>>,
}

impl Stage {
    /// Adds two-level `rules` to the cascade `stages`, to be intersected along each input.
    ///
    /// They are composed with the last stage at once if that has no names to meet theirs, or if the
    /// cascade is to be `inverted`: only a lexicon keeps them from guessing deleted symbols everywhere.
    ///
    /// # Errors
    /// If that composition outgrows `budget`.
    pub fn push_two_level(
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
