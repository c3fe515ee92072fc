//! The `rwmap` command.

include!("launcher/main.rs");
