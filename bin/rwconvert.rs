//! The `rwconvert` command.

include!("launcher/main.rs");
