//! The `rwepsnormalize` command.

include!("launcher/main.rs");
