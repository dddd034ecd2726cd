"""Surface currents, and the power that a body scatters and absorbs."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import constants

from edgewave.case.case import Case, check_is_case
from edgewave.case.fields import Choice, Number
from edgewave.case.limits import MOST_POINTS
from edgewave.case.scans import FarField
from edgewave.case.sources import PlaneWave
from edgewave.errors import InputError
from edgewave.geometry.outline import Outline
from edgewave.geometry.places import Places
from edgewave.method.bie.currents import refine_current
from edgewave.method.problem import K, Problem
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, peak, ragged
from edgewave.results.solving import TOLERANCE, missed_tolerance, solve

# In S/m, at 20 °C. None of these is magnetic.
CONDUCTIVITIES = {
    "silver": 6.30e7,
    "copper": 5.96e7,
    "gold": 4.11e7,
    "aluminium": 3.77e7,
    "brass": 1.59e7,
    "stainless steel": 1.45e6,
}

_POSITIVE = Number("", "", (0, 1), low=0, exclusive=True)
_DIVERGES = (
    "The loss integral diverges: at a knife edge of a soft face the current grows as 1/sqrt(r) or "
    "faster. Give the body a thickness, or blunt the edge, to get a number."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class SurfaceCurrent:
    """The current once round a body, counter-clockwise; on both faces of a thin strip.

    Attributes:
        points: A row [x, y] for each sample. They are evenly spaced on each face, off its corners.
        distance: The length of outline from its first corner to each point.
        current: u on a hard face and (∂u/∂n)/k on a soft one.
        loss_integral: ∮|current|² ds in the case's unit of length; inf where it diverges.
        error: The estimated relative error, of the current or the integral, whichever is larger.
    """

    case: Case
    points: FloatArray
    distance: FloatArray
    current: ComplexArray
    loss_integral: float
    error: float
    notes: tuple[str, ...]

    def absorption_width(
        self, conductivity: float | str, *, frequency: float | None = None
    ) -> float:
        """The ohmic loss per unit height over a unit plane wave's intensity, in the case's unit.

        It is the loss integral times the surface resistance over the impedance of free space, for
        a skin much thinner than the body. `conductivity` is in S/m or names a metal. `frequency`,
        in hertz, is needed if the case has no unit.
        """
        if not self.case.is_light:
            raise InputError("the ohmic loss is for light in free space; leave out wave_speed")
        if frequency is None and (frequency := self.case.frequency) is None:
            raise InputError("the ohmic loss needs a frequency; give one, or give the case a unit")
        return self.loss_integral * relative_surface_resistance(conductivity, frequency)


def relative_surface_resistance(conductivity: float | str, frequency: float) -> float:
    """sqrt(πfμ0/σ), over the impedance of free space."""
    if isinstance(conductivity, str):
        metal = Choice("", "", tuple(CONDUCTIVITIES)).read("conductivity", conductivity.lower())
        conductivity = CONDUCTIVITIES[metal]
    ratio = _POSITIVE.read("frequency", frequency) / _POSITIVE.read("conductivity", conductivity)
    return math.sqrt(math.pi * constants.epsilon_0 * ratio)


def surface_current(case: Case, *, tolerance: float = 1e-6) -> SurfaceCurrent:
    """The current that the case's source drives on a finite body. The scan plays no part."""
    tolerance = TOLERANCE.read("tolerance", tolerance)
    outline = _finite_outline(case, "a surface current")
    if "black" in outline.boundaries:
        raise InputError(
            "a black face is a mean of two fields and has no current; use soft or hard"
        )
    faces, points, distance = _samples(outline)
    sources = case.source.place().in_units_of(case.wavelength)
    current, loss, error = np.zeros(len(points), complex), 0.0, 0.0
    if not outline.on_soft_face(sources)[0]:
        attempts = refine_current(
            Problem(outline, sources, Places(points, False)), faces, tolerance
        )
        for (cruder, cruder_loss), (current, loss) in pairwise(attempts):
            error = peak(current - cruder) / peak(current)
            if math.isfinite(loss):
                error = max(error, abs(loss - cruder_loss) / loss)
            if error <= tolerance:
                break
    return SurfaceCurrent(
        case=case,
        points=np.column_stack([points.real, points.imag]) * case.wavelength,
        distance=distance * case.wavelength,
        current=current,
        loss_integral=loss * case.wavelength,
        error=error,
        notes=(*([_DIVERGES] if loss == math.inf else []), *missed_tolerance(error, tolerance)),
    )


def scattering_width(case: Case, *, tolerance: float = 1e-6) -> float:
    """The power scattered in all directions over the plane wave's intensity, in the case's unit."""
    outline = _finite_outline(case, "a total scattering width")
    if not isinstance(case.source, PlaneWave):
        raise InputError("a total scattering width needs a plane wave; use source.kind = 'plane'")
    # |F|² has no harmonics beyond 2k·extent, so this many even samples give its exact mean.
    count = min(math.ceil(2.5 * K * outline.extent) + 40, MOST_POINTS)
    around = replace(case, scan=FarField(0, 360 - 360 / count, count))
    pattern = solve(around, tolerance=tolerance).field
    return float(2 / np.pi * case.wavelength * np.mean(np.abs(pattern) ** 2))


def _finite_outline(case: Case, wanted: str) -> Outline:
    check_is_case(case)
    outline = case.scene.outline().in_units_of(case.wavelength)
    if outline.ends:
        raise InputError(
            f"scene.kind = {case.scene.kind!r} goes on for ever; {wanted} needs a finite body, "
            "such as a strip or a polygon"
        )
    return outline


def _samples(outline: Outline) -> tuple[IntArray, ComplexArray, FloatArray]:
    lengths = np.array([face.high for face in outline.faces])
    counts = np.clip(np.ceil(40 * lengths), 16, 20_000).astype(int)
    face, index = ragged(counts)
    along = (index + 0.5) * (lengths / counts)[face]
    headings = np.array([each.heading for each in outline.faces])
    points = np.array(outline.vertices)[face] + headings[face] * along
    return face, points, (lengths.cumsum() - lengths)[face] + along
