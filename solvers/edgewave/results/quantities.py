"""The engineering quantities of a result, by the names that files, commands and the page use."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edgewave.case import Case, FarField, PlaneWave, PointSource, PointSource2D
from edgewave.errors import InputError, advice, shown
from edgewave.numerics.arrays import FloatArray
from edgewave.results.metrics import has_total
from edgewave.results.result import Result


class Quantity(NamedTuple):
    """One real number for each point of a scan.

    Attributes:
        unit: With {} for the case's unit of length.
        column: The end of its column's name in a table.
        of: Given a result and the height of the body, which only a cross-section needs.
    """

    label: str
    unit: str
    column: str
    applies: Callable[[Case], bool]
    of: Callable[[Result, float], FloatArray]


def _is_pattern(case: Case) -> bool:
    return isinstance(case.scan, FarField) and isinstance(case.source, PlaneWave)


QUANTITIES = {
    "insertion-loss": Quantity(
        "Insertion loss", "dB", "insertion_loss_db", has_total, lambda r, _: r.insertion_loss_db
    ),
    "path-loss": Quantity(
        "Path loss",
        "dB",
        "path_loss_db",
        lambda case: isinstance(case.source, PointSource2D | PointSource) and not case.scan.far,
        lambda r, _: r.path_loss_db,
    ),
    "echo-width": Quantity(
        "Echo width", "{}", "echo_width", _is_pattern, lambda r, _: r.echo_width
    ),
    "rcs": Quantity(
        "Radar cross section",
        "dBsm",
        "rcs_dbsm",
        lambda case: _is_pattern(case) and case.unit is not None,
        Result.rcs_dbsm,
    ),
    "diffraction-coefficient": Quantity(
        "Diffraction coefficient, size",
        "√{}",
        "d_abs",
        _is_pattern,
        lambda r, _: np.abs(r.diffraction_coefficient),
    ),
    "diffraction-phase": Quantity(
        "Diffraction coefficient, phase",
        "°",
        "d_phase_deg",
        _is_pattern,
        lambda r, _: np.where(
            np.isfinite(r.field), np.angle(r.diffraction_coefficient, deg=True), np.nan
        ),
    ),
}


def quantities_for(case: Case) -> list[str]:
    """The names of the quantities that a case has."""
    return [name for name, each in QUANTITIES.items() if each.applies(case)]


def quantity_named(name: str, case: Case) -> Quantity:
    """The quantity of a name, or an InputError that lists those of the case."""
    if name not in (known := quantities_for(case)):
        why = " without a unit" if name == "rcs" and _is_pattern(case) else ""
        raise InputError(f"this case has no quantity {shown(name)}{why}; {advice(name, known)}")
    return QUANTITIES[name]
