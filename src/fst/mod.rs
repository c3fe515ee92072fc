//! The machine: arcs, weights, symbol tables and a builder.
//!
//! [`Arc`] is a transition, as in OpenFst. Throughout this crate `std::sync::Arc` goes by the name
//! `Shared`.

mod any;
mod arc;
mod builder;
mod machine;
mod mutable;
pub(crate) mod properties;
mod spelling;
mod storage;
mod symbols;
mod weight;

pub use any::AnyFst;
pub(crate) use any::with_fst;
pub(crate) use arc::NO_STATE;
pub use arc::{Arc, EPSILON, Label, StateId};
pub use builder::Builder;
pub use machine::Fst;
pub(crate) use machine::State;
pub use mutable::MutableFst;
pub use properties::{Properties, Property};
pub use spelling::TokenType;
pub(crate) use spelling::{
    FIRST_LONG_SYMBOL, Spelling, Unreadable, literal_name, quote_text, spell_symbol, symbol_name,
    symbol_text,
};
pub(crate) use storage::Storage;
pub use symbols::SymbolTable;
pub(crate) use symbols::widen;
pub(crate) use weight::Tropical64;
pub use weight::{ArcType, Log, Log64, Tropical, Weight};
