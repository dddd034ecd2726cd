"""The directions along which a vector field is taken: its axes, and co- and cross-polar."""

import numpy as np

from edgewave.case import Case, Choice
from edgewave.method.ends import ends_of
from edgewave.numerics.arrays import FloatArray

_SPELT = {"theta": "θ", "phi": "φ"}


def component_names(case: Case) -> tuple[str, ...]:
    """The names that `Result.component` takes for a case; none for a scalar field."""
    if not case.scene.is_vector:
        return ()
    return ("co", "cross", *(("θ", "φ") if case.scan.far else ("x", "y", "z")))


def component_weights(case: Case, name: str) -> FloatArray:
    """The weights of a vector's own components in a named one, in the shape of a result.

    Co-polar is the source's E, or its dipole, less the part along the ray: Ludwig's (1973) second
    definition. That ray is the scattered one far away, and the incident one near by.
    """
    names = component_names(case)
    name = Choice("", "", names).read("component", _SPELT.get(str(name), name))
    if name in names[2:]:
        return np.asarray(np.eye(len(names) - 2)[names.index(name) - 2])
    sources, observers = ends_of(case)
    assert sources.vectors is not None
    assert observers.vectors is not None
    ray = sources.places if sources.far else sources.places - observers.places
    ray = np.broadcast_to(observers.places if observers.far else ray, observers.places.shape)
    cross = np.cross(ray, sources.vectors[:, 0])
    # Along the source's own axis, any two directions across the ray will do.
    along = _length(cross) <= 1e-9 * _length(ray)
    frames = observers.vectors
    spare = frames[:, 1] if observers.far else frames[0, np.abs(ray).argmin(axis=1)]
    cross = np.where(along, spare if observers.far else np.cross(ray, spare), cross)
    vectors = cross if name == "cross" else np.cross(cross, ray)
    vectors = vectors / np.maximum(_length(vectors), 1e-300)
    return np.asarray((frames * vectors[:, None]).sum(axis=-1)).reshape(*case.scan.shape, -1)


def _length(vectors: FloatArray) -> FloatArray:
    return np.asarray(np.linalg.norm(vectors, axis=-1, keepdims=True))
