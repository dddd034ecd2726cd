"""Shapes and places, with no physics. The point (x, y) is the complex number x + jy."""

from edgewave.geometry.faces import Corner, Face
from edgewave.geometry.outline import Chain, Outline, Shape
from edgewave.geometry.places import Places
from edgewave.geometry.rims import Rim
from edgewave.geometry.tracing import face_line, regions_of

__all__ = [
    "Chain",
    "Corner",
    "Face",
    "Outline",
    "Places",
    "Rim",
    "Shape",
    "face_line",
    "regions_of",
]
