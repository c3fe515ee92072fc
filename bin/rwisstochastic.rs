//! The `rwisstochastic` command.

include!("launcher/main.rs");
