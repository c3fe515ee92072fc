//! From the files that `rwapply` is given to the stages that stand for them.

use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use anyhow::{Result, bail};

use super::args::{Args, Ties};
use crate::apply::Stage;
use crate::cli::frame::operands::{Operand, harmonize};
use crate::cli::frame::{Context, usage};
use crate::format::special::{Keep, Meaning, resolve_named};
use crate::format::{self, Source, Text, is_binary};
use crate::fst::{SymbolTable, TokenType};
use crate::grammar::{Forms, Rules, RulesOptions, Xerox, looks_like_rules};
use crate::ops::Side;
use crate::rewrite::TwoLevelRules;

/// A cascade, and a hint for when a line fails in it.
#[derive(Default)]
pub(super) struct Cascade {
    pub(super) stages: Vec<Stage>,
    pub(super) hint: Option<String>,
    /// The accented letters of the grammar that reads the text, if a grammar does.
    pub(super) forms: Forms,
}

type Table = Option<Shared<SymbolTable>>;

/// What the flags say of the labels of one file.
#[derive(Default)]
struct Labels {
    tables: [Table; 2],
    token_types: [Option<TokenType>; 2],
}

pub(super) fn read(args: &Args, cx: &Context) -> Result<Cascade> {
    let symbols = cx.read_symbols(args.symbols.as_deref())?;
    let ends = [(&args.isymbols, args.input_token_type), (&args.osymbols, args.output_token_type)];
    let (mut cascade, mut machines) = (Cascade::default(), Vec::new());
    if !matches!(args.ties, Ties::Openfst) {
        cx.keep_special(Keep::Flags, Keep::Flags);
    }
    for (place, path) in args.machines.iter().enumerate() {
        let source = cx.open(path)?;
        let language = cx.language(&source)?;
        if language == Some(Xerox::Twolc) || TwoLevelRules::are_in(&source) {
            cascade.add_machines(std::mem::take(&mut machines), args, cx)?;
            let (name, rules) =
                (path.display().to_string(), cx.two_level_rules(source, language.is_some())?);
            Stage::push_two_level(&mut cascade.stages, name, rules, args.inverse, &cx.budget())?;
            continue;
        }
        let (is_grammar, mut labels) =
            (language.is_none() && is_grammar(&source, cx)?, Labels::default());
        let is_outer = [place == 0, place + 1 == args.machines.len()];
        for (side, (file, token_type)) in ends.into_iter().enumerate().filter(|(i, _)| is_outer[*i])
        {
            if is_grammar && file.is_some() {
                let name = path.display();
                return Err(usage(format!(
                    "{name} has one alphabet for both sides; give it with --symbols"
                )));
            }
            labels.tables[side] = cx.read_symbols(file.as_deref())?.or(symbols.clone());
            labels.token_types[side] = token_type;
        }
        if is_grammar {
            let [input_token_type, output_token_type] = labels.token_types;
            let options = RulesOptions {
                symbols: symbols.clone(),
                token_type: args.token_type,
                input_token_type,
                output_token_type,
                encoding: cx.flags.encoding,
                budget: cx.budget(),
                ..RulesOptions::default()
            };
            cascade.add_machines(std::mem::take(&mut machines), args, cx)?;
            let text = Text::decode(source.input, cx.flags.encoding)?;
            cascade.add_rules(path, text, &options, args, cx)?;
        } else {
            machines.push((path, source, labels.tables));
        }
    }
    cascade.add_machines(machines, args, cx)?;
    Ok(cascade)
}

fn is_grammar(source: &Source, cx: &Context) -> Result<bool> {
    let has_extension = |wanted| {
        Path::new(source.input.name()).extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted))
    };
    if is_binary(&source.input) {
        return Ok(false);
    }
    if ["grm", "tsv", "list"].into_iter().any(has_extension) {
        bail!("{} has to be compiled first; run `rwcompile` on it", source.input.name());
    }
    let is_grammar = has_extension("rules")
        || !has_extension("att") && looks_like_rules(&source.input, cx.flags.encoding);
    if let Some(key) = source.key.as_ref().filter(|_| is_grammar) {
        bail!("{} is a grammar and not an archive, so leave out `:{key}`", source.input.name());
    }
    Ok(is_grammar)
}

/// The machine in `source`. Text may have the names of `tables` for its labels, or their numbers.
fn load(path: &Path, source: Source, tables: &[Table; 2], cx: &Context) -> Result<Operand> {
    let (name, mut options) = (path.display().to_string(), cx.read_options());
    if cx.language(&source)?.is_some() {
        let loaded = resolve_named(cx.lexicon(vec![source])?, Meaning::Hfst, &name, &options)?;
        return Ok(Operand { name, loaded });
    }
    if !is_binary(&source.input) && tables.iter().any(Option::is_some) {
        let mut numeric = options.clone();
        numeric.att.needs_tables = true;
        if format::parse(source.input.clone(), &numeric).is_err() {
            [options.att.isymbols, options.att.osymbols] = tables.clone();
        }
    }
    Operand::load(name, source, &options, cx)
}

impl Cascade {
    fn add_machines(
        &mut self,
        files: Vec<(&PathBuf, Source, [Table; 2])>,
        args: &Args,
        cx: &Context,
    ) -> Result<()> {
        let (mut machines, mut names) = (Vec::new(), Vec::new());
        for (path, source, tables) in files {
            let generated = source.generated_labels()?;
            machines.push(load(path, source, &tables, cx)?);
            names.push((generated, tables));
        }
        harmonize(&mut machines, cx)?;
        for (Operand { name, loaded, .. }, (generated, tables)) in machines.into_iter().zip(names) {
            let mut stage = Stage::loaded(&name, loaded);
            stage = generated.into_iter().fold(stage, Stage::with_generated_labels);
            for (side, table) in [Side::Input, Side::Output].into_iter().zip(tables) {
                if let Some(table) = table {
                    stage = stage.with_symbols(side, table);
                }
            }
            if args.clusters {
                stage = stage.with_clusters();
            } else if stage.has_clusters() && args.machines.len() == 1 && args.token_type.is_none()
            {
                cx.warn(format!(
                    "{name} looks like a model of Phonetisaurus's, whose symbols such as `a|y` are \
                     clusters of letters\nhint: add --clusters"
                ));
            }
            self.stages.push(stage);
        }
        Ok(())
    }

    /// Adds the grammar as one stage, or else as a stage for each rule.
    fn add_rules(
        &mut self,
        path: &Path,
        text: Text,
        options: &RulesOptions,
        args: &Args,
        cx: &Context,
    ) -> Result<()> {
        cx.doing("compiling rules");
        let rules = Rules::read(path, text, options)?;
        let runnable = if args.trace { rules.rule_by_rule()? } else { rules.runnable()? };
        runnable.warnings.iter().for_each(|warning| cx.warn_of(warning.diagnostic()));
        runnable.failed_tests.iter().for_each(|test| cx.warn_of(test));
        if runnable.hides_rejections {
            self.hint =
                Some(format!("--trace names the step of {} that left no path", path.display()));
        }
        if self.stages.is_empty() && !args.inverse && args.normalize.is_none() {
            self.forms = runnable.forms;
        }
        self.stages.extend(runnable.stages);
        Ok(())
    }
}
