//! The operations on whole machines. None changes its operands.

mod change;
mod checks;
mod combine;
mod compare;
mod operate;
mod search;

pub use combine::replace;
