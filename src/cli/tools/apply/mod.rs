//! `rwapply`: machines over lines of text.

mod answer;
mod args;
mod dictionary;
mod stages;
mod stream;

use std::path::Path;

use anyhow::Result;

use self::answer::{Answerer, FormCheck};
pub(super) use self::args::Args;
use self::args::Ties;
use self::dictionary::{PhoneCheck, WordList};
use crate::apply::{self, Options, Rewriter};
use crate::cli::frame::{Context, Exit, usage};

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    if args.all && args.nbest.is_some() {
        return Err(usage("--all and --nbest exclude each other"));
    }
    if args.machines.iter().any(|path| path == Path::new("-")) {
        return Err(usage("standard input holds the text, so a machine must be a named file"));
    }
    let stages::Cascade { stages, hint, forms } = stages::read(&args, cx)?;
    let options = Options {
        token_type: args.token_type,
        input_token_type: args.input_token_type,
        output_token_type: args.output_token_type,
        separates_symbols: args.format.is_some(),
        inverse: args.inverse,
        match_by_name: cx.flags.fst_compat_symbols,
        cache_size: usize::from(args.cache_size).saturating_mul(1 << 20),
        budget: cx.budget(),
        ties: match args.ties {
            Ties::Shortest => apply::Ties::Shortest,
            Ties::Openfst => apply::Ties::OpenFst,
        },
    };
    let rewriter = Rewriter::cascade(stages, &options);
    let form_check = FormCheck::new(forms);
    let phone_check = PhoneCheck::new(args.line_options().dictionary);
    let answerer = || Answerer {
        lines: apply::Answerer::new(rewriter.worker(), args.line_options()),
        form_check: &form_check,
        phone_check: &phone_check,
    };
    let mut words = args.format.map(|_| WordList::default());
    let sift = |lines: &mut Vec<u8>| words.iter_mut().for_each(|words| words.blank_repeats(lines));
    let has_failed = stream::run(cx, sift, answerer)?;
    if phone_check.are_glued() {
        cx.warn(
            "every pronunciation is a single phone, so the machine seems not to separate them\n\
             hint: list the phones in `@alphabet`, and give --output_token_type=symbol",
        );
    }
    if let Some(hint) = hint.filter(|_| has_failed) {
        cx.say(format!("hint: {hint}"));
    }
    if has_failed { Err(Exit(1).into()) } else { Ok(()) }
}
