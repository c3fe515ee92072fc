//! The `rwpush` command.

include!("launcher/main.rs");
