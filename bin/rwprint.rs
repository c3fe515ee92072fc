//! The `rwprint` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwprint()
}
