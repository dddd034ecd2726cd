"""The cross-section of a 2-D scene, as the solvers see it: chains of faces about regions."""

import enum
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from itertools import pairwise
from typing import Any, Self, TypeVar

import numpy as np

from edgewave.geometry.faces import Corner, Face
from edgewave.geometry.locating import Location, Locator
from edgewave.geometry.places import Places
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from edgewave.numerics.cache import prepared

T = TypeVar("T")


class Shape(enum.Enum):
    """What a scene says that it is, so that a solver made for one shape can take it."""

    GENERAL = "any chains"
    WEDGE = "two rays from the origin"
    THIN_STRIP = "a sheet on the x axis, centred on the origin"
    RECTANGLE = "four faces at right angles"
    RIDGE = "a sheet from the origin along +x, on the ground x = 0"
    THICK_SCREEN = "two parallel walls to infinity, joined by one face"
    PROFILED_SCREEN = "two parallel walls to infinity, joined by several faces"
    SLITS = "a thin screen along the whole x axis, with gaps in it"
    CONCENTRIC_CIRCLES = "whole circles about one centre, in free space"


@dataclass(frozen=True)
class Chain:
    """Faces end to end, with one region of field on their right.

    Attributes:
        boundaries: The label of each face; see `Face.boundary`.
        ends: None if the chain closes. Otherwise the first face comes in from infinity and the
            last leaves for it, and these are the unit vectors that point outwards along them.
        numbers: The vertices' names for users, where they are not 1, 2, 3, and so on.
        turns: The angle by which each finite face turns left, in radians; empty if none does.
        medium: The label of the region; see `Face.medium`.
    """

    vertices: tuple[complex, ...]
    boundaries: tuple[Any, ...]
    ends: tuple[complex, complex] | None = None
    numbers: tuple[int, ...] | None = None
    turns: tuple[float, ...] = ()
    medium: Any = None

    @property
    def chords(self) -> list[tuple[complex, complex]]:
        """The two ends of each finite face."""
        return list(pairwise(self.vertices if self.ends else (*self.vertices, self.vertices[0])))

    def faces(self) -> list[Face]:
        """The faces in order."""
        labels, medium, chords = self.boundaries, self.medium, self.chords
        finite = labels[1:-1] if self.ends else labels
        faces = [
            Face.between(*chord, turn, label, medium)
            for chord, turn, label in zip(
                chords, self.turns or [0.0] * len(chords), finite, strict=True
            )
        ]
        if not self.ends:
            return faces
        first = Face(self.vertices[0], -self.ends[0], -math.inf, 0.0, labels[0], medium)
        last = Face(self.vertices[-1], self.ends[1], 0.0, math.inf, labels[-1], medium)
        return [first, *faces, last]


@dataclass(frozen=True)
class Outline:
    """Any number of chains. Their faces and corners are numbered through, chain after chain.

    A surface with field on both sides, such as a sheet or the skin of a dielectric, is two faces
    back to back: see `twins`. The chains that have `ends` come first.

    Attributes:
        mirrors: The coordinate axes (1 for x, 1j for y) whose reversal, about the outline's
            middle, maps it onto itself.
        ground: The endless plane on which the scene stands, if it has one.
    """

    chains: tuple[Chain, ...]
    shape: Shape = Shape.GENERAL
    mirrors: tuple[complex, ...] = ()
    ground: Face | None = None

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Labels are left out: hashes of text differ between the processes that share an outline.
        return hash(self.vertices)

    @cached_property
    def vertices(self) -> tuple[complex, ...]:
        """The position of each corner."""
        return tuple(vertex for chain in self.chains for vertex in chain.vertices)

    @cached_property
    def boundaries(self) -> tuple[Any, ...]:
        """The label of each face."""
        return tuple(label for chain in self.chains for label in chain.boundaries)

    @property
    def ends(self) -> tuple[complex, complex] | None:
        """The directions of the first chain's two faces that go to infinity, or None."""
        return self.chains[0].ends if self.chains else None

    @cached_property
    def faces(self) -> tuple[Face, ...]:
        """The faces of all chains."""
        return tuple(face for chain in self.chains for face in chain.faces())

    @cached_property
    def _faces_at(self) -> list[tuple[int, int]]:
        pairs, first = [], 0
        for chain in self.chains:
            faces = range(first, first := first + len(chain.boundaries))
            pairs += list(pairwise(faces if chain.ends else [faces[-1], *faces]))
        return pairs

    @cached_property
    def _corners_of(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = defaultdict(list)
        for side in (1, 0):
            for corner, faces in enumerate(self._faces_at):
                found[faces[side]].append(corner)
        return found

    def faces_at(self, corner: int) -> tuple[int, int]:
        """The indices of a corner's `face0` and `face1`."""
        return self._faces_at[corner]

    def corners_of(self, face: int) -> list[int]:
        """The corners at which a face starts and ends; only one if it is semi-infinite."""
        return self._corners_of[face]

    @cached_property
    def corners(self) -> tuple[Corner, ...]:
        """The local wedge at each vertex."""
        return tuple(
            Corner(vertex, self.faces[before], self.faces[after])
            for vertex, (before, after) in zip(self.vertices, self._faces_at, strict=True)
        )

    @cached_property
    def junctions(self) -> dict[complex, list[int]]:
        """The corners at each position, which are several where regions or bodies meet."""
        found = defaultdict(list)
        for corner, vertex in enumerate(self.vertices):
            found[vertex].append(corner)
        return dict(found)

    @cached_property
    def twins(self) -> IntArray:
        """For each face, the one that lies back to back with it, or -1 if a solid is behind it."""
        keys: list[tuple[Any, Any, float]] = []
        for chain in self.chains:
            turns = chain.turns or [0.0] * len(chain.chords)
            finite: list[Any] = [
                (*chord, turn) for chord, turn in zip(chain.chords, turns, strict=True)
            ]
            if chain.ends:
                first, last = chain.vertices[0], chain.vertices[-1]
                finite = [((chain.ends[0],), first, 0.0), *finite, (last, (chain.ends[1],), 0.0)]
            keys += finite
        index = {key: face for face, key in enumerate(keys)}
        return np.array([index.get((end, start, -turn), -1) for start, end, turn in keys], int)

    def number(self, corner: int) -> int:
        """The number by which users know a corner."""
        return self._numbers[corner]

    @cached_property
    def _numbers(self) -> list[int]:
        numbers: list[int] = []
        for chain in self.chains:
            numbers += chain.numbers or [len(numbers) + i + 1 for i in range(len(chain.vertices))]
        return numbers

    @cached_property
    def hull(self) -> ComplexArray:
        """Points whose convex hull holds every finite face."""
        points = [np.array(self.vertices, complex)]
        for face in (face for face in self.faces if face.bend):
            middles = (np.arange(8) + 0.5) * face.high / 8
            lift = (1 - 1 / math.cos(face.bend * face.high / 16)) / face.bend
            points.append(face.point(middles) + lift * face.normal_at(middles))
        return np.concatenate(points)

    @cached_property
    def extent(self) -> float:
        """The distance from the origin within which all finite faces lie."""
        return float(np.abs(self.hull).max(initial=0.0))

    @cached_property
    def is_curved(self) -> bool:
        """Whether any face is an arc."""
        return any(any(chain.turns) for chain in self.chains)

    @cached_property
    def clearance(self) -> FloatArray:
        """For each corner, the distance to the nearest other corner or face."""
        vertices = np.array(self.vertices)
        gaps = np.array([face.distance(vertices) for face in self.faces])
        for corner, vertex in enumerate(self.vertices):
            for face in self.faces_at(corner):
                gaps[face, self.junctions[vertex]] = self.faces[face].high - self.faces[face].low
        return np.asarray(gaps.min(axis=0))

    def in_units_of(self, length: float) -> Self:
        """The same outline, with every length divided by `length`."""

        def scaled(chain: Chain) -> Chain:
            vertices = (complex(v.real / length, v.imag / length) for v in chain.vertices)
            return replace(chain, vertices=tuple(vertices))

        return replace(self, chains=tuple(map(scaled, self.chains)))

    def relabelled(
        self, boundary: Callable[[Any], Any], medium: Callable[[Any], Any] = lambda same: same
    ) -> Self:
        """The same shapes, with these functions applied to each label that is not None."""

        def new(chain: Chain) -> Chain:
            labels = tuple(None if old is None else boundary(old) for old in chain.boundaries)
            fill = None if chain.medium is None else medium(chain.medium)
            return replace(chain, boundaries=labels, medium=fill)

        ground = self.ground and replace(self.ground, boundary=boundary(self.ground.boundary))
        return replace(self, chains=tuple(map(new, self.chains)), ground=ground)

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.faces, self.corners, self._faces_at, self.extent)

    def locate(self, points: ComplexArray) -> Location:
        """Where points lie. The arrays are shared, and must not be changed."""
        points = np.asarray(points, complex)
        # One solve asks about its points several times, and the next solve often does again.
        return prepared(("location", self, points.tobytes()), lambda: self._locator(points))

    @property
    def horizon(self) -> Corner:
        """The wedge that the first chain is, seen from infinitely far away. It must have ends."""
        return self.horizons[0]

    @cached_property
    def horizons(self) -> tuple[Corner, ...]:
        """The wedge that each chain with ends is, seen from infinitely far away."""
        endless = (chain.faces() for chain in self.chains if chain.ends)
        return tuple(Corner(0j, faces[0], faces[-1]) for faces in endless)

    def may_meet(self, places: Places) -> BoolArray:
        """False for each place that lies beyond the whole of a finite outline."""
        if self.ends or places.far or not self.chains:
            return np.full(len(places), self.ends is not None)
        return np.asarray(np.abs(places.values) <= 1.001 * self.extent)

    def hides(self, places: Places) -> BoolArray:
        """Whether each place is inside a solid, where there is no field. One on a face is not."""
        hidden, near = np.zeros(len(places), bool), self.may_meet(places)
        if near.any():
            some = places.values[near]
            hidden[near] = (
                np.any([each.covers(some) for each in self.horizons], axis=0)
                if places.far
                else self.locate(some).inside
            )
        return hidden

    @cached_property
    def media(self) -> tuple[Any, ...]:
        """The labels of the regions, each once, led by None for the surroundings."""
        return tuple(dict.fromkeys([None, *(chain.medium for chain in self.chains)]))

    def regions_at(self, places: Places) -> IntArray:
        """The index in `media` of the region that holds each place."""
        regions = np.zeros(len(places), int)
        if len(self.media) > 1 and not places.far and (near := self.may_meet(places)).any():
            of_face = np.array([self.media.index(face.medium) for face in self.faces])
            regions[near] = of_face[self.locate(places.values[near]).face]
        return regions


def once_per_outline(derive: Callable[[Outline], T]) -> Callable[[Outline], T]:
    """A function of an outline alone, made to keep its value on that outline."""
    name = f"{derive.__module__}.{derive.__name__}"

    @wraps(derive)
    def kept(outline: Outline) -> Any:
        if name not in (known := vars(outline)):
            known[name] = derive(outline)
        return known[name]

    return kept
