"""The Fresnel integral in the scaled form from which all single transition functions follow."""

from functools import cache
from typing import Any

import numpy as np
from scipy import special

from edgewave.numerics.arrays import ComplexArray
from edgewave.numerics.tables import Table

ROOT_J = complex(np.exp(0.25j * np.pi))
# For fewer values than this, scipy is quicker than the table.
_FEW = 150


def scaled_erfc(x: Any) -> ComplexArray:
    """The scaled Fresnel integral W(x) = exp(jx²)·erfc(x·exp(jπ/4)).

    Kouyoumjian and Pathak's (1974) transition function is F(x²) = sqrt(jπ)·x·W(x), for x ≥ 0.
    """
    x = np.asarray(x)
    if x.size < _FEW or np.iscomplexobj(x) or not x.min() >= 0:
        return _by_faddeeva(x)
    nearness = 1 / (2 + x)
    return np.asarray(_table()(nearness)[0] * nearness)


def _by_faddeeva(x: Any) -> ComplexArray:
    """W(x) by Faddeeva's function, which keeps the digits that Fresnel integrals lose."""
    return np.asarray(special.wofz(1j * ROOT_J * x))


@cache
def _table() -> Table:
    """The table of (2 + x)·W(x), which is smooth in 1/(2 + x) out to infinity."""
    return Table(lambda u: _by_faddeeva(1 / u[None] - 2) / u, 0, 0.51, cells=512)


def transition_over_root(x: Any) -> ComplexArray:
    """The transition function F(x²) over x, which stays finite on a shadow boundary."""
    return np.asarray(ROOT_J * np.pi**0.5 * scaled_erfc(x))
