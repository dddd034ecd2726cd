"""One case solved for every combination of some of its values."""

from edgewave.sweep.result import Sweep
from edgewave.sweep.sweeping import sweep

__all__ = ["Sweep", "sweep"]
