"""The scenes. A file added to this folder is found by itself, and appears on the page."""

import importlib
import pkgutil
from collections.abc import Mapping

from edgewave.model.scene import Scene

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

SCENES: Mapping[str, type[Scene]] = {
    scene.kind: scene for scene in sorted(Scene.__subclasses__(), key=lambda scene: scene.kind)
}
