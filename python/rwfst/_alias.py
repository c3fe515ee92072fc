"""Second names for our modules. The files in `_aliases` use it, once `enable` has put them on the path."""

from __future__ import annotations

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType


class _Submodules:
    """Imports `name.x` as `target.x`. A second copy of a module would have classes and flags of its own."""

    def __init__(self, name: str, target: str) -> None:
        self._name = name
        self._target = target

    def _real_name(self, name: str) -> str:
        return self._target + name.removeprefix(self._name)

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name.startswith(self._name + ".") and importlib.util.find_spec(self._real_name(name)):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(self._real_name(module.__name__))


def alias(name: str, target: str) -> None:
    """Makes the module `name`, which is being imported, and all below it, mean `target`."""
    sys.modules[name] = importlib.import_module(target)
    sys.meta_path.insert(0, _Submodules(name, target))
