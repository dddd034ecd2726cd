"""What a solver of a flat plate, or of an aperture in a screen, is given."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgewave.case import Case, FlatScene, as_boundary
from edgewave.errors import InputError
from edgewave.geometry.faces import TOUCHING
from edgewave.geometry.rims import Rim
from edgewave.method.ends import Ends, ends_of, free_wave, unit_scale
from edgewave.method.problem import Problem
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray
from edgewave.physics import HARD, SOFT, Boundary


@dataclass(frozen=True, eq=False)
class PlateProblem(Problem):
    """A convex polygon in z = 0, in wavelengths, with one source or one for each observer.

    Its solution is the total field, or far away the scattered pattern. Only z < 0 is below the
    plate: z = 0 is its upper face.

    Attributes:
        is_aperture: Whether the polygon is a hole in a screen, and not a plate.
    """

    rim: Rim
    boundary: Boundary
    is_aperture: bool
    sources: Ends
    observers: Ends
    wavelength: float = 1.0

    @classmethod
    def of(cls, case: Case) -> Self | None:
        if not isinstance(scene := case.scene, FlatScene):
            return None
        rim = Rim.of_polygon((scene.rim().view(float) / case.wavelength).view(complex))
        boundary = as_boundary(scene.values()["boundary"])
        return cls(rim, boundary, scene.is_aperture, *ends_of(case), case.wavelength)

    def select(self, index: Any) -> Self:
        return replace(self, sources=self.sources.at(index), observers=self.observers.only(index))

    @property
    def components(self) -> tuple[str, ...]:
        if not self.boundary.is_vector:
            return ()
        return ("θ", "φ") if self.observers.far else ("x", "y", "z")

    def has_field(self) -> BoolArray:
        if self.observers.far:
            return np.ones(len(self.observers), bool)
        source, points = self.sources.places, self.observers.places
        apart = np.abs(points - source).max(axis=1) > TOUCHING * np.abs(source).max()
        return np.asarray((self.sources.far | apart) & ~self._diverges_at(points))

    def check_source(self) -> None:
        """Raise InputError for a dipole on the rim, where its field has no limit."""
        if not self.sources.far and self._diverges_at(self.sources.places).any():
            raise InputError("the dipole is on an edge, where E is infinite; move it off the edge")

    def _diverges_at(self, points: FloatArray) -> BoolArray:
        depth = self.rim.depth(points[:, 0] + 1j * points[:, 1])
        on_rim = np.hypot(depth, points[:, 2]) <= TOUCHING * self.rim.size
        return np.asarray(on_rim & self.boundary.is_vector)

    @property
    def across(self) -> BoolArray:
        """Whether the plane z = 0 lies between each observer and its source."""
        return np.asarray((self.observers.places[:, 2] < 0) != (self.sources.places[:, 2] < 0))

    def shadow(self) -> BoolArray:
        if self.sources.far and self.observers.far:
            return self.across & self.is_aperture
        # In homogeneous coordinates an end at infinity needs no case of its own.
        (start, start_weight), (end, end_weight) = (
            (each.places, 0.0 if each.far else 1.0) for each in (self.sources, self.observers)
        )
        rise, fall = np.abs(start[:, 2]), np.abs(end[:, 2])
        weight = np.maximum(fall * start_weight + rise * end_weight, 1e-100)
        crossing = (fall[:, None] * start + rise[:, None] * end)[:, :2] @ [1, 1j] / weight
        return np.asarray(self.across & ((self.rim.depth(crossing) > 0) != self.is_aperture))

    def in_case(self, values: ComplexArray) -> ComplexArray:
        """Values in wavelengths, shape (observers, components), as a solution holds them."""
        scaled = values * unit_scale(self.sources, self.observers, self.wavelength)
        return scaled if self.components else scaled[:, 0]

    def free_field(self) -> ComplexArray:
        return self.in_case(free_wave(self.sources, self.observers))

    def incident(self) -> ComplexArray:
        return self.free_field() * (not self.observers.far)

    def mirror_wave(self) -> ComplexArray:
        """The wave that the whole plane would scatter: its reflection, or less the source's own."""
        sign = -1 if self.boundary.is_vector else self.boundary.sign
        reflected, behind = np.zeros((2, len(self.observers), self.observers.count), complex)
        for wave, chosen, mirrored, factor in (
            (reflected, ~self.across, True, sign),
            (behind, self.across, False, -1),
        ):
            sources = self.sources.at(chosen).mirrored(mirrored)
            wave[chosen] = factor * free_wave(sources, self.observers.only(chosen))
        return self.in_case(reflected + behind)

    def complement(self) -> Self:
        """The plate of Babinet's principle for an aperture: soft for hard, and H for E."""
        dual = self.boundary
        if not self.boundary.is_vector:
            dual = HARD if self.boundary.is_soft else SOFT
        sources, observers = (replace(e, magnetic=True) for e in (self.sources, self.observers))
        return replace(self, boundary=dual, is_aperture=False, sources=sources, observers=observers)

    def from_complement(self, scattered: ComplexArray) -> ComplexArray:
        """What the aperture adds to the whole screen's field, from what its complement scatters."""
        sign = np.where(self.across != self.boundary.is_vector, -1, 1)
        return np.asarray((sign * scattered.T).T)
