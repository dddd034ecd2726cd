"""Surface currents, and the power that a body scatters and absorbs."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import constants

from edgewave.case import Points
from edgewave.case.case import Case, check_is_case
from edgewave.case.fields import Choice, Number
from edgewave.errors import InputError
from edgewave.geometry import Face
from edgewave.geometry.outline import Outline
from edgewave.geometry.places import Places
from edgewave.method.bie.currents import body_faces, surface_fields
from edgewave.method.bie.singularities import admittance_of, wave_indices
from edgewave.method.planar_problem import PlanarProblem, planar_problem
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, peak, ragged
from edgewave.physics import CONDUCTIVITIES as CONDUCTIVITIES
from edgewave.physics.surfaces import on_soft_face, without_black
from edgewave.results.solving import TOLERANCE, missed_tolerance

_POSITIVE = Number("", "", (0, 1), low=0, exclusive=True)
_DIVERGES = (
    "The loss integral diverges: at a knife edge of a soft face the current grows as 1/sqrt(r) or "
    "faster. Give the body a thickness, or blunt the edge, to get a number."
)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SurfaceCurrent:
    """The current once round each body, counter-clockwise; on both sides of a sheet or a fill.

    Attributes:
        points: A row [x, y] for each sample. They are evenly spaced on each face, off its corners.
        distance: The length of outline from its first corner to each point.
        current: u on a hard face and (∂u/∂n)/k on a soft one. On any other it is the second for
            the wave "E", and the first for "H" and sound; without a wave, the larger of the two.
        field: u at each point.
        slope: (∂u/∂n)/k at each point, with n pointing into the field.
        faces: For each point, the index of its face in the scene's outline.
        loss_integral: ∮|current|² ds in the case's unit of length, over all faces but the
            interfaces; inf where it diverges.
        error: The estimated relative error, of the current or the integral, whichever is larger.
    """

    case: Case
    points: FloatArray
    distance: FloatArray
    current: ComplexArray
    loss_integral: float
    error: float
    notes: tuple[str, ...]
    field: ComplexArray
    slope: ComplexArray
    faces: IntArray

    def __repr__(self) -> str:
        return (
            f"<SurfaceCurrent on {self.case.scene.kind}; {len(self.current)} points; "
            f"loss integral {self.loss_integral:.6g}; error {self.error:.0e}>"
        )

    def absorption_width(
        self, conductivity: float | str, *, frequency: float | None = None
    ) -> float:
        """The ohmic loss per unit height over a unit plane wave's intensity, in the case's unit.

        It is the loss integral times the surface resistance over the impedance of free space, for
        a skin much thinner than the body. `conductivity` is in S/m or names a metal. `frequency`,
        in hertz, is needed if the case has no unit.

        Examples:
            >>> f"{ew.surface_current(case).absorption_width('copper', frequency=10e9):.1e}"
            '1.4e-03'
        """
        if not self.case.is_light:
            raise InputError("the ohmic loss is for light in free space; leave out wave_speed")
        if frequency is None and (frequency := self.case.frequency) is None:
            raise InputError("the ohmic loss needs a frequency; give one, or give the case a unit")
        return self.loss_integral * relative_surface_resistance(conductivity, frequency)


def relative_surface_resistance(conductivity: float | str, frequency: float) -> float:
    """A good conductor's surface resistance sqrt(πfμ0/σ), over the impedance of free space."""
    if isinstance(conductivity, str):
        metal = Choice("", "", tuple(CONDUCTIVITIES)).read("conductivity", conductivity.lower())
        conductivity = CONDUCTIVITIES[metal]
    ratio = _POSITIVE.read("frequency", frequency) / _POSITIVE.read("conductivity", conductivity)
    return math.sqrt(math.pi * constants.epsilon_0 * ratio)


def surface_current(case: Case, *, tolerance: float = 1e-6) -> SurfaceCurrent:
    """The current that the case's source drives on its finite bodies. The scan plays no part.

    Examples:
        >>> current = ew.surface_current(case)
        >>> current.points.shape, current.error < 1e-6
        ((400, 2), True)
    """
    tolerance = TOLERANCE.read("tolerance", tolerance)
    problem = finite_problem(case, "a surface current")
    outline = problem.outline
    faces, points, distance = _samples(outline)
    by_slope = np.array([_is_slope(face, case.wave) for face in outline.faces], bool)
    walls = body_faces(outline) & [face.boundary is not None for face in outline.faces]
    field = slope = current = np.zeros(len(points), complex)
    loss, error = 0.0, 0.0
    if len(points) and not on_soft_face(outline, problem.sources)[0]:
        # The mesh must be as fine as for observers on the faces, which over a ground are many.
        on_faces = replace(problem, observers=Places(points[:: 1 + len(points) // 50], False))
        attempts = (
            (each.at(faces, points), each.square_integral(walls, by_slope))
            for each in surface_fields(on_faces, tolerance)
        )
        for (cruder, cruder_loss), ((field, slope), loss) in pairwise(attempts):
            current = np.where(by_slope[faces], slope, field)
            error = peak(current - np.where(by_slope[faces], *cruder[::-1])) / peak(current)
            if 0 < loss < math.inf:
                error = max(error, abs(loss - cruder_loss) / loss)
            if error <= tolerance:
                break
    return SurfaceCurrent(
        case=case,
        points=np.column_stack([points.real, points.imag]) * case.wavelength,
        distance=distance * case.wavelength,
        current=current,
        field=field,
        slope=slope,
        faces=faces,
        loss_integral=loss * case.wavelength,
        error=error,
        notes=(*([_DIVERGES] if loss == math.inf else []), *missed_tolerance(error, tolerance)),
    )


def finite_problem(case: Case, wanted: str, black: bool = False) -> PlanarProblem:
    """The problem of a case's finite bodies, or an InputError that says what `wanted` needs."""
    check_is_case(case)
    case.scene.outline()
    problem = planar_problem(replace(case, scan=Points([(0.0, 0.0)])))
    if _is_endless(problem.outline):
        raise InputError(
            f"scene.kind = {case.scene.kind!r} goes on for ever; {wanted} needs a finite body, "
            "such as a strip or a polygon"
        )
    if not black and len(without_black(problem.outline)) > 1:
        raise InputError(
            "a black face is a mean of two fields and has no current; use soft or hard"
        )
    return problem


def _is_endless(outline: Outline) -> bool:
    return outline.ends is not None and outline.ground is None


def _is_slope(face: Face, wave: str | None) -> bool:
    """Whether the current on a face is the slope of the field, and not the field itself."""
    if face.boundary and face.boundary.is_mirror:
        return bool(face.boundary.is_soft)
    return wave == "E" if wave else abs(admittance_of(face)) > 1


def _samples(outline: Outline) -> tuple[IntArray, ComplexArray, FloatArray]:
    """Points on the bodies' faces: the face of each, its place, and its distance along them."""
    shown = np.flatnonzero(body_faces(outline))
    lengths = np.array([outline.faces[face].high for face in shown])
    counts = np.clip(
        np.ceil(40 * lengths * np.array(wave_indices(outline))[shown]), 16, 20_000
    ).astype(int)
    face, index = ragged(counts)
    along = (index + 0.5) * (lengths / counts)[face]
    points = [outline.faces[each].point(along[face == i]) for i, each in enumerate(shown)]
    return (
        shown[face],
        np.concatenate([*points, np.zeros(0, complex)]),
        (lengths.cumsum() - lengths)[face] + along,
    )
