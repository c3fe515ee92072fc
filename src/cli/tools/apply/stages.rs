//! From the files that `rwapply` is given to the stages that stand for them.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::Args;
use crate::apply::Stage;
use crate::cli::frame::Context;
use crate::cli::frame::operands::{Operand, harmonize};
use crate::format::{Source, Text, is_binary};
use crate::grammar::{Forms, Rules, RulesOptions, looks_like_rules};

/// A cascade, and a hint for when a line fails in it.
#[derive(Default)]
pub(super) struct Cascade {
    pub(super) stages: Vec<Stage>,
    pub(super) hint: Option<String>,
    /// The accented letters of the grammar that reads the text, if a grammar does.
    pub(super) forms: Forms,
}

pub(super) fn read(args: &Args, cx: &Context) -> Result<Cascade> {
    let (mut cascade, mut machines) = (Cascade::default(), Vec::new());
    for path in &args.machines {
        let source = cx.open(path)?;
        if is_grammar(&source, cx)? {
            cascade.add_machines(std::mem::take(&mut machines), cx)?;
            cascade.add_rules(path, Text::decode(source.input, cx.flags.encoding)?, args, cx)?;
        } else {
            machines.push((path, source));
        }
    }
    cascade.add_machines(machines, cx)?;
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
        bail!("{} is not a machine yet; `rwcompile` makes one of it", source.input.name());
    }
    let is_grammar = has_extension("rules")
        || !has_extension("att") && looks_like_rules(&source.input, cx.flags.encoding);
    if let Some(key) = source.key.as_ref().filter(|_| is_grammar) {
        bail!("{} is a grammar and not an archive, so leave out `:{key}`", source.input.name());
    }
    Ok(is_grammar)
}

impl Cascade {
    fn add_machines(&mut self, files: Vec<(&PathBuf, Source)>, cx: &Context) -> Result<()> {
        let (mut machines, mut generated) = (Vec::new(), Vec::new());
        for (path, source) in files {
            generated.push(source.archive()?.map_or(Ok(None), |far| far.generated_labels())?);
            machines.push(Operand::load(
                path.display().to_string(),
                source,
                &cx.read_options(),
                cx,
            )?);
        }
        harmonize(&mut machines, cx)?;
        for (Operand { name, loaded, .. }, generated) in machines.into_iter().zip(generated) {
            let stage = Stage::loaded(name, loaded);
            self.stages.push(generated.into_iter().fold(stage, Stage::with_generated_labels));
        }
        Ok(())
    }

    /// Adds the grammar as one stage, or else as a stage for each rule.
    fn add_rules(&mut self, path: &Path, text: Text, args: &Args, cx: &Context) -> Result<()> {
        cx.doing("compiling rules");
        let (token_type, encoding, budget) = (args.token_type, cx.flags.encoding, cx.budget());
        let options = RulesOptions { token_type, encoding, budget, ..RulesOptions::default() };
        let rules = Rules::read(path, text, &options)?;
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
