"""What a case's geometry alone decides. Several views ask at each frame, so answers are kept."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import TypeVar

import numpy as np
from cachetools import LRUCache, cached

from edgewave import results
from edgewave.case import Case
from edgewave.numerics import FloatArray, even_points, runs

T = TypeVar("T")

# Enough for each visitor of a class to have a case and a pinned one.
MOST_KEPT = 64
MOST_LOCATED = 2000


def geometry_of(case: Case) -> Hashable:
    return case.scene, case.source, case.scan


def _kept(compute: Callable[[Case], T]) -> Callable[[Case], T]:
    return cached(LRUCache(MOST_KEPT), key=geometry_of, lock=Lock())(compute)


shadow = _kept(results.shadow)
cone_crossings = _kept(results.cone_crossings)


@_kept
def inside_body(case: Case) -> FloatArray:
    """The ends of each stretch of the scan's axis that lies in the body, to within a pixel."""
    if case.scene.dimensions == 3:
        return np.zeros((0, 2))
    abscissa = case.scan.abscissa()
    kept = even_points(len(abscissa), MOST_LOCATED)
    return np.asarray(abscissa[kept][runs(case.scene.outline().hides(case.scan.places()[kept]))])
