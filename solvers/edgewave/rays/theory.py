"""Which rays each ray method keeps."""

from dataclasses import dataclass

from edgewave.rays.coefficients import DoubleTransition
from edgewave.special.double_transition import cascaded_transitions, double_transitions


@dataclass(frozen=True)
class Theory:
    diffracts: bool = True
    uniform: bool = True
    double: DoubleTransition | None = None


GO = Theory(diffracts=False)
GTD = Theory(uniform=False)
UTD_SINGLE = Theory()
UTD_CASCADE = Theory(double=cascaded_transitions)
UTD = Theory(double=double_transitions)
