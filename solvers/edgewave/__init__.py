"""What an edge does to a wave: exact, UTD and measured diffraction curves."""

from edgewave.case import (
    Arc,
    ArcSheet,
    Backscatter,
    Case,
    CircleBody,
    ConicalCut,
    Dielectric,
    FarField,
    Fluid,
    GreatCircle,
    Grid,
    Line,
    LineSource,
    NamedMaterial,
    PlaneCut,
    PlaneWave,
    PlaneWave3D,
    Points,
    Points3D,
    PointSource,
    PolygonBody,
    Porous,
    Sheet,
    Surface,
    TabulatedMaterial,
)
from edgewave.case.case_files import load_case, save_case
from edgewave.drawings import Drawing, read_drawing
from edgewave.errors import InputError
from edgewave.measurements.comparing.comparison import Comparison, compare
from edgewave.measurements.comparing.cross_sections import echo_width_from_rcs, rcs_from_echo_width
from edgewave.measurements.example import synthetic_example
from edgewave.measurements.fitting.fit import fit
from edgewave.measurements.fitting.result import Fit
from edgewave.measurements.measurement import Measurement
from edgewave.measurements.reading import read_measurement, read_measurements
from edgewave.method.rays.sector import sector_tip_coefficient
from edgewave.physics import Boundary, Impedance
from edgewave.results.current import SurfaceCurrent, surface_current
from edgewave.results.power import Powers, powers, scattering_width
from edgewave.results.result import Result
from edgewave.results.solving import methods, solve
from edgewave.scenes import (
    Buildings,
    Circle,
    CoatedStrip,
    CorrugatedScreen,
    HalfPlane,
    Layout,
    NoiseBarrier,
    Polygon,
    Ridge,
    Sector,
    Slit,
    Slits,
    Strip,
    ThickScreen,
    Wedge,
)
from edgewave.sweeps import Sweep, sweep

__all__ = [
    "Arc",
    "ArcSheet",
    "Backscatter",
    "Boundary",
    "Buildings",
    "Case",
    "Circle",
    "CircleBody",
    "CoatedStrip",
    "Comparison",
    "ConicalCut",
    "CorrugatedScreen",
    "Dielectric",
    "Drawing",
    "FarField",
    "Fit",
    "Fluid",
    "GreatCircle",
    "Grid",
    "HalfPlane",
    "Impedance",
    "InputError",
    "Layout",
    "Line",
    "LineSource",
    "Measurement",
    "NamedMaterial",
    "NoiseBarrier",
    "PlaneCut",
    "PlaneWave",
    "PlaneWave3D",
    "PointSource",
    "Points",
    "Points3D",
    "Polygon",
    "PolygonBody",
    "Porous",
    "Powers",
    "Result",
    "Ridge",
    "Sector",
    "Sheet",
    "Slit",
    "Slits",
    "Strip",
    "Surface",
    "SurfaceCurrent",
    "Sweep",
    "TabulatedMaterial",
    "ThickScreen",
    "Wedge",
    "compare",
    "echo_width_from_rcs",
    "fit",
    "load_case",
    "methods",
    "powers",
    "rcs_from_echo_width",
    "read_drawing",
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
