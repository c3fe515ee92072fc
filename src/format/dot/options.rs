//! The look of a drawing.

use std::sync::Arc as Shared;

use crate::format::push_general;
use crate::fst::{SymbolTable, TokenType, Weight};
use crate::ops::Budget;

/// How the weights of a drawing are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FloatFormat {
    /// As by C's `%e`.
    Scientific,
    /// As by C's `%f`.
    Fixed,
    /// As by C's `%g`.
    #[default]
    General,
}

/// The program that a drawing is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DrawLanguage {
    /// Graphviz's `dot`.
    #[default]
    Dot,
    /// D2, for which a machine is always drawn arc by arc.
    D2,
}

/// How to draw a machine. The first fields are `fstdraw`'s flags.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DrawOptions {
    /// Whether an acceptor's arcs get one label rather than two.
    pub acceptor: bool,
    /// Whether weights of no cost are shown too.
    pub show_weight_one: bool,
    /// The names of states.
    pub ssymbols: Option<Shared<SymbolTable>>,
    /// The caption.
    pub title: String,
    /// Whether the figure is upright, as it is by default, rather than on its side.
    pub portrait: bool,
    /// Whether it runs from bottom to top, rather than from left to right.
    pub vertical: bool,
    /// The greatest width, in inches.
    pub width: f64,
    /// The greatest height, in inches.
    pub height: f64,
    /// The size of the type, in points.
    pub fontsize: u32,
    /// The least distance between the states of a rank, in inches.
    pub nodesep: f64,
    /// The least distance between ranks, in inches.
    pub ranksep: f64,
    /// The digits of a weight.
    pub precision: u8,
    /// The notation of a weight.
    pub float_format: FloatFormat,
    /// The language of the text.
    pub language: DrawLanguage,
    /// Whether each arc is an edge with its very labels, as in `fstdraw`. Otherwise parallel arcs
    /// are one edge, and `@` is any symbol that the machine does not single out.
    pub arc_by_arc: bool,
    /// Has labels shown as the bytes or characters that they are.
    pub token_type: Option<TokenType>,
    /// Whether labels that look like the bytes of a text are shown so, as they are by default,
    /// unless the machine is drawn arc by arc.
    pub guesses_text: bool,
    /// Limits the machine over whole characters that is drawn in place of one over bytes.
    pub budget: Budget,
}

impl Default for DrawOptions {
    fn default() -> Self {
        DrawOptions {
            acceptor: false,
            show_weight_one: false,
            ssymbols: None,
            title: String::new(),
            portrait: true,
            vertical: false,
            width: 8.5,
            height: 11.0,
            fontsize: 14,
            nodesep: 0.25,
            ranksep: 0.4,
            precision: 5,
            float_format: FloatFormat::General,
            language: DrawLanguage::Dot,
            arc_by_arc: false,
            token_type: None,
            guesses_text: true,
            budget: Budget::default(),
        }
    }
}

impl DrawOptions {
    /// A slash and `weight`, or nothing.
    pub(super) fn suffix<W: Weight>(&self, weight: W) -> String {
        if weight == W::ONE && !self.show_weight_one {
            return String::new();
        }
        format!("/{}", self.number(weight.cost()))
    }

    pub(super) fn number(&self, value: f64) -> String {
        let digits = usize::from(self.precision);
        match self.float_format {
            FloatFormat::Fixed if value.is_finite() => format!("{value:.digits$}"),
            FloatFormat::Scientific if value.is_finite() => {
                let text = format!("{value:.digits$e}");
                let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
                format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or_default())
            }
            _ => {
                let mut text = Vec::new();
                push_general(&mut text, value, digits);
                String::from_utf8_lossy(&text).into()
            }
        }
    }
}
