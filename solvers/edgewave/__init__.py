"""What an edge does to a wave: exact, UTD and measured diffraction curves."""

from edgewave.case.case import Case
from edgewave.case.case_files import load_case, save_case
from edgewave.errors import InputError
from edgewave.measurements.comparing.comparison import Comparison, compare
from edgewave.measurements.comparing.cross_sections import echo_width_from_rcs, rcs_from_echo_width
from edgewave.measurements.example import synthetic_example
from edgewave.measurements.fitting.fit import Fit, fit
from edgewave.measurements.measurement import Measurement
from edgewave.measurements.reading import read_measurement, read_measurements
from edgewave.method.rays.sector import sector_tip_coefficient
from edgewave.results.current import SurfaceCurrent, scattering_width, surface_current
from edgewave.results.result import Result
from edgewave.results.solving import methods, solve
from edgewave.sweeps import Sweep, sweep

__all__ = [
    "Case",
    "Comparison",
    "Fit",
    "InputError",
    "Measurement",
    "Result",
    "SurfaceCurrent",
    "Sweep",
    "compare",
    "echo_width_from_rcs",
    "fit",
    "load_case",
    "methods",
    "rcs_from_echo_width",
    "read_measurement",
    "read_measurements",
    "save_case",
    "scattering_width",
    "sector_tip_coefficient",
    "solve",
    "surface_current",
    "sweep",
    "synthetic_example",
]
