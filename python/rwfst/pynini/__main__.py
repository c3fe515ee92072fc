"""Makes `import pynini` and `import pywrapfst` mean rwfst's in this Python environment, or undoes that."""

import argparse
import site
import sys
import sysconfig
from pathlib import Path

import rwfst

# Python runs the lines of such a file at each start, in subprocesses too.
SWITCH = "rwfst-pynini.pth"


def site_folders() -> list[Path]:
    """Where this Python reads .pth files. The folder that holds rwfst comes first, if it is one of them."""
    folders = [Path(sysconfig.get_path("purelib"))]
    if site.ENABLE_USER_SITE:
        folders.append(Path(site.getusersitepackages()))
    return sorted(folders, key=lambda folder: folder not in Path(rwfst.__file__).parents)


def enable() -> str:
    aliases = str(Path(rwfst.__file__).with_name("_aliases"))
    switch = site_folders()[0] / SWITCH
    switch.write_text(f"import sys; {aliases!a} in sys.path or sys.path.insert(0, {aliases!a})\n", "ascii")
    return f"`import pynini` and `import pywrapfst` now mean rwfst's (by {switch})"


def disable() -> str:
    for folder in site_folders():
        (folder / SWITCH).unlink(missing_ok=True)
    return "`import pynini` and `import pywrapfst` no longer mean rwfst's"


def main() -> None:
    parser = argparse.ArgumentParser("python -m rwfst.pynini", description=__doc__)
    parser.add_argument("action", choices=["enable", "disable"])
    action = parser.parse_args().action
    try:
        print(enable() if action == "enable" else disable())
    except OSError as error:
        sys.exit(f"{parser.prog}: cannot change {error.filename}: {error.strerror}; in a virtual environment you can")


if __name__ == "__main__":
    main()
