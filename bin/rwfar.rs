//! The `rwfar` command.

include!("launcher/main.rs");
