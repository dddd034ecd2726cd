"""What a whole band and a point source cost, beside the single solves that they stand for."""

from functools import partial

import numpy as np

import edgewave as ew
from benchmarks.tables import header, row
from benchmarks.timing import best_times, duration
from edgewave.case import example_case
from tests import cases as c


def _row(work: str, beside: str, times: list[float], error: float, most: float) -> None:
    ratio = times[0] / times[1]
    verdict = f"{most:g}, {'met' if ratio <= most else 'missed'}"
    row(work, beside, *map(duration, times), f"{error:.0e}", f"{ratio:.2f}", verdict)


def _band() -> bool:
    strip = ew.Strip(width=1.0, thickness=0.1, boundary="hard")
    case = ew.Case(0.1, strip, ew.PlaneWave(60), ew.FarField(0, 360, 181), unit="m", wave="sound")
    frequencies, fields = np.linspace(343, 3430, 1000), {}

    def sampled() -> None:
        fields["sampled"] = ew.spectrum(case, frequencies, tolerance=1e-4).field

    def one_by_one() -> None:
        cases = (case.replace({"frequency": each}) for each in frequencies)
        fields["solved"] = [ew.solve(each, tolerance=1e-4).field for each in cases]

    times = best_times(sampled, one_by_one, rounds=2)
    error = max(map(c.misfit, fields["sampled"], fields["solved"]))
    _row("A hard strip from 1λ to 10λ wide, at 1e-4", "1,000 solves", times, error, 0.2)
    return error <= 1e-4


def _point_source() -> bool:
    case, truth, _ = c.reference("point-wall-on-grass")
    section = [each[:2] for each in case.scan.points]
    line = case.replace(
        {"source": ew.LineSource(case.source.x, case.source.y), "scan": ew.Points(section)}
    )
    solves = [partial(ew.solve, each, tolerance=1e-3) for each in (case, line)]
    error = c.misfit(solves[0]().field, truth)
    _row("`point-wall-on-grass` at 1e-3", "a line source", best_times(*solves, rounds=2), error, 40)
    return error <= 1e-3


def _ringing_barrier() -> bool:
    case = example_case("noise-barrier").replace({"scan": ew.Points([(8, 1.5)])})
    frequencies, fields = np.geomspace(50, 5000, 280), {}

    def sampled() -> None:
        fields["sampled"] = ew.spectrum(case, frequencies, "utd", tolerance=1e-3).field[::7]

    def one_by_one() -> None:
        cases = (case.replace({"frequency": each}) for each in frequencies[::7])
        fields["solved"] = [ew.solve(each, "utd").field for each in cases]

    whole, some = best_times(sampled, one_by_one, rounds=1)
    error = max(map(c.misfit, fields["sampled"], fields["solved"]))
    work = "`utd` on `noise-barrier`, 50 Hz to 5 kHz, at 1e-3"
    row(
        work,
        "280 solves",
        duration(whole),
        duration(7 * some),
        f"{error:.0e}",
        f"{whole / some / 7:.2f}",
        "",
    )
    return error <= 1e-3


def table() -> bool:
    """Whether all answers were accurate."""
    header("Work", "Beside", "Time", "Its time", "Error", "Ratio", "Target")
    return all([_band(), _point_source(), _ringing_barrier()])
