//! The `rwapply` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwapply()
}
