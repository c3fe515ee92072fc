//! The `rwcompose` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwcompose()
}
