//! The `rwoptimize` command.

include!("launcher/main.rs");
