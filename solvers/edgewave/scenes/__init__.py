"""The scenes. A file added to this folder is found by itself, and appears on the page."""

import importlib
import pkgutil

from edgewave.case.scene import SCENES
from edgewave.scenes.buildings import Buildings
from edgewave.scenes.circle import Circle
from edgewave.scenes.coated_strip import CoatedStrip
from edgewave.scenes.corrugated_screen import CorrugatedScreen
from edgewave.scenes.half_plane import HalfPlane
from edgewave.scenes.layout import Layout
from edgewave.scenes.noise_barrier import NoiseBarrier
from edgewave.scenes.plates import Aperture, Plate, PolygonPlate
from edgewave.scenes.polygon import Polygon
from edgewave.scenes.ridge import Ridge
from edgewave.scenes.sector import Sector
from edgewave.scenes.slits import Slit, Slits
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
    "Aperture",
    "Buildings",
    "Circle",
    "CoatedStrip",
    "CorrugatedScreen",
    "HalfPlane",
    "Layout",
    "NoiseBarrier",
    "Plate",
    "Polygon",
    "PolygonPlate",
    "Ridge",
    "Sector",
    "Slit",
    "Slits",
    "Strip",
    "ThickScreen",
    "Wedge",
]
