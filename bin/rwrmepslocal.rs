//! The `rwrmepslocal` command.

include!("launcher/main.rs");
