//! The `rwdraw` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwdraw()
}
