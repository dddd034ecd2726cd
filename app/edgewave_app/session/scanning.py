"""The scan whose curves are drawn, which is not always the case's own."""

import math
from dataclasses import replace
from typing import Any

from edgewave.case import Backscatter3D, Case, FarField3D, FarSphere, Grid, Line, Points3D, Scan

# Drawing happens on the one thread that serves all visitors, and a plot shows fewer still.
MOST_PAGE_POINTS = 10_000


def curve_case(case: Case) -> Case:
    """A grid is for the map; its middle row is the curve. So is a sphere, and one cut of it."""
    if isinstance(sphere := case.scan, FarSphere):
        x, y, _ = case.source.place().values[0] * (not sphere.monostatic)
        cut = Backscatter3D if sphere.monostatic else FarField3D
        azimuth = round(math.degrees(math.atan2(y + 0.0, x + 0.0)), 9) % 360
        return replace(case, scan=cut(azimuth, -180, 180, max(2 * sphere.rows - 1, 361)))
    if not isinstance(grid := case.scan, Grid):
        return case
    middle = sum(grid.y) / 2
    if case.scene.dimensions == 2:
        line = Line((grid.x[0], middle), (grid.x[1], middle), max(grid.nx, 721))
        return replace(case, scan=line)
    row = replace(grid, y=(middle, middle), nx=max(grid.nx, 361), ny=1)
    return replace(case, scan=Points3D(tuple(map(tuple, row.places().values.tolist()))))


def page_case(case: Case) -> Case:
    """The curves' case, with fewer points over the same range, or the first ones of a list."""
    case = curve_case(case)
    if point_count(case.scan) <= MOST_PAGE_POINTS:
        return case
    values = case.scan.values()
    fewer: dict[str, Any] = {"count": MOST_PAGE_POINTS}
    if "count" not in values:
        fewer = {name: items[:MOST_PAGE_POINTS] for name, items in values.items()}
    return replace(case, scan=replace(case.scan, **fewer))


def point_count(scan: Scan) -> int:
    return len(scan.abscissa())
