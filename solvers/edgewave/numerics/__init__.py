"""Special functions and algorithms beyond scipy, and the cache, threads and progress of solves."""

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
from edgewave.numerics.progress import Progress, stage, steps, watching

__all__ = [
    "BoolArray",
    "ComplexArray",
    "FloatArray",
    "IntArray",
    "Progress",
    "block_extremes",
    "direction",
    "dot",
    "even_points",
    "peak",
    "runs",
    "set_capacity",
    "stage",
    "steps",
    "watching",
]
