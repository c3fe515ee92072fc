//! Phonological features: which symbols have which values.

use std::collections::BTreeMap;

use super::alphabet::Alphabet;
use super::matrix::Matrix;
use super::problem::Result;
use super::syntax::{FeatureValue, NormalForm, Text};
use crate::classes::SymbolSet;
use crate::fst::Label;

/// A symbol that is listed for any feature is `-` for each for which it is neither `+` nor `0`.
#[derive(Default)]
pub(super) struct Features<'a> {
    by_name: BTreeMap<&'a str, Feature>,
    listed: SymbolSet,
    /// Those of `listed` that a matrix has.
    pub(super) in_matrix: SymbolSet,
}

#[derive(Default)]
struct Feature {
    plus: SymbolSet,
    zero: SymbolSet,
}

impl<'a> Features<'a> {
    pub(super) fn add(&mut self, name: &'a str, symbols: &SymbolSet) {
        let feature = self.by_name.entry(name).or_default();
        feature.plus = feature.plus.union(symbols);
        self.listed = self.listed.union(symbols);
    }

    /// Adds the rows of `matrix` whose segments are symbols, in either normal form.
    pub(super) fn add_matrix(&mut self, matrix: &'a Matrix, alphabet: &Alphabet) {
        let symbol = |segment: &str| {
            let forms = [NormalForm::Composed, NormalForm::Decomposed];
            let in_a_form = || forms.iter().find_map(|form| alphabet.symbol(&form.apply(segment)));
            alphabet.symbol(segment).or_else(in_a_form)
        };
        let rows = matrix.rows.iter().filter_map(|(segment, row)| Some((symbol(segment)?, row)));
        let mut rows = Vec::from_iter(rows);
        rows.sort_by_key(|&(symbol, _)| symbol);
        for (column, name) in matrix.features.iter().enumerate() {
            let having = |value| {
                rows.iter().filter(|(_, row)| row[column] == value).map(|&(s, _)| s).collect()
            };
            let feature = self.by_name.entry(name).or_default();
            feature.plus = feature.plus.union(&having(Some(true)));
            feature.zero = feature.zero.union(&having(None));
        }
        self.in_matrix = self.in_matrix.union(&rows.iter().map(|&(symbol, _)| symbol).collect());
        self.listed = self.listed.union(&self.in_matrix);
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.by_name.keys().copied()
    }

    fn named(&self, name: &Text) -> Result<&Feature> {
        self.by_name.get(name.value.as_str()).ok_or_else(|| {
            let remedy = format!(
                "declare it with `@feature {} = …`; in a set, the signs are `\"+\"` and `\"-\"`",
                name.value
            );
            let problem = name.span.problem(format!("there is no feature `{}`", name.value));
            problem.suggest("", &name.value, self.names(), remedy)
        })
    }

    /// The symbols that have all `values`.
    pub(super) fn having(&self, values: &[FeatureValue]) -> Result<SymbolSet> {
        let mut symbols = self.listed.clone();
        for FeatureValue { is_plus, variable, name } in values {
            if let Some(variable) = variable {
                return Err(name
                    .span
                    .problem(format!("the variable {variable} can stand only in a rule"))
                    .hint("write these features in the rule itself, and not in a definition"));
            }
            let Feature { plus, zero } = self.named(name)?;
            symbols = match is_plus {
                true => symbols.intersection(plus),
                false => symbols.difference(plus).difference(zero),
            };
        }
        Ok(symbols)
    }

    /// The values of `symbol` for all features but those of `except`, if it has any values.
    pub(super) fn others(
        &self,
        symbol: Label,
        except: &[FeatureValue],
    ) -> Option<Vec<Option<bool>>> {
        let is_other = |name: &str| except.iter().all(|value| value.name.value != name);
        let value = |Feature { plus, zero }: &Feature| match plus.contains(symbol) {
            false if zero.contains(symbol) => None,
            is_plus => Some(is_plus),
        };
        let others = self.by_name.iter().filter(|(name, _)| is_other(name));
        self.listed.contains(symbol).then(|| others.map(|(_, feature)| value(feature)).collect())
    }
}
