//! The `rwintersect` command.

include!("launcher/main.rs");
