//! The `rwminimizeencoded` command.

include!("launcher/main.rs");
