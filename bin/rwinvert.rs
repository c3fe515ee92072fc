//! The `rwinvert` command.

include!("launcher/main.rs");
