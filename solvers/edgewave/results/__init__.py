"""What is made from a case: results, figures of merit, currents and rays to draw."""

from edgewave.results.cones import cone_crossings, cones_of
from edgewave.results.convergence import Convergence, convergence_of
from edgewave.results.current import relative_surface_resistance
from edgewave.results.metrics import (
    compared_points,
    extra_shielding_db,
    field_of,
    free_field,
    has_total,
    largest_difference,
    mean_difference_db,
    points_needed,
    shadow,
    shielding_db,
)
from edgewave.results.overlays import Ray, at_point, optical_boundaries, rays_to
from edgewave.results.plate_current import has_plate_current
from edgewave.results.polarization import component_names
from edgewave.results.quantities import QUANTITIES, quantities_for, quantity_named
from edgewave.results.result import dbsm_of_pattern, decibels

__all__ = [
    "QUANTITIES",
    "Convergence",
    "Ray",
    "at_point",
    "compared_points",
    "component_names",
    "cone_crossings",
    "cones_of",
    "convergence_of",
    "dbsm_of_pattern",
    "decibels",
    "extra_shielding_db",
    "field_of",
    "free_field",
    "has_plate_current",
    "has_total",
    "largest_difference",
    "mean_difference_db",
    "optical_boundaries",
    "points_needed",
    "quantities_for",
    "quantity_named",
    "rays_to",
    "relative_surface_resistance",
    "shadow",
    "shielding_db",
]
