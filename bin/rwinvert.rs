//! The `rwinvert` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwinvert()
}
