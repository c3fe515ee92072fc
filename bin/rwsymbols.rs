//! The `rwsymbols` command.

include!("launcher/main.rs");
