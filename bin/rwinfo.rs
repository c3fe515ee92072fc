//! The `rwinfo` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwinfo()
}
