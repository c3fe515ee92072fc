//! The built-in functions: their arguments, and the nodes that they add to a plan.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::plan::{Op, Origin, Plan, Term};
use super::source::{Place, Result, Source, Span};
use super::state::{Expander, Value};
use super::strings::{self, Path};
use super::syntax::Operator;
use crate::format::{self, Archive, Input, ReadOptions, StringFile, StringMode};
use crate::ops::Side;
use crate::rewrite::Direction;

const ANY: usize = usize::MAX;

/// Each built-in with the number of its arguments, and their names.
const SIGNATURES: [(&str, RangeInclusive<usize>, &str); 35] = [
    ("Analyzer", 4..=4, "paradigm, stems, stemmer, deleter"),
    ("ArcSort", 2..=2, "fst, 'input' or 'output'"),
    ("AssertEmpty", 1..=1, "fst"),
    ("AssertEqual", 2..=3, "fst, wanted, mode"),
    ("AssertNull", 1..=1, "fst"),
    ("CDRewrite", 4..=6, "tau, lambda, rho, sigma_star, direction, mode"),
    ("Category", 1..=ANY, "feature, …"),
    ("Compose", 2..=3, "left, right, side to sort"),
    ("Concat", 2..=2, "left, right"),
    ("ConcatDelayed", 2..=2, "left, right"),
    ("Determinize", 1..=1, "fst"),
    ("Difference", 2..=2, "left, right"),
    ("Expand", 1..=1, "fst"),
    ("Feature", 2..=ANY, "'name', 'value', …"),
    ("FeatureVector", 1..=ANY, "category, 'feature=value', …"),
    ("Invert", 1..=1, "fst"),
    ("LenientlyCompose", 3..=3, "left, right, sigma_star"),
    ("LoadFst", 1..=1, "'path'"),
    ("LoadFstFromFar", 2..=2, "'path', 'key'"),
    ("MPdtCompose", 0..=ANY, ""),
    ("Minimize", 1..=1, "fst"),
    ("Optimize", 1..=1, "fst"),
    ("ParadigmReplace", 3..=3, "paradigm, old_forms, new_forms"),
    ("PdtCompose", 0..=ANY, ""),
    ("Project", 2..=2, "fst, 'input' or 'output'"),
    ("Replace", 3..=ANY, "labels, root, replacement, …"),
    ("Reverse", 1..=1, "fst"),
    ("Rewrite", 2..=2, "input, output"),
    ("RmEpsilon", 1..=1, "fst"),
    ("RmWeight", 1..=1, "fst"),
    ("StringFile", 1..=3, "'path', input mode, output mode"),
    ("SymbolTable", 1..=1, "'path'"),
    ("Tagger", 5..=5, "paradigm, stems, stemmer, deleter, boundary_deleter"),
    ("Union", 2..=2, "left, right"),
    ("UnionDelayed", 2..=2, "left, right"),
];

const SIDES: [(&str, Side); 2] = [("input", Side::Input), ("output", Side::Output)];
const DIRECTIONS: [(&str, Direction); 3] = [
    ("ltr", Direction::LeftToRight),
    ("rtl", Direction::RightToLeft),
    ("sim", Direction::Simultaneous),
];

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    SIGNATURES.iter().map(|&(name, ..)| name)
}

/// A call, with the values of its arguments.
pub(super) struct Call<'a> {
    pub(super) name: &'a str,
    pub(super) arguments: Vec<(Value, Span)>,
    pub(super) origin: Origin,
}

impl Call<'_> {
    pub(super) fn check_count(&self, allowed: RangeInclusive<usize>, names: &str) -> Result<()> {
        let (name, given) = (self.name, self.arguments.len());
        let wanted = match allowed.clone().into_inner() {
            _ if allowed.contains(&given) => return Ok(()),
            (1, 1) => "1 argument".into(),
            (1, ANY) => "at least 1 argument".into(),
            (min, ANY) => format!("at least {min} arguments"),
            (min, max) if min == max => format!("{min} arguments"),
            (min, max) => format!("{min} to {max} arguments"),
        };
        let error = self.origin.place.error(format!("`{name}` takes {wanted}, not {given}"));
        Err(error.hint(format!("call it as {name}[{names}]")))
    }

    fn place(&self, position: usize) -> Place {
        self.origin.place.at(&self.arguments[position].1)
    }

    /// The first `count` arguments, or all if there are fewer.
    fn machines(&self, count: usize) -> Result<Vec<Term>> {
        let arguments = self.arguments.iter().take(count);
        arguments.map(|(value, span)| value.clone().machine(&self.origin.place.at(span))).collect()
    }

    fn text(&self, position: usize) -> Result<&str> {
        match &self.arguments[position].0 {
            Value::Text(text) => Ok(text),
            _ => Err(self.place(position).error("this must be a text in single quotes")),
        }
    }

    fn mode(&self, position: usize) -> Result<Option<StringMode>> {
        self.arguments.get(position).map(|(value, _)| value.mode(&self.place(position))).transpose()
    }

    /// What an argument selects among `choices`: the first, if it is left out.
    fn choice<T: Copy>(&self, position: usize, choices: &[(&str, T)]) -> Result<T> {
        let found = match self.arguments.get(position) {
            None => choices.first(),
            Some((Value::Text(text), _)) => choices.iter().find(|(name, _)| *name == &**text),
            Some(_) => None,
        };
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|(name, _)| format!("'{name}'")).collect();
            self.place(position).error(format!("this must be {}", names.join(" or ")))
        })
    }
}

impl Expander {
    pub(super) fn builtin(&mut self, call: Call) -> Result<Value> {
        for (_, allowed, names) in SIGNATURES.iter().filter(|(name, ..)| *name == call.name) {
            call.check_count(allowed.clone(), names)?;
        }
        let reads =
            matches!(call.name, "LoadFst" | "LoadFstFromFar" | "StringFile" | "SymbolTable");
        let path = reads.then(|| self.locate(call.text(0)?, &call.place(0))).transpose()?;
        if let Some(survey) = &mut self.survey {
            survey.needs_archive |= call.name.ends_with("PdtCompose");
            return Ok(Self::UNKNOWN);
        }
        match path {
            Some(path) => self.read(path, &call),
            None if call.name == "Feature" => self.feature(&call).map(Value::Machine),
            None => operation(&mut self.plan, &call).map(Value::Machine),
        }
    }

    /// The built-ins whose first argument is a file.
    fn read(&mut self, path: PathBuf, call: &Call) -> Result<Value> {
        let unreadable = |error| match error {
            format::Error::Text(diagnostic) => diagnostic,
            error => call.place(0).error(error.to_string()),
        };
        let op = match call.name {
            "SymbolTable" => {
                if !self.tables.contains_key(&path) {
                    let read = |input| format::parse_symbols(input, &ReadOptions::default());
                    let (table, warnings) =
                        Input::open(&path).and_then(read).map_err(unreadable)?;
                    warnings.into_iter().for_each(|warning| self.warnings.add(warning));
                    self.tables.insert(path.clone(), table.into());
                }
                return Ok(Value::Table(self.tables[&path].clone()));
            }
            "StringFile" => {
                let (input, output) = (call.mode(1)?.unwrap_or(StringMode::Byte), call.mode(2)?);
                let key = (path, input, output);
                if !self.string_files.contains_key(&key) {
                    let (path, input, output) = &key;
                    let file = Source::open(path).map_err(unreadable)?;
                    let (generated, version) = (&mut self.generated, self.options.version);
                    let StringFile { rows, warnings } =
                        StringFile::read(&file.bytes, input, output.as_ref(), generated, version)?;
                    warnings.into_iter().for_each(|warning| self.warnings.add(warning));
                    let modes = self.modes(input, output.as_ref().unwrap_or(input));
                    let op = Op::Paths(strings::of_rows(rows), modes);
                    self.string_files.insert(key.clone(), self.plan.apply(op, &[], &call.origin));
                }
                return Ok(Value::Machine(self.string_files[&key].clone()));
            }
            "LoadFstFromFar" => {
                if !self.files.loaded.contains_key(&path) {
                    let adopted =
                        Archive::open(&path).and_then(|archive| self.adopt(archive, true));
                    self.files.loaded.insert(path.clone(), adopted.map_err(unreadable)?);
                }
                let (library, key) = (self.files.loaded[&path], call.text(1)?);
                let position = self.files.libraries[library].archive.choose(Some(key));
                position.map_err(|error| call.place(1).error(error.to_string()))?;
                Op::Entry(library, key.into())
            }
            _ => Op::File(path),
        };
        Ok(Value::Machine(self.plan.apply(op, &[], &call.origin)))
    }

    /// The choice among the labels `[name=value]`. A last argument that is a mode picks the tables.
    fn feature(&mut self, call: &Call) -> Result<Term> {
        let (name, last) = (call.text(0)?, call.arguments.len() - 1);
        let mode = call.mode(last).ok().flatten();
        let mut paths = Vec::new();
        for position in 1..=last - usize::from(mode.is_some()) {
            let label = self.generated.label(&format!("{name}={}", call.text(position)?));
            paths.push(Path::new(vec![label], vec![label], 0.0));
        }
        if paths.is_empty() {
            return Err(call.origin.place.error(format!("the feature `{name}` has no values")));
        }
        let mode = mode.unwrap_or(StringMode::Byte);
        Ok(self.plan.apply(Op::Paths(paths, self.modes(&mode, &mode)), &[], &call.origin))
    }
}

/// The built-ins that work on machines.
fn operation(plan: &mut Plan, call: &Call) -> Result<Term> {
    let origin = &call.origin;
    let mut infix = |operator| Ok(plan.chain(operator, &call.machines(2)?, origin));
    let (op, machines) = match call.name {
        "Compose" => {
            call.choice(2, &[("left", ()), ("right", ()), ("both", ())])?;
            return infix(Operator::Compose);
        }
        "Concat" | "ConcatDelayed" => return infix(Operator::Concat),
        "Difference" => return infix(Operator::Difference),
        "Rewrite" => return infix(Operator::Cross),
        "Union" | "UnionDelayed" => return infix(Operator::Union),
        "Expand" => return Ok(call.machines(1)?.remove(0)),
        "ArcSort" => (Op::ArcSort(call.choice(1, &SIDES)?), 1),
        "AssertEmpty" => (Op::AssertEmpty, 1),
        "AssertEqual" => (Op::AssertEqual(call.mode(2)?), 2),
        "AssertNull" => (Op::AssertNull, 1),
        "CDRewrite" => {
            let direction = call.choice(4, &DIRECTIONS)?;
            let optional = call.choice(5, &[("obl", false), ("opt", true)])?;
            (Op::CdRewrite { direction, optional }, 4)
        }
        "Category" => (Op::Category, ANY),
        "Determinize" => (Op::Determinize, 1),
        "FeatureVector" => {
            let pairs =
                (1..call.arguments.len()).map(|position| call.text(position).map(Into::into));
            (Op::FeatureVector(pairs.collect::<Result<_>>()?), 1)
        }
        "Invert" => (Op::Invert, 1),
        "Minimize" => (Op::Minimize, 1),
        "Optimize" => (Op::Optimize, 1),
        "Project" => (Op::Project(call.choice(1, &SIDES)?), 1),
        "Replace" => (Op::Replace, ANY),
        "Reverse" => (Op::Reverse, 1),
        "RmEpsilon" => (Op::RmEpsilon, 1),
        "RmWeight" => (Op::RmWeight, 1),
        "PdtCompose" | "MPdtCompose" => {
            let message =
                format!("`{}` is not supported: rwfst has no pushdown machines", call.name);
            return Err(origin.place.error(message).hint(
                "build this file with Thrax; its archive can then be imported. Without recursion, \
                 `Replace` does the same job",
            ));
        }
        _ => return Ok(derived(plan, call.name, &call.machines(ANY)?, origin)),
    };
    Ok(plan.apply(op, &call.machines(machines)?, origin))
}

/// The built-ins that a grammar could define for itself.
fn derived(plan: &mut Plan, name: &str, arguments: &[Term], origin: &Origin) -> Term {
    let mut apply = |op, operands: &[&Term]| {
        let operands: Vec<_> = operands.iter().copied().cloned().collect();
        plan.apply(op, &operands, origin)
    };
    match (name, arguments) {
        // Karttunen's priority union of `left @ right` with `left`.
        ("LenientlyCompose", [left, right, sigma_star]) => {
            let strict = apply(Op::Compose, &[left, right]);
            let domain = apply(Op::Project(Side::Input), &[&strict]);
            let domain = apply(Op::RmWeight, &[&domain]);
            let others = apply(Op::Difference, &[sigma_star, &domain]);
            let fallback = apply(Op::Compose, &[&others, left]);
            apply(Op::Union, &[&strict, &fallback])
        }
        ("ParadigmReplace", [paradigm, old_forms, new_forms]) => {
            let kept = apply(Op::Difference, &[paradigm, old_forms]);
            let forms = apply(Op::Union, &[&kept, new_forms]);
            apply(Op::Optimize, &[&forms])
        }
        ("Analyzer" | "Tagger", [paradigm, stems, stemmer, deleter, boundary_deleter @ ..]) => {
            let stemmed = apply(Op::Compose, &[paradigm, stemmer, stems]);
            let analyses = apply(Op::Project(Side::Input), &[&stemmed]);
            let generator = apply(Op::Compose, &[&analyses, deleter]);
            let mut analyzer = apply(Op::Invert, &[&generator]);
            if let [boundary_deleter] = boundary_deleter {
                analyzer = apply(Op::Compose, &[&analyzer, boundary_deleter]);
            }
            apply(Op::Optimize, &[&analyzer])
        }
        _ => unreachable!("`{name}` has a signature, but no definition"),
    }
}
