//! The `rwprint` command.

include!("launcher/main.rs");
