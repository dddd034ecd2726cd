"""Standard errors, and what the data cannot tell."""

from collections.abc import Iterator, Sequence

import numpy as np

from edgewave.errors import listed
from edgewave.measurements.fitting.noise import Noise
from edgewave.measurements.fitting.parameters import Parameter
from edgewave.numerics.arrays import FloatArray

# A whole scale's change that moves the curves by less than this share of their size.
_NO_EFFECT = 1e-3
# Singular values of the Jacobian with columns of unit length. Two parameters with a correlation
# of 0.99 give 0.1, and finite differences cannot tell anything below the other from 0.
_ALIKE, _SAME = 0.1, 2e-3


def standard_errors(
    varied: Sequence[Parameter], jacobian: FloatArray, noise: Noise
) -> tuple[list[float], list[str]]:
    """In the parameters' own units, and infinite where the data say nothing; and the warnings."""
    felt = np.linalg.norm(jacobian, axis=0) > _NO_EFFECT
    jacobian = jacobian * noise.weights[:, None]
    norms = np.linalg.norm(jacobian, axis=0)
    errors = np.full(len(varied), np.inf)
    names = np.array([parameter.name for parameter in varied])
    warnings = [
        f"The data cannot tell {name}: it has no effect on the curves, beyond the free gain."
        for name in names[~felt]
    ]
    if felt.any():
        rows, singular, directions = np.linalg.svd(
            jacobian[:, felt] / norms[felt], full_matrices=False
        )
        blind = singular < _SAME
        influence = (directions[~blind].T / singular[~blind]) @ rows.T[~blind]
        spread = np.sqrt(influence**2 @ noise.variances)
        spread[np.linalg.norm(directions[blind], axis=0) > 0.05] = np.inf
        errors[felt] = spread / norms[felt]
        for direction in directions[singular < _ALIKE]:
            alike = listed(names[felt][np.abs(direction) > 0.1], "and")
            warnings.append(
                f"The data cannot tell {alike} apart: a change in one is all but undone by the "
                "rest. Hold one fixed, or add views or frequencies."
            )
    scaled = [float(error) * p.scale for error, p in zip(errors, varied, strict=True)]
    return scaled, list(dict.fromkeys(warnings))


def at_bounds(varied: Sequence[Parameter], values: Sequence[float]) -> Iterator[str]:
    for parameter, value in zip(varied, values, strict=True):
        for end in (parameter.low, parameter.high):
            if abs(value - end) < 1e-3 * parameter.scale:
                yield (
                    f"{parameter.name} ended on its bound, {end:g}, so the best value may lie "
                    "beyond and its standard error means little."
                )
