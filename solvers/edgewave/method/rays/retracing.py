"""Beams that are traced once for a whole band.

At another frequency a scene is the same figure at another scale, so it has the same beams, but
for those that its losses end sooner.
"""

import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from edgewave.method.rays.beams import FAINT, NONE, Beams, Depth, Fading, Obstacles
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray

# Rounding turns a face by more than the rays allow for if it is shorter than this share of a scene.
_SHORTEST = 1e-3
_MOST_KEPT = 16


class _Traced(NamedTuple):
    """The beams of some rays, with lengths in the unit `size`.

    `places` are the vertices, the emitters and their directions. `was_ended` marks the beams that
    meet a face, but were too faint to be followed on.
    """

    size: float
    places: ComplexArray
    beams: Beams
    cut_at: float
    was_ended: BoolArray


_kept: ContextVar[dict[Hashable, list[_Traced]] | None] = ContextVar("beams", default=None)


@contextmanager
def tracing_once() -> Iterator[None]:
    """Let the solves within share their beams wherever they differ in scale alone."""
    known = _kept.get()
    token = _kept.set({} if known is None else known)
    try:
        yield
    finally:
        _kept.reset(token)


def beams_of(
    obstacles: Obstacles, rays: Beams, depth: Depth, fading: Fading | None
) -> tuple[Beams, float]:
    """`Obstacles.follow`, from an earlier trace if one serves."""
    outline, size = obstacles.outline, obstacles.outline.extent
    if (kept := _kept.get()) is None or not (size and rays.size) or _has_a_tiny_face(obstacles):
        return obstacles.follow(rays, depth, fading)
    places = np.hstack([obstacles.vertices / size, obstacles.ends, rays.origin / size, rays.turn])
    chains = tuple((len(each.vertices), each.ends is None) for each in outline.chains)
    known = kept.setdefault((chains, rays.emitter.tobytes(), rays.is_plane, depth), [])
    for traced in known:
        is_same = np.allclose(places, traced.places, rtol=1e-14, atol=1e-14)
        if is_same and (found := _retraced(obstacles, rays, traced, depth, fading)):
            return found
    beams, cut_at = obstacles.follow(rays, depth, fading)
    was_ended = (beams.stop != NONE) & ~_goes_on(obstacles, beams, fading)
    known[:] = [_Traced(size, places, beams, cut_at, was_ended), *known[: _MOST_KEPT - 1]]
    return beams, cut_at


def _has_a_tiny_face(obstacles: Obstacles) -> bool:
    outline = obstacles.outline
    return min(face.high - face.low for face in outline.faces) < _SHORTEST * outline.extent


def _goes_on(obstacles: Obstacles, beams: Beams, fading: Fading | None) -> BoolArray:
    """Whether each beam meets a face, and is still strong enough when it leaves that."""
    stopped = beams.stop != NONE
    if fading is None:
        return np.asarray(stopped)
    sizes: FloatArray = np.append(np.zeros(beams.size), 1.0)
    sizes[:-1][stopped] = fading(obstacles.reflected(beams.take(stopped)))
    # Each round doubles the ancestors that count. The last entry stands for `NONE`.
    ancestor = np.append(beams.parent, NONE)
    while (ancestor != NONE).any():
        sizes, ancestor = sizes * sizes[ancestor], ancestor[ancestor]
    return np.asarray(sizes[:-1] > FAINT)


def _retraced(
    obstacles: Obstacles, rays: Beams, traced: _Traced, depth: Depth, fading: Fading | None
) -> tuple[Beams, float] | None:
    """The beams at the obstacles' scale and losses, or None if the trace may lack some of them."""
    beams, scale = traced.beams, obstacles.outline.extent / traced.size
    origins = beams.origin * scale
    # An emitter itself must lie exactly where it is, as a place on it would otherwise miss it.
    first = np.count_nonzero(beams.order == 0)
    origins[:first] = rays.origin[rays.emitter.searchsorted(beams.emitter[:first])]
    beams = beams._replace(origin=origins)
    if beams.is_plane:
        beams = beams._replace(low=beams.low * scale, high=beams.high * scale)
    goes_on = _goes_on(obstacles, beams, fading)
    if (goes_on & traced.was_ended).any():
        return None
    is_cut = (goes_on & (beams.order == traced.cut_at)).any()
    has_fewer = ((beams.stop != NONE) & ~goes_on & ~traced.was_ended).any()
    # With fewer beams, a trace that their number ended would go deeper.
    if is_cut and has_fewer and traced.cut_at < depth.order:
        return None
    is_reached = np.append(goes_on, True)[beams.parent]
    rows = np.append(is_reached.cumsum() - 1, NONE)
    beams = beams._replace(parent=rows[beams.parent]).take(is_reached)
    return beams, traced.cut_at if is_cut else math.inf
