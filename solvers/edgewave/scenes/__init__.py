"""The scenes. A file added to this folder is found by itself, and appears on the page."""

import importlib
import pkgutil

from edgewave.case.scene import SCENES

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

_by_kind = sorted(SCENES.items())
SCENES.clear()
SCENES.update(_by_kind)

__all__ = ["SCENES"]
