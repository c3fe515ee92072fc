//! The flags with which `rwprint` and `rwdraw` name labels and states.

use std::path::PathBuf;
use std::sync::Arc as Shared;

use anyhow::Result;

use super::{Context, choices};
use crate::format::character_table;
use crate::fst::{Fst, SymbolTable, TokenType, Weight};

/// What to do about a label that cannot be shown.
pub(crate) const OTHER_NAMES: &str =
    "give --isymbols and --osymbols, another --token_type, or --numeric";

#[derive(clap::Args)]
pub(crate) struct NameFlags {
    /// Names of input labels, in place of the machine's own table
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// Names of output labels, in place of the machine's own table
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// Names of states
    #[arg(long, value_name = "FILE")]
    ssymbols: Option<PathBuf>,
    /// Show numbers, whatever tables there are
    #[arg(long)]
    pub(crate) numeric: bool,
    /// What a label stands for: byte and utf8 show labels as characters
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    token_type: Option<TokenType>,
    /// The token type of the input side alone
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    input_token_type: Option<TokenType>,
    /// The token type of the output side alone
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    output_token_type: Option<TokenType>,
    #[arg(long, hide = true)]
    allow_negative_labels: bool,
}

type Table = Option<Shared<SymbolTable>>;

impl NameFlags {
    /// `fst` with the tables that the flags choose.
    pub(crate) fn apply<W: Weight>(&self, fst: Fst<W>, cx: &Context) -> Result<Fst<W>> {
        let isymbols = self.table(&self.isymbols, fst.input_symbols(), cx)?;
        let osymbols = match self.osymbols.is_some() && self.osymbols == self.isymbols {
            true => isymbols.clone(),
            false => self.table(&self.osymbols, fst.output_symbols(), cx)?,
        };
        let mut tables = [isymbols, osymbols];
        if self.token_type().is_none() {
            for (table, token_type) in tables.iter_mut().zip(self.token_types()) {
                if let Some(characters @ (TokenType::Byte | TokenType::Utf8)) = token_type {
                    *table = Some(character_table(&fst, characters).into());
                }
            }
        }
        let [isymbols, osymbols] = tables;
        Ok(fst.with_symbols(isymbols, osymbols))
    }

    pub(crate) fn states(&self, cx: &Context) -> Result<Table> {
        self.table(&self.ssymbols, None, cx)
    }

    /// The token type that both sides have. Where they differ, [`apply`](Self::apply) names the
    /// characters of either.
    pub(crate) fn token_type(&self) -> Option<TokenType> {
        let [input, output] = self.token_types();
        input.filter(|_| input == output)
    }

    pub(crate) fn token_types(&self) -> [Option<TokenType>; 2] {
        let sides = [self.input_token_type, self.output_token_type];
        sides.map(|side| side.or(self.token_type).filter(|_| !self.numeric))
    }

    fn table(
        &self,
        path: &Option<PathBuf>,
        own: Option<&Shared<SymbolTable>>,
        cx: &Context,
    ) -> Result<Table> {
        Ok(if self.numeric { None } else { cx.read_symbols(path.as_deref())?.or(own.cloned()) })
    }
}
