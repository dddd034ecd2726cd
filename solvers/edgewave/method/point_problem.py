"""The problem of a point source over a scene that runs on without end along z."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgewave.case import Case, PointSource2D
from edgewave.geometry import Shape
from edgewave.geometry.arrangement import arranged
from edgewave.method import planes
from edgewave.method.axial import axial_integral
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.problem import Problem
from edgewave.method.registry import Solver
from edgewave.method.solution import Solution, first_good_enough, summed
from edgewave.method.tiles import tiled
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray


@dataclass(frozen=True, eq=False)
class PointSourceProblem(Problem):
    """A planar problem whose observers have `offsets` along z from a point source.

    The planar one has lengths in wavelengths, so its field is this one's times the wavelength.
    """

    section: PlanarProblem
    wavelength: float

    @classmethod
    def of(cls, case: Case) -> Self | None:
        if not isinstance(source := case.source, PointSource2D):
            return None
        offsets = (case.scan.heights() - source.z) / case.wavelength
        return cls(replace(PlanarProblem.in_the_plane(case), offsets=offsets), case.wavelength)

    def select(self, index: Any) -> Self:
        return replace(self, section=self.section.select(index))

    def over_band(self, shares: FloatArray) -> Self | None:
        section = self.section.over_band(shares)
        return None if section is None else replace(self, section=section)

    def has_field(self) -> BoolArray:
        return self.section.has_field()

    def free_field(self) -> ComplexArray:
        return self.section.free_field() / self.wavelength

    def shadow(self) -> BoolArray:
        return self.section.shadow()

    def notes(self) -> tuple[str, ...]:
        return self.section.notes()

    def unobstructed_field(self) -> ComplexArray:
        section, ground = self.section, self.section.outline.ground
        if ground is None:
            return self.free_field()
        if ground.boundary.is_mirror:
            image = replace(section, sources=section.sources.mirrored(ground)).free_field()
            sign = np.mean([each.sign for each in ground.boundary.mean_of()])
            return np.asarray(self.free_field() + sign * image / self.wavelength)
        # In the ground's own frame it is the plane y = 0.
        sources, observers = (
            replace(each, values=-each.values / ground.heading)
            for each in (section.sources, section.observers)
        )
        plane = arranged([], ground.boundary)
        bare = PlanarProblem(plane, sources, observers, offsets=section.offsets)
        solution = first_good_enough(axial_integral(planes.refine, bare, 1e-8), 1e-8)
        return solution.field / self.wavelength


def at_any_slant(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions by the integral equation, for a line source that varies along z."""
    if problem.outline.shape is Shape.THIN_STRIP:
        # The free waves of Hallén's equation would grow along the strip.
        problem = replace(problem, outline=replace(problem.outline, shape=Shape.GENERAL))
    return planes.refine(problem, tolerance)


def by_line_sources(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions for a point source by the integral equation, for any outline."""
    return axial_integral(tiled(at_any_slant), problem, tolerance)


def for_point_source(solver: Solver) -> Solver:
    """The solver of point sources, from a planar one that heeds the problem's `offsets`."""

    def refine(problem: PointSourceProblem, tolerance: float) -> Iterator[Solution]:
        size = problem.wavelength
        for each in solver.refine(problem.section, tolerance):
            parts, doubts = (summed([(table, 1 / size)]) for table in (each.parts, each.doubts))
            yield replace(
                each,
                field=each.field / size,
                error=each.error and each.error / size,
                parts=parts,
                doubts=doubts,
            )

    return Solver(
        PointSourceProblem,
        refine,
        lambda each: solver.applies(each.section),
        solver.theory,
        lambda each: solver.refusal(each.section),
        lambda each: solver.takes_band(each.section),
    )
