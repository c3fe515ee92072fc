//! The `rwdifference` command.

include!("launcher/main.rs");
