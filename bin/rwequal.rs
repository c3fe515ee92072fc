//! The `rwequal` command.

include!("launcher/main.rs");
