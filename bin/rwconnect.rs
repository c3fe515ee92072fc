//! The `rwconnect` command.

include!("launcher/main.rs");
