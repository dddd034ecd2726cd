"""How quickly the field can vary on an outline, which decides the size of the panels."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Corner, Face, Outline
from edgewave.geometry.outline import once_per_outline
from edgewave.physics import Boundary
from edgewave.physics.surfaces import diffracts, is_between_mirrors, is_ideal, is_mixed

# Past this admittance a face acts as a soft one on all but the smallest panels.
_NEARLY_SOFT = 30.0
_HIGHEST_POWER = 12
_EXPONENTS = np.linspace(0.02, 1, 50)


class Grading(NamedTuple):
    """How the panels meet at a vertex.

    Attributes:
        power: The p of r = t**p on the first panels, which smooths the singular terms r**ν.
        is_exact: Whether that turns every term, the smooth ones too, into a whole power of t.
    """

    power: float
    is_exact: bool


@once_per_outline
def gradings(outline: Outline) -> dict[complex, Grading | None]:
    """The grading at each vertex, or None where the field is smooth on every face."""
    return {vertex: _grading_at(outline, vertex) for vertex in outline.junctions}


def _grading_at(outline: Outline, vertex: complex) -> Grading | None:
    indices = outline.junctions[vertex]
    corners = [outline.corners[index] for index in indices]
    if not any(map(diffracts, corners)):
        return None
    first = corners[0]
    if (
        len(corners) == 1
        and is_between_mirrors(first)
        and not (first.face0.bend or first.face1.bend)
    ):
        step = first.angle / math.pi * (2 if is_mixed(first) else 1)
        power = step * math.ceil(3 / step - 1e-9)
        return Grading(power, abs(power - round(power)) <= 1e-9)
    if any(corner.angle == 0 for corner in corners):
        # The two sides of a cusp close in as r², and a map would put their nodes on each other.
        return Grading(1.0, False)
    power = math.ceil(2 / lowest_exponent(outline, vertex) - 0.1)
    return Grading(float(min(max(power, 3), _HIGHEST_POWER)), False)


def lowest_exponent(outline: Outline, vertex: complex) -> float:
    """The ν of the field's most singular term r**ν at a vertex, or 1 if there is none below that.

    It is Meixner's (1972) static condition, for the magnitudes of the media's constants.
    """
    lowest = 1.0
    for fan in _fans(outline, vertex):
        first, last = fan[0].face0.boundary, fan[-1].face1.boundary
        if len(fan) == 1 and first and last:
            mixed = _acts_soft(first) != _acts_soft(last)
            lowest = min(lowest, math.pi / max(fan[0].angle, 1) / (2 if mixed else 1))
            continue
        # The matrix that carries u and its flux round the vertex, for each trial exponent.
        matrix = np.eye(2)
        for corner in fan:
            p = abs(corner.face0.medium.p) if corner.face0.medium else 1.0
            cos, sin = np.cos(_EXPONENTS * corner.angle), np.sin(_EXPONENTS * corner.angle)
            matrix = np.moveaxis(np.array([[cos, p * sin], [-sin / p, cos]]), -1, 0) @ matrix
        if first and last:
            misfit = matrix[:, int(not _acts_soft(last)), int(_acts_soft(first))]
        else:
            misfit = np.trace(matrix, axis1=1, axis2=2) - 2
        if (changes := np.flatnonzero(misfit * misfit[0] <= 0)).size:
            lowest = min(lowest, float(_EXPONENTS[changes[0]]))
    return lowest


def _fans(outline: Outline, vertex: complex) -> Iterator[list[Corner]]:
    """The runs of corners at a vertex that interfaces join: from wall to wall, or all round."""
    left = set(outline.junctions[vertex])
    while left:
        index = max(left, key=lambda each: outline.corners[each].face0.boundary is not None)
        fan = []
        while index in left:
            left.remove(index)
            fan.append(outline.corners[index])
            if fan[-1].face1.boundary is None:
                index = outline.corners_of(int(outline.twins[outline.faces_at(index)[1]]))[-1]
        yield fan


def _acts_soft(boundary: Boundary) -> bool:
    a, b = boundary.condition()
    return abs(a) > _NEARLY_SOFT * abs(b)


def admittance_of(face: Face) -> complex:
    """The face's ∂u/∂n over jk·u, or 0 if it is a mirror or an interface."""
    if face.boundary is None or face.boundary.is_mirror:
        return 0j
    a, b = face.boundary.condition()
    return complex(a / b * (face.medium.p if face.medium else 1))


@once_per_outline
def wave_indices(outline: Outline) -> list[float]:
    """For each face, the wavenumber of the shortest wave along it, relative to the surroundings."""

    def own(face: Face) -> float:
        index, admittance = face.medium.index if face.medium else 1, admittance_of(face)
        along = cmath.sqrt(index**2 - admittance**2)
        # A surface wave that dies within its own length is left to the panels at the corners.
        runs_far = admittance.imag > 0 and abs(along.imag) < 0.6 * along.real
        return max(1.0, abs(index), abs(along) * runs_far)

    if is_ideal(outline) and len(outline.media) == 1:
        return [1.0] * len(outline.faces)
    each = [own(face) for face in outline.faces]
    return [
        max(index, each[twin]) if twin >= 0 else index
        for index, twin in zip(each, outline.twins, strict=True)
    ]


@once_per_outline
def narrows(outline: Outline) -> list[tuple[complex, float]]:
    """The places where an arc comes close to another face, each with the scale of the field there.

    The scale is the distance to the focus of the bipolar coordinates that fit the gap.
    """
    arcs = [face for face in outline.faces if face.bend]
    if not arcs:
        return []
    centres = np.array([arc.origin + arc.normal / arc.bend for arc in arcs])
    radii = np.array([1 / abs(arc.bend) for arc in arcs])
    found = {}
    for face in outline.faces:
        nearest = face.point(face.foot(centres))
        gaps = np.abs(np.abs(nearest - centres) - radii)
        scales = np.sqrt(gaps * (gaps + 2 * radii))
        apart = gaps > 1e-10 * (radii + outline.extent)
        if face.bend:
            apart &= np.abs(centres - face.origin - face.normal / face.bend) > 1e-6 * radii
        for i in np.flatnonzero(apart & (scales < 1)):
            if arcs[i].distance(nearest[i]) < 1.001 * gaps[i]:
                found[complex(nearest[i])] = float(scales[i])
    return list(found.items())
