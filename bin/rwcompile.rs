//! The `rwcompile` command.

include!("launcher/main.rs");
