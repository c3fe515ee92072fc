//! Turning what would kill the process into a message and status 1.

use super::status::say;

/// Catches panics, and the signals that files can cause.
pub(super) fn install(tool: String) {
    std::panic::set_hook(Box::new(move |panic| {
        let place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
        let formatted = panic.payload().downcast_ref::<String>().map(String::as_str);
        let what = formatted.or(panic.payload().downcast_ref().copied()).unwrap_or("unknown");
        say(&format!(
            "{tool}: internal error{place}: {what}\nThis is a bug; please report it with the input."
        ));
        std::process::exit(1);
    }));
    #[cfg(unix)]
    {
        extern "C" fn input_shrank(_signal: libc::c_int) {
            stop("error: an input file was cut short or lost while it was being read\n")
        }
        // SAFETY: the handler has the signature that `signal` expects, and calls only `stop`.
        unsafe {
            libc::signal(libc::SIGBUS, input_shrank as extern "C" fn(_) as libc::sighandler_t);
            // Past `ulimit -f`, a write then fails like any other.
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        }
    }
}

/// Ends the tool without a lock or an allocation, as a signal handler and an allocator must.
#[cfg(unix)]
#[cold]
pub(super) fn stop(message: &str) -> ! {
    // SAFETY: both calls are allowed in a signal handler, and `message` outlives them.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(1)
    }
}

#[cfg(not(unix))]
#[cold]
pub(super) fn stop(message: &str) -> ! {
    let _ = std::io::Write::write_all(&mut std::io::stderr(), message.as_bytes());
    std::process::exit(1)
}
