//! Bytes in and out.

mod diagnostic;

pub use diagnostic::Diagnostic;
pub(crate) use diagnostic::nearest;
