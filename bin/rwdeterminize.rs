//! The `rwdeterminize` command.

fn main() -> std::process::ExitCode {
    rwfst::cli::rwdeterminize()
}
