//! The `rwdeterminize` command.

include!("launcher/main.rs");
