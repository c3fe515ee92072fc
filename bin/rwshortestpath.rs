//! The `rwshortestpath` command.

include!("launcher/main.rs");
