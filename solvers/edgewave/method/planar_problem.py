"""The problem of a 2-D scene under a plane wave or a line source. Lengths are in wavelengths."""

import cmath
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.case import Backscatter, Case, LineSource, PlaneWave
from edgewave.case.case import wave_of
from edgewave.case.scene import material_caveats, outline_at
from edgewave.errors import InputError
from edgewave.geometry import Outline, Places
from edgewave.geometry.faces import TOUCHING
from edgewave.geometry.visibility import is_blocked
from edgewave.method.problem import Problem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import EPSILON, BoolArray, ComplexArray, FloatArray
from edgewave.physics import Medium, casts_endless_shadow
from edgewave.physics.green import free_field, reflected_field, spherical_wave
from edgewave.physics.media import UNIT_WAVENUMBER
from edgewave.physics.surfaces import is_ideal


class Wavenumbers(NamedTuple):
    """The wavenumber k of the surroundings, and that of the field along z. Both may be complex."""

    full: complex = UNIT_WAVENUMBER
    axial: complex = 0.0

    def transverse(self, medium: Medium | None = None) -> Any:
        """The wavenumber in the plane, in a medium or the surroundings. It is a float if real."""
        own = self.full * (medium.index if medium else 1)
        if self.axial:
            own = cmath.sqrt(own * own - self.axial**2)
            own = -own if own.imag > 0 else own
        return own if own.imag else own.real


_IN_THE_PLANE = Wavenumbers()


@dataclass(frozen=True, eq=False)
class PlanarProblem(Problem):
    """An outline with one source for all observers, or in backscatter one for each.

    Its solution is the total field at near observers, and F at far ones.

    Attributes:
        case: The case that it came from, if any.
        offsets: None, unless the source is a point: then each observer's distance from it along
            z. Only the solvers of a `PointSourceProblem` are given those.
        shares: None, unless it is `over_band`: then each observer's share of the frequency.
    """

    outline: Outline
    sources: Places
    observers: Places
    wavenumbers: Wavenumbers = _IN_THE_PLANE
    case: Case | None = None
    offsets: FloatArray | None = None
    shares: FloatArray | None = None

    @classmethod
    def of(cls, case: Case) -> Self | None:
        return cls.in_the_plane(case) if isinstance(case.source, PlaneWave | LineSource) else None

    @classmethod
    def in_the_plane(cls, case: Case) -> Self:
        """The problem of a plane wave or a line source in the place of a 2-D case's source."""
        observers = case.scan.places().in_units_of(case.wavelength)
        source = case.source.place().in_units_of(case.wavelength)
        sources = observers if isinstance(case.scan, Backscatter) else source
        return cls(outline_at(case.scene, wave_of(case)), sources, observers, case=case)

    @property
    def wavenumber(self) -> Any:
        """The wavenumber of the surroundings in the plane."""
        return self.wavenumbers.transverse()

    @property
    def own_wavenumbers(self) -> Any:
        """The wavenumber in the plane, or over a band one for each observer."""
        return self.wavenumber if self.shares is None else self.wavenumber * self.shares

    @property
    def both_far(self) -> bool:
        """Whether it asks for the far field under a plane wave."""
        return self.sources.far and self.observers.far

    @property
    def phase_rounding(self) -> float:
        """The relative error that double precision leaves in the phase of the longest path."""
        near = [np.abs(p.values).max() for p in (self.sources, self.observers) if not p.far]
        return EPSILON * (4 + float(abs(self.wavenumber) * (sum(near) + self.outline.extent)))

    def select(self, index: Any) -> Self:
        sources = self.sources if len(self.sources) == 1 else self.sources[index]
        offsets = None if self.offsets is None else self.offsets[index]
        shares = None if self.shares is None else self.shares[index]
        observers = self.observers[index]
        return replace(self, sources=sources, observers=observers, offsets=offsets, shares=shares)

    def over_band(self, shares: FloatArray) -> Self | None:
        if self.case is None or self.both_far or not is_ideal(self.outline):
            return None
        wave = wave_of(self.case)
        if any(face.at(wave) is not face for face in self.case.scene.outline().boundaries):
            return None
        share, observer = np.indices((len(shares), len(self.observers))).reshape(2, -1)
        return replace(self.select(observer), shares=shares[share])

    def has_field(self) -> BoolArray:
        sources, observers = self.sources, self.observers
        defined = ~self.outline.hides(observers)
        if not (sources.far or observers.far):
            defined &= self._distances() > TOUCHING * np.abs(sources.values)
        return defined

    def _distances(self) -> FloatArray:
        apart = np.abs(self.observers.values - self.sources.values)
        return np.asarray(apart if self.offsets is None else np.hypot(apart, self.offsets))

    def free_field(self) -> ComplexArray:
        if self.offsets is not None:
            return spherical_wave(self._distances(), self.own_wavenumbers)
        return free_field(self.sources, self.observers, self.own_wavenumbers)

    def incident(self) -> ComplexArray:
        return np.zeros(len(self.observers), complex) if self.observers.far else self.free_field()

    def unobstructed_field(self) -> ComplexArray:
        ground, k = self.outline.ground, self.own_wavenumbers
        if ground is None:
            return self.free_field()
        stiffening = self.wavenumbers.full / self.wavenumber
        reflected = reflected_field(ground, self.sources, self.observers, k, stiffening)
        return np.asarray(self.free_field() + reflected)

    def shadow(self) -> BoolArray:
        blocked = is_blocked(self.outline, self.sources, self.observers)
        return blocked & ~self.outline.hides(self.observers)

    def notes(self) -> tuple[str, ...]:
        notes = list(material_caveats(self.case.scene, wave_of(self.case)) if self.case else ())
        if self.both_far and self.outline.ends:
            notes.append("The reflected plane waves are left out of the far field.")
        if self.both_far and casts_endless_shadow(self.outline):
            notes.append(
                "Under a plane wave, the far field of an unbounded scene diverges in the shadow "
                "and specular directions."
            )
        return tuple(notes)

    def as_rays_see_it(self) -> Self:
        """The problem with the outline that its scene idealizes for the ray methods."""
        if self.case is None:
            return self
        return replace(self, outline=outline_at(self.case.scene, wave_of(self.case), True))


# Yields ever better solutions, starting with one that is likely to meet the tolerance.
Refiner = Callable[[PlanarProblem, float], Iterator[Solution]]


def planar_problem(case: Case) -> PlanarProblem:
    """The problem of a case that must be 2-D, or else an InputError."""
    case.scene.outline()
    if (problem := PlanarProblem.of(case)) is None:
        kind = case.source.title.lower()
        raise InputError(f"this is for a plane wave or a line source, and not for a {kind}")
    return problem
