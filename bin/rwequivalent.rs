//! The `rwequivalent` command.

include!("launcher/main.rs");
