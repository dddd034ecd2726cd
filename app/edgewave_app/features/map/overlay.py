"""The optical boundaries, and the rays that reach the probe, as a worker computes them."""

from contextlib import suppress
from dataclasses import dataclass, field

import edgewave as ew
from edgewave.case import Pair
from edgewave.method import OpticalBoundary
from edgewave.results import Ray, at_point, optical_boundaries, rays_to


@dataclass(frozen=True, eq=False)
class Overlay:
    """The boundaries and the probe's rays, which are drawn over a map.

    `totals` has the field at the probe by each method; it is NaN inside the body.
    """

    boundaries: list[OpticalBoundary]
    rays: list[Ray] = field(default_factory=list)
    totals: dict[str, complex] = field(default_factory=dict)


def overlay(
    case: ew.Case, boundaries: bool, probe: Pair | None, method: str | None, reach: float
) -> Overlay:
    lines = optical_boundaries(case, reach) if boundaries and method else []
    if probe is None:
        return Overlay(lines)
    point, totals = complex(*probe), {}
    for each in filter(None, (method, "exact")):
        with suppress(ew.InputError):  # too large a body for the exact solver
            totals[each] = complex(ew.solve(at_point(case, point), each).field[0])
    return Overlay(lines, rays_to(case, point, method, reach) if method else [], totals)
