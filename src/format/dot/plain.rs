//! The drawing that `fstdraw` makes: an edge for each arc.

use std::fmt::Write;

use super::graphviz::{heading, push_edge, push_node};
use super::{DrawLanguage, DrawOptions};
use crate::format::att::unnamed;
use crate::format::{Result, character_table};
use crate::fst::{Fst, Label, SymbolTable, TokenType, Weight};

pub(super) fn draw<W: Weight>(fst: &Fst<W>, options: &DrawOptions) -> Result<Vec<u8>> {
    let Some(start) = fst.start() else { return Ok(Vec::new()) };
    let characters = options.token_type.filter(|&token_type| token_type != TokenType::Symbol);
    let characters = characters.map(|token_type| character_table(fst, token_type));
    let [isymbols, osymbols] = [fst.input_symbols(), fst.output_symbols()]
        .map(|own| characters.as_ref().or(own.map(|table| &**table)));
    let (is_acceptor, size) = (options.acceptor && fst.is_acceptor(), options.fontsize);
    let is_d2 = options.language == DrawLanguage::D2;
    let mut text = if is_d2 { d2_heading(options) } else { dot_heading(options) };
    for state in [start].into_iter().chain(fst.states().filter(|&state| state != start)) {
        let mut label = name(state, options.ssymbols.as_deref(), options)?;
        if fst.is_final(state) {
            label += &options.suffix(fst.final_weight(state));
        }
        if is_d2 {
            let border = if fst.is_final(state) { "  style.double-border: true\n" } else { "" };
            let line = if state == start { "  style.bold: true\n" } else { "" };
            _ = writeln!(text, "{state}: {{\n  label: \"{label}\"\n{border}{line}}}");
        } else {
            push_node(&mut text, fst, state, &format_args!("\"{label}\""), size);
        }
        for arc in fst.arcs(state) {
            let mut label = name(arc.ilabel, isymbols, options)?;
            if !is_acceptor {
                label.push(':');
                label += &name(arc.olabel, osymbols, options)?;
            }
            label += &options.suffix(arc.weight);
            let target = arc.nextstate;
            if is_d2 {
                _ = writeln!(text, "{state} -> {target}: \"{label}\"");
            } else {
                push_edge(&mut text, state, target, &format_args!("\"{label}\""), size);
            }
        }
    }
    if !is_d2 {
        text += "}\n";
    }
    Ok(SymbolTable::symbol_to_bytes(&text).into())
}

fn d2_heading(options: &DrawOptions) -> String {
    let direction = if options.vertical { "up" } else { "right" };
    let caption = match options.title.as_str() {
        "" => String::new(),
        title => format!("title: \"{}\"\n", escaped(title, options)),
    };
    format!("direction: {direction}\n{caption}*: {{\n  shape: circle\n}}\n")
}

fn dot_heading(options: &DrawOptions) -> String {
    let caption =
        (!options.title.is_empty()).then(|| format!("\"{}\"", escaped(&options.title, options)));
    // OpenFst keeps the sizes in single precision, and writes them as it does weights.
    heading(options, caption, &|size| options.number((size as f32).into()))
}

fn name(id: Label, table: Option<&SymbolTable>, options: &DrawOptions) -> Result<String> {
    match table {
        Some(table) => Ok(escaped(table.symbol(id).ok_or_else(|| unnamed(id, table))?, options)),
        None => Ok((id as i32).to_string()),
    }
}

/// `text` as it has to stand between double quotes.
fn escaped(text: &str, options: &DrawOptions) -> String {
    let text = text.replace('\\', r"\\").replace('"', "\\\"");
    match options.language {
        DrawLanguage::Dot => text,
        DrawLanguage::D2 => text.replace('$', r"\$").replace('\n', r"\n"),
    }
}
