//! The `rwrmsymbols` command.

include!("launcher/main.rs");
