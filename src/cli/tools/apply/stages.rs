//! From the files that `rwapply` is given to the stages that stand for them.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::Args;
use crate::apply::Stage;
use crate::cli::frame::Context;
use crate::cli::frame::operands::{Operand, harmonize};
use crate::format::{Source, Text, is_binary};
use crate::fst::Tropical;
use crate::grammar::{Rules, RulesOptions, looks_like_rules};

/// Rules are composed only up to this many states. Beyond it, composing takes longer than most
/// texts would take through the rules one by one.
const MODEST: usize = 30_000;

/// A cascade, and a hint for when a line fails in it.
pub(super) struct Cascade {
    pub(super) stages: Vec<Stage>,
    pub(super) hint: Option<String>,
}

pub(super) fn read(args: &Args, cx: &Context) -> Result<Cascade> {
    let (mut cascade, mut machines) = (Cascade { stages: Vec::new(), hint: None }, Vec::new());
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
        let read = |budget| {
            let (token_type, encoding) = (args.token_type, cx.flags.encoding);
            let options = RulesOptions { token_type, encoding, budget, ..RulesOptions::default() };
            Rules::read(path, text.clone(), &options)
        };
        let (name, modest) = (path.display().to_string(), cx.budget().at_most(MODEST));
        // An error that is not one of size comes up again below.
        if !args.trace
            && let Ok(rules) = read(modest.clone())
            && let Ok(whole) = rules.compile::<Tropical>()
        {
            if rules.can_reject() {
                self.hint = Some(format!("--trace names the step of {name} that left no path"));
            }
            self.stages.push(Stage::compiled(name, vec![whole.into()]));
            return Ok(());
        }
        let mut steps = read(cx.budget())?.steps::<Tropical>(&modest)?.into_iter().peekable();
        while let Some((name, first)) = steps.next() {
            let mut parts = vec![first.into()];
            while let Some((_, part)) = steps.next_if(|(next, _)| *next == name) {
                parts.push(part.into());
            }
            self.stages.push(Stage::compiled(name, parts));
        }
        Ok(())
    }
}
