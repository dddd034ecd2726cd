"""The field well outside some panels, as a sum of outgoing waves H_n(kr)·exp(jnφ).

Their amplitudes are the Fourier coefficients of the far field F (DLMF 10.23.7). There are far
fewer of them than nodes, and every source shares their values at the points.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from edgewave.method.bie.layers import Layers
from edgewave.method.bie.panel_integrals import quadrature_error
from edgewave.numerics.arrays import ComplexArray, batches
from edgewave.numerics.cache import prepared
from edgewave.numerics.hankel import hankels
from edgewave.numerics.phase import cis

# A term is left out below this share of the quadrature's error, but not below the rounding.
_NEGLIGIBLE, _ROUNDING = 1e-3, 1e-15
# A wave that is larger than this at a point would magnify the rounding of its amplitude too much.
_LARGEST_WAVE = 100.0
_MOST_ENTRIES = 4_000_000


@dataclass(frozen=True, eq=False)
class Multipoles:
    """Outgoing waves about a centre, at some points.

    `waves` has a row for each order, as an FFT sorts them, and none if the points are too
    close.
    """

    centre: complex
    waves: ComplexArray

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return int(self.waves.nbytes) + 100

    def scattered(self, layers: Layers, density: ComplexArray) -> ComplexArray:
        """The field -L·density at the points, which replace the nodes on the last axis."""
        count, mesh = len(self.waves), layers.mesh

        def radiation(orders: slice) -> ComplexArray:
            directions = cis(2 * np.pi * np.arange(count)[orders] / count)
            return layers.far_field(directions, self.centre)

        if count * len(mesh) <= _MOST_ENTRIES:
            key = ("radiation", layers.key, self.centre, count)
            pattern = density @ prepared(key, lambda: radiation(slice(None)))
        else:
            parts = batches(count, 200_000 // len(mesh))
            pattern = np.concatenate([density @ radiation(part) for part in parts], axis=-1)
        return np.asarray(np.fft.fft(pattern, norm="forward") @ self.waves)


def multipoles_about(
    vertices: ComplexArray, points: ComplexArray, k: complex, order: int
) -> Multipoles | None:
    """The series for panels of an order within the vertices' hull, or None unless it is exact."""
    if k.imag:
        return None
    key = ("multipoles", vertices.tobytes(), points.tobytes(), k, order)
    small = max(_NEGLIGIBLE * quadrature_error(order), _ROUNDING)
    found = prepared(key, lambda: _build(vertices, points, k.real, small))
    return found if len(found.waves) else None


def _build(vertices: ComplexArray, points: ComplexArray, k: float, small: float) -> Multipoles:
    x, y = vertices.real, vertices.imag
    centre = complex(x.min() + x.max(), y.min() + y.max()) / 2
    offsets = points - centre
    distances = np.abs(offsets)
    highest = _highest_order(k * np.abs(vertices - centre).max(), k * distances.min(), small)
    # With more orders than points, the plain sum over the nodes is the quicker.
    if not 0 < highest <= max(len(points), 200) or 2 * highest * len(points) > _MOST_ENTRIES:
        return Multipoles(centre, np.empty((0, 0), complex))
    radial = np.empty((highest + 1, len(points)), complex)
    radial[:2] = hankels(k * distances)
    rates = np.outer(2 * np.arange(highest), 1 / (k * distances)).astype(complex)
    for n in range(1, highest):
        radial[n + 1] = rates[n] * radial[n] - radial[n - 1]
    # H_n tends to j^n times H_0, and H_-n differs from H_n by just the sign that this takes away.
    radial *= np.array([1, -1j, -1, 1j])[np.arange(highest + 1) % 4, None]
    turns, turn = np.ones_like(radial), offsets / distances
    for n in range(highest):
        np.multiply(turns[n], turn, out=turns[n + 1])
    waves = np.empty((2 * highest + 1, len(points)), complex)
    np.multiply(radial, turns, out=waves[: highest + 1])
    np.multiply(radial[1:], turns[1:].conj(), out=waves[:highest:-1])
    return Multipoles(centre, waves)


def _highest_order(body: float, nearest: float, small: float) -> int:
    """The order at which the series may end, or 0 if none will do.

    The arguments are k times the radii of the body and of the nearest point, and the size
    of a term that may be left out.
    """
    if nearest <= body:
        return 0
    orders = np.arange(int(body) + 2, body + 14 * body ** (1 / 3) + 12)
    waves = np.abs(special.yv(orders, nearest)) + 1
    usable = waves < _LARGEST_WAVE * small / _ROUNDING
    # A tiny body scatters in proportion to its area at least, and the rest must be small beside it.
    ends = special.jv(orders[usable], body) * waves[usable] < small * min(body, 1) ** 2
    return int(orders[usable][ends.argmax()]) if ends.any() else 0
