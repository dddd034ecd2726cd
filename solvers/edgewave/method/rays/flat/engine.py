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
from edgewave.method.rays.flat.chords import Mesh
from edgewave.method.rays.flat.multiple import higher_orders
from edgewave.method.rays.flat.single import first_order, turns_about
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import BoolArray, ComplexArray, batches, cross, dot
from edgewave.numerics.threads import held_back

_POINTS_AT_ONCE = 1500
# In wavelengths.
_LEAST_REACH, _LEAST_BREADTH, _LEAST_GAP = 1.0, 0.75, 0.2
# A source costs as much as this many observers.
_SOURCE_COST = 15


@held_back()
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
    """The rays of the metal sector, which is an aperture if it is wider than a half-plane."""
    problem.check_source()
    return trace(problem.as_plate(), method)


@dataclass(frozen=True, eq=False)
class _Rays:
    """One method's rays at a plate."""

    plate: PlateProblem
    method: str

    def names(self) -> list[str]:
        """The names of the parts beside the optics, in the order of `scattered`."""
        edges, corners = range(1, len(self.plate.rim) + 1), len(self.plate.rim.angles)
        names = [f"edge {n}" for n in edges] * (self.method != "go")
        if self.method not in ("go", "utd-edges"):
            names += ["tip"] if corners == 1 else [f"tip {n}" for n in edges]
        return names + ["second order", "higher orders"] * bool(self.mesh)

    @cached_property
    def size(self) -> float:
        """The size of a polygon, or for a sector how far its near ends are from the tip."""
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

    @property
    def elevation(self) -> float:
        """The sine of the lowest angle over the plane beside the plate that is taken as it is."""
        return grazing.least_elevation(self.size) * (self.method != "go")

    @cached_property
    def mesh(self) -> Mesh | None:
        """How the rim is divided for the rays between its edges, or None if they are left out."""
        if self.method != "utd":
            return None
        plate, rim = self.plate, self.plate.rim
        work = len(plate.observers) + _SOURCE_COST * len(plate.sources)
        most = min(MOST_RIM_ELEMENTS, (MOST_CHORD_WORK / work) ** 0.5)
        fine = Mesh.of(rim, self.wanted_reach, plate.boundary.is_vector, self.elevation)
        if self._both_graze and fine.count(rim) <= most:
            return fine
        mesh = Mesh.of(rim, self.wanted_reach, plate.boundary.is_vector)
        mesh = mesh._replace(reach=min(mesh.reach, most * mesh.spacing))
        while mesh.count(rim) > most:
            if (mesh := mesh._replace(reach=0.9 * mesh.reach)).reach < _LEAST_REACH:
                return None
        return mesh

    @cached_property
    def _both_graze(self) -> bool:
        """Whether a ray skims across the plate, close to the shadow boundaries of two edges."""
        plate = self.plate
        ends = plate.sources, plate.observers
        lowest = (np.cos(turns_about(plate.rim, each) / 2).min() for each in ends)
        return (
            len(plate.sources) == 1 and bool(plate.rim.size) and max(lowest) < 1.5 * self.elevation
        )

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

    def _lifted(self, sources: Ends, observers: Ends, step: int) -> tuple[ComplexArray, BoolArray]:
        rim, boundary = self.plate.rim, self.plate.boundary
        (sources, first, raised), (observers, second, moved) = (
            grazing.lifted(rim, boundary, each, self.elevation, step)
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
        if not self.mesh:
            return found
        ends = (sources, observers)[::order]
        return np.concatenate([found, higher_orders(rim, boundary, self.mesh, *ends)])

    def caveats(self) -> Iterator[str]:
        """Sentences that say what is left out, and where the rays are rough."""
        plate, method = self.plate, self.method
        if method == "utd-edges":
            yield "Without the corners' rays, the field jumps or fades where an edge's ray ends."
        if method == "utd" and not self.mesh:
            yield (
                "The rays between the edges are left out, as they would take too long for this "
                "rim and scan. The corners' rays may be off by several dB."
            )
        elif self.mesh and self.mesh.reach < self.wanted_reach:
            yield (
                f"The rays between the edges are followed only within {self.mesh.reach:.2g} λ "
                "of a corner. Those from farther off matter most at grazing angles, where the "
                "curve may be far off."
            )
        elif (
            self.mesh
            and self._both_graze
            and self.mesh.spacing > self.elevation * plate.rim.breadth
        ):
            yield "The source and the scan both graze a long, narrow rim, where the rays are rough."
        if method in ("go", "kirchhoff"):
            return
        if plate.rim.breadth < _LEAST_BREADTH:
            yield f"The rim is less than {_LEAST_BREADTH:g} λ across, where ray theory is rough."
        if self.mesh and plate.boundary.is_vector and plate.rim.angles.min() < np.radians(15):
            yield "A metal corner is sharper than 15°, and its rays may be off by 10 % of the peak."
        for ends, subject in ((plate.sources, "The source"), (plate.observers, "The scan")):
            if not ends.far and self._gap(ends) < _LEAST_GAP:
                yield f"{subject} comes within {_LEAST_GAP:g} λ of an edge, where rays are rough."
        if plate.boundary.is_vector and not (plate.sources.far or plate.observers.far):
            x, y, z = plate.sources.places[0]
            if np.hypot(cross(plate.rim.headings, complex(x, y) - plate.rim.origins), z).min() < 1:
                yield "The dipole is within 1 λ of an edge's line, where its near rays are rough."

    def _gap(self, ends: Ends) -> float:
        flat = ends.places[:, :2] @ [1, 1j]
        return float(np.hypot(np.abs(flat - self.plate.rim.nearest(flat)), ends.places[:, 2]).min())
