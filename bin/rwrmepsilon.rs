//! The `rwrmepsilon` command.

include!("launcher/main.rs");
