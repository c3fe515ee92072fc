//! The drawing that `fstdraw` makes: an edge for each arc.

use std::fmt::Write;

use super::DrawOptions;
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
    let mut dot = heading(options);
    for state in [start].into_iter().chain(fst.states().filter(|&state| state != start)) {
        let (weight, shape) = match fst.is_final(state) {
            true => (options.suffix(fst.final_weight(state)), "doublecircle"),
            false => (String::new(), "circle"),
        };
        let label = name(state, options.ssymbols.as_deref())? + &weight;
        let line = if state == start { "bold" } else { "solid" };
        _ = writeln!(
            dot,
            "{state} [label = \"{label}\", shape = {shape}, style = {line}, fontsize = {size}]"
        );
        for arc in fst.arcs(state) {
            let mut label = name(arc.ilabel, isymbols)?;
            if !is_acceptor {
                label.push(':');
                label += &name(arc.olabel, osymbols)?;
            }
            label += &options.suffix(arc.weight);
            let target = arc.nextstate;
            _ = writeln!(dot, "\t{state} -> {target} [label = \"{label}\", fontsize = {size}];");
        }
    }
    Ok(SymbolTable::symbol_to_bytes(&(dot + "}\n")).into())
}

fn heading(options: &DrawOptions) -> String {
    // OpenFst keeps the sizes in single precision, and writes them as it does weights.
    let sizes = [options.width, options.height, options.ranksep, options.nodesep];
    let [width, height, ranksep, nodesep] = sizes.map(|size| options.number((size as f32).into()));
    let direction = if options.vertical { "BT" } else { "LR" };
    let orientation = if options.portrait { "Portrait" } else { "Landscape" };
    let caption = match options.title.as_str() {
        "" => String::new(),
        title => format!("label = \"{}\";\n", escaped(title)),
    };
    format!(
        "digraph FST {{\nrankdir = {direction};\nsize = \"{width},{height}\";\n{caption}center = 1;\n\
         orientation = {orientation};\nranksep = \"{ranksep}\";\nnodesep = \"{nodesep}\";\n"
    )
}

fn name(id: Label, table: Option<&SymbolTable>) -> Result<String> {
    match table {
        Some(table) => table.symbol(id).map(escaped).ok_or_else(|| unnamed(id, table)),
        None => Ok((id as i32).to_string()),
    }
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}
