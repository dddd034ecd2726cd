"""How time and memory grow with the size of a case, and how soon the largest are refused."""

import multiprocessing
import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

import edgewave as ew
from benchmarks.tables import header, row
from benchmarks.timing import best_times, duration
from edgewave.case.case import example_case
from tests import cases as c

MOST_BYTES = 4e9
SLOWEST_REFUSAL = 1.0


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int
    error: float | None
    refused: bool

    def __str__(self) -> str:
        if self.refused:
            return f"refused in {duration(self.seconds)}"
        return f"{duration(self.seconds)}, {self.peak_bytes / 1e6:.0f} MB"


def _measure(case: ew.Case, method: str, tolerance: float) -> Cost:
    errors: list[float | None] = []

    def solve() -> None:
        try:
            errors.append(ew.solve(case, method, tolerance=tolerance).error)
        except ew.InputError:
            errors.clear()

    with threadpool_limits(1):
        ew.solve(example_case("thick-screen"), method)  # builds the tables of special functions
        (seconds,) = best_times(solve, rounds=1)
    peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Cost(seconds, peak, errors[-1] if errors else None, not errors)


def cost(case: ew.Case, method: str, tolerance: float) -> Cost:
    """In a process of its own, whose peak memory is then that of this case."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_measure, case, method, tolerance).result()


def rectangle(width: float, count: int = 361) -> ew.Case:
    return c.case(c.strip(width, width / 4, "hard"), c.plane(55), c.arc(1.25 * width, count=count))


def _many_sided(sides: int, count: int = 361) -> ew.Case:
    body = c.polygon(c.polar(2, 360 / sides * np.arange(sides)), "hard")
    return c.case(body, c.plane(55), c.arc(5, count=count))


def many_corners() -> Iterator[tuple[str, ew.Case]]:
    yield "Hard 200-gon of radius 2λ", _many_sided(200)
    screen, grooved = example_case("thick-screen"), c.corrugated(thickness=2.5, grooves=30)
    yield "Screen with 30 grooves", ew.Case.from_dict(screen.to_dict() | {"scene": grooved})


def _cases() -> Iterator[tuple[str, ew.Case]]:
    for width in (4, 40, 400, 4000, 12_000):
        yield f"Hard strip {width}λ × {width // 4}λ", rectangle(width)
    for count in (3610, 36_100, 200_000):
        yield f"The strip 40λ × 10λ, {count:,} points", rectangle(40, count)
    yield "Hard 24-gon of radius 2λ", _many_sided(24)
    yield "Hard 200-gon of radius 2λ, 200,000 points", _many_sided(200, 200_000)
    screen = example_case("thick-screen")
    yield "Screen seen from 2000λ", replace(screen, scan=replace(screen.scan, radius=2000))


def _checked_by_reciprocity(case: ew.Case, tolerance: float) -> float:
    """The error at one point of the scan, from the far field of a line source there."""
    field = ew.solve(case, tolerance=tolerance).field
    point, scene = case.scan.places().values[200], case.scene.to_dict()
    back = c.field(scene, c.line(point), c.far([55]), tolerance=tolerance)[0]
    incident = np.exp(2j * np.pi * (point * c.polar(1, -55)).real)
    return float(abs(back + incident - field[200]) / np.abs(field).max())


def table() -> bool:
    """Whether every case met 1e-4 within the memory, or was refused in time."""
    header("Case", "`exact` at 1e-4", "Its estimated error", "`utd`")
    good = True
    for name, case in _cases():
        exact, rays = (cost(case, method, 1e-4) for method in ("exact", "utd"))
        row(name, exact, "" if exact.error is None else f"{exact.error:.0e}", rays)
        for each in (exact, rays):
            good &= each.seconds < SLOWEST_REFUSAL if each.refused else each.peak_bytes < MOST_BYTES
        good &= (exact.error or 0) <= 1e-4
    error = _checked_by_reciprocity(rectangle(400), 1e-4)
    print(f"\nThe strip 400λ × 100λ is reciprocal to {error:.0e}.")
    return good and error <= 1e-4
