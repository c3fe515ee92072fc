//! The `rwshortestdistance` command.

include!("launcher/main.rs");
