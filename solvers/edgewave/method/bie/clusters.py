"""A mesh's panels, halved again and again into compact sets, along cuts that part few neighbours.

Such cuts avoid corners, and in a periodic outline they fall at the same place in each period.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from edgewave.method.bie.mesh import Mesh
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, dot

# The share of the panels that a cut leaves on each side at least, and what any cut counts in links.
_BALANCE, _LINKS = 0.2, 2


@dataclass(frozen=True, eq=False)
class Cluster:
    """Some panels in rising order, and its two halves unless it is a leaf."""

    panels: IntArray
    halves: tuple["Cluster", ...] = ()


class Disc(NamedTuple):
    """A cluster's centre, the radius of its nodes, and that within which a panel of it is near."""

    centre: complex
    radius: float
    reach: float

    def proxies(self, radius: float, k: complex, digits: float) -> ComplexArray:
        """Enough points on a wider circle to stand for all that lies beyond it."""
        size, falling = abs(k) * self.radius, digits * math.log(10) / math.log(radius / self.radius)
        count = 2 * math.ceil(size + size ** (1 / 3) + 0.7 * falling)
        return np.asarray(self.centre + radius * np.exp(2j * np.pi * np.arange(count) / count))


def disc_of(mesh: Mesh, panels: IntArray, points: ComplexArray) -> Disc:
    """The disc of some panels, whose nodes are at `points`."""
    # The middle of their bounding box in their own frame, which congruent clusters share.
    turn = mesh.normal[panels[0]]
    local = (points - points[0]) / turn
    middle = complex(local.real.min() + local.real.max(), local.imag.min() + local.imag.max())
    centre = complex(points[0] + turn * middle / 2)
    reach = (np.abs(mesh.middles[panels] - centre) + mesh.near_radii[panels]).max()
    # The nodes of a tiny panel may round to one point.
    return Disc(centre, max(float(np.abs(points - centre).max()), reach / 100), float(reach))


def cluster_tree(mesh: Mesh, most_nodes: int) -> Cluster:
    """The tree of all panels but those of the tails. Panels that lie back to back stay together."""
    twin, index = mesh.twin, np.arange(len(mesh.panels))
    fronts = np.flatnonzero(~mesh.on_tail & ((twin < 0) | (twin > index)))
    middles, nodes = mesh.middles[fronts], mesh.order * (1 + (twin[fronts] >= 0))

    def grow(some: IntArray, links: IntArray) -> Cluster:
        own = fronts[some]
        panels = np.sort(np.append(own, twin[own][twin[own] >= 0]))
        if nodes[some].sum() <= most_nodes or len(some) < 2:
            return Cluster(panels)
        is_first, halves = _cut(middles[some], links), []
        for half in (is_first, ~is_first):
            renumbered = half.cumsum() - 1
            halves.append(grow(some[half], renumbered[links[:, half[links].all(axis=0)]]))
        return Cluster(panels, tuple(sorted(halves, key=lambda each: int(each.panels[0]))))

    return grow(np.arange(len(fronts)), _links(mesh, fronts))


def _links(mesh: Mesh, panels: IntArray) -> IntArray:
    """Pairs of panels, shape (2, pairs): each with the nearest, and twice with those it touches."""

    def rows(points: ComplexArray) -> FloatArray:
        return np.column_stack([points.real, points.imag])

    middles = rows(mesh.middles[panels])
    gaps, near = KDTree(middles).query(middles, [2, 3])
    # Rounding must not choose between two that are equally near.
    own, which = np.nonzero(np.isfinite(gaps) & (gaps < 1.001 * gaps[:, :1]))
    ends = mesh.anchor[:, None] + mesh.frames(np.c_[mesh.start, mesh.start + mesh.length].real)[0]
    slack = 1e-12 * np.abs(ends).max()
    touching = KDTree(rows(ends[panels].ravel())).query_pairs(slack, output_type="ndarray").T // 2
    return np.asarray(np.hstack([[own, near[own, which]], touching, touching]))


def _cut(points: ComplexArray, links: IntArray) -> BoolArray:
    """Whether each point is on the first side of the best straight cut."""
    count, centred = len(points), points - points.mean()
    longest = np.exp(0.5j * np.angle((centred**2).sum()))
    sizes, best, sides = np.arange(1, count), np.inf, np.arange(count) < count // 2
    # Outlines mostly run along the axes, and a slanted cut would fall anywhere in their period.
    for axis in (1, 1j, *[longest] * bool(abs((longest**2).imag) > 0.4)):
        along = dot(centred, axis)
        along *= 1 if along @ np.arange(count) >= 0 else -1  # the way that the outline runs
        order, rank = np.argsort(along, kind="stable"), np.empty(count, int)
        rank[order] = np.arange(count)
        ends = rank[links]
        starts, stops = (np.bincount(e, minlength=count) for e in (ends.min(0), ends.max(0)))
        # A cut lengthwise parts few links if two faces are far apart, but leaves nothing compact.
        slimness = max(np.ptp(dot(centred, 1j * axis)) / (np.ptp(along) or 1e-300) / 3, 1)
        parted = (starts - stops).cumsum()[:-1]
        scores = (parted + _LINKS) * slimness / (sizes * (count - sizes))
        scores[np.abs(sizes / count - 0.5) > 0.5 - _BALANCE] = np.inf
        if scores.min() < best * (1 - 1e-9):
            place = int(scores.argmin())
            # Of a few equal cuts between worse ones, always the first, whichever balances best.
            around = np.arange(max(place - 3, 0), min(place + 4, count - 1))
            if len(equal := around[parted[around] == parted[place]]) <= 3:
                place = int(equal[0])
            best, sides = scores.min(), rank <= place
    return sides
