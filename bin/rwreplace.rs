//! The `rwreplace` command.

include!("launcher/main.rs");
