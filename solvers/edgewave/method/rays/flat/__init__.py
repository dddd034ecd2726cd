"""The rays of flat plates, apertures and the metal sector. docs/plate.md describes the method."""

from edgewave.method.rays.flat.engine import trace, trace_sector

__all__ = ["trace", "trace_sector"]
