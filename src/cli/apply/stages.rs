//! From a file that `rwapply` is given to the stages that stand for it.

use std::path::Path;

use anyhow::{Result, bail};

use super::Args;
use crate::apply::Stage;
use crate::cli::Context;
use crate::format::{Text, is_binary};
use crate::fst::Tropical;
use crate::grammar::{Rules, RulesOptions, looks_like_rules};

/// Rules are composed only up to this many states. Beyond it, composing takes longer than most
/// texts would take through the rules one by one.
const MODEST: usize = 30_000;

pub(super) fn read(path: &Path, args: &Args, cx: &Context) -> Result<Vec<Stage>> {
    let (source, name) = (cx.open(path)?, path.display().to_string());
    let has_extension = |wanted| {
        Path::new(source.input.name()).extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted))
    };
    if !is_binary(&source.input) {
        if ["grm", "tsv", "list"].into_iter().any(has_extension) {
            bail!("{} is not a machine yet; `rwcompile` makes one of it", source.input.name());
        }
        if has_extension("rules")
            || !has_extension("att") && looks_like_rules(&source.input, cx.flags.encoding)
        {
            if let Some(key) = &source.key {
                bail!(
                    "{} is a grammar and not an archive, so leave out `:{key}`",
                    source.input.name()
                );
            }
            return rules(path, Text::decode(source.input, cx.flags.encoding)?, args, cx);
        }
    }
    let generated = source.archive()?.map_or(Ok(None), |archive| archive.generated_labels())?;
    let stage = Stage::new(name, cx.load(source, &cx.read_options())?.fst);
    Ok(vec![generated.into_iter().fold(stage, Stage::with_generated_labels)])
}

/// The grammar as one stage, or else as a stage for each rule.
fn rules(path: &Path, text: Text, args: &Args, cx: &Context) -> Result<Vec<Stage>> {
    cx.doing("compiling rules");
    let read = |budget| {
        let (token_type, encoding) = (args.token_type, cx.flags.encoding);
        Rules::read(
            path,
            text.clone(),
            &RulesOptions { token_type, encoding, budget, ..RulesOptions::default() },
        )
    };
    let modest = cx.budget().at_most(MODEST);
    // An error that is not one of size comes up again below.
    if !args.trace
        && let Ok(whole) = read(modest.clone()).and_then(|rules| rules.compile::<Tropical>())
    {
        return Ok(vec![Stage::compiled(path.display().to_string(), vec![whole.into()])]);
    }
    let mut steps = read(cx.budget())?.steps::<Tropical>(&modest)?.into_iter().peekable();
    let mut stages = Vec::new();
    while let Some((name, first)) = steps.next() {
        let mut parts = vec![first.into()];
        while let Some((_, part)) = steps.next_if(|(next, _)| *next == name) {
            parts.push(part.into());
        }
        stages.push(Stage::compiled(name, parts));
    }
    Ok(stages)
}
