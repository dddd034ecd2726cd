"""What a solver of the metal sector is given."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgewave.case import Case, Dipole
from edgewave.errors import InputError
from edgewave.geometry.rims import Rim
from edgewave.method.ends import MIRROR, Ends, ends_of, free_wave, unit_scale
from edgewave.method.plate_problem import PlateProblem
from edgewave.method.problem import Problem
from edgewave.method.sector_problem import SectorProblem, clearances, edge_axes
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray
from edgewave.physics import HARD, SOFT
from edgewave.physics.boundaries import Metal
from edgewave.scenes.sector import Sector


@dataclass(frozen=True, eq=False)
class MetalSectorProblem(Problem):
    """A perfectly conducting sector. Its solution is the total E, shape (points, 3).

    Attributes:
        hard: The scalar problem in the same geometry.
        vector: The E of the plane wave, or the axis of the dipole.
    """

    hard: SectorProblem
    vector: FloatArray

    @classmethod
    def of(cls, case: Case) -> Self | None:
        if not (isinstance(case.scene, Sector) and case.scene.is_vector):
            return None
        vectors = ends_of(case)[0].vectors
        assert vectors is not None
        return cls(SectorProblem.with_boundary(case, HARD), vectors[0, 0])

    @property
    def soft(self) -> SectorProblem:
        """The soft scalar problem in the same geometry."""
        return replace(self.hard, boundary=SOFT)

    @property
    def components(self) -> tuple[str, ...]:
        return "x", "y", "z"

    def select(self, index: Any) -> Self:
        return replace(self, hard=self.hard.select(index))

    def has_field(self) -> BoolArray:
        return self.hard.has_field() & ~self._on_edge(self.hard.directions)

    def shadow(self) -> BoolArray:
        return self.hard.shadow()

    def check_source(self) -> None:
        """Raise InputError for a source on an edge's line, where the field has no limit."""
        if self._on_edge(self.hard.source_direction)[0]:
            what = "the wave arrives along" if self.hard.source_far else f"the {Dipole.kind} is on"
            raise InputError(f"{what} an edge, where E is infinite; move the source off the edge")

    def _on_edge(self, directions: FloatArray) -> BoolArray:
        angle = self.hard.angle
        in_line = np.hypot(clearances(angle, directions), directions[:, 2]) < 1e-12
        return np.asarray((in_line & (edge_axes(angle) @ directions.T > 0)).any(axis=0))

    def as_plate(self) -> PlateProblem:
        """The same problem with a convex rim: a plate, or past 180° an aperture."""
        hard = self.hard
        source, observers = self._ends(hard.source, self.vector, hard.points)
        rim = Rim.of_sector(hard.angle)
        return PlateProblem(rim, Metal(), hard.reflex, source, observers, hard.wavelength)

    def free_field(self) -> ComplexArray:
        return self._wave(self.hard.source, self.vector, self.hard.points)

    def image(self) -> ComplexArray:
        """The wave that a whole metal plane reflects, for the source and points in z ≥ 0."""
        source, points = self.hard.source, self.hard.points
        below, above = (
            np.append(source[:2], -abs(source[2])),
            np.c_[points[:, :2], abs(points[:, 2])],
        )
        return -self._wave(below, self.folded_vector * MIRROR, above)

    def _wave(self, source: FloatArray, vector: FloatArray, points: FloatArray) -> ComplexArray:
        ends = self._ends(source, vector, points)
        return free_wave(*ends) * unit_scale(*ends, self.hard.wavelength)

    def _ends(
        self, source: FloatArray, vector: FloatArray, points: FloatArray
    ) -> tuple[Ends, Ends]:
        far, wavelength = self.hard.source_far, self.hard.wavelength
        start = Ends(source[None] / (1 if far else wavelength), far, vector[None, None])
        frames = np.broadcast_to(np.eye(3), (len(points), 3, 3))
        return start, Ends(points / wavelength, False, frames)

    @property
    def folded_vector(self) -> FloatArray:
        """The `vector` of the source, or of its mirror image if it is below the plate."""
        return self.vector * MIRROR if self.hard.source[2] < 0 else self.vector

    def unfolded(self, scattered: ComplexArray) -> ComplexArray:
        """The scattered E at the points, from that at their places in z ≥ 0."""
        return np.where(self.hard.points[:, 2:] < 0, scattered * MIRROR, scattered)
