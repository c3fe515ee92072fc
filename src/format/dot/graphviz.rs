//! The statements of Graphviz that both kinds of drawing write. Their labels come in quotes.

use std::fmt::{Display, Write};

use super::DrawOptions;
use crate::fst::{Fst, StateId, Weight};

/// What opens a graph. `size` spells a length in inches.
pub(super) fn heading(
    options: &DrawOptions,
    caption: Option<String>,
    size: &dyn Fn(f64) -> String,
) -> String {
    let [width, height, ranksep, nodesep] =
        [options.width, options.height, options.ranksep, options.nodesep].map(size);
    let direction = if options.vertical { "BT" } else { "LR" };
    let orientation = if options.portrait { "Portrait" } else { "Landscape" };
    let caption = caption.map_or(String::new(), |caption| format!("label = {caption};\n"));
    format!(
        "digraph FST {{\nrankdir = {direction};\nsize = \"{width},{height}\";\n{caption}center = 1;\n\
         orientation = {orientation};\nranksep = \"{ranksep}\";\nnodesep = \"{nodesep}\";\n"
    )
}

/// Appends the node of `state`.
pub(super) fn push_node<W: Weight>(
    dot: &mut String,
    fst: &Fst<W>,
    state: StateId,
    label: &dyn Display,
    size: u32,
) {
    let shape = if fst.is_final(state) { "doublecircle" } else { "circle" };
    let line = if fst.start() == Some(state) { "bold" } else { "solid" };
    _ = writeln!(
        dot,
        "{state} [label = {label}, shape = {shape}, style = {line}, fontsize = {size}]"
    );
}

/// Appends an edge.
pub(super) fn push_edge(
    dot: &mut String,
    source: StateId,
    target: StateId,
    label: &dyn Display,
    size: u32,
) {
    _ = writeln!(dot, "\t{source} -> {target} [label = {label}, fontsize = {size}];");
}
