//! The `rwconvert` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwconvert()
}
