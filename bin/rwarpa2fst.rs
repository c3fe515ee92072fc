//! The `rwarpa2fst` command.

include!("launcher/main.rs");
