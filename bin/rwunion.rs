//! The `rwunion` command.

include!("launcher/main.rs");
