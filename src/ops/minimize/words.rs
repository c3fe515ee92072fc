//! Machines whose arcs write whole strings, and the ways between them and ordinary machines.

use rustc_hash::FxHashMap;

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, NO_STATE, StateId, SymbolTable, Weight};
use crate::ops::{Budget, Result, connect};
use crate::support::arc_order::sum_parallel_arcs;
use crate::support::chains::Chains;
use crate::support::ends::absorb_endings;
use crate::support::strings::{Lists, StringId};

/// A machine whose output labels are the numbers of `lists`.
pub(in crate::ops) struct WordFst<W> {
    pub(in crate::ops) fst: Fst<W>,
    pub(in crate::ops) lists: Lists,
}

/// Whether `state` only passes on to the next, reading nothing: a link of a chain.
pub(super) fn is_link<W: Weight>(fst: &Fst<W>, state: StateId) -> bool {
    matches!(fst.arcs(state), [Arc { ilabel: EPSILON, .. }]) && !fst.is_final(state)
}

/// One arc that does what `first` and then `second` do. At most one of them reads a label.
fn joined<W: Weight>(lists: &mut Lists, first: &Arc<W>, second: &Arc<W>) -> Arc<W> {
    let word = lists.concat(first.olabel, second.olabel);
    let weight = first.weight.times(second.weight);
    Arc::new(first.ilabel | second.ilabel, word, weight, second.nextstate)
}

impl<W: Weight> WordFst<W> {
    pub(in crate::ops) fn new(mut fst: Fst<W>) -> Self {
        let mut lists = Lists::default();
        if fst.all_arcs().iter().any(|arc| lists.cons(arc.olabel, EPSILON) != arc.olabel) {
            fst.all_arcs_mut().iter_mut().for_each(|a| a.olabel = lists.cons(a.olabel, EPSILON));
        }
        WordFst { fst, lists }
    }

    /// Makes each chain of a trim machine part of the arcs that enter it.
    pub(super) fn contract_chains(mut self) -> Self {
        let WordFst { fst, lists } = &mut self;
        let mut waiting = Vec::new();
        for mut place in 0..fst.num_arcs() {
            // Links are contracted from the end of their chain, so that each is done once.
            while is_link(fst, fst.all_arcs()[place].nextstate) {
                waiting.push(place);
                place = fst.arc_range(fst.all_arcs()[place].nextstate).start;
            }
            for place in waiting.drain(..).rev() {
                let arc = fst.all_arcs()[place];
                fst.all_arcs_mut()[place] = joined(lists, &arc, &fst.arcs(arc.nextstate)[0]);
            }
        }
        WordFst { fst: connect(self.fst), ..self }
    }

    /// Puts what a contracted machine writes before it reads in front of each arc that can follow.
    pub(super) fn without_initial_output(mut self) -> Self {
        let WordFst { fst, lists } = &mut self;
        if let Some(start) = fst.start().filter(|&start| is_link(fst, start)) {
            let link = fst.arcs(start)[0];
            let mut builder = Builder::like(fst, fst.num_arcs());
            let end = builder.add_state();
            builder.set_final(end, W::ONE);
            for state in fst.states().filter(|&state| state != start) {
                fst.arcs(state).iter().for_each(|&arc| builder.add_arc(state, arc));
            }
            let ending = Arc::new(EPSILON, EPSILON, fst.final_weight(link.nextstate), end);
            for arc in fst.arcs(link.nextstate).iter().chain([&ending]) {
                if arc.weight != W::ZERO {
                    builder.add_arc(start, joined(lists, &link, arc));
                }
            }
            *fst = connect(builder.build().with_symbols_of(fst));
        }
        self
    }

    /// Gives final outputs one form: none is there twice, and an empty one is a final weight.
    pub(super) fn tidy_final_outputs(self) -> Self {
        let fst = &self.fst;
        let ends: Vec<_> = fst.states().map(|q| fst.arcs(q).is_empty()).collect();
        let fst = absorb_endings(self.fst, &ends);
        WordFst { fst: sum_parallel_arcs(connect(fst)), lists: self.lists }
    }

    /// Writes each string on its arc and a chain of input epsilons behind it.
    pub(super) fn into_chains(self, budget: &Budget) -> Result<Fst<W>> {
        let WordFst { fst, lists } = self;
        let (isymbols, osymbols) = (fst.input_symbols().cloned(), fst.output_symbols().cloned());
        let (start, states, mut arcs) = fst.into_parts();
        let mut overflow = Vec::new();
        for (place, arc) in arcs.iter_mut().enumerate() {
            let rest;
            (arc.olabel, rest) = lists.split(arc.olabel);
            if rest != EPSILON {
                overflow.push((place, rest));
            }
        }
        let mut chains = Chains::new(states, arcs);
        for (place, rest) in overflow {
            chains.insert(place, EPSILON, &Vec::from_iter(lists.labels(rest)));
            budget.check(chains.size().0, chains.size().1)?;
        }
        Ok(chains.build(start).with_symbols(isymbols, osymbols))
    }

    /// Writes one label on each arc and leaves the rest to the arcs after it, as OpenFst does. That
    /// adds no epsilon, but a state is there once for each string that may be owed in it.
    ///
    /// What is owed in a final state is written on the way to `end`, a final state without arcs. It
    /// is not needed if the strings came from pushing single labels to the start.
    pub(in crate::ops) fn into_spread(
        self,
        end: Option<StateId>,
        budget: &Budget,
    ) -> Result<Fst<W>> {
        let WordFst { fst, mut lists } = self;
        let Some(start) = fst.start().filter(|_| lists.len() > 0 || end.is_some()) else {
            return Ok(fst);
        };
        let mut result = Builder::with_capacity(fst.num_states(), fst.num_arcs());
        let mut origins = vec![(start, EPSILON)];
        let mut owing_nothing = vec![NO_STATE; fst.num_states()];
        let mut owing: FxHashMap<(StateId, StringId), StateId> = FxHashMap::default();
        owing_nothing[start as usize] = 0;
        while let Some(&(state, owed)) = origins.get(result.num_states()) {
            budget.check(origins.len(), result.num_arcs() + lists.len())?;
            let source = result.add_state();
            let mut exit = None;
            if owed == EPSILON {
                result.set_final(source, fst.final_weight(state));
            } else if fst.is_final(state) {
                let end = end.expect("there is an end where output can be owed");
                exit = Some(Arc::new(EPSILON, EPSILON, fst.final_weight(state), end));
            }
            for arc in fst.arcs(state).iter().chain(&exit) {
                let word = lists.concat(owed, arc.olabel);
                let (olabel, rest) = lists.split(word);
                let next = match rest {
                    EPSILON => &mut owing_nothing[arc.nextstate as usize],
                    _ => owing.entry((arc.nextstate, rest)).or_insert(NO_STATE),
                };
                if *next == NO_STATE {
                    *next = origins.len() as StateId;
                    origins.push((arc.nextstate, rest));
                }
                result.add_arc(source, Arc::new(arc.ilabel, olabel, arc.weight, *next));
            }
        }
        result.set_start(0);
        Ok(result.build().with_symbols_of(&fst))
    }

    /// Gives each string a new label. The second machine turns those back into their strings.
    pub(super) fn into_factors(self, budget: &Budget) -> Result<[Fst<W>; 2]> {
        let WordFst { mut fst, lists } = self;
        let (isymbols, osymbols) = (fst.input_symbols().cloned(), fst.output_symbols().cloned());
        let mut labels: FxHashMap<StringId, Label> = FxHashMap::default();
        let mut decoder = Builder::new();
        let hub = decoder.add_state();
        decoder.set_start(hub);
        decoder.set_final(hub, W::ONE);
        let mut words = Vec::new();
        for arc in fst.all_arcs_mut().iter_mut().filter(|arc| arc.olabel != EPSILON) {
            arc.olabel = *labels.entry(arc.olabel).or_insert_with(|| {
                words.push(arc.olabel);
                decoder.add_arc(hub, Arc::unweighted(words.len() as Label, arc.olabel, hub));
                words.len() as Label
            });
        }
        let names = osymbols.as_ref().map(|table| word_names(table, &lists, &words).into());
        let decoder = WordFst { fst: decoder.build(), lists }.into_chains(budget)?;
        Ok([fst.with_symbols(isymbols, names.clone()), decoder.with_symbols(names, osymbols)])
    }
}

/// A table in which label `i + 1` is named after `words[i]`: its symbols, joined by underscores.
fn word_names(table: &SymbolTable, lists: &Lists, words: &[StringId]) -> SymbolTable {
    let name = |label: Label| table.symbol(label).map_or_else(|| label.to_string(), str::to_owned);
    let mut names = SymbolTable::new(format!("{}_from_gallic", table.name()));
    names.insert(table.symbol(EPSILON).unwrap_or("<eps>"), EPSILON);
    for (label, &word) in (1..).zip(words) {
        let mut joined = lists.labels(word).map(name).collect::<Vec<_>>().join("_");
        // The symbols `a` and `b` and the one symbol `a_b` would get the same name.
        while names.label(&joined).is_some() {
            joined.push('\'');
        }
        names.insert(&joined, label);
    }
    names
}
