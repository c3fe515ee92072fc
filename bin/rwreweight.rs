//! The `rwreweight` command.

include!("launcher/main.rs");
