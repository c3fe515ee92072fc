//! The `rwpushspecial` command.

include!("launcher/main.rs");
