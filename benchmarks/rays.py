"""Seeded surveys of `utd` beside `exact` on random layouts, and what its rays cost.

Run it from the top folder: python -m benchmarks.rays [surveys | cost] [count].
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

import edgewave as ew
from benchmarks.tables import header, row
from benchmarks.timing import best_times, duration
from edgewave.case.case import example_case
from edgewave.method import problem_of
from tests.layouts import box, separate_bodies


class Trial(NamedTuple):
    error: float
    shadow_db: float
    covered: float
    worst_db: float
    warned: bool


def trial(case: ew.Case) -> Trial:
    exact, rays = ew.solve(case, tolerance=1e-6), ew.solve(case, "utd")
    errors, off_db = np.abs(rays.field - exact.field), np.abs(rays.level_db - exact.level_db)
    shadow, top = problem_of(case).shadow(), np.abs(exact.field).max()
    return Trial(
        errors.max() / top,
        off_db[shadow].mean() if shadow.any() else 0.0,
        np.mean(errors <= rays.error_band + exact.error * top),
        off_db.max(),
        any("far off" in note for note in rays.notes),
    )


def surveys(count: int) -> bool:
    header(
        "Layouts",
        "Within 2 % and 1 dB",
        "Median error",
        "Largest",
        "Points in the band",
        "Refused",
        "Warned",
        "3 dB off anywhere",
        "Of those, not warned",
    )
    met = True
    for name, seed, least, grooved in (
        ("Sides and gaps of 2λ or more", 17, (2, 2), False),
        ("From 0.1λ, with grooves", 18, (0.1, 1.5), True),
    ):
        rngs = (np.random.default_rng([seed, each]) for each in range(count))
        cases = [separate_bodies(rng, rng.uniform(*least), grooved) for rng in rngs]
        trials = [trial(case) for case in cases if "utd" in ew.methods(case)]
        error, shadow_db, covered, worst_db, warned = map(np.array, zip(*trials, strict=True))
        good, silent = (error <= 0.02) & (shadow_db <= 1), (worst_db > 3) & ~warned
        row(
            name,
            f"{good.sum()} of {count}",
            f"{np.median(error):.0e}",
            f"{error.max():.1%}",
            f"{covered.mean():.1%}",
            count - len(trials),
            warned.sum(),
            (worst_db > 3).sum(),
            silent.sum(),
        )
        met &= not silent.any() and (
            grooved or (good.sum() >= 0.95 * count and covered.mean() >= 0.9)
        )
    return met


def street(frequency: float, boundary: object) -> ew.Case:
    """Twenty buildings of uneven heights and gaps, with 1,000 receivers in the streets."""
    rng = np.random.default_rng(17)
    edges, heights = rng.uniform(12, 25, 41).cumsum(), rng.uniform(12, 24, 20)
    bodies = [
        box(left, right + 1j * height, boundary=boundary)
        for left, right, height in zip(edges[:-1:2], edges[1::2], heights, strict=True)
    ]
    along = np.linspace(edges[1::2] + 0.3, edges[2::2] - 0.3, 50).T.ravel()
    scene, scan = ew.Layout(bodies, ground=boundary), ew.Points([(x, 1.5) for x in along.tolist()])
    source = ew.LineSource(x=-30.0, y=28.0)
    return ew.Case.from_dict(
        {
            "frequency": frequency,
            "unit": "m",
            "wave": "E",
            "scene": scene,
            "source": source,
            "scan": scan,
        }
    )


def cost() -> bool:
    strip = example_case("strip")
    grid = strip.replace({"scan": ew.Grid(x=(-5, 5), y=(-5, 5), nx=300, ny=300)})
    header("Rays of", "Beside", "Time", "Its time", "Ratio", "Target")

    def compare(name: str, beside: str, target: float, *works: Callable[[], object]) -> None:
        ours, other = best_times(*works, rounds=3)
        verdict = f"{target:g}, {'met' if ours <= target * other else 'missed'}"
        row(name, beside, duration(ours), duration(other), f"{ours / other:.2f}", verdict)

    def rays(case: ew.Case) -> Callable[[], object]:
        return partial(ew.solve, case, "utd")

    for name, boundary in (("hard", "hard"), ("concrete", ew.Impedance(2.2 - 0.1j))):
        high, low = (rays(street(frequency, boundary)) for frequency in (28e9, 2.8e9))
        compare(f"20 {name} buildings at 28 GHz", "2.8 GHz", 1.5, high, low)
        compare("The same", "the strip's rays", 100, high, rays(strip))
    compare("The strip", "`exact`", 0.5, rays(strip), partial(ew.solve, strip))
    compare("Its map", "`exact`", 1, rays(grid), partial(ew.solve, grid, tolerance=1e-3))
    return True


def main() -> int:
    wanted, count = sys.argv[1:2] or ["surveys", "cost"], int(sys.argv[2]) if sys.argv[2:] else 100
    with threadpool_limits(1):
        met = [surveys(count) if each == "surveys" else cost() for each in wanted]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
