//! The `rwfar` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwfar()
}
