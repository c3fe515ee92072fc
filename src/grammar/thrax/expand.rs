//! From syntax trees to a [`Plan`]: looking up names and expanding functions.

use rustc_hash::FxHashMap;

use super::builtins::{self, Call};
use super::plan::{Op, Origin, Plan, Term};
use super::source::{Place, Result};
use super::state::{Expander, Module, ModuleId, Value};
use super::strings::Path;
use super::syntax::{Expression, Function, Kind, Name, Rule};
use crate::format::{Advice, Diagnostic, Doubt, GeneratedLabels, StringMode, Syntax, nearest};

/// How deep expressions may lie, counting through the functions that they call. The stack of
/// [`crate::threads`] holds as many.
const MAX_DEPTH: usize = 1500;
/// How many expressions the functions of a grammar may expand to. Without it, thirty functions
/// that each call the next one twice would never end.
const MAX_EXPANSIONS: usize = 2_000_000;

/// The names of a file's body or of one call.
struct Scope<'a> {
    module: ModuleId,
    /// Each value, and the name where it was defined.
    variables: FxHashMap<&'a str, (Value, &'a Name)>,
    /// The rule at hand. In a function, that is the rule which called it.
    origin: Origin,
}

impl Expander {
    /// Expands the rules of `module`, records its exports, and returns its errors.
    pub(super) fn run(&mut self, module: ModuleId) -> Vec<Diagnostic> {
        let (syntax, source) =
            (self.modules[module].syntax.clone(), self.modules[module].source.clone());
        let origin = Origin { place: Place { source, span: 0..0, caller: None }, rule: "".into() };
        let (mut scope, mut errors) =
            (Scope { module, variables: FxHashMap::default(), origin }, Vec::new());
        for rule in &syntax.rules {
            scope.origin.rule = rule.name.text.as_str().into();
            if let Err(error) = self.rule(rule, &mut scope) {
                self.modules[module].broken.entry(rule.name.text.clone()).or_insert(error.clone());
                errors.push(error);
            }
            if self.expansions > MAX_EXPANSIONS {
                break;
            }
        }
        errors
    }

    fn rule<'a>(&mut self, rule: &'a Rule, scope: &mut Scope<'a>) -> Result<()> {
        let value = self.define(rule, scope)?;
        let is_wanted = self.options.always_export && matches!(value, Value::Machine(_));
        if rule.exported || is_wanted {
            let origin = scope.at(&rule.value);
            let term = value.machine(&origin.place)?;
            let mut node = self.plan.node(&term, &origin);
            if self.survey.is_none() {
                if self.options.optimize_all_fsts {
                    node = self.plan.add(Op::Optimize, vec![node], &origin);
                }
                node = self.plan.add(Op::Export, vec![node], &origin);
            }
            self.modules[scope.module].exports.insert(rule.name.text.clone(), node);
        }
        Ok(())
    }

    fn define<'a>(&mut self, rule: &'a Rule, scope: &mut Scope<'a>) -> Result<Value> {
        let name = &rule.name;
        if let Some((_, first)) = scope.variables.get(name.text.as_str()) {
            let place = &scope.origin.place;
            return Err(place
                .at(&name.span)
                .error(format!("`{}` is already defined, at {}", name.text, place.at(&first.span)))
                .hint("a name cannot be given a second value; choose another"));
        }
        self.rules.push(name.text.clone());
        let value = self.value(&rule.value, scope)?;
        scope.variables.insert(&name.text, (value.clone(), name));
        Ok(value)
    }

    fn value(&mut self, expression: &Expression, scope: &Scope) -> Result<Value> {
        let origin = scope.at(expression);
        self.expansions += usize::from(!self.calls.is_empty());
        if self.depth == MAX_DEPTH || self.expansions > MAX_EXPANSIONS {
            return Err(origin.place.error(match self.depth {
                MAX_DEPTH => format!("expressions and calls nest more than {MAX_DEPTH} deep"),
                _ => format!("the functions expand to more than {MAX_EXPANSIONS} expressions"),
            }));
        }
        self.depth += 1;
        let value = match &expression.kind {
            Kind::Text(text) => Ok(Value::Text(text.as_str().into())),
            Kind::Variable(name) => self.variable(name, scope, &origin.place),
            Kind::Call(name, arguments) => self.call(name, arguments, scope, origin),
            Kind::String(span, mode) => self.string(&origin.place.at(span), mode.as_deref(), scope),
            Kind::Chain(operator, operands) => {
                self.combine(operands, scope, &|plan, terms| plan.chain(*operator, &terms, &origin))
            }
            Kind::Repeat(inner, min, max) => {
                self.combine(std::slice::from_ref(inner), scope, &|plan, mut terms| {
                    plan.repeat(terms.remove(0), *min, *max, &origin)
                })
            }
            Kind::Weighted(inner, cost) => {
                self.combine(std::slice::from_ref(inner), scope, &|plan, mut terms| {
                    plan.weigh(terms.remove(0), *cost, &origin)
                })
            }
        };
        self.depth -= 1;
        value
    }

    /// What `operator` makes of the machines `operands`.
    fn combine(
        &mut self,
        operands: &[Expression],
        scope: &Scope,
        operator: &dyn Fn(&mut Plan, Vec<Term>) -> Term,
    ) -> Result<Value> {
        let mut terms = Vec::with_capacity(operands.len());
        for operand in operands {
            terms.push(self.value(operand, scope)?.machine(&scope.at(operand).place)?);
        }
        Ok(if self.survey.is_some() {
            Self::UNKNOWN
        } else {
            Value::Machine(operator(&mut self.plan, terms))
        })
    }

    fn string(&mut self, place: &Place, mode: Option<&Expression>, scope: &Scope) -> Result<Value> {
        let mode =
            mode.map(|mode| Ok::<_, Diagnostic>((self.value(mode, scope)?, mode))).transpose()?;
        let (file, span) = (&place.source.bytes, place.span.clone());
        let (text, mut doubts) = (&file[span.clone()], Vec::new());
        let syntax = Syntax { delimiter: Some(b'"'), version: self.options.version };
        if let Some(survey) = &mut self.survey {
            if text.contains(&b'\\') {
                _ = GeneratedLabels::new().parse_in(text, &StringMode::Byte, syntax, &mut doubts);
            }
            survey.is_ambiguous |= doubts.iter().any(|(_, it)| matches!(it, Doubt::UnknownEscape));
            return Ok(Self::UNKNOWN);
        }
        let mode =
            mode.map_or(Ok(StringMode::Byte), |(value, mode)| value.mode(&place.at(&mode.span)))?;
        let labels = self.generated.parse_in(text, &mode, syntax, &mut doubts);
        let labels = labels.map_err(|error| error.within(file, span.start))?;
        for (part, doubt) in doubts {
            let part = span.start + part.start..span.start + part.end;
            self.note(doubt, Place { span: part, caller: None, ..place.clone() }, scope.module);
        }
        let path = Path::new(labels.clone(), labels, 0.0);
        Ok(Value::Machine(Term::Path(path.into(), self.modes(&mode, &mode))))
    }

    fn note(&mut self, doubt: Doubt, place: Place, module: ModuleId) {
        let warning = match doubt {
            Doubt::Number(label) => return self.numbers.push((label, place)),
            Doubt::UnknownEscape => {
                self.modules[module].is_ambiguous = true;
                place
                    .error("this backslash starts no escape, so it stays in the string")
                    .hint(r"Thrax 1.2 drops it; leave it out, or write `\\` for a backslash")
            }
            Doubt::EmptyName => place
                .error("these brackets generate a label without a name")
                .hint("one space separates two labels, and Thrax 1.2 reads `[]` as nothing"),
        };
        self.warnings.add(warning.advise(Advice::ReadAsOldThrax));
    }

    /// Warns of the numbers in brackets that stand for a generated label in an archive or in Thrax
    /// 1.2, but not here. That shows only once the whole grammar has been read.
    pub(super) fn check_numbers(&mut self) {
        for (number, place) in std::mem::take(&mut self.numbers) {
            let mut archived = self.files.libraries.iter().map(|it| it.relabelling.get(&number));
            let meant = archived.find_map(|new| new.copied());
            if let Some(label) = meant.or_else(|| self.generated.successor_of(number)) {
                let name = self.generated.quote(&[label], None);
                let message = format!("{name} may have had this number, but has {label} here");
                self.warnings.add(place.error(message).hint(format!("write {name} to mean it")));
            }
        }
    }

    /// A function sees its own variables and what its file exports, but not the file's other rules.
    fn variable(&self, name: &str, scope: &Scope, place: &Place) -> Result<Value> {
        if let Some((value, _)) = scope.variables.get(name) {
            return Ok(value.clone());
        }
        let (module, short) = self.resolve(name, scope, place)?;
        let Module { exports, syntax, source, .. } = &self.modules[module];
        if let Some(&node) = exports.get(short) {
            return Ok(Value::Machine(Term::Node(node)));
        }
        self.require_sound(module, short)?;
        let error = place.error(format!("`{name}` is not defined"));
        let is_rule = syntax.rules.iter().any(|rule| rule.name.text == short);
        Err(if is_rule && module != scope.module {
            error.hint(format!("{} has that rule, but does not export it", source.name()))
        } else if is_rule && !self.calls.is_empty() {
            error.hint("a function does not see the rules around it; pass it as an argument")
        } else if is_rule {
            error.hint("a rule must be defined before it is used")
        } else if self.modules[module].functions.contains_key(short) {
            error.hint(format!("it is a function; call it as {name}[…]"))
        } else {
            let own = scope.variables.keys().copied().filter(|_| short == name);
            let error = suggest(error, short, exports.keys().map(String::as_str).chain(own));
            self.suggest_import(error, name, scope)
        })
    }

    /// Fails with the error that has kept `name` from being defined, if there was one.
    fn require_sound(&self, module: ModuleId, name: &str) -> Result<()> {
        self.modules[module].broken.get(name).map_or(Ok(()), |error| Err(error.clone()))
    }

    fn suggest_import(&self, error: Diagnostic, name: &str, scope: &Scope) -> Diagnostic {
        let imports = self.modules[scope.module].imports.iter();
        let owners =
            imports.filter(|&(_, &module)| self.modules[module].exports.contains_key(name));
        owners.take(1).fold(error, |error, (alias, _)| {
            error.hint(format!("an imported rule needs its alias: `{alias}.{name}`"))
        })
    }

    /// The module that the aliases in `name` lead to, and the rest of the name.
    fn resolve<'a>(
        &self,
        name: &'a str,
        scope: &Scope,
        place: &Place,
    ) -> Result<(ModuleId, &'a str)> {
        let (mut module, mut rest) = (scope.module, name);
        while let Some((alias, inner)) = rest.split_once('.') {
            let imports = &self.modules[module].imports;
            if !imports.contains_key(alias) {
                self.require_sound(module, alias)?;
            }
            module = *imports.get(alias).ok_or_else(|| {
                let error = place.error(format!("nothing is imported as `{alias}`"));
                suggest(error, alias, imports.keys().map(String::as_str))
            })?;
            rest = inner;
        }
        Ok((module, rest))
    }

    fn call(
        &mut self,
        name: &Name,
        arguments: &[Expression],
        scope: &Scope,
        origin: Origin,
    ) -> Result<Value> {
        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            values.push((self.value(argument, scope)?, argument.span.clone()));
        }
        let place = origin.place.at(&name.span);
        let (module, short) = self.resolve(&name.text, scope, &place)?;
        let call = Call { name: &name.text, arguments: values, origin };
        let functions = &self.modules[module].functions;
        if let Some(&function) = functions.get(short) {
            return self.expand_function(module, function, call);
        }
        if builtins::names().any(|builtin| builtin == name.text) {
            return self.builtin(call);
        }
        self.require_sound(module, short)?;
        let error = place.error(format!("there is no function `{}`", name.text));
        let builtins = builtins::names().filter(|_| short == name.text);
        Err(suggest(error, short, functions.keys().map(String::as_str).chain(builtins)))
    }

    fn expand_function(&mut self, module: ModuleId, function: usize, call: Call) -> Result<Value> {
        let (syntax, source) =
            (self.modules[module].syntax.clone(), self.modules[module].source.clone());
        let Function { name, parameters, rules, result } = &syntax.functions[function];
        let names: Vec<_> = parameters.iter().map(|parameter| parameter.text.as_str()).collect();
        call.check_count(names.len()..=names.len(), &names.join(", "))?;
        if self.calls.contains(&(module, function)) {
            let message = format!("`{}` calls itself, which would never end", name.text);
            return Err(call.origin.place.error(message));
        }
        let place =
            Place { source, span: name.span.clone(), caller: Some(call.origin.place.into()) };
        let Some(result) = result else {
            return Err(place.error(format!("`{}` has no `return`", name.text)));
        };
        // Of two parameters with one name, Thrax keeps the first.
        let bound = parameters.iter().zip(call.arguments).rev();
        let variables =
            bound.map(|(name, (value, _))| (name.text.as_str(), (value, name))).collect();
        let mut scope =
            Scope { module, variables, origin: Origin { place, rule: call.origin.rule } };
        self.calls.push((module, function));
        let defined = rules.iter().try_for_each(|rule| self.define(rule, &mut scope).map(drop));
        let value = defined.and_then(|()| self.value(result, &scope));
        self.calls.pop();
        value
    }
}

impl Scope<'_> {
    fn at(&self, expression: &Expression) -> Origin {
        Origin { place: self.origin.place.at(&expression.span), rule: self.origin.rule.clone() }
    }
}

/// Adds the name that `name` may be a misspelling of.
fn suggest<'a>(
    error: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let near = nearest(name, candidates).map(|near| format!("did you mean `{near}`?"));
    near.into_iter().fold(error, Diagnostic::hint)
}
