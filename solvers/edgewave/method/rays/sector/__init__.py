"""The rays of the plane angular sector. docs/sector.md describes the method."""

from edgewave.method.rays.sector.coefficient import sector_tip_coefficient
from edgewave.method.rays.sector.engine import METHODS, trace

__all__ = ["METHODS", "sector_tip_coefficient", "trace"]
