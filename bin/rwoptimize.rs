//! The `rwoptimize` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwoptimize()
}
