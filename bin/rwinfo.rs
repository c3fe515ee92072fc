//! The `rwinfo` command.

include!("launcher/main.rs");
