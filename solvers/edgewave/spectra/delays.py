"""The lengths of the ways from a case's source to its scan, in the case's unit."""

import numpy as np

from edgewave.case import Case, GaussianBeam
from edgewave.geometry import Places
from edgewave.numerics.arrays import FloatArray, direction, dot


def direct_paths(case: Case) -> FloatArray:
    """The straight way to each point. For an end at infinity it counts from the origin."""
    source, observers = _ends(case)
    if source.far and observers.far:
        return np.zeros(len(observers))
    if source.far or observers.far:
        return np.asarray(_lead(case) - (source.values * observers.values).sum(axis=1))
    return np.asarray(np.linalg.norm(observers.values - source.values, axis=1))


def scattered_paths(case: Case) -> tuple[FloatArray, FloatArray]:
    """The shortest and the longest way to each point by way of one of the scene's corners."""
    source, observers = _ends(case)
    corners = case.scene.landmarks()
    corners = (
        np.c_[corners.real, corners.imag, np.zeros(len(corners))]
        if len(corners)
        else np.zeros((1, 3))
    )
    # A scene that runs along z is met wherever that makes the way shortest.
    flat = np.array([1, 1, 0]) if case.scene.dimensions == 2 else np.ones(3)
    shortest, longest = np.full((2, len(observers)), [[np.inf], [-np.inf]])
    for corner in corners:
        way = sum(
            -each.values @ corner
            if each.far
            else np.linalg.norm(each.values * flat - corner, axis=1)
            for each in (source, observers)
        )
        way = way + _lead(case)
        shortest, longest = np.minimum(shortest, way), np.maximum(longest, way)
    along = ((observers.values - source.values) * (1 - flat)).sum(axis=1)
    return np.copysign(np.hypot(shortest, along), shortest), np.copysign(
        np.hypot(longest, along), longest
    )


def _lead(case: Case) -> float:
    """How far a beam's focus, from which its phase counts, lies before the origin."""
    if not isinstance(beam := next(iter(case.source.singles().values())), GaussianBeam):
        return 0.0
    return float(dot(complex(beam.x, beam.y), direction(beam.angle)))


def _ends(case: Case) -> tuple[Places, Places]:
    """The source and the observers as rows [x, y, z]."""

    def in_space(places: Places, heights: FloatArray | float) -> Places:
        values = places.values
        if values.ndim == 1:
            values = np.c_[values.real, values.imag, heights + np.zeros(len(values))]
        return Places(values, places.far)

    observers = in_space(case.scan.places(), case.scan.heights())
    if case.scan.monostatic:
        return observers, observers
    source = next(iter(case.source.singles().values()))
    return in_space(source.place(), source.values().get("z", 0.0)), observers
