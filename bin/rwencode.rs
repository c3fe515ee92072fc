//! The `rwencode` command.

include!("launcher/main.rs");
