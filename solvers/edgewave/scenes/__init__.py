"""The scenes. A file added to this folder is found by itself, and appears on the page."""

import importlib
import pkgutil

from edgewave.case.scene import SCENES
from edgewave.scenes.corrugated_screen import CorrugatedScreen
from edgewave.scenes.polygon import Polygon
from edgewave.scenes.ridge import Ridge
from edgewave.scenes.sector import Sector
from edgewave.scenes.strip import Strip
from edgewave.scenes.thick_screen import ThickScreen
from edgewave.scenes.wedge import Wedge

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

_by_kind = sorted(SCENES.items())
SCENES.clear()
SCENES.update(_by_kind)

__all__ = [
    "SCENES",
    "CorrugatedScreen",
    "Polygon",
    "Ridge",
    "Sector",
    "Strip",
    "ThickScreen",
    "Wedge",
]
