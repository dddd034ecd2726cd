"""One image of a map, as a worker computes it."""

from dataclasses import dataclass, field

import numpy as np
from contourpy import contour_generator

import edgewave as ew
from edgewave.numerics import ComplexArray, FloatArray
from edgewave.spectra import snapshots
from edgewave_app.features.map.film import Film
from edgewave_app.features.map.window import Window, with_points
from edgewave_app.session.case_values import length_unit
from edgewave_app.session.traces import Display

CONTOURS = (0.01, 0.1)
# Each is finer than its colours can show.
TOLERANCES = {"wave": 1e-3, "compressed": 1e-3, "level": 1e-4, "phase": 1e-4, "error": 1e-5}
# With fewer points to a wavelength, the waves between them would be the interpolation's own.
FEWEST_PER_WAVELENGTH = 3.5


@dataclass(frozen=True)
class MapPlan:
    """All that decides an image but its fineness. The case's grid is the window."""

    case: ew.Case
    shows: str
    method: str
    part: str
    display: Display = field(default_factory=Display)

    @property
    def window(self) -> Window:
        return Window.of_grid(self.case)


@dataclass(frozen=True, eq=False)
class MapImage:
    """The computed field of a map.

    `values` has a row for each y. `method` gave them, and may not be the plan's.

    For the map of errors they are |UTD - exact| over the free-space field's magnitude.
    For a pulse they are its first picture, and `film` has them all.
    """

    plan: MapPlan
    method: str
    values: ComplexArray
    parts: tuple[str, ...] = ()
    contours: tuple[list[FloatArray], ...] = ()
    notes: tuple[str, ...] = ()
    film: Film | None = None

    @property
    def resolves_waves(self) -> bool:
        if self.film:
            return True
        spacing = self.plan.window.size.real / (self.values.shape[1] - 1)
        return bool(spacing * FEWEST_PER_WAVELENGTH <= self.plan.case.wavelength)


def map_image(plan: MapPlan, count: float) -> MapImage:
    if plan.shows == "pulse":
        return _pulse_image(plan, with_points(plan.case, count))
    case, shown = with_points(plan.case, count), plan.display.of
    tolerance = max(TOLERANCES[plan.shows], case.scene.plot_tolerance)
    if plan.shows == "error":
        return _error_image(plan, ew.solve(case, tolerance=tolerance), ew.solve(case, plan.method))
    refusal: tuple[str, ...] = ()
    try:
        result = ew.solve(case, plan.method, tolerance=tolerance)
    except ew.InputError as error:
        if plan.method != "exact" or "utd" not in ew.methods(case):
            raise
        result, refusal = ew.solve(case, "utd"), (f"It shows UTD, as exact is refused: {error}",)
    result = shown(result)
    fields = {"total": result.field, "scattered": result.scattered, **result.parts}
    # A ray may reach no point of this window.
    values = fields.get(plan.part, np.where(np.isnan(result.field), np.nan, 0))
    notes = *refusal, *result.notes
    return MapImage(plan, result.method, _single(values), tuple(result.parts), notes=notes)


def _pulse_image(plan: MapPlan, case: ew.Case) -> MapImage:
    pulse = snapshots(case, plan.method, plan.part)
    size = f"{pulse.wavelength:.2g} {length_unit(case)}"
    notes = f"The pulse is one cycle of a wave {size} long, chosen to suit this view.", *pulse.notes
    film = Film.of(pulse, case)
    return MapImage(plan, plan.method, pulse.values[0], pulse.parts, notes=notes, film=film)


def _error_image(plan: MapPlan, exact: ew.Result, rays: ew.Result) -> MapImage:
    with np.errstate(invalid="ignore"):
        gap, free = (
            np.linalg.norm(np.atleast_3d(each), axis=-1)
            for each in (rays.field - exact.field, exact.incident)
        )
        error = gap / free
    rows, columns = error.shape
    x, y = np.linspace(*plan.window.x, columns), np.linspace(*plan.window.y, rows)
    generator = contour_generator(x, y, np.ma.masked_invalid(error))
    contours = tuple([np.asarray(line) for line in generator.lines(level)] for level in CONTOURS)
    return MapImage(plan, rays.method, _single(error), (), contours, exact.notes + rays.notes)


def _single(values: ComplexArray) -> ComplexArray:
    return np.where(np.isfinite(values), values, np.nan).astype(np.complex64)
