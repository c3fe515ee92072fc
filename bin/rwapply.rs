//! The `rwapply` command.

#[global_allocator]
static ALLOCATOR: rwfst::cli::Allocator = rwfst::cli::Allocator;

fn main() -> std::process::ExitCode {
    rwfst::cli::rwapply().into()
}
