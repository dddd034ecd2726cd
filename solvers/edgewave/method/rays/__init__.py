"""The ray engine, for any outline. docs/methods.md describes the method."""

from edgewave.method.rays.engine import trace
from edgewave.method.rays.theory import GO, GTD, SPECTRAL, UTD, UTD_CASCADE, UTD_SINGLE, Theory

__all__ = ["GO", "GTD", "SPECTRAL", "UTD", "UTD_CASCADE", "UTD_SINGLE", "Theory", "trace"]
