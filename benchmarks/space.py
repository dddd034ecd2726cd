"""What the plate costs: beside the plain form of its method, and as it grows."""

from functools import partial

import edgewave as ew
from benchmarks import plain_plate
from benchmarks.growth import MOST_BYTES, SLOWEST_REFUSAL, cost
from benchmarks.tables import header, row
from benchmarks.timing import best_times, duration
from tests import cases as c
from tests.library.space.cases import cut, plate, wave

TOLERANCE, TARGET = 1e-3, 5


def _against_the_plain_form() -> bool:
    """The yardstick is told its least degree that meets the tolerance, and makes no estimate."""
    header("Reference", "`exact`", "Error", "Plain Galerkin", "Error", "Ratio", "Target")
    good = True
    for name in c.reference_names("plate-"):
        case, truth, _ = c.reference(name)
        ours = partial(ew.solve, case, tolerance=TOLERANCE)
        rivals = (partial(plain_plate.pattern, case, extra) for extra in range(1, 30))
        plain = next(each for each in rivals if c.misfit(each(), truth) <= TOLERANCE)
        own, theirs = best_times(ours, plain, rounds=5)
        errors = c.misfit(ours().field, truth), c.misfit(plain(), truth)
        verdict = f"{TARGET}, {'met' if theirs >= TARGET * own else 'missed'}"
        cells = duration(own), f"{errors[0]:.0e}", duration(theirs), f"{errors[1]:.0e}"
        row(f"`{name}`", *cells, f"{theirs / own:.1f}", verdict)
        good &= errors[0] <= TOLERANCE
    return good


def _growth() -> bool:
    header("Metal plate", "Scan", "`exact` at 1e-3", "Its estimated error", "`utd`")
    good = True
    for width, height in ((3, 2), (10, 6), (20, 12), (200, 120)):
        for kind in ("far-field", "backscatter"):
            case = c.case(plate(width, height, "metal"), wave(30, 0, 90), cut(20, 0, 90, 361, kind))
            exact, rays = (cost(case, method, TOLERANCE) for method in ("exact", "utd"))
            row(
                f"{width}λ × {height}λ",
                kind,
                exact,
                f"{exact.error:.0e}" if exact.error else "",
                rays,
            )
            good &= exact.refused == (width > 20) and not rays.refused
            good &= (
                exact.seconds < SLOWEST_REFUSAL if exact.refused else exact.peak_bytes < MOST_BYTES
            )
    return good


def table() -> bool:
    """Whether every answer was accurate and within the memory, or was refused in time."""
    return all([_against_the_plain_form(), _growth()])
