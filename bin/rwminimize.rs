//! The `rwminimize` command.

include!("launcher/main.rs");
