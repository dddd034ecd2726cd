"""The rays over one edge or two, by the papers' closed forms. They take only mirrors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.beams import NONE
from edgewave.method.rays.coefficients import poles_at
from edgewave.method.rays.links import Link
from edgewave.method.rays.paths import Diffracted
from edgewave.method.rays.reflections import (
    PATH_BY_PATH,
    Reflections,
    face_signs,
    network_of,
)
from edgewave.method.rays.summation import RaySum
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis
from edgewave.numerics.wedge_poles import Poles
from edgewave.physics.green import spherical_wave

Curvatures = tuple[FloatArray, FloatArray]


@dataclass(frozen=True)
class Coefficients:
    """The coefficients of one ray method. None leaves that order of diffraction out."""

    single: Callable[[Poles, Curvatures, float], ComplexArray] | None = None
    double: Callable[[Link, int, tuple[Poles, Poles], Curvatures, float], ComplexArray] | None = (
        None
    )


class ClosedForms(RaySum):
    """The rays for which there are coefficients, one by one."""

    def __init__(
        self, problems: Sequence[PlanarProblem], margin: float, model: Coefficients
    ) -> None:
        self._outline, self._model = problems[0].outline, model
        self._wavenumber = problems[0].wavenumber
        network = network_of(self._outline, PATH_BY_PATH)
        super().__init__(problems, network, margin, diffracted=model.single is not None)
        self._signs = Reflections(network.obstacles, network.beams).signs
        offsets = [each.offsets for each in problems if each.offsets is not None]
        self._offsets = np.concatenate(offsets) if offsets else None
        shares = [each.shares for each in problems if each.shares is not None]
        self._shares = np.concatenate(shares) if shares else None
        # A place on a boundary may divide by zero; `finish` marks it.
        with np.errstate(divide="ignore", invalid="ignore"):
            for beams, legs in self.paths.optical:
                legs = legs.take(legs.order > 0)
                signs = Reflections(network.obstacles, beams).signs[legs.beam]
                self.add("reflected", legs.place, signs * self._carrier(legs.path, legs.place))
            for family in self.paths.single() if model.single else ():
                self._add_diffracted(family)
            for family in self.paths.double() if model.double else ():
                self._add_diffracted(family)
        self.finish()

    def _k(self, place: IntArray) -> Any:
        """The wavenumber, or over a band that of each of some observers."""
        return self._wavenumber * (1 if self._shares is None else self._shares[place])

    def _coefficients(self, family: Diffracted, k: Any) -> ComplexArray:
        """The diffraction coefficient of each path, with its spreading."""
        before, after, link, model = family.before, family.after, family.link, self._model
        first, last = self._outline.corners[family.first], self._outline.corners[family.last]
        curvatures = before.curvature, after.curvature
        if link is None:
            assert model.single
            poles = self._doubted(poles_at(first, after.label, before.label), after.place)
            return model.single(poles, curvatures, k)
        assert model.double
        leaving = self._doubted(poles_at(first, link.departure, before.label), after.place)
        arriving = self._doubted(poles_at(last, link.arrival, after.label), after.place)
        along = 0 if link.grazes == NONE else int(face_signs(self._outline)[link.grazes])
        rays = model.double(link, along, (leaving, arriving), curvatures, k)
        return np.asarray(self._signs[link.beam] * rays)

    def _add_diffracted(self, family: Diffracted) -> None:
        before, after = family.before, family.after
        path = before.path + (family.link.length if family.link else 0.0) + after.path
        k = self._k(after.place)
        if self._offsets is not None:
            # On Keller's cone a ray meets every edge at one angle, and in the plane it has k·sin β.
            k = k * path / np.hypot(path, self._offsets[after.place])
        rays = self._coefficients(family, k) * self._carrier(path, after.place)
        rays *= self._signs[before.beam] * self._signs[after.beam]
        for name, chosen in family.by_name():
            self.add(name, after.place[chosen], rays[chosen])

    def _doubted(self, poles: Poles, place: IntArray) -> Poles:
        """The same poles, once the observers that are too near one have been marked."""
        self.doubtful[place[(np.abs(poles.offset) < self.margin).any(axis=0)]] = True
        return poles

    def _carrier(self, path: FloatArray, place: IntArray) -> ComplexArray:
        """The source's free field at the end of a ray laid out straight."""
        k = self._k(place)
        if self._offsets is not None:
            return spherical_wave(np.hypot(path, self._offsets[place]), k)
        if self.paths.sources.far or self.paths.observers.far:
            return cis(-k * path)
        return h0(k * path)
