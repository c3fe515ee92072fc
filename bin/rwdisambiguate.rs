//! The `rwdisambiguate` command.

include!("launcher/main.rs");
