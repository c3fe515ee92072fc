//! `rwcompile`: from any kind of text to a machine.

mod args;
mod depfile;
mod morphology;
mod rules;
mod stages;
mod target;
mod text;
mod thrax;

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

pub(super) use self::args::Args;
use self::args::{Format, by_extension, spare_source};
use self::target::{Target, first_given};
use crate::cli::frame::{Context, usage};
use crate::format::{Input, RowFormat, Source, Text, is_binary};
use crate::fst::{AnyFst, with_fst};
use crate::grammar::looks_like_rules;

pub(super) fn run(mut args: Args, cx: &Context) -> Result<()> {
    if args.strict {
        cx.be_strict();
    }
    args.format = args.format.or(match cx.original() {
        Some("thraxcompiler") => Some(Format::Grm),
        Some(_) => Some(Format::Att),
        None => None,
    });
    let is_inline = args.string.is_some() || !args.rules.statements.is_empty();
    let path = args.input.as_deref().unwrap_or(Path::new("-"));
    let source = if is_inline || args.is_thrax() { None } else { Some(cx.open(path)?) };
    if let Some(source) = source.as_ref().filter(|_| args.thrax.given().is_none())
        && let Some(language) = args.language(source, cx)?
    {
        return morphology::run(language, path, source.clone(), &args, cx);
    }
    if let Some(extra) = args.more.first() {
        return Err(usage(format!(
            "unexpected argument '{}'; only a lexicon in lexc can be several files",
            extra.display()
        )));
    }
    if args.is_thrax() {
        return thrax_grammar(&args, cx);
    }
    if let Some(flag) = args.thrax.given() {
        return Err(usage(format!(
            "{flag} is for a Thrax grammar; name it .grm, or add --format=grm"
        )));
    }
    let symbols = cx.read_symbols(args.symbols.as_deref())?;
    let arc_type = args.arc_type.unwrap_or_default();
    let Args { token_type, input_token_type, output_token_type, .. } = args;
    let target = Target { arc_type, symbols, token_type, input_token_type, output_token_type };
    let standard = Path::new("-");
    if is_inline && args.output.is_some() {
        return Err(usage("with -e or --string, the only file name is the output"));
    }
    let (input, output) =
        if is_inline { (&None, &args.input) } else { (&args.input, &args.output) };
    let [input, output] = [input, output].map(|path| path.as_deref().unwrap_or(standard));
    if output != input && cx.original().is_none() {
        spare_source(output)?;
    }
    args.depfile.check(output)?;
    let mut read: Vec<_> = args.symbols.iter().chain(args.att.table_files()).cloned().collect();
    cx.keep_special_for(&args.form, output);
    let fst = match (&args.string, source) {
        (Some(string), _) => text::string(string, &args.att, &target, cx)?,
        (None, None) => {
            let text = Text::decode(Input::new("-e", args.rules.statements.join("\n")), None)?;
            rules(standard, text, &args, &target, &mut read, cx)?
        }
        (None, Some(source)) => file(input, source, &args, &target, &mut read, cx)?,
    };
    if args.rules.check && output == standard && !args.form.text && io::stdout().is_terminal() {
        cx.check_warnings()?;
        cx.say("the check is done; name an output file to keep the machine");
        return Ok(());
    }
    // A binary input has kept its own weights so far.
    let arc_type = args.arc_type.unwrap_or(fst.arc_type());
    let fst = fst.with_arc_type(arc_type);
    args.depfile.write(output, input, &read, cx)?;
    with_fst!(fst, fst => cx.write(&fst, &args.form, output))
}

fn thrax_grammar(args: &Args, cx: &Context) -> Result<()> {
    let foreign = [
        (args.string.is_some(), "--string"),
        (!args.rules.statements.is_empty(), "-e"),
        (args.symbols.is_some() || args.att.table_files().next().is_some(), "a table of symbols"),
        (args.token_type.is_some(), "--token_type"),
        (args.input_token_type.is_some(), "--input_token_type"),
        (args.output_token_type.is_some(), "--output_token_type"),
        (cx.flags.encoding.is_some(), "--encoding"),
    ];
    if let Some(flag) = first_given(&foreign).or(args.rules.given()) {
        return Err(usage(format!("{flag} does not apply to a Thrax grammar")));
    }
    let (input, output) = args.thrax.files(args.input.iter().chain(&args.output))?;
    let arc_type = args.arc_type.unwrap_or_default();
    let (flags, form, depfile) = (&args.thrax, &args.form, &args.depfile);
    thrax::run(&thrax::Job { input, output, arc_type, flags, form, depfile }, cx)
}

/// Compiles the file `path`, and adds the other files that it names to those `read`.
fn file(
    path: &Path,
    source: Source,
    args: &Args,
    target: &Target,
    read: &mut Vec<PathBuf>,
    cx: &Context,
) -> Result<AnyFst> {
    let text = || Text::decode(source.input.clone(), cx.flags.encoding);
    if cx.original().is_some() && source.is_lone_machine() {
        bail!("{} is a binary FST, and not text", source.input.name());
    }
    let is_att = args.att.given().is_some() || cx.flags.dialect.is_some();
    // The end of `FILE:KEY` is no extension.
    let by_name = by_extension(path).filter(|_| source.key.is_none());
    let by_name = by_name.filter(|&format| format == Format::Rules || !is_att);
    let format = match args.format.or(by_name) {
        _ if is_binary(&source.input) => Format::Att,
        Some(format) => format,
        None if looks_like_rules(&source.input, cx.flags.encoding) => Format::Rules,
        None => Format::Att,
    };
    if let Some(flag) = args.rules.given().filter(|_| format != Format::Rules) {
        return Err(usage(format!(
            "{flag} is for rules, which {} does not hold",
            source.input.name()
        )));
    }
    match format {
        Format::Att => text::att(source, &args.att, target, cx),
        Format::Rules => rules(path, text()?, args, target, read, cx),
        Format::Grm => unreachable!("a Thrax grammar gives an archive, not a machine"),
        Format::Lexc | Format::Twolc => unreachable!("a morphology has gone its own way"),
        Format::Tsv => text::rows(source.input, RowFormat::Tsv, &args.att, target, cx),
        Format::Csv => text::rows(source.input, RowFormat::Csv, &args.att, target, cx),
        Format::Lexicon => text::rows(source.input, RowFormat::Lexicon, &args.att, target, cx),
        Format::List => text::rows(source.input, RowFormat::List, &args.att, target, cx),
    }
}

fn rules(
    path: &Path,
    text: Text,
    args: &Args,
    target: &Target,
    read: &mut Vec<PathBuf>,
    cx: &Context,
) -> Result<AnyFst> {
    let rules = ManuallyDrop::new(rules::read(path, text, &args.rules, target, cx)?);
    read.extend_from_slice(rules.files());
    cx.protect(rules.files())?;
    rules::compile(&rules, &args.rules, target, cx)
}
