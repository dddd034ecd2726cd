"""What a user describes: sources, scans, materials, and the case that holds them with a scene."""

from edgewave.case.bodies import SHAPES, ArcSheet, Body, CircleBody, PolygonBody, Sheet
from edgewave.case.boundary_fields import BoundaryChoice, as_boundary
from edgewave.case.case import (
    FREQUENCY,
    METRES,
    UNIT,
    WAVE,
    WAVE_SPEED,
    WAVELENGTH,
    Case,
    example_case,
    in_unit,
    scaled_case,
    speed_of,
    value_at,
)
from edgewave.case.composed import ComposedScene
from edgewave.case.fields import Setting
from edgewave.case.materials import (
    Dielectric,
    Fluid,
    Material,
    MaterialField,
    NamedMaterial,
    Porous,
    Surface,
    TabulatedMaterial,
)
from edgewave.case.scans import Arc, Backscatter, FarField, Grid, Line, Points, Scan
from edgewave.case.scene import Scene, SpatialScene
from edgewave.case.sources import LineSource, PlaneWave, Source
from edgewave.case.space import (
    ConicalCut,
    GreatCircle,
    PlaneCut,
    PlaneWave3D,
    Points3D,
    PointSource,
)

__all__ = [
    "FREQUENCY",
    "METRES",
    "SHAPES",
    "UNIT",
    "WAVE",
    "WAVELENGTH",
    "WAVE_SPEED",
    "Arc",
    "ArcSheet",
    "Backscatter",
    "Body",
    "BoundaryChoice",
    "Case",
    "CircleBody",
    "ComposedScene",
    "ConicalCut",
    "Dielectric",
    "FarField",
    "Fluid",
    "GreatCircle",
    "Grid",
    "Line",
    "LineSource",
    "Material",
    "MaterialField",
    "NamedMaterial",
    "PlaneCut",
    "PlaneWave",
    "PlaneWave3D",
    "PointSource",
    "Points",
    "Points3D",
    "PolygonBody",
    "Porous",
    "Scan",
    "Scene",
    "Setting",
    "Sheet",
    "Source",
    "SpatialScene",
    "Surface",
    "TabulatedMaterial",
    "as_boundary",
    "example_case",
    "in_unit",
    "scaled_case",
    "speed_of",
    "value_at",
]
