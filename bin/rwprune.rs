//! The `rwprune` command.

include!("launcher/main.rs");
