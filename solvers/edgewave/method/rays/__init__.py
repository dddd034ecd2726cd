"""The ray engine. docs/rays.md describes the method.

| Step | Modules |
| --- | --- |
| Path finding, which is geometry alone | `beams`, `links`, `network`, `paths`, `retracing` |
| What the faces do to them | `reflections`, `edges`, `impedance_edges`, `layers` |
| One or two diffractions, in closed form | `coefficients`, `spectral`, `models`, `closed_forms` |
| Any number of diffractions | `bases`, `travel`, `turning`, `taper`, `circuit`, `radiation` |
| Their sum, and that for crowds of points | `all_orders`, `patches` |
| Summation | `summation`, `part_names`, `sidestep`, `engine`, `caveats` |
| Arcs, fills and walls | `facets`, `creeping`, `stand_ins`, `walls`, `best` |
| A point source | `slanted` |
| The picture of the same paths | `pictures` |
| Scenes in space, which have engines of their own | `sector`, `flat` |
"""

from edgewave.method.rays import best
from edgewave.method.rays.closed_forms import Coefficients
from edgewave.method.rays.engine import applies, takes_band, trace
from edgewave.method.rays.models import GO, GTD, SPECTRAL, UTD_CASCADE, UTD_DOUBLE, UTD_SINGLE
from edgewave.method.rays.retracing import tracing_once

__all__ = [
    "GO",
    "GTD",
    "SPECTRAL",
    "UTD_CASCADE",
    "UTD_DOUBLE",
    "UTD_SINGLE",
    "Coefficients",
    "applies",
    "best",
    "takes_band",
    "trace",
    "tracing_once",
]
