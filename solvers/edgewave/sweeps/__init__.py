"""One case solved for every combination of some of its values."""

from edgewave.sweeps.files import check_name, write_csv
from edgewave.sweeps.parameters import Value
from edgewave.sweeps.result import Sweep
from edgewave.sweeps.sweeping import sweep
from edgewave.sweeps.workers import local_processes

__all__ = ["Sweep", "Value", "check_name", "local_processes", "sweep", "write_csv"]
