//! The `rwarcsort` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwarcsort()
}
