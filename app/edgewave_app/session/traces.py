"""Curves as the plots take them, and the ways to show a complex field."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from edgewave import Result
from edgewave.case import Case, FarField3D, GreatCircle
from edgewave.numerics import ComplexArray, FloatArray
from edgewave.physics import casts_endless_shadow
from edgewave.results import component_names, decibels, field_of, has_total
from edgewave_app.session.case_values import scan_unit
from edgewave_app.style import Style, method_style

Quantity = Literal["level", "magnitude", "phase"]


@dataclass(frozen=True)
class Display:
    """How fields are shown. With `dbsm_offset`, a level is a radar cross section."""

    quantity: Quantity = "level"
    scattered: bool = False
    dbsm_offset: float | None = None
    component: str = "co"

    def component_of(self, case: Case) -> str | None:
        """The component on show, which is the co-polar one if the case lacks the chosen one."""
        names = component_names(case)
        return self.component if self.component in names else next(iter(names), None)

    def of(self, result: Result) -> Result:
        """The result as a scalar field, which is all that the plots know."""
        name = self.component_of(result.case)
        return result.component(name) if name and result.components else result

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
        name = self.component_of(case)
        part = {None: "", "co": ", co-polar", "cross": ", cross-polar"}.get(name, f", E{name}")
        return self._whole_subject(case) + part

    def _whole_subject(self, case: Case) -> str:
        if case.scan.monostatic:
            in_dbsm = self.unit == "dBsm"
            return "Radar cross section" if in_dbsm else "Backscattered far field F"
        if self.unit == "dBsm" and case.scene.dimensions == 3:
            return "Bistatic cross section"
        which = "Scattered" if self.scattered or not has_total(case) else "Total"
        return f"{which} far field F" if case.scan.far else f"{which} field"

    @property
    def axis_label(self) -> str:
        return self.quantity.capitalize() + (f" ({self.unit})" if self.unit else "")


@dataclass(frozen=True, eq=False)
class Trace:
    """One curve. `state` is "stale" if it belongs to an earlier case than the page's.

    `band` is its own estimate of its error at each point, if it has one.
    """

    key: str
    style: Style
    case: Case
    x: FloatArray
    field: ComplexArray
    state: Literal["current", "stale", "pinned"] = "current"
    has_phase: bool = True
    band: FloatArray | None = None

    @cached_property
    def diverges(self) -> bool:
        """Whether its largest values are poles, which must not set a plot's range."""
        is_pattern = self.case.scene.dimensions == 2 and not has_total(self.case)
        unbounded = is_pattern and casts_endless_shadow(self.case.scene.outline())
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
    style = method_style(result.method)
    return Trace(key, style, result.case, result.abscissa, field, state, band=result.error_band)


def runs_from_z(case: Case) -> bool:
    """Whether the scan's angle is θ, which a polar plot counts clockwise from the top."""
    return isinstance(case.scan, FarField3D) and case.scan.varies == "θ"


def abscissa_axis(case: Case) -> tuple[str, str]:
    """The name and the unit of the scan's axis."""
    names = {"angle": "Angle φ", "distance": "Distance along the line", "index": "Point, from 0"}
    if isinstance(case.scan, GreatCircle):
        names["angle"] = "Angle along the circle, from the plate's plane"
    if runs_from_z(case):
        names["angle"] = "Angle θ from +z"
    return names[case.scan.axis], scan_unit(case)


def abscissa_label(case: Case) -> str:
    name, unit = abscissa_axis(case)
    return name + (f" ({unit})" if unit else "")


def same_axes(one: Case, other: Case) -> bool:
    """Whether their curves mean the same on one plot."""
    first, second = (
        (type(case.scan), abscissa_axis(case)[0], case.unit, has_total(case))
        for case in (one, other)
    )
    return first == second


def same_abscissa(one: Case, other: Case) -> bool:
    a, b = one.scan.abscissa(), other.scan.abscissa()
    return same_axes(one, other) and a.shape == b.shape and np.allclose(a, b, rtol=1e-9, atol=0)
