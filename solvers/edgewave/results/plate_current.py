"""The current on a rectangular plate."""

from dataclasses import dataclass

import numpy as np

from edgewave.case import Case, Count, check_is_case
from edgewave.errors import InputError
from edgewave.method import problem_of
from edgewave.method.analytic import plate
from edgewave.method.ends import unit_scale
from edgewave.method.plate_problem import PlateProblem
from edgewave.numerics.arrays import ComplexArray, FloatArray

_CELLS = Count("", "", (1, 1000), low=1, high=1000)


@dataclass(frozen=True, eq=False)
class PlateCurrent:
    """The current of both faces together, at the centres of a grid's cells.

    Attributes:
        x, y: The columns and the rows, in the case's unit.
        current: Shape (y, x). It is the jump, from below to above, of u on a hard plate and of
            (∂u/∂z)/k on a soft one. On metal it is ηJ, with a last axis (x, y). Where physical
            optics holds, its size is 2 under a plane wave at broadside.
    """

    case: Case
    x: FloatArray
    y: FloatArray
    current: ComplexArray


def has_plate_current(case: Case) -> bool:
    """Whether `plate_current` takes a case."""
    problem = problem_of(case) if case.scene.dimensions == 3 else None
    return isinstance(problem, PlateProblem) and not problem.is_aperture and plate.applies(problem)


def plate_current(case: Case, nx: int = 60, ny: int = 40) -> PlateCurrent:
    """The current that a case's source induces on a rectangular plate, whatever its scan.

    It is the exact method's, and good to about 1 % away from the corners.

    Examples:
        >>> lit = ew.Case(1.0, ew.Plate(3, 2, "metal"), ew.PlaneWave3D(0, 0), ew.FarSphere(7, 7))
        >>> ew.plate_current(lit, nx=6, ny=4).current.shape
        (4, 6, 2)
    """
    check_is_case(case)
    if not has_plate_current(case):
        raise InputError(
            f"scene.kind = {case.scene.kind!r} is not a rectangular plate; "
            "for a 2-D scene, use surface_current"
        )
    problem = problem_of(case.replace({"scan": {"kind": "points", "points": [[0, 0, 0]]}}))
    assert isinstance(problem, PlateProblem)
    problem.check_source()
    x, y = (
        (2 * np.arange(count) + 1) / count - 1
        for count in (_CELLS.read("nx", nx), _CELLS.read("ny", ny))
    )
    scale = unit_scale(problem.sources, problem.observers, case.wavelength)
    current, corner = scale * plate.current_on(problem, x, y), case.scene.landmarks()[0]
    current = current if case.scene.is_vector else current[..., 0]
    return PlateCurrent(case, x * abs(corner.real), y * abs(corner.imag), current)
