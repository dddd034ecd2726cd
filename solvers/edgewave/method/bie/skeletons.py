"""Finding the skeleton of each cluster of panels, from the smallest clusters up.

A circle of proxies stands for all that is far. A corner with its graded panels shrinks to about the
skeleton of a few wavelengths of face, and clusters that are congruent are compressed only once.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from edgewave.method.bie.balanced import Balanced
from edgewave.method.bie.clusters import Cluster, Disc, cluster_tree, disc_of
from edgewave.method.bie.kernels import line_waves
from edgewave.method.bie.mesh import Targets
from edgewave.method.bie.scatterers import Scatterer, Skeleton
from edgewave.numerics.arrays import EPSILON, BoolArray, ComplexArray, FloatArray, IntArray
from edgewave.numerics.low_rank import interpolative
from edgewave.numerics.progress import stage
from edgewave.numerics.threads import in_threads

_LEAF_NODES, _MOST_INPUTS = 240, 450
# The proxies' circle, over the cluster's.
_PROXY = 1.3
# The most by which the radii of the clusters of one round differ.
_SIZE_STEP = 2.0
# Clusters merge until so few nodes are left, and not beyond this many wavelengths across, where
# the two nodes for each wavelength that a wave needs are most of a skeleton.
_FEW_NODES, _WIDEST = 600, 22.0
# The most that two halves may have kept of their inputs: with so few nodes left, and with thrice.
_POOREST = 0.6, 0.97
# Congruent clusters share a skeleton whatever their surroundings, up to so many for each of those.
_MOST_SHARING = 8


class _Compressed(NamedTuple):
    """A scatterer, and where its skeleton's rows and columns are among its inputs'."""

    scatterer: Scatterer
    rows: IntArray
    columns: IntArray


class _Part(NamedTuple):
    """A cluster that is about to be compressed, or stays as it is; and its inputs."""

    cluster: Cluster
    halves: tuple[Skeleton, ...]
    rows: IntArray
    columns: IntArray


class _Surroundings(NamedTuple):
    """A cluster's circle of proxies, and the nodes of others that those cannot stand for."""

    centre: complex
    radius: float
    rows: IntArray
    columns: IntArray


class _Job(NamedTuple):
    """One compression for some congruent parts. The `examples` have all of their neighbours."""

    members: list[int]
    examples: list[tuple[_Part, _Surroundings]]


def skeletons_of(equations: Balanced, digits: float) -> list[Skeleton]:
    """Skeletons that between them hold every node of the equations."""
    return _Compression(equations, digits).run()


class _Compression:
    def __init__(self, equations: Balanced, digits: float) -> None:
        self._equations, self._mesh, self._digits = equations, equations.mesh, digits
        self._points, self._tails = equations.targets.points, np.flatnonzero(self._mesh.on_tail)
        self._shortest = 2 * np.pi / np.abs(equations.wavenumbers)
        self._discs: dict[Cluster, Disc] = {}

    def run(self) -> list[Skeleton]:
        tree, done = cluster_tree(self._mesh, _LEAF_NODES), dict[Cluster, Skeleton]()
        waiting = {each: self._part(each, ()) for each in self._due(tree, done)}
        count = len(self._mesh)
        while due := [e for e in self._due(tree, done) if self._is_worth_it(e, done, count)]:
            # The small go first, so that the large have only their skeletons for neighbours.
            largest = _SIZE_STEP * min(self._disc(each).radius for each in due)
            due = [each for each in due if self._disc(each).radius <= largest]
            parts = [
                self._part(e, tuple(map(done.pop, e.halves))) if e.halves else waiting.pop(e)
                for e in due
            ]
            others = [
                *waiting.values(),
                *(_Part(e, (), s.rows, s.columns) for e, s in done.items()),
            ]
            with stage(share=0.5):
                done |= zip(due, self._compress(parts, others), strict=True)
            count = sum(len(each.columns) for each in others) + sum(
                len(done[e].columns) for e in due
            )
        return [*done.values(), *self._uncompressed(self._tails)]

    def _due(self, cluster: Cluster, done: dict[Cluster, Skeleton]) -> Iterator[Cluster]:
        """The leaves at first, and later the clusters whose halves are done."""
        if cluster in done:
            return
        if not all(each in done for each in cluster.halves):
            for half in cluster.halves:
                yield from self._due(half, done)
        else:
            yield cluster

    def _is_worth_it(self, cluster: Cluster, done: dict[Cluster, Skeleton], count: int) -> bool:
        """Whether to compress a cluster, while `count` nodes are left in all."""
        if not cluster.halves:
            return True
        halves = [done[each].scatterer.gather.shape for each in cluster.halves]
        kept, inputs = np.sum(halves, axis=0)
        # Halves that shrank little will shrink less together.
        poorest = np.interp(count / _FEW_NODES, (1, 3), _POOREST)
        if count <= _FEW_NODES or kept > min(_MOST_INPUTS, poorest * inputs):
            return False
        shortest = self._shortest[self._equations.region[cluster.panels * self._mesh.order]].min()
        return bool(2 * self._disc(cluster).radius < _WIDEST * shortest)

    def _part(self, cluster: Cluster, halves: tuple[Skeleton, ...]) -> _Part:
        if not halves:
            return _Part(cluster, (), nodes := self._mesh.nodes_of(cluster.panels), nodes)
        rows, columns = (
            np.concatenate([getattr(e, n) for e in halves]) for n in ("rows", "columns")
        )
        return _Part(cluster, halves, rows, columns)

    def _uncompressed(self, panels: IntArray) -> Iterator[Skeleton]:
        """The tails, whose complex places no proxies can stand for."""
        if len(panels):
            nodes = self._mesh.nodes_of(panels)
            whole = np.arange(len(nodes)), np.eye(len(nodes), dtype=complex)
            found = self._scatterer(_Part(Cluster(panels), (), nodes, nodes), whole, whole)
            yield Skeleton(nodes, (), found.scatterer, nodes, nodes)

    def _disc(self, cluster: Cluster) -> Disc:
        if cluster not in self._discs:
            points = self._points[self._mesh.nodes_of(cluster.panels)]
            self._discs[cluster] = disc_of(self._mesh, cluster.panels, points)
        return self._discs[cluster]

    def _compress(self, parts: list[_Part], others: list[_Part]) -> list[Skeleton]:
        everything = parts + others
        centres, _, reaches = map(
            np.array, zip(*(self._disc(e.cluster) for e in everything), strict=True)
        )
        kinds, which = self._kinds(parts), dict[int, _Compressed]()

        def surroundings(index: int) -> _Surroundings:
            centre, radius, reach = self._disc(parts[index].cluster)
            close = np.flatnonzero(np.abs(centres - centre) < max(_PROXY * radius, reach) + reaches)
            return self._surroundings(parts[index], [everything[i] for i in close if i != index])

        jobs = [
            job
            for kind in kinds
            for job in self._jobs({i: (parts[i], surroundings(i)) for i in kind})
        ]
        for job, found in zip(jobs, in_threads(self._compress_one, jobs), strict=True):
            which |= dict.fromkeys(job.members, found)
        return [
            Skeleton(
                part.columns,
                part.halves,
                each.scatterer,
                part.rows[each.rows],
                part.columns[each.columns],
            )
            for part, each in zip(parts, (which[i] for i in range(len(parts))), strict=True)
        ]

    def _kinds(self, parts: list[_Part]) -> list[list[int]]:
        """The indices of the parts of each shape."""
        kinds: dict[object, list[tuple[FloatArray, list[int]]]] = {}
        for index, part in enumerate(parts):
            alike = kinds.setdefault((*(e.scatterer for e in part.halves), len(part.rows)), [])
            own = np.append(part.rows, part.columns) if part.halves else part.rows
            shape = self._seen_from(part, own)
            if not (same := next((e for known, e in alike if _agree(known, shape)), [])):
                alike.append((shape, same))
            same.append(index)
        return [members for alike in kinds.values() for _, members in alike]

    def _jobs(self, kind: dict[int, tuple[_Part, _Surroundings]]) -> list[_Job]:
        """The compressions for some congruent parts: one, or one for each kind of surroundings."""
        jobs: list[tuple[list[FloatArray], _Job]] = []
        for index, (part, around) in kind.items():
            shapes = [self._seen_from(part, nodes) for nodes in around[2:]]
            same = (job for known, job in jobs if all(map(_agree, known, shapes)))
            if (job := next(same, None)) is None:
                jobs.append((shapes, job := _Job([], [(part, around)])))
            job.members.append(index)
        # The neighbours of a few would cost each of many a larger skeleton.
        if len(kind) > _MOST_SHARING * len(jobs):
            return [job for _, job in jobs]
        (known, whole), *others = jobs
        for shapes, job in others:
            ((part, around),), is_new = job.examples, list(map(_is_new, shapes, known))
            known = [
                np.vstack([old, each[new]])
                for old, each, new in zip(known, shapes, is_new, strict=True)
            ]
            rows, columns = around.rows[is_new[0]], around.columns[is_new[1]]
            whole.examples.append((part, around._replace(rows=rows, columns=columns)))
            whole.members.extend(job.members)
        return [whole]

    def _surroundings(self, part: _Part, neighbours: Sequence[_Part]) -> _Surroundings:
        mesh, (centre, own, reach) = self._mesh, self._disc(part.cluster)
        radius, none = max(_PROXY * own, reach), np.zeros(0, int)
        rows = np.concatenate([none, *(each.rows for each in neighbours)])
        rows = rows[np.abs(self._points[rows] - centre) < radius]
        columns = np.concatenate([none, *(each.columns for each in neighbours)])
        panels = columns // mesh.order
        is_near = np.abs(mesh.middles[panels] - centre) < own + mesh.near_radii[panels]
        columns = columns[is_near | (np.abs(self._points[columns] - centre) < radius)]
        first = part.rows[0]
        rows, columns = (each[np.argsort((each - first) % len(mesh))] for each in (rows, columns))
        # A tail's wave is an ordinary one wherever the face is still real.
        ahead = ((centre - mesh.anchor[self._tails]) * mesh.heading[self._tails].conj()).real
        if (ahead + 1.5 * radius > mesh.start[self._tails].real).any():
            rows, columns = (
                np.append(each, mesh.nodes_of(self._tails)) for each in (rows, columns)
            )
        return _Surroundings(centre, radius, rows, columns)

    @cached_property
    def _features(self) -> tuple[ComplexArray, FloatArray]:
        """For each node its directions, and what else decides its entries, in tolerances."""
        mesh, index = self._mesh, np.arange(len(self._mesh))
        coupling = self._equations.targets.coupling
        normals, headings = self._equations.radiators[0].normal, mesh.per_node(mesh.heading)
        headings = headings * normals / mesh.per_node(mesh.normal)
        by_panel = np.log(np.abs(mesh.length)), mesh.power, mesh.bend * np.abs(mesh.length)
        numbers = [*(1e11 * mesh.per_node(each) for each in by_panel), 2 * (coupling != 0)]
        numbers += [2 * (index % mesh.order), 2 * mesh.per_node(self._equations.labels)]
        numbers.append(2 * index * mesh.per_node(mesh.on_tail))
        return 1e12 * np.stack([normals, headings], axis=1), np.stack(numbers, axis=1)

    def _seen_from(self, part: _Part, nodes: IntArray) -> FloatArray:
        """A row for each node, which differs by less than 1 as congruent parts see their likes."""
        (directions, numbers), first = self._features, part.rows[0]
        turn = self._equations.radiators[0].normal[first].conjugate()
        places = (self._points[nodes, None] - self._points[first]) * turn / self._rounding
        return np.hstack(
            [places.view(float), (directions[nodes] * turn).view(float), numbers[nodes]]
        )

    @cached_property
    def _rounding(self) -> float:
        return 200 * EPSILON * float(np.abs(self._points).max())

    def _compress_one(self, job: _Job) -> _Compressed:
        equations, (part, around) = self._equations, job.examples[0]
        disc, entries = self._disc(part.cluster), equations.entries
        leaving = [np.vstack([entries(near.rows, own.columns) for own, near in job.examples])]
        arriving = [np.vstack([entries(own.rows, near.columns).T for own, near in job.examples])]
        for region, k in enumerate(equations.wavenumbers):
            radiators = equations.radiators[region][part.columns]
            if not (is_in := equations.region[part.rows] == region).any() and not (
                radiators.single.any() or radiators.double.any()
            ):
                continue
            proxies = disc.proxies(around.radius, k, self._digits)
            leaving.append(radiators.matrix(Targets.at(proxies), k))
            arriving.append(line_waves(equations.targets[part.rows], proxies, k).T * is_in)
        keep = partial(interpolative, tolerance=10**-self._digits)
        return self._scatterer(part, keep(_stacked(arriving)), keep(_stacked(leaving)))

    def _scatterer(
        self,
        part: _Part,
        arriving: tuple[IntArray, ComplexArray],
        leaving: tuple[IntArray, ComplexArray],
    ) -> _Compressed:
        if part.halves:
            first, second = part.halves
            inner = np.zeros((len(part.rows), len(part.columns)), complex)
            count, width = len(first.rows), len(first.columns)
            inner[:count, width:] = self._equations.entries(first.rows, second.columns)
            inner[count:, :width] = self._equations.entries(second.rows, first.columns)
        else:
            inner = self._equations.block(part.cluster.panels)
        halves = [each.scatterer for each in part.halves]
        scatterer = Scatterer(halves, inner, arriving[1].T, leaving[1])
        return _Compressed(scatterer, arriving[0], leaving[0])


def _agree(first: FloatArray, second: FloatArray) -> bool:
    return first.shape == second.shape and bool((np.abs(first - second) <= 1).all())


def _is_new(rows: FloatArray, known: FloatArray) -> BoolArray:
    """Whether each row agrees with none that is known."""
    return np.asarray(np.isinf(KDTree(known).query(rows, p=np.inf, distance_upper_bound=1)[0]))


def _stacked(blocks: list[ComplexArray]) -> ComplexArray:
    """Blocks one over the other, each scaled to the same longest column."""
    stack = np.vstack(blocks)
    for block in np.split(stack, np.cumsum([len(each) for each in blocks])[:-1]):
        squares = sum(np.einsum("ij,ij->j", part, part) for part in (block.real, block.imag))
        block *= (np.max(squares) or 1) ** -0.5
    return stack
