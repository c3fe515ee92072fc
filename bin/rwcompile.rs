//! The `rwcompile` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwcompile()
}
