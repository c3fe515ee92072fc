//! The `rwtopsort` command.

include!("launcher/main.rs");
