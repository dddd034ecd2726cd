"""Large and many-cornered bodies: beside the dense solver of an earlier commit, and their checks.

That commit is taken from the repository's history, and runs in turn with the present code.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import edgewave as ew
from benchmarks.growth import MOST_BYTES, cost, many_corners, rectangle
from benchmarks.tables import header, row
from benchmarks.timing import duration
from edgewave.case import example_case
from tests import cases as c

EARLIER, TOLERANCE = "72f57ee", 1e-4
_TIMED = """
import json, sys, time
import edgewave as ew
first, case = map(ew.Case.from_dict, json.load(sys.stdin))
ew.solve(first)  # builds the tables of special functions
start = time.process_time()
ew.solve(case, tolerance=1e-4)
print(time.process_time() - start)
"""


@contextmanager
def earlier_library() -> Iterator[Path]:
    archive = subprocess.run(
        ["git", "archive", EARLIER, "solvers"], capture_output=True, check=True
    )
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar,
    ):
        tar.extractall(folder, filter="data")
        yield Path(folder) / "solvers"


def _seconds(case: ew.Case, library: Path) -> float:
    environment = os.environ | {"PYTHONPATH": str(library), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", _TIMED]
    text = json.dumps([each.to_dict() for each in (example_case("thick-screen"), case)])
    return float(subprocess.check_output(command, input=text, text=True, env=environment))


def triangle(outline: float, scan: dict[str, object] | None = None) -> ew.Case:
    corners = np.array([0, 305, 91.5 + 244j])
    corners *= outline / np.abs(corners - np.roll(corners, 1)).sum()
    return c.case(c.polygon(corners, "hard"), c.plane(55), scan or c.arc(outline / 2, count=361))


def _verdict(met: bool, target: str) -> str:
    return f"{target}, {'met' if met else 'missed'}"


def _beside_the_earlier() -> None:
    header("Case", "Now", "Earlier", "Ratio", "Target")
    present = Path(ew.__file__).parents[1]
    with earlier_library() as earlier:
        for name, case in many_corners():
            laps = [[_seconds(case, each) for each in (present, earlier)] for _ in range(3)]
            now, then = np.min(laps, axis=0)
            row(
                name,
                duration(now),
                duration(then),
                f"{then / now:.1f}",
                _verdict(then >= 10 * now, "10"),
            )
        now, then = _seconds(rectangle(4000), present), _seconds(rectangle(400), earlier)
        name = "Strip 4000λ × 1000λ; earlier, 400λ × 100λ"
        row(
            name,
            duration(now),
            duration(then),
            f"{then / now:.2f}",
            _verdict(now <= 8 * then, "1/8"),
        )


def _by_size() -> bool:
    header(
        "Hard triangle's outline", "Cost", "Estimated error", "Time's step", "Memory's", "Target"
    )
    good, last = True, None
    for outline in (100, 1000, 10_000):
        found, steps = cost(triangle(outline), "exact", TOLERANCE), ["", "", ""]
        if last:
            time, memory = found.seconds / last.seconds, found.peak_bytes / last.peak_bytes
            steps = [
                f"{time:.1f}",
                f"{memory:.1f}",
                _verdict(time <= 30 and memory <= 15, "30 and 15"),
            ]
        row(f"{outline:,}λ", found, f"{found.error:.0e}", *steps)
        good, last = (
            good and (found.error or 1) <= TOLERANCE and found.peak_bytes < MOST_BYTES,
            found,
        )
    return good


def _checks() -> Iterator[tuple[str, float, float]]:
    """Each with its difference, as a fraction of the peak, and the most that is allowed."""
    circle = ew.Case(1.0, ew.Circle(500, "hard"), ew.PlaneWave(20), ew.Arc(600, 0, 359, 360))
    exact, series = (
        ew.solve(circle, name, tolerance=tolerance).field
        for name, tolerance in (("exact", TOLERANCE), ("series", 1e-9))
    )
    yield "A circle of radius 500λ against its series", c.misfit(exact, series), TOLERANCE

    case = triangle(10_000)
    field, point = ew.solve(case, tolerance=TOLERANCE).field, case.scan.places().values[200]
    back = c.field(case.scene.to_dict(), c.line(point), c.far([55]), tolerance=TOLERANCE)[0]
    back += np.exp(2j * np.pi * (point * c.polar(1, -55)).real)
    yield (
        "The triangle of 10,000λ, by reciprocity",
        abs(back - field[200]) / abs(field).max(),
        TOLERANCE,
    )
    yield "The same against `utd`", c.misfit(ew.solve(case, "utd").field, field), 10 * TOLERANCE

    angles = 235 + 360 * np.arange(20_000) / 20_000
    pattern = ew.solve(triangle(3000, c.far(angles)), tolerance=TOLERANCE).field
    lost = abs(1 + np.mean(np.abs(pattern) ** 2) / pattern[0].real)
    yield "The triangle of 3,000λ, by the optical theorem", lost, TOLERANCE


def table() -> bool:
    """Whether every answer was accurate."""
    _beside_the_earlier()
    good = _by_size()
    header("Check", "Difference")
    for name, difference, allowed in _checks():
        row(name, f"{difference:.0e}")
        good &= difference <= allowed
    return good
