//! The `rwtablecompose` command.

include!("launcher/main.rs");
