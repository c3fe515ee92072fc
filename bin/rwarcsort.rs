//! The `rwarcsort` command.

include!("launcher/main.rs");
