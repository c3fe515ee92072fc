//! The `rwdraw` command.

include!("launcher/main.rs");
