//! The paper: Mohri and Sproat, "An Efficient Compiler for Weighted Rewrite Rules" (1996).
//!
//! A [`Rule`] becomes a transducer in one of two ways, which tests hold equal. [`five`] builds the
//! paper's r, f, replace, l1 and l2 from [`marker`]s, to be composed. [`product`] explores their
//! composition directly, and never builds what the left context rules out. Both work over the
//! classes of symbols that the rule tells apart.

mod cascade;
mod cdrewrite;
mod five;
mod kaplan_kay;
mod marker;
mod obligations;
mod occurrence;
mod padded;
mod product;
mod regular;
mod replace;
mod rule;
mod stages;
pub(crate) mod twolevel;

pub(crate) use cascade::{Overflow, compose, compose_cascade};
pub(crate) use cdrewrite::CdRewrite;
pub(crate) use regular::{Expression, Machine};
pub(crate) use rule::{Change, Context, Direction, END, HIGHEST_SYMBOL, Mode, Rule, START};
pub(crate) use stages::Stages;
