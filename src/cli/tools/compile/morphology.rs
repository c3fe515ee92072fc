//! `rwcompile` for lexicons in lexc and two-level rules in twolc.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::args::{Args, Format, by_extension, spare_source};
use super::target::first_given;
use crate::cli::frame::{Context, usage};
use crate::format::special::{self, Keep, Meaning};
use crate::format::{self, ArchiveWriter, Dialect, FarType, FstType, PrintOptions, Source};
use crate::fst::{TokenType, with_fst};
use crate::grammar::Xerox;
use crate::rewrite::TwoLevelRules;

/// Compiles `first`, which is the file `input`, and any further files of a lexicon.
pub(super) fn run(
    language: Xerox,
    input: &Path,
    first: Source,
    args: &Args,
    cx: &Context,
) -> Result<()> {
    let mut others = Vec::from_iter(args.output.iter().chain(&args.more).cloned());
    let is_twolc = |path: &&PathBuf| by_extension(path) == Some(Format::Twolc);
    if let Some(rules) = others.iter().find(is_twolc).filter(|_| language == Xerox::Lexc) {
        return Err(usage(format!(
            "{} is named as two-level rules, and is no part of a lexicon\n\
             hint: `rwcompose --intersect LEXICON RULES OUT` joins the two",
            rules.display()
        )));
    }
    let is_lexc =
        |path: &mut PathBuf| language == Xerox::Lexc && by_extension(path) == Some(Format::Lexc);
    let output = others.pop_if(|path| !is_lexc(path)).unwrap_or("-".into());
    spare_source(&output)?;
    let has_labels = args.symbols.is_some() || args.token_type.is_some();
    let unfit = [
        (args.input_token_type.or(args.output_token_type).is_some(), "a token type for one side"),
        (language == Xerox::Twolc && has_labels, "a choice of labels"),
        (language == Xerox::Twolc && args.arc_type.is_some(), "--arc_type"),
        (language == Xerox::Twolc && !others.is_empty(), "a second input"),
    ];
    if let Some(flag) = first_given(&unfit).or(args.rules.given()).or(args.att.given()) {
        return Err(usage(format!("{flag} does not apply to {}", first.input.name())));
    }
    args.depfile.check(&output)?;
    if language == Xerox::Twolc {
        let rules = cx.two_level_rules(first, true)?;
        cx.check_warnings()?;
        args.depfile.write(&output, input, &[], cx)?;
        return write_rules(&rules, &output, args, cx);
    }

    let sources = [Ok(first)].into_iter().chain(others.iter().map(|path| cx.open(path)));
    let mut fst = cx.lexicon(sources.collect::<Result<_>>()?)?;
    if args.symbols.is_some() || matches!(args.token_type, Some(TokenType::Byte | TokenType::Utf8))
    {
        let (mut options, symbols) = (cx.read_options(), cx.read_symbols(args.symbols.as_deref())?);
        (options.att.isymbols, options.att.osymbols) = (symbols.clone(), symbols);
        (options.att.token_type, options.keep) = (args.token_type, Keep::Nothing);
        let name = input.display().to_string();
        fst = special::resolve_named(fst, Meaning::Hfst, &name, &options)?.fst;
    }
    cx.check_warnings()?;
    others.extend(args.symbols.clone());
    args.depfile.write(&output, input, &others, cx)?;
    with_fst!(fst.with_arc_type(args.arc_type.unwrap_or_default()), fst => cx.write(&fst, &args.form, &output))
}

/// Rules stay apart, so they need a file of several machines: HFST's, which has their names, or else
/// an archive or text.
fn write_rules(rules: &TwoLevelRules, path: &Path, args: &Args, cx: &Context) -> Result<()> {
    let mut output = cx.create(path)?;
    if args.form.text || output.is_terminal() {
        let options = PrintOptions { dialect: Dialect::Hfst, ..Default::default() };
        for (index, (_, fst)) in rules.machines().enumerate() {
            let mut text = if index == 0 { Vec::new() } else { b"--\n".to_vec() };
            format::print_to(&fst, &mut text, &options)?;
            output.write(&text)?;
        }
        return Ok(output.commit()?);
    }
    if path.extension().is_none_or(|it| it != "far") || args.form.fst_type == FstType::Hfst {
        return Ok(rules.write(output)?);
    }
    let mut archive = ArchiveWriter::new(output, FarType::Sttable);
    let options = format::WriteOptions { fst_type: args.form.fst_type, align: cx.flags.fst_align };
    for (index, (name, fst)) in rules.machines().enumerate() {
        archive.add(&format!("{:05} {name}", index + 1), &fst, &options)?;
    }
    Ok(archive.commit()?)
}
