//! `rwcompile`'s front end for `.rules` grammars.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;

use super::stages::Stages;
use super::target::{Target, first_given};
use crate::cli::frame::{Context, choices};
use crate::format::Text;
use crate::fst::{AnyFst, ArcType, Log, Log64, Tropical, Weight};
use crate::grammar::{Algorithm, Progress, RuleSize, Rules, RulesOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Flags for rules")]
pub(super) struct RulesFlags {
    /// Compile this statement in place of an input file; several make a cascade
    #[arg(short = 'e', value_name = "RULE", allow_hyphen_values = true, conflicts_with = "string")]
    pub(super) statements: Vec<String>,
    /// Whose construction turns each rule into a transducer
    #[arg(long, default_value = "ms", value_parser = choices::algorithm())]
    algorithm: Algorithm,
    /// Also write each rule's transducers, and the cascade after each rule, into this folder
    #[arg(long, value_name = "DIR")]
    stages: Option<PathBuf>,
    /// Also find every rule that can never apply, and any input with two cheapest outputs
    #[arg(long)]
    pub(super) check: bool,
    /// Report the states, arcs and time of each rule
    #[arg(long)]
    verbose: bool,
}

impl RulesFlags {
    /// A flag that was given, and that only rules can heed.
    pub(super) fn given(&self) -> Option<&'static str> {
        first_given(&[
            (self.stages.is_some(), "--stages"),
            (self.check, "--check"),
            (self.algorithm != Algorithm::default(), "--algorithm"),
        ])
    }
}

pub(super) fn read(
    path: &Path,
    text: Text,
    flags: &RulesFlags,
    target: &Target,
    cx: &Context,
) -> Result<Rules> {
    let (symbols, token_type) = (target.symbols.clone(), target.token_type);
    let options = RulesOptions {
        symbols,
        token_type,
        input_token_type: target.input_token_type,
        output_token_type: target.output_token_type,
        algorithm: flags.algorithm,
        encoding: cx.flags.encoding,
        budget: cx.budget(),
    };
    Ok(Rules::read(path, text, &options)?)
}

pub(super) fn compile(
    rules: &Rules,
    flags: &RulesFlags,
    target: &Target,
    cx: &Context,
) -> Result<AnyFst> {
    match target.arc_type {
        ArcType::Standard => with_weights::<Tropical>(rules, flags, cx),
        ArcType::Log => with_weights::<Log>(rules, flags, cx),
        ArcType::Log64 => with_weights::<Log64>(rules, flags, cx),
    }
}

fn with_weights<W: Weight>(rules: &Rules, flags: &RulesFlags, cx: &Context) -> Result<AnyFst> {
    cx.doing("compiling rules");
    let is_watched = io::stderr().is_terminal();
    let report = |progress: &Progress<'_>| {
        if is_watched {
            cx.doing(&progress.to_string());
        }
    };
    let cascade = rules.cascade_with_progress::<W>(&report)?;
    if flags.verbose {
        for RuleSize { rule, states, arcs, time } in cascade.sizes()? {
            let milliseconds = time.as_secs_f64() * 1e3;
            cx.say(format!("{rule}: {states} states, {arcs} arcs, {milliseconds:.2} ms"));
        }
    }
    let warnings = if flags.check { cascade.check()? } else { cascade.warnings()? };
    warnings.iter().for_each(|warning| cx.warn_of(warning.diagnostic()));

    cx.doing("composing rules");
    let began = Instant::now();
    let fst = cascade.compose()?;
    if flags.verbose {
        let milliseconds = began.elapsed().as_secs_f64() * 1e3;
        cx.say(format!(
            "composed: {} states, {} arcs, {milliseconds:.2} ms",
            fst.num_states(),
            fst.num_arcs()
        ));
        cx.say(match fst.input_symbols().or(fst.output_symbols()) {
            None => "the labels are UTF-8 bytes, as sherpa-onnx and kaldifst's TextNormalizer need",
            Some(_) => "the labels are not bytes; for sherpa-onnx or kaldifst's TextNormalizer, add --token_type=byte",
        });
    }
    if fst.start().is_none() {
        cx.warn("the grammar gives no output for any input");
    }

    if let Some(folder) = &flags.stages {
        cx.doing("writing stages");
        let mut stages = Stages::default();
        cascade.stages(|name, stage| stages.add(&name, &stage))?;
        stages.save(folder, cx)?;
    }
    // The tool is about to end, and freeing so many small parts takes a twentieth of its time.
    std::mem::forget(cascade);
    Ok(fst.into())
}
