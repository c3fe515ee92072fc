"""The command-line tools. Each one that pip installs calls `main`, and `python -m rwfst` is `rwfst`."""

import signal
import sys

from rwfst import _native


def main() -> int:
    # Python's handlers would run only after the tool had ended.
    for name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    program, *words = sys.argv
    # `rwfst link` needs the program's file, and pip's launcher takes the suffix off its name.
    if sys.platform == "win32" and not program.lower().endswith(".exe"):
        program += ".exe"
    return _native.run_tool([program, *words])


def installed_program() -> str:
    """Where pip has put `rwfst`: among this Python's scripts, or else among the user's."""
    import shutil  # Here, so that the tools start without them.
    import sysconfig

    folders = sysconfig.get_path("scripts"), sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user"))
    return next(filter(None, (shutil.which("rwfst", path=folder) for folder in folders)), "rwfst")


if __name__ == "__main__":
    sys.argv[0] = installed_program()
    sys.exit(main())
