"""The edge-to-edge integral, at a cost that does not grow with distance.

It is ∫ wave·dV, where V is the weight of all paths up to a given delay. V is smooth but at the
double ray and at the tip, and a smooth window leaves only the few wavelengths next to each. There
V is sampled at a dozen delays and interpolated: Filon's idea.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import linalg

from edgewave.method.rays.sector.edge_pair import EdgePair
from edgewave.method.rays.sector.paths import Paths
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.quadrature import differentiation, gauss, interpolation

# The delay, in radians, over which the window closes.
_REACH = 32.0
_SAMPLES = 6
# The share of the way between two rungs over which they are blended, at twice the cost. They
# differ by some 1e-4 at most, so a short way is smooth enough.
_BLEND = 0.04


def edge_to_edge(paths: Paths, pair: EdgePair) -> ComplexArray:
    """The doubly diffracted ray and its tip ray together, for one order of the two edges."""
    # The window's length keeps to rungs √2 apart, so that V is the same at a nearby wavelength.
    place = 2 * np.log2(_REACH / paths.tip_rate)
    rung = np.round(place)
    field = _behind_tip(paths, pair, rung)
    # Midway between two rungs it fades from one to the other, so that the field has no step.
    share = 1 - _window(0.5 + (np.abs(place - rung) - 0.5) / _BLEND)
    if (both := share > 0).any():
        other = (rung + np.sign(place - rung))[both]
        field[both] += share[both] * (
            _behind_tip(paths.at(both), pair.at(both), other) - field[both]
        )
    has_ray = pair.ray()[0] > 0
    if has_ray.any():
        field[has_ray] += _ahead_of_tip(paths.at(has_ray), pair.at(has_ray))
    return field


def _behind_tip(paths: Paths, pair: EdgePair, rung: FloatArray) -> ComplexArray:
    """The paths that are longer than the tip's, as far as the level 2^(rung/2)."""
    samples, nodes, masses = _rule()
    # The waves depend on the radius alone, which most points share with others.
    _, some, ring = np.unique(paths.radii, return_index=True, return_inverse=True)
    rings = paths.at(some)
    reach = rings.tip_rate * 2 ** (rung[some] / 2)
    delays = reach * nodes
    waves = masses.T @ (rings.wave(delays, rings.stretch_at(delays)) * _window(nodes))
    # Without their last digits, the levels are the very same at a nearby wavelength.
    levels = np.exp(np.log(rings.level_at(reach * samples)).round(9))
    weights = pair.weight_beyond(np.vstack([0 * reach, levels])[:, ring])
    return np.asarray((waves[:, ring] * (weights[1:] - weights[0])).sum(axis=0))


def _ahead_of_tip(paths: Paths, pair: EdgePair) -> ComplexArray:
    """The paths between the double ray and the tip's, taken from both ends towards the middle."""
    samples, nodes, masses = _rule()
    inside_cone, half_chord = pair.ray()
    lead = -paths.delay(-(inside_cone**2), paths.stretch(half_chord))
    span = np.minimum(lead / 2, _REACH)
    sampled = np.vstack([lead - span * samples, span * samples, 0 * span])
    weights = pair.weight_within(np.maximum(paths.level_at(-sampled), -1))
    early, late, whole = np.split(weights, [len(samples), 2 * len(samples)])
    early, late = masses @ early, masses @ (whole - late)
    # What the two interpolants leave over lies between them.
    terms = np.vstack([early, late, whole - (early + late).sum(axis=0)])
    ahead = np.vstack([lead - span * nodes, span * nodes, lead / 2])
    window = 1 - (1 - _window(ahead / _REACH)) * (1 - _window((lead - ahead) / _REACH))
    return np.asarray((terms * window * paths.wave(-ahead, paths.stretch_at(-ahead))).sum(axis=0))


def _window(share: FloatArray) -> FloatArray:
    """A fall from 1 to 0, with five derivatives that vanish at both ends."""
    t = np.clip(share, 0, 1)
    return np.asarray(1 - (t * t * t) ** 2 * np.polyval([-252, 1386, -3080, 3465, -1980, 462], t))


@cache
def _rule() -> tuple[FloatArray, FloatArray, FloatArray]:
    """On [0, 1]: where to sample V, nodes, and the matrix from the samples to dV at the nodes.

    V starts from 0 with a root, a logarithm or even a step. The first tenth is therefore
    interpolated in the root of the delay, the rest in its logarithm, and steps are nodes too.
    """
    panels: tuple[tuple[Callable[[FloatArray], FloatArray], int], ...] = (
        (lambda t: 0.1 * t * t, 10),
        (lambda t: 0.1 ** (1 - t), 30),
    )
    samples, nodes, masses = [], [], []
    for index, (mapped, count) in enumerate(panels):
        t, weights = gauss(count)
        slopes = weights[:, None] * interpolation(_SAMPLES, t) @ differentiation(_SAMPLES)
        start, end = interpolation(_SAMPLES, np.array([0.0, 1.0]))
        last = index == len(panels) - 1
        samples.append(mapped(gauss(_SAMPLES)[0]))
        nodes.append(mapped(np.concatenate([[0], t, [] if last else [1]])))
        masses.append(np.vstack([start, slopes] if last else [start, slopes, -end]))
    return np.hstack(samples)[:, None], np.hstack(nodes)[:, None], linalg.block_diag(*masses)
