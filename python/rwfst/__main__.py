"""The command-line tools. Each one that pip installs calls `main`, and `python -m rwfst` is `rwfst`."""

import signal
import sys
from pathlib import Path

from rwfst import _native


def main() -> int:
    # Python's handlers would run only after the tool had ended.
    for name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    return _native.run_tool(sys.argv)


if __name__ == "__main__":
    sys.argv[0] = str(Path(sys.executable).with_name("rwfst"))
    sys.exit(main())
