"""The rays of one large circle: Pathak's (1979) uniform reflection and creeping waves."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from edgewave.geometry import Outline
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.bases import has_surface_waves
from edgewave.method.rays.coefficients import cylindrical
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, FloatArray, dot
from edgewave.numerics.fock import LIT, fock
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis
from edgewave.numerics.transition import ROOT_J, transition_over_root

# In wavelengths. On a smaller circle facets are closer to the truth, and quick enough. Between
# plane waves they are slow, and Fock's function does better.
_SMALLEST_RADIUS, _SMALLEST_FROM_AFAR = 5.0, 2.5
_SHORT, _LONG = "creeping, the short way", "creeping, the long way"
_GRAZING = "Fock's function is only the first term where a ray grazes the circle"
_NEAR = "the source or the scan is too near the circle for creeping rays"


def is_lone_circle(outline: Outline) -> bool:
    """Whether it is one solid circle with one boundary, in free space."""
    if len(outline.chains) != 1 or outline.ends or len(set(outline.boundaries)) > 1:
        return False
    return outline.faces[0].bend < 0 and all(corner.is_smooth for corner in outline.corners)


def applies(problem: PlanarProblem, outline: Outline) -> bool:
    """Whether an outline is a circle that is large enough, under a wave in the plane."""
    return (
        problem.offsets is None
        and is_lone_circle(outline)
        and -1 / outline.faces[0].bend
        >= (_SMALLEST_FROM_AFAR if problem.both_far else _SMALLEST_RADIUS)
        and not has_surface_waves(outline, 1)
    )


class _Circle:
    """The ways from the source past a circle to each observer."""

    def __init__(self, problem: PlanarProblem) -> None:
        face, self.k = problem.outline.faces[0], problem.wavenumber
        self.radius, self.boundary = -1 / face.bend, face.boundary
        centre, ends = face.origin - self.radius * face.normal, (problem.sources, problem.observers)
        self._far = [each.far for each in ends]
        source, observer = np.broadcast_arrays(*(each.seen_from(centre) for each in ends))
        self.centre, self.bearings = centre, np.angle([source, observer])
        self.turn = np.angle(observer / source)
        self.apart = np.abs(self.turn)
        # The radius over each end's distance from the centre.
        self.nearness = [
            np.minimum(self.radius * (not far) / np.abs(each), 1 - 1e-9)
            for each, far in zip((source, observer), self._far, strict=True)
        ]
        self._shift = -sum(dot(each.values, centre) for each in ends if each.far)
        self.m = (self.k * self.radius / 2) ** (1 / 3)
        a, b = face.boundary.condition()
        self._fock = fock(-1j * self.m * a, b)

    def _legs(self, cosine: Any) -> tuple[ComplexArray, FloatArray]:
        """The wave along two legs that meet the circle at an angle, and their summed curvature."""
        path, curvature = self._shift, 0 * self.apart
        for nearness, far in zip(self.nearness, self._far, strict=True):
            along = 0 if far else np.sqrt(1 / nearness**2 - 1 + cosine**2)
            path = path + self.radius * (along - cosine)
            curvature = curvature + (0 if far else 1 / (self.radius * (along - cosine)))
        return cis(-self.k * path) if any(self._far) else h0(self.k * path), curvature

    def _uniform(self, xi: FloatArray, curvature: FloatArray) -> ComplexArray:
        """The bracket of Pathak's coefficients."""
        found = self._fock(xi)
        if curvature.any():
            x = np.abs(xi) / self.m * np.sqrt(self.k / (2 * curvature))
            # Left alone, this term would outlast the creeping waves in the deep shadow.
            fading = np.exp(-((np.maximum(xi, 0) / 2) ** 4))
            # There the strongest creeping wave spreads, as a beam does, on its way to a near end.
            spread = np.exp(1j * (self.m * self._fock.decay) ** 2 * curvature / (2 * self.k))
            found = found * (fading + (1 - fading) * spread)
            found = found + fading * (1 - x * transition_over_root(x)) / (2 * np.sqrt(np.pi) * xi)
        return np.asarray(found / ROOT_J)

    def beyond_horizon(self, apart: FloatArray) -> FloatArray:
        """The angle of the arc that a ray creeps along; negative if the ends see each other."""
        return np.asarray(apart - sum(map(np.arccos, self.nearness)))

    def creeping(self, angle: FloatArray) -> ComplexArray:
        wave, curvature = self._legs(0.0)
        spreading = np.sqrt(curvature) if curvature.any() else 1 / cylindrical(self.k)
        coefficient = -self.m * np.sqrt(2 / self.k) * self._uniform(self.m * angle, curvature)
        return np.asarray(wave * spreading * coefficient * cis(-self.k * self.radius * angle))

    def grazing(self, apart: FloatArray) -> FloatArray:
        """The grazing angle of the reflected ray, by bisection."""
        grazing = np.full(len(apart), np.pi / 4)
        for step in np.pi / 2.0 ** np.arange(3, 54):
            turned = (
                np.pi
                - 2 * grazing
                - sum(np.arcsin(each * np.cos(grazing)) for each in self.nearness)
            )
            grazing += np.where(turned > apart, step, -step)
        return grazing

    def reflected(self, apart: FloatArray) -> ComplexArray:
        cosine = np.sin(self.grazing(apart))
        wave, curvature = self._legs(cosine)
        xi = np.maximum(-2 * self.m * cosine, LIT)
        uniform = -np.sqrt(-4 / xi) * cis(-(xi**3) / 12) * self._uniform(xi, curvature)
        # Past the table, what the plane's coefficient lacks falls as the cube of ξ.
        lack = (uniform - self.boundary.reflection(-xi / (2 * self.m))) * (
            -xi / (2 * self.m * cosine)
        ) ** 3
        spreading = np.sqrt(curvature) if curvature.any() else 1 / cylindrical(self.k)
        spreading = spreading / np.sqrt(curvature + 2 / (self.radius * cosine))
        return np.asarray(wave * spreading * (self.boundary.reflection(cosine) + lack))


def trace(problem: PlanarProblem) -> Solution:
    """The direct ray, the reflected one, and the two that creep round the circle."""
    circle, free = _Circle(problem), problem.free_field()
    # On the boundary of the shadow each ray has a pole, so take the rays a hair beside it.
    hair = 1e-3 / (circle.k * circle.radius) if problem.both_far else 1e-9
    apart = np.where(
        np.abs(circle.beyond_horizon(circle.apart)) < hair, circle.apart - 2 * hair, circle.apart
    )
    short, long = circle.beyond_horizon(apart), circle.beyond_horizon(2 * np.pi - apart)
    lit = short < 0
    parts = {
        "direct": free * (lit.astype(int) - problem.observers.far),
        "reflected": np.where(lit, circle.reflected(apart), 0),
        _SHORT: np.where(lit, 0, circle.creeping(np.abs(short))),
        _LONG: circle.creeping(np.maximum(long, hair)),
    }
    field = np.asarray(sum(parts.values()))
    return Solution(field, parts=parts, doubts=_doubts(problem, circle, parts, circle.m * short))


def _doubts(
    problem: PlanarProblem, circle: _Circle, parts: dict[str, ComplexArray], xi: FloatArray
) -> dict[str, FloatArray]:
    """The next terms in 1/m² and 1/kR, with factors that cover the errors beside the series."""
    sizes = np.abs(list(parts.values())[1:]).sum(axis=0)
    if problem.both_far:  # the poles of the forward rays cancel
        sizes = np.minimum(sizes, np.abs(sum(parts.values())).max() / circle.m**2)
    grazing = sizes * (1 + np.maximum(xi, 0) ** 2 / 4) / (1 + np.minimum(xi, 0) ** 2)
    # Fock's height above the surface, within which the field forms, is 1 at radius/2m².
    lowness = sum(each / (2 * circle.m**2 * (1 - each)) for each in circle.nearness)
    plain = sizes * (4 / (circle.k * circle.radius) + 0.1 / circle.m**2)
    plain += np.minimum(np.abs(parts[_LONG]), sizes) / circle.m**2
    return {
        _GRAZING: 0.25 * grazing / circle.m**2 + plain,
        _NEAR: grazing * np.minimum(0.25 * lowness, 2),
    }


def paths(problem: PlanarProblem, reach: float) -> Iterator[tuple[str, list[complex]]]:
    """Each ray to the one observer of a problem, with its part's name, for drawing."""
    circle, sources, observer = _Circle(problem), problem.sources, problem.observers.values[0]
    (start, end), hand = circle.bearings[:, 0], 1 if circle.turn[0] > 0 else -1

    def by_way_of(points: ComplexArray) -> list[complex]:
        first = points[0] + reach * sources.values[0] if sources.far else sources.values[0]
        return [complex(each) for each in (first, *points)]

    def on_circle(angles: FloatArray) -> list[complex]:
        return by_way_of(np.append(circle.centre + circle.radius * cis(angles), observer))

    for name, apart, way in (
        (_SHORT, circle.apart, hand),
        (_LONG, 2 * np.pi - circle.apart, -hand),
    ):
        if (angle := circle.beyond_horizon(apart)[0]) > 0:
            first = start + way * np.arccos(circle.nearness[0][0])
            yield name, on_circle(first + way * np.linspace(0, angle, 40))
        elif name == _SHORT:
            grazing = circle.grazing(apart)
            turned = np.pi / 2 - grazing - np.arcsin(circle.nearness[1] * np.cos(grazing))
            yield "direct", by_way_of(np.array([observer]))
            yield "reflected", on_circle(end - way * turned)
