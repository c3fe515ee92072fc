//! The `rwaddselfloops` command.

include!("launcher/main.rs");
