"""Curves as the plots take them, and the ways to show a complex field."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from edgewave import Result
from edgewave.case import Backscatter, Case, FarField, GreatCircle
from edgewave.numerics import ComplexArray, FloatArray
from edgewave.physics import casts_endless_shadow
from edgewave.results import decibels, field_of, has_total
from edgewave_app.session.case_values import scan_unit
from edgewave_app.style import Style, method_style

Quantity = Literal["level", "magnitude", "phase"]


@dataclass(frozen=True)
class Display:
    """How fields are shown. With `dbsm_offset`, a level is a radar cross section."""

    quantity: Quantity = "level"
    scattered: bool = False
    dbsm_offset: float | None = None

    @property
    def unit(self) -> str:
        level = "dB" if self.dbsm_offset is None else "dBsm"
        return {"level": level, "magnitude": "", "phase": "°"}[self.quantity]

    def values(self, field: ComplexArray) -> FloatArray:
        """NaN where there is no field. A zero has a level of -∞, and no phase."""
        if self.quantity == "level":
            return decibels(field) + (self.dbsm_offset or 0.0)
        if self.quantity == "magnitude":
            return np.abs(field)
        return np.where(np.isfinite(field) & (field != 0), np.angle(field, deg=True), np.nan)

    def subject(self, case: Case) -> str:
        if isinstance(case.scan, Backscatter):
            in_dbsm = self.unit == "dBsm"
            return "Radar cross section" if in_dbsm else "Backscattered far field F"
        which = "Scattered" if self.scattered or not has_total(case) else "Total"
        return f"{which} far field F" if isinstance(case.scan, FarField) else f"{which} field"

    @property
    def axis_label(self) -> str:
        return self.quantity.capitalize() + (f" ({self.unit})" if self.unit else "")


@dataclass(frozen=True, eq=False)
class Trace:
    """One curve. `state` is "stale" if it belongs to an earlier case than the page's."""

    key: str
    style: Style
    case: Case
    x: FloatArray
    field: ComplexArray
    state: Literal["current", "stale", "pinned"] = "current"
    has_phase: bool = True

    @cached_property
    def diverges(self) -> bool:
        """Whether its largest values are poles, which must not set a plot's range."""
        unbounded = not has_total(self.case) and casts_endless_shadow(self.case.scene.outline())
        return unbounded or self.key.endswith("gtd")

    def values(self, display: Display) -> FloatArray:
        if display.quantity == "phase" and not self.has_phase:
            return np.full(len(self.x), np.nan)
        return display.values(self.field)


def result_trace(
    result: Result, display: Display, state: Literal["current", "stale", "pinned"]
) -> Trace:
    key = f"pinned {result.method}" if state == "pinned" else result.method
    field = field_of(result, scattered=display.scattered)
    return Trace(key, method_style(result.method), result.case, result.abscissa, field, state)


def abscissa_axis(case: Case) -> tuple[str, str]:
    """The name and the unit of the scan's axis."""
    names = {"angle": "Angle φ", "distance": "Distance along the line", "index": "Point, from 0"}
    if isinstance(case.scan, GreatCircle):
        names["angle"] = "Angle along the circle, from the plate's plane"
    return names[case.scan.axis], scan_unit(case)


def abscissa_label(case: Case) -> str:
    name, unit = abscissa_axis(case)
    return name + (f" ({unit})" if unit else "")


def same_axes(one: Case, other: Case) -> bool:
    """Whether their curves mean the same on one plot."""
    first, second = ((type(case.scan), case.unit, has_total(case)) for case in (one, other))
    return first == second


def same_abscissa(one: Case, other: Case) -> bool:
    a, b = one.scan.abscissa(), other.scan.abscissa()
    return same_axes(one, other) and a.shape == b.shape and np.allclose(a, b, rtol=1e-9, atol=0)
