//! The `rwrelabel` command.

include!("launcher/main.rs");
