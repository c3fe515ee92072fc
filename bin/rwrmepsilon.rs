//! The `rwrmepsilon` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwrmepsilon()
}
