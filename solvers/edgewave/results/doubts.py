"""The note that says where, and why, an approximation may be far off."""

from collections.abc import Iterator

import numpy as np

from edgewave.case import Case
from edgewave.method import Solution
from edgewave.numerics.arrays import BoolArray, peak

# An error above this share of the field is over 2 dB.
_LARGE = 0.22


def where_in_doubt(case: Case, defined: BoolArray, solution: Solution) -> Iterator[str]:
    """The sentence that names the worst place and the main cause, if the error is large."""
    if not solution.doubts:
        return
    band, sizes = np.asarray(sum(solution.doubts.values())), np.abs(solution.field)
    top = peak(solution.field)
    large = (band > _LARGE * sizes) & (sizes > 1e-6 * band) | (band > 0.05 * top)
    # Any error is large in a pattern's nulls, which are few and say nothing.
    count, few = np.count_nonzero(large), min(2 + len(sizes) / 20, len(sizes) / 2)
    if not (count > few or (band[large] > 0.005 * top).any()):
        return
    worst = int(np.argmax(large * band / (sizes + 0.01 * top)))
    cause = max(solution.doubts, key=lambda each: solution.doubts[each][worst])
    where = _place(case, int(np.flatnonzero(defined)[worst]))
    where = (
        f"at {where}"
        if len(sizes) == 1
        else f"at {count:,} of {len(sizes):,} points, and most at {where}"
    )
    yield f"The rays may be far off {where}, because {cause}."


def _place(case: Case, index: int) -> str:
    places = case.scan.places()
    value = complex(places.values[index])
    if case.scan.axis == "angle":
        return f"{case.scan.abscissa()[index]:.4g}°"
    return "x = {:.4g}, y = {:.4g}".format(
        *(round(each, 9) + 0.0 for each in (value.real, value.imag))
    )
