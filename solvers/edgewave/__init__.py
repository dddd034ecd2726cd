"""What an edge does to a wave: exact, UTD and measured diffraction curves."""

from edgewave.current import SurfaceCurrent, scattering_width, surface_current
from edgewave.measured.comparing.comparison import Comparison, compare
from edgewave.measured.comparing.cross_sections import echo_width_from_rcs, rcs_from_echo_width
from edgewave.measured.example import synthetic_example
from edgewave.measured.fitting.fit import Fit, fit
from edgewave.measured.measurement import Measurement
from edgewave.measured.reading import read_measurement, read_measurements
from edgewave.model.case import Case
from edgewave.model.case_files import load_case, save_case
from edgewave.model.errors import InputError
from edgewave.rays.sector import sector_tip_coefficient
from edgewave.result import Result
from edgewave.solve import methods, solve
from edgewave.sweep import Sweep, sweep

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
