"""The fields along crowds of legs, as on a map, for the price of a few.

Between two shadow boundaries, and without its phase, an edge's wave is smooth in the angle and in
the logarithm of the distance. So each crowded patch of those two is sampled at Chebyshev's points.
A patch whose series has not settled is taken leg by leg.
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from edgewave.method.rays.beams import Legs
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, batches, ragged
from edgewave.numerics.phase import cis
from edgewave.numerics.quadrature import chebyshev_points, chebyshev_values

# A patch's extent in the logarithm of the distance, and its terms in that.
_DEPTH, _RADIAL_TERMS = 1.6, 7
# The terms in the angle, each with the widest patch that they serve, in transition zones.
_ANGULAR_TERMS = {4: 0.07, 6: 0.45, 9: 1.8}
# A patch must hold this many legs for each of its samples.
_CROWD = 1.5


def in_patches(
    legs: Legs,
    family: IntArray,
    fields_of: Callable[[Legs], ComplexArray],
    wavenumber: complex,
    tolerance: float,
) -> Iterator[tuple[IntArray, ComplexArray]]:
    """The indices and the fields of legs of finite length, some thousands at a time.

    Args:
        family: A number that only legs whose fields are one smooth function share.
        fields_of: The true fields of any legs, shape (legs, parts).
        tolerance: For the last terms of a series, as a share of the largest field in its patch.
    """
    is_left = np.ones(len(family), bool)
    if len(family):
        for rows, fields in _interpolated(legs, family, fields_of, wavenumber, tolerance):
            is_left[rows] = False
            yield rows, fields
    left = is_left.nonzero()[0]
    for some in batches(len(left), 20_000):
        yield left[some], fields_of(legs.take(left[some]))


def _interpolated(
    legs: Legs,
    family: IntArray,
    fields_of: Callable[[Legs], ComplexArray],
    wavenumber: complex,
    tolerance: float,
) -> Iterator[tuple[IntArray, ComplexArray]]:
    """The indices and the fields of those legs that patches serve."""
    logarithm = np.log(abs(wavenumber) * np.maximum(legs.path, 1e-12))
    ring = np.floor(logarithm * (1 / _DEPTH))
    zones = np.sqrt(1 + np.exp((ring + 1) * _DEPTH))
    sector = (legs.label * zones * (1 / max(_ANGULAR_TERMS.values()))).astype(np.int64)
    ring = (ring - ring.min()).astype(np.int64)
    keys = (family * (ring.max() + 1) + ring) * (sector.max() + 1) + sector
    order = keys.argsort()
    keys, places = keys[order], np.array([legs.label[order], logarithm[order]])
    starts = np.append(0, (keys[1:] != keys[:-1]).nonzero()[0] + 1)
    counts = np.diff(starts, append=len(keys))
    low, high = (each.reduceat(places, starts, axis=1) for each in (np.minimum, np.maximum))
    middles, halves = (high + low) / 2, (high - low) / 2 + 1e-300
    widths = 2 * halves[0] * zones[order[starts]]
    sizes = np.searchsorted(list(_ANGULAR_TERMS.values())[:-1], widths)
    for size, terms in enumerate(_ANGULAR_TERMS):
        crowded = np.flatnonzero((sizes == size) & (counts > _CROWD * terms * _RADIAL_TERMS))
        if not len(crowded):
            continue
        labels, logarithms = middles[:, crowded, None] + halves[:, crowded, None] * _nodes(terms)
        lengths = np.exp(logarithms.ravel()) / abs(wavenumber)
        samples = legs.take(order[starts[crowded]].repeat(terms * _RADIAL_TERMS))
        values = fields_of(samples._replace(label=labels.ravel(), path=lengths))
        values *= cis(wavenumber * lengths)[:, None]
        series, is_good = _fitted(values.reshape(*labels.shape, -1), terms, tolerance)
        patch, rank = ragged(counts[crowded[is_good]])
        # Single precision is far within the tolerance.
        good, series = crowded[is_good], series[is_good].astype(np.float32)
        for some in batches(len(patch), 4000):
            own = good[patch[some]]
            members = starts[own] + rank[some]
            scaled = (places.take(members, 1) - middles.take(own, 1)) / halves.take(own, 1)
            rows = order[members]
            fields = _summed(series, patch[some], scaled, terms)
            yield rows, fields * cis(-wavenumber * legs.path[rows])[:, None]


@cache
def _nodes(terms: int) -> FloatArray:
    """The samples of a patch from -1 to 1, shape (2, 1, samples)."""
    grid = np.meshgrid(chebyshev_points(terms), chebyshev_points(_RADIAL_TERMS), indexing="ij")
    return np.reshape(grid, (2, 1, -1))


def _products(places: FloatArray, terms: int) -> FloatArray:
    """Each polynomial in the angle times each in the logarithm, shape (products, places)."""
    values = chebyshev_values(max(terms, _RADIAL_TERMS), places)
    return np.reshape(values[:terms, None, 0] * values[:_RADIAL_TERMS, 1], (-1, places.shape[1]))


@cache
def _to_series(terms: int) -> FloatArray:
    return np.linalg.inv(_products(_nodes(terms)[:, 0], terms).T)


def _fitted(values: ComplexArray, terms: int, tolerance: float) -> tuple[FloatArray, BoolArray]:
    """Each patch's series, with real and imaginary parts side by side; and if it has settled."""
    series = _to_series(terms) @ values.view(float)
    sizes = np.abs(series.view(complex)).sum(axis=2).reshape(len(series), terms, -1)
    tails = sizes[:, -1].sum(axis=1) + sizes[:, :, -1].sum(axis=1)
    return series, tails <= tolerance * np.abs(values).sum(axis=2).max(axis=1)


def _summed(series: FloatArray, patch: IntArray, places: FloatArray, terms: int) -> ComplexArray:
    """The values at some places, each in its patch. Those of one patch must be neighbours."""
    products = _products(places.astype(series.dtype), terms).T
    fields = np.empty((len(patch), series.shape[2]), series.dtype)
    start = 0
    for own, count in enumerate(np.bincount(patch - patch[0]).tolist(), patch[0]):
        np.matmul(products[start : start + count], series[own], fields[start : start + count])
        start += count
    return fields.astype(float).view(complex)
