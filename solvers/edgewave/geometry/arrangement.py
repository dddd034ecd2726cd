"""The outline of figures that touch and overlap, with true arcs.

Every curve is cut wherever another meets it. Each piece then has one occupant on either side: the
last figure that covers that side. The pieces with field on a side become the outline's faces.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from edgewave.geometry.crossings import crossings
from edgewave.geometry.faces import Face
from edgewave.geometry.figures import Figure
from edgewave.geometry.linking import Edge, chain_of, linked
from edgewave.geometry.outline import Outline, Shape
from edgewave.geometry.symmetry import with_mirrors
from edgewave.numerics.arrays import ComplexArray

# Points this close, relative to the size of the layout, are one point.
_SNAP = 1e-11


@dataclass
class _Piece:
    """A stretch of a curve between two vertices, from the arc length `low` to `high`.

    Attributes:
        owners: For each figure that runs along it: whether it does so forwards, and its boundary.
        sides: The index of the figure on its left and on its right, or None for the surroundings.
        sheet: The index of the last sheet along it that no later body covers.
    """

    start: complex
    end: complex
    curve: Face
    low: float
    high: float
    owners: dict[int, tuple[bool, Any]] = field(default_factory=dict)
    sides: list[int | None] = field(default_factory=lambda: [None, None])
    sheet: int | None = None

    @property
    def turn(self) -> float:
        return -self.curve.bend * (self.high - self.low)

    @property
    def middle(self) -> complex:
        return complex(self.curve.point((self.low + self.high) / 2))


def arranged(
    figures: Sequence[Figure], ground: Any = None, shape: Shape = Shape.GENERAL
) -> Outline:
    """The outline of some figures, of which a later one covers an earlier one.

    `ground` is the boundary of the plane y = 0, which cuts off what lies below it, or None.
    """
    reach = max((figure.reach for figure in figures), default=1.0)
    plane = None
    if ground is not None:
        plane = Face(0j, -1 + 0j, -math.inf, math.inf, ground)
        line = Face.between(3 * reach + 0j, -3 * reach + 0j, 0.0, ground)
        figures = [*figures, Figure((line,), (3 * reach + 0j, -3 * reach + 0j), closed=True)]
    pieces = _pieces(figures, _SNAP * reach, level=plane is not None)
    middles = np.array([piece.middle for piece in pieces], complex)
    for index, figure in enumerate(figures):
        is_ground = plane is not None and figure is figures[-1]
        inside = middles.imag < 0 if is_ground else figure.closed & figure.contains(middles)
        for piece, covered in zip(pieces, inside, strict=True):
            _lay(piece, index, figure, covered)
    edges = [
        edge for piece in pieces for edge in _edges(piece, figures, has_ground=plane is not None)
    ]
    runs = linked(edges)
    if plane and len(runs[0]) == 1:
        # Nothing stands on the ground, but a chain needs a vertex.
        along = [edge.start.real for run in runs[1:] for edge in run] or [0.0]
        middle, whole = complex(min(along) + max(along)) / 2, runs[0][0]
        runs[0] = [whole._replace(end=middle), whole._replace(start=middle)]
    return with_mirrors(Outline(tuple(map(chain_of, runs)), shape, ground=plane))


def _vertices(figures: Sequence[Figure], snap: float, level: bool) -> ComplexArray:
    """The figures' own corners and their crossings, each once. `level` puts them on the ground."""
    curves = [curve for figure in figures for curve in figure.curves]
    points = np.concatenate(
        [[v for each in figures for v in each.vertices], crossings(curves, snap)]
    )
    if level:
        points = np.where(np.abs(points.imag) <= 2 * snap, points.real, points)
    kept = np.zeros(0, complex)
    for point in points:
        if not (np.abs(kept - point) <= 4 * snap).any():
            kept = np.append(kept, point)
    for curve in (figure.curves[0] for figure in figures if not figure.vertices):
        if not (curve.distance(kept) <= 4 * snap).any():
            kept = np.append(kept, curve.origin)
    return kept


def _pieces(figures: Sequence[Figure], snap: float, level: bool) -> list[_Piece]:
    """The stretches between neighbouring vertices. Those of several figures are merged."""
    vertices = _vertices(figures, snap, level)
    found: dict[frozenset[complex], list[_Piece]] = defaultdict(list)
    for index, figure in enumerate(figures):
        for curve in figure.curves:
            on_it = vertices[curve.distance(vertices) <= 4 * snap]
            stops = sorted(
                zip(curve.foot(on_it).tolist(), on_it.tolist(), strict=True), key=lambda s: s[0]
            )
            if not figure.vertices:  # a circle goes on round to its first vertex
                stops.append((stops[0][0] + curve.high, stops[0][1]))
            for (low, start), (high, end) in pairwise(stops):
                new, alike = _Piece(start, end, curve, low, high), found[frozenset((start, end))]
                same = next(
                    (old for old in alike if abs(old.middle - new.middle) <= 1e3 * snap), None
                )
                if same is None:
                    alike.append(same := new)
                forwards = same.start == start and same.turn * new.turn >= 0
                same.owners[index] = forwards, curve.boundary
    return [piece for alike in found.values() for piece in alike]


def _lay(piece: _Piece, index: int, figure: Figure, covered: bool) -> None:
    """Put one more figure on top."""
    if index not in piece.owners:
        if covered:
            piece.sides, piece.sheet = [index, index], None
    elif figure.closed:
        piece.sides[not piece.owners[index][0]] = index
    else:
        piece.sheet = index


def _edges(piece: _Piece, figures: Sequence[Figure], has_ground: bool) -> Iterator[Edge]:
    """The faces of a piece: one for each side that has a field, if anything tells them apart."""
    fills = [None if index is None else figures[index].fill for index in piece.sides]
    solid = [index is not None and figures[index].fill is None for index in piece.sides]
    sheet = None if piece.sheet is None else piece.owners[piece.sheet][1]
    if all(solid) or (not any(solid) and fills[0] == fills[1] and sheet is None):
        return
    boundary = sheet
    if any(solid):
        index = piece.sides[solid.index(True)] or 0
        # A sheet on the ground is a patch of it, whenever it was laid.
        is_ground = has_ground and index == len(figures) - 1
        if piece.sheet is None or (piece.sheet < index and not is_ground):
            boundary = _wall(piece, index, figures[index])
    # Arcs of a right angle at most keep the panels and the hull simple.
    count = max(math.ceil(abs(piece.turn) / (math.pi / 2) - 1e-9), 1)
    between = piece.curve.point(np.linspace(piece.low, piece.high, count + 1)[1:-1])
    for start, end in pairwise([piece.start, *between.tolist(), piece.end]):
        if not solid[1]:
            yield Edge(start, end, piece.turn / count, boundary, fills[1])
        if not solid[0]:
            yield Edge(end, start, -piece.turn / count, boundary, fills[0])


def _wall(piece: _Piece, index: int, figure: Figure) -> Any:
    """A solid's boundary on a piece. Where it is cut open, that of its nearest side."""
    if index in piece.owners:
        return piece.owners[index][1]
    return min(figure.curves, key=lambda curve: curve.distance(piece.middle)).boundary
