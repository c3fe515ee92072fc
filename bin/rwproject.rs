//! The `rwproject` command.

include!("launcher/main.rs");
