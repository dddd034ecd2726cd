"""Ray parts with both sides of each jump, for points of the scan that lie on a boundary."""

from dataclasses import dataclass, replace

import numpy as np

import edgewave as ew
from edgewave.numerics import ComplexArray, FloatArray, peak

# How far the scan is moved to either side: beyond rounding, and far within a wave.
_DEGREES, _WAVELENGTHS = 1e-5, 1e-6
# A part has jumped if its two sides differ by this share of its peak.
_JUMP = 0.02


@dataclass(frozen=True, eq=False)
class SidedResult:
    """A ray method's result, and those just before and just after each point of its scan."""

    result: ew.Result
    sides: tuple[ew.Result, ...] = ()


def sided_result(case: ew.Case, method: str) -> SidedResult:
    scan, sides = case.scan, []
    values = scan.values()
    for sign in (-1, 1) if "start" in values else ():
        ends = np.array([values["start"], values["stop"]])
        size = _DEGREES if scan.axis == "angle" else _WAVELENGTHS * case.wavelength
        way = ends[1] - ends[0]
        moved = (ends + sign * size * way / (np.linalg.norm(way) or 1)).tolist()
        beside = replace(scan, **dict(zip(("start", "stop"), moved, strict=True)))
        sides.append(ew.solve(replace(case, scan=beside), method))
    return SidedResult(ew.solve(case, method), tuple(sides))


def with_jumps(
    abscissa: FloatArray, field: ComplexArray, *sides: ComplexArray
) -> tuple[FloatArray, ComplexArray]:
    """The curve with each point on a boundary replaced by the limits from its two sides.

    On a boundary a solver gives the mean of the two, which for a part that flips its sign would
    look like a null.
    """
    if not sides:
        return abscissa, field
    before, after = sides
    with np.errstate(invalid="ignore"):
        jumps = (np.abs(after - before) > _JUMP * peak(field)) & np.isfinite(field)
    at = np.flatnonzero(jumps)
    limits = np.insert(np.where(jumps, after, field), at, before[at])
    return np.insert(abscissa, at, abscissa[at]), limits
