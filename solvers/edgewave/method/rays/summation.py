"""Applying the coefficients to the paths, at places that lie on no boundary."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.coefficients import poles_at
from edgewave.method.rays.models import RayModel
from edgewave.method.rays.paths import Diffracted, Paths
from edgewave.method.rays.reflections import reflections_for
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis
from edgewave.numerics.wedge_poles import Poles
from edgewave.physics.green import spherical_wave


class RaySum:
    """The named rays of some problems on one outline, with their observers laid end to end.

    Attributes:
        parts: The field of each kind of ray.
        doubtful: The observers at which the parts mean nothing: those within the angle `margin`
            of a pole, or on the edge of a beam.
        slices: The observers of each problem.
    """

    def __init__(self, problems: Sequence[PlanarProblem], model: RayModel, margin: float) -> None:
        self._outline, self._k = problems[0].outline, problems[0].wavenumber
        self._margin, self._reflections = margin, reflections_for(self._outline, self._k)
        groups = [(each.sources, each.observers) for each in problems]
        self._paths = paths = Paths(self._reflections.network, groups, model.single is not None)
        self.slices = [slice(*pair) for pair in pairwise(paths.starts)]
        self.doubtful, self.complete = paths.doubtful, paths.complete
        self.parts: dict[str, ComplexArray] = {}
        offsets = [each.offsets for each in problems if each.offsets is not None]
        self._offsets = np.concatenate(offsets) if offsets else None
        # A place on a boundary may divide by zero; it is marked below.
        with np.errstate(divide="ignore", invalid="ignore"):
            self._add_optics(np.concatenate([each.free_field() for each in problems]))
            for family in (*paths.single(), *(paths.double() if model.double else ())):
                self._add_diffracted(family, model)
            if model.higher_orders and self._offsets is None and self._reflections.circuit.turns:
                self._add_higher_orders()
        for part in self.parts.values():
            self.doubtful |= ~np.isfinite(part)

    def _add_optics(self, free: ComplexArray) -> None:
        paths = self._paths
        # F is a scattered field, so there the direct ray counts only by its absence.
        self.parts["direct"] = -free if paths.observers.far else np.zeros_like(free)
        for beams, legs in paths.optical:
            direct, reflected = legs.take(legs.order == 0), legs.take(legs.order > 0)
            self.parts["direct"][direct.place] += free[direct.place]
            signs = self._reflections.of_beams(beams)[reflected.beam]
            self._add(
                "reflected", reflected.place, signs * self._carrier(reflected.path, reflected.place)
            )

    def _coefficients(self, family: Diffracted, model: RayModel, k: Any) -> ComplexArray:
        """The diffraction coefficient of each path, with its spreading."""
        before, after, link = family.before, family.after, family.link
        first, last = self._outline.corners[family.first], self._outline.corners[family.last]
        curvatures = before.curvature, after.curvature
        if link is None:
            assert model.single
            poles = self._doubted(poles_at(first, after.label, before.label), after.place)
            return model.single(poles, curvatures, k)
        assert model.double
        leaving = self._doubted(poles_at(first, link.departure, before.label), after.place)
        arriving = self._doubted(poles_at(last, link.arrival, after.label), after.place)
        along, sign = self._reflections.along(link), self._reflections.of_faces(link.faces)
        return sign * model.double(link, along, (leaving, arriving), curvatures, k)

    def _add_diffracted(self, family: Diffracted, model: RayModel) -> None:
        before, after, signs = family.before, family.after, self._reflections.of_edge
        path = before.path + (family.link.length if family.link else 0.0) + after.path
        k = self._k
        if self._offsets is not None:
            # On Keller's cone a ray meets every edge at one angle, and in the plane it has k·sin β.
            k = k * path / np.hypot(path, self._offsets[after.place])
        rays = self._coefficients(family, model, k) * self._carrier(path, after.place)
        rays *= signs[family.first][before.beam] * signs[family.last][after.beam]
        for name, chosen in family.by_name():
            self._add(name, after.place[chosen], rays[chosen])

    def _add_higher_orders(self) -> None:
        paths, circuit, signs = self._paths, self._reflections.circuit, self._reflections.of_edge
        most = paths.network.double_reflections / 2
        incoming, outgoing = (
            {edge: legs.take(legs.order <= most) for edge, legs in table.items()}
            for table in (paths.incoming, paths.outgoing)
        )
        self.parts["higher orders"] = circuit.field(
            circuit.launched(incoming, signs, len(paths.sources), backwards=False),
            circuit.launched(outgoing, signs, len(paths.observers), backwards=True),
        )

    def _doubted(self, poles: Poles, place: IntArray) -> Poles:
        """The same poles, once the observers that are too near one have been marked."""
        self.doubtful[place[(np.abs(poles.offset) < self._margin).any(axis=0)]] = True
        return poles

    def _carrier(self, path: FloatArray, place: IntArray) -> ComplexArray:
        """The source's free field at the end of a ray laid out straight."""
        if self._offsets is not None:
            return spherical_wave(np.hypot(path, self._offsets[place]), self._k)
        if self._paths.sources.far or self._paths.observers.far:
            return cis(-self._k * path)
        return h0(self._k * path)

    def _add(self, name: str, place: IntArray, rays: ComplexArray) -> None:
        if name not in self.parts:
            self.parts[name] = np.zeros(len(self.doubtful), complex)
        np.add.at(self.parts[name], place, rays)
