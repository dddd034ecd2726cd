"""The integrals over the plate of an end's wave with the densities.

A source's are the right-hand side of the equations, and by reciprocity an observer's give the
field. Near the plate they are taken in the angles of x = a·cos α and y = b·cos β, which absorb the
roots at the edges.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from edgewave.method.ends import Ends
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, batches, groups
from edgewave.numerics.phase import cis
from edgewave.numerics.progress import steps
from edgewave.numerics.quadrature import chebyshev_values, gauss
from edgewave.physics import Boundary
from edgewave.physics.media import UNIT_WAVENUMBER as K

# In wavelengths, or in half-sides if those are shorter. A point on the plate is taken this far off.
_CLOSEST = 1e-7
_NODES_AT_ONCE = 60_000
_GRADING = 3.0
_SHARED = 9

# Nodes in [-1, 1] and their weights, with one row for all ends or one for each.
Rule = tuple[FloatArray, FloatArray]


@dataclass(frozen=True)
class Moments:
    """The quadrature for a plate with these half-sides, degrees below `counts`, and `digits`."""

    halves: tuple[float, float]
    boundary: Boundary
    counts: tuple[int, int]
    digits: float

    def of(self, ends: Ends) -> ComplexArray:
        """The moments of each end's wave, shape (ends, components, densities, m, n)."""
        if ends.far:
            along_x, along_y = self._transforms(ends)
            return np.asarray(
                self._loads(ends)[..., None, None] * _spread(along_x[:, :, None] * along_y[:, None])
            )
        found = np.zeros((len(ends), ends.count, self._density_count, *self.counts), complex)
        for rows, x, y in self._rules(ends):
            first, second = _spread(self._polynomials(0, x)), _spread(self._polynomials(1, y))
            found[rows] = first @ self._kernels(ends.only(rows), x, y) @ second.swapaxes(-1, -2)
        return found

    def reactions(self, ends: Ends, densities: ComplexArray) -> ComplexArray:
        """The sums of the ends' moments times some `densities`: (sets, ends, components)."""
        found = np.zeros((len(densities), len(ends), ends.count), complex)
        if ends.far:
            for batch in batches(len(ends), 2000):
                along_x, along_y = self._transforms(own := ends.only(batch))
                loads = self._loads(own)
                patterns = ((along_x @ densities[:, : loads.shape[2]]) * along_y).sum(axis=-1)
                found[:, batch] = np.einsum("sde,ecd->sec", patterns, loads)
            return found
        for rows, x, y in self._rules(ends):
            first, second = (self._polynomials(i, r)[:, None, None] for i, r in enumerate((x, y)))
            samples = first.swapaxes(-1, -2) @ densities @ second
            found[:, rows] = self._radiated(ends.only(rows), x, y, samples).swapaxes(0, 1)
        return found

    def work(self, ends: Ends) -> float:
        """About how many values of Green's function the ends need."""
        if ends.far:
            return len(ends) * self.counts[0] * self.counts[1] / 20
        tiers, total = self._tiers(ends), 0.0
        for rows in groups(tiers):
            x, y = (self._rule(axis, ends.only(rows[:1]), tiers[rows[0]]) for axis in (0, 1))
            total += len(rows) * x[0].size * y[0].size * (1 if tiers[rows[0]] < _SHARED else 4)
        return total

    @property
    def _density_count(self) -> int:
        return 3 if self.boundary.is_vector else 1

    def _transforms(self, ends: Ends) -> list[ComplexArray]:
        """Along each axis, the integrals of the polynomials with plane waves: (ends, degrees)."""
        found = []
        for axis, (half, count) in enumerate(zip(self.halves, self.counts, strict=True)):
            nodes, weights = _chebyshev(math.ceil((count + _degree(K * half, 14)) / 2))
            waves = cis(K * half * ends.places[:, axis, None] * nodes)
            found.append(waves @ self._polynomials(axis, (nodes, weights))[0].T)
        return found

    def _loads(self, ends: Ends) -> ComplexArray:
        """What each density sees of a plane wave, shape (ends, components, densities)."""
        if self.boundary.is_vector:
            return ends.polarization(ends.places)[..., :2]
        return np.where(self.boundary.is_soft, 1.0, ends.places[:, None, 2:])

    def _polynomials(self, axis: int, rule: Rule) -> FloatArray:
        """The polynomials times the weights and the half-side, shape (rules, degrees, nodes)."""
        values = chebyshev_values(self.counts[axis], rule[0]) * (self.halves[axis] * rule[1])
        return values.swapaxes(0, 1)

    def _lifted(self, ends: Ends) -> FloatArray:
        z, least = ends.places[:, 2], _CLOSEST * min(1.0, *self.halves)
        return np.where(z < 0, np.minimum(z, -least), np.maximum(z, least))

    def _green(
        self, ends: Ends, x: Rule, y: Rule
    ) -> tuple[ComplexArray, ComplexArray, list[FloatArray]]:
        """Green's function, the same with its gradient's factor, and the vectors from the ends."""
        ways = [
            (self.halves[0] * x[0] - ends.places[:, :1])[:, :, None],
            (self.halves[1] * y[0] - ends.places[:, 1:2])[:, None],
            -self._lifted(ends)[:, None, None],
        ]
        distance = np.sqrt(ways[0] ** 2 + (ways[1] ** 2 + ways[2] ** 2))
        inverse = 1 / distance
        green = cis(-K * distance)
        green *= inverse / (4 * np.pi)
        if not self.boundary.is_vector and self.boundary.is_soft:
            return green, green, ways
        return green, green * ((-1j * K - inverse) * inverse), ways

    def _kernels(self, ends: Ends, x: Rule, y: Rule) -> ComplexArray:
        """What each density sees of near ends, shape (ends, components, densities, x, y)."""
        green, slope, ways = self._green(ends, x, y)
        if ends.vectors is None:
            return _spread(green if self.boundary.is_soft else slope * ways[2] / (1j * K))
        gradient, axes = np.stack([slope * way for way in ways], axis=-1), ends.vectors
        if ends.magnetic:
            curl = 1j / K * np.cross(gradient[:, None], axes[:, :, None, None])
            return np.moveaxis(curl * [1, 1, 0], -1, 2)
        charge = -np.einsum("exyi,eci->ecxy", gradient, axes) / K**2
        along = [axes[:, :, i, None, None] * green[:, None] for i in (0, 1)]
        return np.stack([*along, charge], axis=2)

    def _radiated(self, ends: Ends, x: Rule, y: Rule, samples: ComplexArray) -> ComplexArray:
        """The sums of `_kernels` times samples (ends or 1, sets, densities, x, y), done cheaply."""
        green, slope, ways = self._green(ends, x, y)

        def summed(kernel: ComplexArray, density: int) -> ComplexArray:
            own = samples[:, :, density].reshape(*samples.shape[:2], -1)
            flat = kernel.reshape(len(kernel), -1)
            return flat @ own[0].T if len(own) == 1 else (own @ flat[..., None])[..., 0]

        if ends.vectors is None:
            kernel = green if self.boundary.is_soft else slope * (ways[2] / (1j * K))
            return summed(kernel, 0)[..., None]
        gx, gy, gz = (slope * way for way in ways)
        if ends.magnetic:
            parts = [summed(gz, 1), -summed(gz, 0), summed(gy, 0) - summed(gx, 1)]
            vector = 1j / K * np.stack(parts, axis=-1)
        else:
            vector = np.stack([summed(each, 2) for each in (gx, gy, gz)], axis=-1) / -(K**2)
            vector[..., :2] += np.stack([summed(green, 0), summed(green, 1)], axis=-1)
        return np.asarray(vector @ ends.vectors.swapaxes(1, 2))

    def _gaps(self, ends: Ends) -> FloatArray:
        """How far each end is beyond the plate along x, y and z, shape (ends, 3)."""
        beyond = np.maximum(np.abs(ends.places[:, :2]) - self.halves, 0)
        return np.column_stack([beyond, np.abs(self._lifted(ends))])

    def _tiers(self, ends: Ends) -> IntArray:
        """Ends of one tier are about equally near. Those below `_SHARED` share their nodes."""
        nearness = max(self.halves) / np.linalg.norm(self._gaps(ends), axis=1)
        shared = np.ceil(2 * np.log2(np.maximum(nearness, 1)))
        graded = _SHARED + np.ceil(np.log(np.maximum(nearness / 4, 1)) / np.log(_GRADING))
        return np.asarray(np.where(shared < _SHARED, shared, graded), int)

    def _rules(self, ends: Ends) -> Iterator[tuple[IntArray, Rule, Rule]]:
        tiers = self._tiers(ends)
        for rows in steps(groups(tiers), "finding the field"):
            tier = tiers[rows[0]]
            x, y = (self._rule(axis, ends.only(rows[:1]), tier) for axis in (0, 1))
            for batch in batches(len(rows), _NODES_AT_ONCE // (x[0].size * y[0].size)):
                if tier >= _SHARED:
                    x, y = (self._rule(axis, ends.only(rows[batch]), tier) for axis in (0, 1))
                yield rows[batch], x, y

    def _rule(self, axis: int, ends: Ends, tier: int) -> Rule:
        half, count = self.halves[axis], self.counts[axis]
        degree = _degree(K * half, self.digits)
        if tier < _SHARED:
            distance = max(self.halves) / 2 ** (tier / 2)
            degree = max(degree, 2.3 * (self.digits + 1) / math.asinh(distance / half))
            return _chebyshev(math.ceil((count + degree) / 2) + 1)
        # Panels that shrink towards the complex angle at which the distance vanishes.
        aside = np.linalg.norm(np.delete(self._gaps(ends), axis, axis=1), axis=1)
        branch = np.arccos((ends.places[:, axis] + 1j * aside) / half)[:, None]
        offsets = np.abs(branch.imag) * _GRADING ** np.arange(tier - _SHARED + 1)
        order = math.ceil(self.digits) + 4
        even = np.linspace(0, np.pi, math.ceil(1.1 * (count + degree) / order) + 2)
        graded = branch.real + np.hstack([-offsets, 0 * offsets[:, :1], offsets])
        breaks = np.hstack([np.clip(graded, 0, np.pi), np.tile(even, (len(ends), 1))])
        breaks.sort(axis=1)
        (nodes, weights), lengths = gauss(order), np.diff(breaks)[..., None]
        angles = (breaks[:, :-1, None] + lengths * nodes).reshape(len(ends), -1)
        return np.cos(angles), (lengths * weights).reshape(len(ends), -1)


def _spread(values: ComplexArray) -> ComplexArray:
    """The values, with new axes for the components and the densities."""
    return values[:, None, None]


def _degree(phase: float, digits: float) -> float:
    """The degree that exp(j·phase·x) needs, since a Bessel function falls as Airy's does."""
    return float(phase + 1.8 * digits ** (2 / 3) * phase ** (1 / 3) + digits / 2)


def _chebyshev(count: int) -> Rule:
    nodes = special.cosdg(180 * (np.arange(count) + 0.5) / count)
    return nodes[None], np.full((1, count), np.pi / count)
