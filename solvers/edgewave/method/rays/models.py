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
class RayModel:
    """The coefficients of one ray method. None leaves that order of diffraction out."""

    single: Callable[[Poles, Curvatures, float], ComplexArray] | None = None
    double: Callable[[Link, int, tuple[Poles, Poles], Curvatures, float], ComplexArray] | None = (
        None
    )
    higher_orders: bool = False


GO = RayModel()
GTD = RayModel(partial(coefficients.single, uniform=False))
UTD_SINGLE = RayModel(coefficients.single)
UTD_CASCADE = RayModel(
    coefficients.single, partial(coefficients.double, transitions=cascaded_transitions)
)
UTD = RayModel(
    coefficients.single,
    partial(coefficients.double, transitions=double_transitions),
    higher_orders=True,
)
SPECTRAL = RayModel(spectral.single, spectral.double)
