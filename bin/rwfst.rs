//! The `rwfst` command, which holds every tool.

#[global_allocator]
static ALLOCATOR: rwfst::cli::Allocator = rwfst::cli::Allocator;

fn main() -> std::process::ExitCode {
    rwfst::cli::main(std::env::args_os()).into()
}
