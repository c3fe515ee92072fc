//! Flag diacritics: arcs that set and test features, and read nothing.

use rustc_hash::FxHashMap;

use super::Meaning;
use super::names::flag_parts;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Log64, StateId, SymbolTable};
use crate::ops::{Budget, Result, connect};
use crate::support::{Components, Interner};

/// A feature's setting: 0 if it has none, `v` if it has the value `v`, and `-v` for "anything but".
pub(crate) type Setting = i32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Flag {
    operator: u8,
    meaning: Meaning,
    /// The only one whose setting it changes.
    pub(crate) feature: usize,
    /// 0 if the flag names none. For `E`, the other feature.
    value: Setting,
}

/// The flags of a table, with their features numbered.
pub(crate) struct Flags {
    pub(crate) by_label: Vec<(Label, Flag)>,
    pub(crate) features: usize,
}

impl Flags {
    pub(crate) fn new(names: &SymbolTable, meaning: Meaning) -> Self {
        fn number<'a>(numbers: &mut FxHashMap<&'a str, usize>, name: &'a str) -> usize {
            let next = numbers.len();
            *numbers.entry(name).or_insert(next)
        }
        let (mut features, mut values) = (FxHashMap::default(), FxHashMap::default());
        let flag = |(label, name)| {
            let (operator, feature, value) = flag_parts(name).filter(|_| meaning.is_flag(name))?;
            let value = value.map_or(0, |value| match operator {
                b'E' => number(&mut features, value),
                _ => 1 + number(&mut values, value),
            });
            let feature = number(&mut features, feature);
            Some((label, Flag { operator, meaning, feature, value: value as Setting }))
        };
        Flags { by_label: names.iter().filter_map(flag).collect(), features: features.len() }
    }
}

impl Flag {
    /// Changes `settings`, or returns false if they forbid the arc.
    #[inline]
    pub(crate) fn apply(self, settings: &mut [Setting]) -> bool {
        let (old, value) = (settings[self.feature], self.value);
        // "Anything but w" is compatible with every other value.
        let is_compatible = old == value || old < 0 && old != -value;
        let (passes, new) = match self.operator {
            b'P' => (true, value),
            b'N' => (true, -value),
            b'C' => (true, 0),
            b'U' => (old == 0 || is_compatible, value),
            b'R' if value == 0 => (old != 0, old),
            b'R' => (old == value, old),
            b'D' if value == 0 => (old == 0, old),
            b'D' if self.meaning == Meaning::Hfst => (old != value, old),
            b'D' => (!is_compatible, old),
            _ => (old == settings[value as usize], old),
        };
        settings[self.feature] = new;
        passes
    }

    /// The features whose settings decide whether it passes.
    fn tested(self) -> impl Iterator<Item = usize> {
        let own = (!matches!(self.operator, b'P' | b'N' | b'C')).then_some(self.feature);
        own.into_iter().chain((self.operator == b'E').then_some(self.value as usize))
    }
}

/// The machine without flags that has the paths which the flags of `fst` allow.
///
/// A state of the result is a state of `fst` with the settings that a flag ahead of it can test.
pub(super) fn eliminate(
    fst: Fst<Log64>,
    names: &SymbolTable,
    meaning: Meaning,
    budget: &Budget,
) -> Result<Fst<Log64>> {
    let Flags { by_label, features } = Flags::new(names, meaning);
    let mut flags = vec![None; names.len()];
    by_label.into_iter().for_each(|(label, flag)| flags[label as usize] = Some(flag));
    let Some(start) = fst.start().filter(|_| features > 0) else { return Ok(fst) };
    let flags_of = |arc: &Arc<Log64>| {
        let output = flags[arc.olabel as usize].filter(|_| arc.olabel != arc.ilabel);
        flags[arc.ilabel as usize].into_iter().chain(output)
    };

    // Without forgetting what no longer matters, the states would multiply with every feature.
    let (components, words) = (Components::new(&fst), features.div_ceil(64));
    budget.check(0, components.len().saturating_mul(words))?;
    let mut tested = vec![0u64; components.len() * words];
    let row = |state: StateId| components.of(state) as usize * words;
    for &state in components.order().iter().rev() {
        for arc in fst.arcs(state) {
            for feature in flags_of(arc).flat_map(Flag::tested) {
                tested[row(state) + feature / 64] |= 1 << (feature % 64);
            }
            (0..words)
                .for_each(|word| tested[row(state) + word] |= tested[row(arc.nextstate) + word]);
        }
    }

    let (mut all_settings, mut states) = (Interner::default(), Interner::default());
    let (mut result, mut settings) = (Builder::new(), vec![0; features]);
    result.set_start(states.intern(&[start, all_settings.intern(&settings)]));
    while result.num_states() < states.len() {
        let source = result.add_state();
        let (state, before) = (states[source][0], states[source][1]);
        result.set_final(source, fst.final_weight(state));
        for arc in fst.arcs(state) {
            settings.copy_from_slice(&all_settings[before]);
            if !flags_of(arc).all(|flag| flag.apply(&mut settings)) {
                continue;
            }
            for (feature, setting) in settings.iter_mut().enumerate() {
                *setting *=
                    (tested[row(arc.nextstate) + feature / 64] >> (feature % 64) & 1) as Setting;
            }
            let nextstate = states.intern(&[arc.nextstate, all_settings.intern(&settings)]);
            let plain = |label| if flags[label as usize].is_some() { EPSILON } else { label };
            result.add_arc(
                source,
                Arc::new(plain(arc.ilabel), plain(arc.olabel), arc.weight, nextstate),
            );
        }
        budget.check(states.len(), result.num_arcs() + all_settings.total_len() / 4)?;
    }
    Ok(connect(result.build()))
}
