"""The Fresnel integral in the scaled form from which all single transition functions follow."""

from typing import Any

import numpy as np
from scipy import special

from edgewave.arrays import ComplexArray

ROOT_J = complex(np.exp(0.25j * np.pi))


def scaled_erfc(x: Any) -> ComplexArray:
    """W(x) = exp(jx²)·erfc(x·exp(jπ/4)).

    Kouyoumjian and Pathak's (1974) transition function is F(x²) = sqrt(jπ)·x·W(x), for x ≥ 0.
    """
    # The Faddeeva form stays accurate where the Fresnel integrals would cancel.
    return np.asarray(special.wofz(1j * ROOT_J * x))


def transition_over_root(x: Any) -> ComplexArray:
    """F(x²)/x, which stays finite on a shadow boundary."""
    return np.asarray(ROOT_J * np.pi**0.5 * scaled_erfc(x))
