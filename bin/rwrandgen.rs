//! The `rwrandgen` command.

include!("launcher/main.rs");
