//! The `rwminimize` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwminimize()
}
