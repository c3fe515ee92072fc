//! The `rwcompose` command.

include!("launcher/main.rs");
