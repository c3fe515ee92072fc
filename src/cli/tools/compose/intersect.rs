//! `rwcompose --intersect`: a lexicon with two-level rules.

use std::path::Path;

use anyhow::{Context as _, Result, bail};

use crate::cli::frame::{Context, OutputFlags};
use crate::format::special::Keep;
use crate::fst::with_fst;
use crate::grammar::Xerox;

pub(super) fn run(
    [lexicon, rules]: [&Path; 2],
    form: &OutputFlags,
    output: &Path,
    cx: &Context,
) -> Result<()> {
    cx.keep_special(Keep::All, Keep::All);
    let (lexicon, rules) = (cx.open(lexicon)?, cx.open(rules)?);
    let [lexicon_name, rules_name] = [&lexicon, &rules].map(|it| it.input.name().to_owned());
    let languages = [cx.language(&lexicon)?, cx.language(&rules)?];
    if languages[0] == Some(Xerox::Twolc) || languages[1] == Some(Xerox::Lexc) {
        bail!("with --intersect, the lexicon comes first and the rules second");
    }
    let lexicon = match languages[0] {
        Some(_) => cx.lexicon(vec![lexicon])?,
        None => cx.load(lexicon, &cx.read_options())?.fst,
    };
    let rules = cx.two_level_rules(rules, languages[1].is_some())?;
    cx.doing("intersecting");
    with_fst!(lexicon, lexicon => {
        let result = rules.intersect(&lexicon, &cx.budget());
        let result = result.with_context(|| format!("composing {lexicon_name} with {rules_name}"))?;
        if result.start().is_none() {
            let why = rules.explain_empty(&lexicon, &cx.budget());
            let why = why.map(|why| format!(": {why}")).unwrap_or_default();
            cx.warn(format!("{rules_name} allows no word of {lexicon_name}{why}"));
        }
        cx.write(&result, form, output)
    })
}
