"""Special functions that scipy lacks or computes too slowly."""

from edgewave.numerics.arrays import (
    BoolArray,
    ComplexArray,
    FloatArray,
    IntArray,
    block_extremes,
    direction,
    dot,
    even_points,
    peak,
    runs,
)
from edgewave.numerics.cache import set_capacity

__all__ = [
    "BoolArray",
    "ComplexArray",
    "FloatArray",
    "IntArray",
    "block_extremes",
    "direction",
    "dot",
    "even_points",
    "peak",
    "runs",
    "set_capacity",
]
