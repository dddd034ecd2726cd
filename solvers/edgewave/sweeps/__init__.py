"""One case solved for every combination of some of its values."""

from edgewave.sweeps.result import Sweep
from edgewave.sweeps.sweeping import sweep

__all__ = ["Sweep", "sweep"]
