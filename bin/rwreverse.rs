//! The `rwreverse` command.

include!("launcher/main.rs");
