"""Which rays each ray method keeps, and with which coefficients."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from edgewave.method.rays import coefficients, spectral
from edgewave.method.rays.links import Link
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.double_transition import cascaded_transitions, double_transitions
from edgewave.numerics.wedge_poles import Poles

Curvatures = tuple[FloatArray, FloatArray]


@dataclass(frozen=True)
class Theory:
    single: Callable[[Poles, Curvatures], ComplexArray] | None = None
    double: Callable[[Link, tuple[Poles, Poles], Curvatures], ComplexArray] | None = None
    higher_orders: bool = False


GO = Theory()
GTD = Theory(partial(coefficients.single, uniform=False))
UTD_SINGLE = Theory(coefficients.single)
UTD_CASCADE = Theory(
    coefficients.single, partial(coefficients.double, transitions=cascaded_transitions)
)
UTD = Theory(
    coefficients.single,
    partial(coefficients.double, transitions=double_transitions),
    higher_orders=True,
)
SPECTRAL = Theory(spectral.single, spectral.double)
