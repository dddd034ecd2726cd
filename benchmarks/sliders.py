"""What the solvers cost when a slider moves, and for a field map, on each scene's example."""

from dataclasses import replace
from functools import partial

import edgewave as ew
from benchmarks.tables import header, row
from benchmarks.timing import best_times, duration
from edgewave.case.case import example_case
from edgewave.case.scans import Grid
from edgewave.scenes import SCENES
from tests import cases as c


def _cold_time(case: ew.Case, method: str, tolerance: float, rounds: int) -> str:
    if method not in ew.methods(case):
        return ""
    solve = partial(ew.solve, case, method, tolerance=tolerance)
    return duration(*best_times(solve, rounds=rounds))


def _error(case: ew.Case, tolerance: float) -> float:
    found, truth = (ew.solve(case, tolerance=each).field for each in (tolerance, tolerance / 1000))
    return float(c.misfit(found, truth))


def table() -> bool:
    """Whether all exact answers were accurate."""
    header("Example", "`utd`", "`exact`", "Error", "Map by `utd`", "Map by `exact`", "Error")
    accurate = True
    for kind in SCENES:
        case, cells = example_case(kind), []
        scans = [(case.scan, case.scene.plot_tolerance, 5)]
        if case.scene.dimensions == 2:
            reach = 5 * case.wavelength
            scans.append((Grid((-reach, reach), (-reach, reach), 300, 300), 1e-3, 1))
        for scan, tolerance, rounds in scans:
            scanned = replace(case, scan=scan)
            cells += [_cold_time(scanned, name, tolerance, rounds) for name in ("utd", "exact")]
            if "exact" in ew.methods(scanned):
                cells.append(f"{(error := _error(scanned, tolerance)):.0e}")
                accurate &= error <= tolerance
        row(f"`{kind}`", *cells, *[""] * (6 - len(cells)))
    return accurate
