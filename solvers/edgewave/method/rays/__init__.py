"""The ray engine, for outlines of straight mirrors. docs/methods.md describes the method.

| Step | Modules |
| --- | --- |
| Path finding, which is geometry alone | `beams`, `links`, `network`, `paths` |
| Coefficients | `reflections`, `coefficients`, `spectral`, `higher_orders`, `models` |
| Summation | `summation`, `sidestep`, `engine`, `caveats` |
| The picture of the same paths | `pictures` |
"""

from edgewave.method.rays.engine import applies, trace
from edgewave.method.rays.models import GO, GTD, SPECTRAL, UTD, UTD_CASCADE, UTD_SINGLE, RayModel

__all__ = [
    "GO",
    "GTD",
    "SPECTRAL",
    "UTD",
    "UTD_CASCADE",
    "UTD_SINGLE",
    "RayModel",
    "applies",
    "trace",
]
