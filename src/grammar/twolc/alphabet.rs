//! The pairs that exist: those of the alphabet, and all that are spelled out anywhere else.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Case, Center, Grammar, Name, Pair, pairs_of};
use crate::format::TextError;
use crate::format::special::{IDENTITY, Meaning};
use crate::fst::{EPSILON, Label, SymbolTable, literal_name};
use crate::rewrite::twolevel::{EDGE, Pairs};

pub(super) struct Alphabet {
    pub(super) symbols: SymbolTable,
    pub(super) pairs: Pairs,
    /// The label of the pair that an edge is.
    pub(super) edge: Label,
    /// The pairs of the diacritics, which delete them.
    pub(super) diacritics: Vec<Label>,
    /// For each set, whether it has each symbol.
    sets: FxHashMap<Name, Vec<bool>>,
    /// The position of each definition.
    definitions: FxHashMap<Name, usize>,
}

/// What a pair in an expression stands for.
pub(super) enum Meant {
    /// Any one of these pairs.
    Pairs(Vec<Label>),
    Nothing,
    Definition(usize),
}

/// Where a pair is written.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) case: &'a Case,
    /// The number of definitions before it.
    pub(super) definitions: usize,
}

const NO_VARIABLES: &Case = &Case::new();

impl Scope<'_> {
    pub(super) fn of_definition(index: usize) -> Self {
        Scope { case: NO_VARIABLES, definitions: index }
    }
}

/// Every pair that is written, with its scope and whether it is the centre of a rule.
fn mentions(grammar: &Grammar) -> impl Iterator<Item = (&Pair, Scope<'_>, bool)> {
    let declared = grammar.alphabet.iter().map(|pair| (pair, Scope::of_definition(0), false));
    let defined = grammar.definitions.iter().enumerate().flat_map(|(index, (_, expr))| {
        pairs_of(expr).map(move |pair| (pair, Scope::of_definition(index), false))
    });
    let ruled = grammar.rules.iter().flat_map(move |rule| {
        rule.cases.iter().flat_map(move |case| {
            let scope = Scope { case, definitions: grammar.definitions.len() };
            let center = if let Center::Pairs(pairs) = &rule.center { &pairs[..] } else { &[] };
            let others =
                rule.expressions().flat_map(pairs_of).map(move |pair| (pair, scope, false));
            center.iter().map(move |pair| (pair, scope, true)).chain(others)
        })
    });
    declared.chain(defined).chain(ruled)
}

/// The name that a table has for a symbol.
fn symbol_name(name: &Name) -> Option<String> {
    match name {
        Name::Any | Name::Zero => None,
        Name::Hash => Some("#".into()),
        Name::Word(text) => Some(literal_name(text)),
    }
}

impl Alphabet {
    pub(super) fn new(grammar: &Grammar) -> Result<Self, TextError> {
        let mut definitions = FxHashMap::default();
        for (index, (name, _)) in grammar.definitions.iter().enumerate() {
            definitions.insert(name.clone(), index);
        }
        let mut symbols = Meaning::Hfst.table();
        let (other, edge) = (symbols.add(IDENTITY), symbols.add(EDGE));
        let mut label = |name: &Name| symbol_name(name).map_or(EPSILON, |name| symbols.add(&name));
        let deleted = Vec::from_iter(grammar.diacritics.iter().map(|name| (label(name), EPSILON)));
        let mut all =
            BTreeSet::from_iter(deleted.iter().copied().chain([(other, other), (edge, EPSILON)]));
        for (pair, scope, is_center) in mentions(grammar) {
            let (input, output) = pair.sides(scope.case);
            let definition = |name| definitions.get(name).copied();
            let is_defined = |name| definition(name).is_some_and(|index| index < scope.definitions);
            if output.is_some() || is_center {
                if is_defined(input) || output.is_some_and(is_defined) {
                    let place = if is_center { "the centre of a rule" } else { "a side of a pair" };
                    return Err(TextError::new(
                        pair.span.clone(),
                        format!("a definition cannot be {place}"),
                    )
                    .hint("a set can"));
                }
            } else if is_defined(input) {
                continue;
            }
            let is_symbol = |name: &Name| *name != Name::Any && !grammar.sets.contains_key(name);
            let is_diacritic = output.is_none() && grammar.diacritics.contains(input);
            if is_symbol(input) && output.is_none_or(is_symbol) && !is_diacritic {
                all.insert((label(input), label(output.unwrap_or(input))));
            }
        }
        all.remove(&(EPSILON, EPSILON));
        let pairs =
            Pairs { all: all.into_iter().collect(), edges: Some([edge; 2]), inserts_outside: true };

        let members = |names: &Vec<Name>| {
            let mut has = vec![false; symbols.len()];
            // In a set, `#` is neither the edge nor a symbol.
            for name in names.iter().filter(|&name| *name != Name::Hash) {
                if let Some(label) =
                    symbol_name(name).map_or(Some(EPSILON), |name| symbols.label(&name))
                {
                    has[label as usize] = true;
                }
            }
            has
        };
        let sets =
            grammar.sets.iter().map(|(name, names)| (name.clone(), members(names))).collect();
        let diacritics = deleted.into_iter().filter_map(|pair| pairs.label(pair)).collect();
        let edge = pairs.label((edge, EPSILON)).expect("it was added");
        Ok(Alphabet { symbols, pairs, edge, diacritics, sets, definitions })
    }

    /// What `pair` stands for in `scope`.
    pub(super) fn meaning(&self, pair: &Pair, scope: Scope) -> Meant {
        let (input, output) = pair.sides(scope.case);
        match (self.definitions.get(input), output.unwrap_or(input)) {
            (Some(&index), _) if index < scope.definitions => Meant::Definition(index),
            (_, Name::Zero) if *input == Name::Zero => Meant::Nothing,
            (_, output) => {
                let mut pairs = self.fitting(pair, scope.case);
                if *input == Name::Hash || *input == Name::Any && *output == Name::Any {
                    pairs.push(self.edge);
                }
                Meant::Pairs(pairs)
            }
        }
    }

    /// The pairs that fit `pair`, but for the edge.
    pub(super) fn fitting(&self, pair: &Pair, case: &Case) -> Vec<Label> {
        enum Side<'a> {
            Any,
            Set(&'a [bool]),
            One(Option<Label>),
        }
        let side = |name: &Name| match self.sets.get(name) {
            Some(members) => Side::Set(members),
            None if *name == Name::Any => Side::Any,
            None => {
                Side::One(symbol_name(name).map_or(Some(EPSILON), |name| self.symbols.label(&name)))
            }
        };
        let fits = |side: &Side, symbol: Label| match *side {
            Side::Any => true,
            Side::Set(members) => members[symbol as usize],
            Side::One(label) => label == Some(symbol),
        };
        let (input, output) = pair.sides(case);
        let (reads, writes) = (side(input), side(output.unwrap_or(input)));
        if let (Side::One(Some(symbol)), None) = (&reads, output)
            && let Some(deleted) = self.pairs.label((*symbol, EPSILON))
            && self.diacritics.contains(&deleted)
        {
            return vec![deleted];
        }
        let pairs = (1..).zip(&self.pairs.all).filter(|&(label, &(input, output))| {
            label != self.edge && fits(&reads, input) && fits(&writes, output)
        });
        pairs.map(|(label, _)| label).collect()
    }

    /// A warning for each pattern that no pair fits, and for each lone word that is no declared
    /// symbol, which is most often a misspelt set.
    pub(super) fn warnings(&self, grammar: &Grammar) -> Vec<TextError> {
        let sides =
            grammar.alphabet.iter().flat_map(|pair| pair.output.iter().chain([&pair.input]));
        let declared = FxHashSet::from_iter(
            sides.chain(&grammar.diacritics).chain(grammar.sets.values().flatten()),
        );
        let (mut warnings, mut seen) = (Vec::new(), FxHashSet::default());
        for (pair, scope, _) in mentions(grammar) {
            let (input, output) = pair.sides(scope.case);
            if !seen.insert((input, output)) {
                continue;
            }
            let Meant::Pairs(pairs) = self.meaning(pair, scope) else { continue };
            if pairs.is_empty() {
                let warning =
                    TextError::new(pair.span.clone(), "no pair fits this, so it never matches");
                warnings
                    .push(warning.hint("a pair exists if the alphabet or a rule spells it out"));
            } else if let (Name::Word(word), None) = (input, output)
                && word.chars().nth(1).is_some()
                && !declared.contains(input)
                && !self.sets.contains_key(input)
            {
                let message = format!("`{word}` is not a set, a definition or in the alphabet");
                warnings.push(
                    TextError::new(pair.span.clone(), message).hint("it is read as one symbol"),
                );
            }
        }
        warnings
    }
}
