//! When a tool keeps the flag diacritics of a morphology, and when it writes a file of HFST's.
//!
//! OpenFst knows nothing of flags, so by default reading expands them. A tool to which they are
//! harmless keeps them if they come from a file of ours, or go to a file of HFST's.

use std::borrow::Cow;
use std::path::Path;

use anyhow::{Context as _, Result, bail};

use super::{Context, OutputFlags};
use crate::format::special::{Keep, Meaning, has_flags};
use crate::format::{self, FstType, Source, Text, is_binary};
use crate::fst::{AnyFst, Fst, Weight};
use crate::grammar::{Lexc, Twolc, Xerox};
use crate::rewrite::TwoLevelRules;

impl OutputFlags {
    /// Whether a morphology that is written to `path` becomes a binary of HFST's.
    pub(crate) fn wants_hfst(&self, path: &Path) -> bool {
        let is_named_so = path.extension().is_some_and(|extension| extension == "hfst");
        !self.text
            && (self.fst_type == FstType::Hfst || self.fst_type == FstType::Vector && is_named_so)
    }

    /// `fst` as it is to be written to `path`, and the type of the file.
    pub(super) fn prepare<'a, W: Weight>(
        &self,
        fst: &'a Fst<W>,
        path: &Path,
        cx: &Context,
    ) -> Result<(Cow<'a, Fst<W>>, FstType)> {
        let is_hfst = self.wants_hfst(path) && Meaning::of_machine(fst).is_some();
        let fst_type = if is_hfst { FstType::Hfst } else { self.fst_type };
        if !self.expand_flags || !has_flags(fst) {
            return Ok((Cow::Borrowed(fst), fst_type));
        }
        let expanded = format::expand_flags(fst.clone(), &cx.budget());
        Ok((Cow::Owned(expanded.context("cannot expand the flag diacritics")?), fst_type))
    }
}

impl Context {
    /// Has later reading keep the special symbols that `output` can hold, for a tool that leaves
    /// every path with its labels.
    pub(crate) fn keep_special_for(&self, form: &OutputFlags, output: &Path) {
        self.keep_special(
            if form.wants_hfst(output) { Keep::All } else { Keep::Nothing },
            Keep::All,
        );
    }

    /// The language of `source`, if it is one of Xerox's. A script is an error.
    pub(crate) fn language(&self, source: &Source) -> Result<Option<Xerox>> {
        let (name, input) = (source.input.name(), &source.input);
        let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
        if is_binary(input)
            || ["att", "rules", "tsv", "csv", "list", "lexicon", "grm"]
                .iter()
                .any(|it| extension == *it)
        {
            return Ok(None);
        }
        match Xerox::by_extension(name.as_ref())
            .or_else(|| Xerox::by_content(input, self.flags.encoding))
        {
            Some(Xerox::Script) => bail!(
                "{name} is a script for xfst or foma, which rwfst does not run\n\
                 hint: run it with foma or hfst-xfst; the binary that it saves can be read"
            ),
            Some(_) if source.key.is_some() => {
                bail!("{name} is a grammar and not an archive, so it has no keys")
            }
            language => Ok(language),
        }
    }

    /// Compiles the lexicon that `sources` make together.
    pub(crate) fn lexicon(&self, sources: Vec<Source>) -> Result<AnyFst> {
        self.doing("compiling the lexicon");
        let texts =
            sources.into_iter().map(|source| Text::decode(source.input, self.flags.encoding));
        let lexicon = Lexc::read(texts.collect::<format::Result<_>>()?, &self.budget())?;
        lexicon.warnings().iter().for_each(|warning| self.warn_of(warning));
        Ok(lexicon.compile()?.into())
    }

    /// The two-level rules of `source`, which may have to be compiled.
    pub(crate) fn two_level_rules(&self, source: Source, is_text: bool) -> Result<TwoLevelRules> {
        if !is_text {
            return Ok(TwoLevelRules::read(source, &self.budget())?);
        }
        self.doing("compiling rules");
        let rules = Twolc::read(Text::decode(source.input, self.flags.encoding)?, &self.budget())?;
        rules.warnings().iter().for_each(|warning| self.warn_of(warning));
        Ok(rules.compile()?)
    }
}
