//! The `rwshortestpath` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwshortestpath()
}
