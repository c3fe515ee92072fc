//! Sets of symbols.

use super::problem::{self, Result};
use super::scope::Scope;
use super::syntax::{Member, NormalForm, Text};
use super::unicode::property;
use crate::classes::SymbolSet;
use crate::fst::Label;

impl Scope<'_> {
    pub(super) fn set(&self, member: &Member) -> Result<SymbolSet> {
        let alphabet = &self.grammar.alphabet;
        match member {
            Member::Symbol(text) => Ok(self.symbols(text)?.into_iter().collect()),
            Member::Range(_, first, last) => Ok(alphabet.range(*first, *last)),
            Member::Name(name) => self.named_set(name),
            Member::AnyOf(members) => self.union_of(members),
            Member::NoneOf(_, members) => Ok(alphabet.symbols.difference(&self.union_of(members)?)),
            Member::Features(values) => self.features.having(values),
            Member::Property { name, is_negated } => {
                let sets =
                    property(name)?.into_iter().map(|(first, last)| alphabet.range(first, last));
                let set = SymbolSet::from_ranges(sets.flat_map(|set| Vec::from_iter(set.ranges())));
                Ok(if *is_negated { alphabet.symbols.difference(&set) } else { set })
            }
        }
    }

    pub(super) fn union_of(&self, members: &[Member]) -> Result<SymbolSet> {
        let sets = problem::all(members.iter().map(|member| self.set(member)))?;
        Ok(SymbolSet::from_ranges(sets.iter().flat_map(SymbolSet::ranges)))
    }

    /// The symbols that `text` stands for in a set.
    pub(super) fn symbols(&self, text: &Text) -> Result<Vec<Label>> {
        let symbols = self.grammar.alphabet.split(text)?;
        // `[".,;"]` can only mean each of them, but `["ch"]` is surely not meant as c or h.
        if symbols.len() == 1 || !symbols.is_empty() && !text.value.contains(char::is_alphanumeric)
        {
            return Ok(symbols);
        }
        let problem = text.span.problem(format!("{:?} is not one symbol", text.value));
        Err(problem.hint(match self.grammar.form {
            Some(NormalForm::Decomposed) if !text.value.is_ascii() => {
                "under `@normalize nfd` an accent is a symbol of its own; write a choice as `(á | é)`"
            }
            _ => "declare a longer symbol with `@alphabet`, or write a choice of strings as `(ch | sh)`",
        }))
    }

    fn named_set(&self, name: &Text) -> Result<SymbolSet> {
        let value = self.look_up(&name.value, name.span)?;
        let is_plain = value.traits.pair.or(value.traits.cost).or(value.traits.edge).is_none();
        match value.form.to_set(self.budget).map_err(name.span.blame("this set"))? {
            Some(set) if is_plain => Ok(set),
            _ => Err(name
                .span
                .problem(format!("`${}` is not a set of single symbols", name.value))
                .hint(format!("use parentheses for a choice: `(${} | x)`", name.value))),
        }
    }
}
