//! The `rwproject` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwproject()
}
