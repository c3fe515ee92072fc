//! The `rwisomorphic` command.

include!("launcher/main.rs");
