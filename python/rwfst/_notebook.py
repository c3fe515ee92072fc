"""Drawing a machine in a notebook."""

from __future__ import annotations

import warnings

from rwfst import _native

# Graphviz takes minutes over more, and nobody could read the picture.
MOST_STATES = 300


def svg(machine: _native.Machine) -> str | None:
    """The drawing, or None if there can be none, so that the notebook shows text."""
    import subprocess  # Here, because importing it takes as long as importing all of rwfst.

    if machine.num_states() > MOST_STATES:
        return None
    try:
        return subprocess.run(["dot", "-Tsvg"], input=machine.picture(), capture_output=True, encoding="utf-8", check=True, timeout=60).stdout
    except (OSError, subprocess.SubprocessError) as error:
        warnings.warn(f"drawing a machine needs Graphviz's program `dot`: {error}", stacklevel=3)
        return None
