"""Which rays each ray method keeps, and with which coefficients."""

from functools import partial

from edgewave.method.rays import coefficients, spectral
from edgewave.method.rays.closed_forms import Coefficients
from edgewave.numerics.double_transition import cascaded_transitions, double_transitions

GO = Coefficients()
GTD = Coefficients(partial(coefficients.single, uniform=False))
UTD_SINGLE = Coefficients(coefficients.single)
UTD_CASCADE = Coefficients(
    coefficients.single, partial(coefficients.double, transitions=cascaded_transitions)
)
UTD_DOUBLE = Coefficients(
    coefficients.single, partial(coefficients.double, transitions=double_transitions)
)
SPECTRAL = Coefficients(spectral.single, spectral.double)
