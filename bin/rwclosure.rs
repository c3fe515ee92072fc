//! The `rwclosure` command.

include!("launcher/main.rs");
