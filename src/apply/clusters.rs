//! Joint n-gram models as Phonetisaurus writes them, whose symbols are clusters such as `a|y`.

use std::sync::Arc as Shared;

use super::stage::Stage;
use crate::fst::{Arc, Builder, EPSILON, Fst, Spelling, SymbolTable, Tropical, Weight};
use crate::ops::{self, Side};

/// What joins the members of a cluster, and what stands for none.
const TIE: &str = "|";
const SKIP: &str = "_";

impl Stage {
    /// Whether both its tables begin as Phonetisaurus's do, with `|` and `_`.
    pub fn has_clusters(&self) -> bool {
        let is_model = |table: &Shared<SymbolTable>| {
            table.symbol(1) == Some(TIE) && table.symbol(2) == Some(SKIP)
        };
        self.names().iter().all(|names| names.table.is_some_and(is_model))
    }

    /// The stage that reads letters and writes phones, for a machine whose symbols are clusters of
    /// them: `a|y` is two, and `_` is none. Every way of cutting a word into clusters competes.
    ///
    /// A side without a table stays as it is.
    #[must_use]
    pub fn with_clusters(mut self) -> Self {
        let [input, output] = self.names().map(|names| names.table.cloned());
        if let Some(clusters) = input {
            let (fst, letters) = members(&clusters, Side::Input);
            let fst = fst.with_symbols(Some(letters.into()), Some(clusters));
            self.parts.insert(0, ops::arcsort(fst, Side::Input).into());
        }
        if let Some(clusters) = output {
            let (fst, phones) = members(&clusters, Side::Output);
            let fst =
                ops::invert(fst.with_symbols(Some(Spelling::spaced(&phones)), Some(clusters)));
            self.parts.push(ops::arcsort(fst, Side::Input).into());
        }
        self.claims = Default::default();
        self
    }
}

/// The machine from strings of members to strings of `clusters`, and the table of the members.
fn members(clusters: &SymbolTable, side: Side) -> (Fst, SymbolTable) {
    let name = if side == Side::Input { "letters" } else { "phones" };
    let (mut table, mut builder) = (SymbolTable::new(name), Builder::new());
    table.add("<eps>");
    let start = builder.add_state();
    builder.set_start(start);
    builder.set_final(start, Tropical::ONE);
    for (label, cluster) in clusters.iter().filter(|&(label, _)| label != EPSILON) {
        let members = cluster.split(TIE).filter(|member| !["", SKIP].contains(member));
        let members = Vec::from_iter(members.map(|member| table.add(member)));
        let (&last, others) = members.split_last().unwrap_or((&EPSILON, &[]));
        let mut state = start;
        for &member in others {
            let next = builder.add_state();
            builder.add_arc(state, Arc::unweighted(member, EPSILON, next));
            state = next;
        }
        // Phonetisaurus itself makes no phone out of nothing.
        if last != EPSILON || side == Side::Output {
            builder.add_arc(state, Arc::unweighted(last, label, start));
        }
    }
    (builder.build(), table)
}
