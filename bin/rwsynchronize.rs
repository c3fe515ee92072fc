//! The `rwsynchronize` command.

include!("launcher/main.rs");
