//! `rwfar compilestrings`: an archive with a machine for each line, or each file, of text.

use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use anyhow::{Context as _, Result, bail, ensure};

use super::writing::{Contents, Layout, base_name};
use crate::cli::frame::{Context, choices, usage};
use crate::format::{self, ArchiveWriter, FstType, Input, Text, WriteOptions};
use crate::fst::{AnyFst, ArcType, Fst, Label, SymbolTable, TokenType, Tropical, with_fst};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    contents: Contents,
    /// What becomes one machine
    #[arg(long, value_name = "TYPE", default_value = "line", value_parser = ["line", "file"])]
    entry_type: String,
    /// What becomes one label
    #[arg(long, value_name = "TYPE", default_value = "symbol", value_parser = choices::token_type())]
    token_type: TokenType,
    /// The table of the symbols [default: they are numbers]
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
    /// What stands for a symbol that the table lacks [default: it is an error]
    #[arg(long, value_name = "SYMBOL", default_value = "", hide_default_value = true)]
    unknown_symbol: String,
    /// Store the table in the archive
    #[arg(long)]
    keep_symbols: bool,
    /// Store it only with the first machine of each file
    #[arg(long, default_value_t = true)]
    initial_symbols: bool,
    /// Type of the weights
    #[arg(long, value_name = "TYPE", default_value = "standard", value_parser = choices::arc_type())]
    arc_type: ArcType,
    /// Type of the machines; `compact` is compact_string
    #[arg(long, value_name = "TYPE", default_value = "vector")]
    #[arg(value_parser = ["vector", "compact", ""], hide_possible_values = true)]
    fst_type: String,
    #[command(flatten)]
    layout: Layout,
    #[arg(long, hide = true)]
    allow_negative_labels: bool,
}

pub(super) fn run(args: &Args, cx: &Context) -> Result<()> {
    let (mut inputs, output) = args.contents.files(cx)?;
    if args.contents.generate_keys == 0 {
        if inputs.iter().any(|path| path == Path::new("-")) {
            return Err(usage(
                "standard input has no name to make keys of; give --generate_keys=N",
            ));
        }
        inputs.sort_by_cached_key(|path| args.contents.key(&args.name(path, ""), 0));
    }
    let table = cx.read_symbols(args.symbols.as_deref())?;
    let mut unknown = None;
    if let Some(table) = table.as_ref().filter(|_| !args.unknown_symbol.is_empty()) {
        let missing = || format!("`{}` is not in {}", args.unknown_symbol, table.name());
        unknown = Some(table.label(&args.unknown_symbol).with_context(missing)?);
    }
    let separators = cx.flags.fst_field_separator.as_deref().unwrap_or("\t ");
    let reader = Reader { token_type: args.token_type, table, unknown, separators };
    // All are opened first, so that the archive cannot take the place of one.
    let texts = inputs.iter().map(|path| read(path, cx)).collect::<Result<Vec<_>>>()?;
    let mut archive = args.layout.start(cx.create(&output)?, &output, "sttable")?;
    let mut count = 0;
    for (path, text) in inputs.iter().zip(texts) {
        count += args.add_file(path, &text, count, &reader, &mut archive)?;
    }
    Ok(archive.commit()?)
}

/// The bytes of a file of strings. Under OpenFst's name they are never decoded.
fn read(path: &Path, cx: &Context) -> Result<Input> {
    let input = cx.open(path)?.input;
    let text = match cx.flags.encoding {
        None if cx.original().is_some() => input,
        None => Text::decode_for_thrax(input)?,
        encoding => {
            let text = Text::decode(input, encoding)?;
            Input::new(text.name(), text.as_bytes())
        }
    };
    format::invisible_character(&text, "OpenFst").iter().for_each(|warning| cx.warn_of(warning));
    Ok(text)
}

impl Args {
    /// The name of the line of `path` that has this `number`.
    fn name(&self, path: &Path, number: &str) -> Vec<u8> {
        if self.entry_type == "file" {
            return base_name(path).into();
        }
        [base_name(path), b"-", number.as_bytes()].concat()
    }

    /// Adds the machines of one file to an `archive` that has `earlier` ones. Returns their number.
    fn add_file(
        &self,
        path: &Path,
        text: &Input,
        earlier: usize,
        reader: &Reader,
        archive: &mut ArchiveWriter,
    ) -> Result<usize> {
        let body = text.strip_suffix(b"\n").unwrap_or(text);
        let whole;
        let strings: Vec<&[u8]> = if text.is_empty() {
            Vec::new()
        } else if self.entry_type == "file" {
            whole = [body, b"\n"].concat();
            vec![&whole]
        } else {
            body.split(|&byte| byte == b'\n').collect()
        };
        let (digits, needed) =
            (strings.len().to_string().len(), (earlier + strings.len()).to_string().len());
        ensure!(
            !(1..needed).contains(&self.contents.generate_keys.into()),
            "the keys would be out of order; give --generate_keys={needed} or more"
        );
        let fst_type =
            if self.fst_type == "compact" { FstType::CompactString } else { FstType::Vector };
        let options = WriteOptions { fst_type, ..Default::default() };
        let mut labels = Vec::new();
        for (number, string) in (1..).zip(&strings) {
            reader.split(string, &mut labels).with_context(|| match self.entry_type.as_str() {
                "file" => text.name().into(),
                _ => format!("{}:{number}", text.name()),
            })?;
            let keeps = self.keep_symbols && (number == 1 || !self.initial_symbols);
            let table = reader.table.clone().filter(|_| keeps);
            let fst = Fst::<Tropical>::string(&labels).with_symbols(table.clone(), table);
            let key = self
                .contents
                .key(&self.name(path, &format!("{number:0digits$}")), earlier + number);
            let key = SymbolTable::symbol_from_bytes(&key);
            with_fst!(AnyFst::from(fst).with_arc_type(self.arc_type), fst => archive.add(&key, &fst, &options))?;
        }
        Ok(strings.len())
    }
}

/// OpenFst's way from text to labels.
struct Reader<'a> {
    token_type: TokenType,
    table: Option<Shared<SymbolTable>>,
    unknown: Option<Label>,
    separators: &'a str,
}

impl Reader<'_> {
    fn split(&self, text: &[u8], labels: &mut Vec<Label>) -> Result<()> {
        labels.clear();
        match self.token_type {
            TokenType::Byte => labels.extend(text.iter().map(|&byte| Label::from(byte))),
            TokenType::Utf8 => {
                let text = str::from_utf8(text).ok().context("the text is not UTF-8")?;
                labels.extend(text.chars().map(Label::from));
            }
            TokenType::Symbol => {
                let separates =
                    |byte: &u8| *byte == b'\n' || self.separators.bytes().any(|it| it == *byte);
                for symbol in text.split(separates).filter(|symbol| !symbol.is_empty()) {
                    labels.push(self.label(&SymbolTable::symbol_from_bytes(symbol))?);
                }
            }
        }
        Ok(())
    }

    fn label(&self, symbol: &str) -> Result<Label> {
        let Some(table) = &self.table else {
            match symbol.parse::<i32>() {
                Ok(label) if label != -1 => return Ok(label as Label),
                _ => bail!(
                    "`{}` is not the number of a label\nhint: give --symbols, or --token_type=byte",
                    symbol.escape_debug()
                ),
            }
        };
        table.label(symbol).or(self.unknown).with_context(|| {
            let (symbol, table) = (symbol.escape_debug(), table.name());
            format!("`{symbol}` is not in {table}\nhint: name a stand-in with --unknown_symbol")
        })
    }
}
