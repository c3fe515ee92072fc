// The body of each small `rw…` program: it hands its arguments to the `rwfst` beside it, which holds
// every tool. `cargo install` makes no links, and a copy of the library in each would be 200 MB.

use std::io::{self, Write};
use std::process::{Command, ExitCode};

const TOOL: &str = env!("CARGO_BIN_NAME");

fn main() -> ExitCode {
    launch().unwrap_or_else(|error| {
        let problem =
            format!("cannot start the program rwfst, which must be in its folder: {error}");
        let _ = writeln!(io::stderr(), "{TOOL}: error: {problem}");
        ExitCode::FAILURE
    })
}

fn launch() -> io::Result<ExitCode> {
    // A link to this program may lie anywhere.
    let own = std::env::current_exe().and_then(std::fs::canonicalize)?;
    let mut suite =
        Command::new(own.with_file_name("rwfst").with_extension(std::env::consts::EXE_EXTENSION));
    suite.arg(TOOL).args(std::env::args_os().skip(1));
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut suite));
    #[cfg(not(unix))]
    return Ok(ExitCode::from(
        suite.status()?.code().map_or(1, |code| code.try_into().unwrap_or(1)),
    ));
}
