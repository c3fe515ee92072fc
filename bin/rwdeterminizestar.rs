//! The `rwdeterminizestar` command.

include!("launcher/main.rs");
