//! The `rwconcat` command.

include!("launcher/main.rs");
