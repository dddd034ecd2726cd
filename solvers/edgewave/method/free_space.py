"""The field of the sources with no body present."""

import numpy as np

from edgewave.geometry.places import Places
from edgewave.method.problem import K
from edgewave.numerics.arrays import ComplexArray, dot
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis


def incident(sources: Places, observers: Places) -> ComplexArray:
    """A far observer gets a line source's F, and nothing of a plane wave."""
    if sources.far and observers.far:
        return np.zeros(len(observers), complex)
    if sources.far or observers.far:
        return cis(K * dot(sources.values, observers.values))
    return h0(K * np.abs(sources.values - observers.values))
