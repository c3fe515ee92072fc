//! The `rwequivalent` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwequivalent()
}
