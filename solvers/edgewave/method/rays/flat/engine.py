"""The sum of the rays of a flat plate or an aperture, in named parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edgewave.case.limits import MOST_CHORD_WORK, MOST_RIM_ELEMENTS
from edgewave.method.ends import Ends
from edgewave.method.metal_sector_problem import MetalSectorProblem
from edgewave.method.plate_problem import PlateProblem
from edgewave.method.rays.flat import elements, grazing
from edgewave.method.rays.flat.chords import count_within, spacing_of
from edgewave.method.rays.flat.multiple import higher_orders
from edgewave.method.rays.flat.single import first_order
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, batches, dot

_POINTS_AT_ONCE = 1500
# In wavelengths.
_LEAST_REACH, _LEAST_BREADTH = 1.0, 0.75
# A source costs as much as this many observers.
_SOURCE_COST = 25


def trace(problem: PlateProblem, method: str) -> Solution:
    """The field by "utd", "utd-single", "utd-edges", "go" or "kirchhoff", in named parts."""
    problem.check_source()
    rays = _Rays(problem.complement() if problem.is_aperture else problem, method)
    optics, *scattered = (problem.in_case(each) for each in rays.scattered())
    if problem.is_aperture:
        optics = problem.from_complement(optics) + problem.mirror_wave()
        scattered = [problem.from_complement(each) for each in scattered]
    behind = (optics.T * problem.across).T
    parts = {"direct": problem.incident() + behind, "reflected": optics - behind}
    parts |= dict(zip(rays.names(), scattered, strict=False))
    field = np.sum(list(parts.values()), axis=0)
    return Solution(field, parts=parts, notes=tuple(rays.caveats()))


def trace_sector(problem: MetalSectorProblem, method: str) -> Solution:
    """The same for the metal sector, which is an aperture if it is wider than a half-plane."""
    problem.check_source()
    return trace(problem.as_plate(), method)


@dataclass(frozen=True, eq=False)
class _Rays:
    """One method's rays at a plate."""

    plate: PlateProblem
    method: str

    def names(self) -> list[str]:
        """Those of the parts beside the optics, in the order of `scattered`."""
        edges, corners = range(1, len(self.plate.rim) + 1), len(self.plate.rim.angles)
        names = [f"edge {n}" for n in edges] * (self.method != "go")
        if self.method not in ("go", "utd-edges"):
            names += ["tip"] if corners == 1 else [f"tip {n}" for n in edges]
        return names + ["second order", "higher orders"] * bool(self.reach)

    @cached_property
    def size(self) -> float:
        """That of a polygon, or for a sector how far its near ends are from the tip."""
        near = [each.places for each in (self.plate.sources, self.plate.observers) if not each.far]
        return self.plate.rim.size or float(np.linalg.norm(np.vstack(near), axis=1).max() + 1)

    @cached_property
    def wanted_reach(self) -> float:
        """How far from the corners the rays between the edges matter."""
        rim, sources = self.plate.rim, self.plate.sources
        if rim.size:
            return float(rim.spans.max()) / 2
        # A plane wave that comes in along an edge keeps in step with the chords for a long way.
        outwards = rim.headings * np.sign(rim.spans.sum(axis=1))
        along = dot(outwards, sources.places[0, :2] @ [1, 1j]).max() * sources.far
        # In whole wavelengths, the chords are kept while a slider moves a little.
        return float(np.ceil(2.2 * (self.size + 1.2 / max(1 - along, 1e-9))))

    @cached_property
    def reach(self) -> float:
        """How far from the corners they are followed, or 0 if not at all."""
        if self.method != "utd":
            return 0.0
        plate, reach = self.plate, self.wanted_reach
        work = len(plate.observers) + _SOURCE_COST * len(plate.sources)
        most = min(MOST_RIM_ELEMENTS, (MOST_CHORD_WORK / work) ** 0.5)
        reach = min(reach, most * spacing_of(plate.rim))
        while count_within(plate.rim, reach, plate.boundary.is_vector) > most:
            if (reach := 0.9 * reach) < _LEAST_REACH:
                return 0.0
        return reach

    def scattered(self) -> ComplexArray:
        """The optics and then the other rays, shape (parts, observers, components)."""
        plate = self.plate
        sources, observers = (
            e.mirrored(e.places[:, 2] < 0) for e in (plate.sources, plate.observers)
        )
        found, moved = self._lifted(sources, observers, 1)
        if moved.any():
            found[:, moved] *= 2
            found[:, moved] -= self._lifted(sources.at(moved), observers.only(moved), 2)[0]
        if not (plate.boundary.is_vector or plate.boundary.is_soft):
            found[:, plate.across] *= -1
        return found

    def _lifted(
        self, sources: Ends, observers: Ends, step: int
    ) -> tuple[ComplexArray, ComplexArray]:
        rim, boundary = self.plate.rim, self.plate.boundary
        lowest = grazing.least_elevation(self.size)
        (sources, first, raised), (observers, second, moved) = (
            grazing.lifted(rim, boundary, each, lowest * (self.method != "go"), step)
            for each in (sources, observers)
        )
        return self._sum(sources, observers) * first * second, raised | moved

    def _sum(self, sources: Ends, observers: Ends) -> ComplexArray:
        rim, boundary, pieces = self.plate.rim, self.plate.boundary, []
        element = {"go": None, "kirchhoff": elements.physical_optics}.get(
            self.method, elements.half_plane
        )
        # A plane wave is a TEM wave and a dipole's is not, so reciprocity makes the sum exact.
        swap = boundary.is_vector and observers.far and not sources.far
        order = -1 if swap and element is elements.half_plane else 1
        for rows in batches(len(observers), _POINTS_AT_ONCE):
            ends = (sources.at(rows), observers.only(rows))[::order]
            rays = first_order(rim, boundary, element, *ends)
            scale = 1 / (4 * np.pi) if order < 0 else 1
            pieces.append(scale * np.concatenate([rays.optics[None], rays.edges, rays.tips]))
        found = np.concatenate(pieces, axis=1)
        if not self.reach:
            return found
        ends = (sources, observers)[::order]
        return np.concatenate([found, higher_orders(rim, boundary, self.reach, *ends)])

    def caveats(self) -> Iterator[str]:
        """Sentences that say what is left out, and where the rays are rough."""
        plate, method = self.plate, self.method
        if method == "utd-edges":
            yield "Without the corners' rays, the field jumps or fades where an edge's ray ends."
        if method == "utd" and not self.reach:
            yield (
                "The rays between the edges are left out, as they would take too long for this "
                "rim and scan. The corners' rays may be off by several dB."
            )
        elif method == "utd" and self.reach < self.wanted_reach:
            yield (
                f"The rays between the edges are followed only within {self.reach:.2g} wavelengths "
                "of a corner. Those from farther off matter most at grazing angles, where the "
                "curve may be far off."
            )
        if method == "go":
            return
        if plate.rim.breadth < _LEAST_BREADTH and method != "kirchhoff":
            yield f"The rim is less than {_LEAST_BREADTH:g} λ across, where ray theory is rough."
        for ends, subject in ((plate.sources, "The source"), (plate.observers, "The scan")):
            is_dipole = ends is plate.sources and plate.boundary.is_vector
            least = 1.0 if is_dipole and not plate.observers.far else spacing_of(plate.rim)
            if not ends.far and method != "kirchhoff" and self._gap(ends) < least:
                yield f"{subject} comes within {least:.2g} λ of an edge, where the rays are rough."

    def _gap(self, ends: Ends) -> float:
        flat = ends.places[:, :2] @ [1, 1j]
        return float(np.hypot(np.abs(flat - self.plate.rim.nearest(flat)), ends.places[:, 2]).min())
