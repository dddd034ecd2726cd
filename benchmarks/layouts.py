"""A seeded survey of random layouts: does `exact` meet its tolerance, and is its estimate honest?

Run it from the top folder: python -m benchmarks.layouts [count]. The truth is a solve at 1e-9,
and reciprocity checks that in turn.
"""

import sys
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

import edgewave as ew
from benchmarks.tables import header, row
from tests import cases as c
from tests.layouts import lit, random_layout

TOLERANCES = (1e-3, 1e-6)


class Trial(NamedTuple):
    errors: list[float]
    estimates: list[float]
    reciprocity: float


def trial(seed: int) -> Trial:
    """One to three bodies that mostly overlap, with observers among them and far from them."""
    rng = np.random.default_rng([seed, 16])
    layout = random_layout(rng, bodies=int(rng.integers(1, 4)))
    here, there = c.polar(rng.uniform(1.5, 4, 2), rng.uniform(2, 178, 2))
    among = rng.uniform(-1.2, 1.2, 20) + 1j * rng.uniform(0, 1.2, 20)
    case = lit(source=c.line(here), scan=c.points([there, *among, 60 + 1j]), **layout)
    truth = ew.solve(case, tolerance=1e-9).field
    back = ew.solve(lit(source=c.line(there), scan=c.points([here]), **layout), tolerance=1e-8)
    results = [ew.solve(case, tolerance=each) for each in TOLERANCES]
    return Trial(
        [c.misfit(each.field, truth) for each in results],
        [each.error or 0.0 for each in results],
        float(abs(back.field[0] - truth[0]) / np.nanmax(np.abs(truth))),
    )


def main() -> int:
    count = int(sys.argv[1]) if sys.argv[1:] else 100
    with threadpool_limits(1):
        trials = [trial(seed) for seed in range(count)]
    errors, estimates = np.array([each[:2] for each in trials]).transpose(1, 2, 0)
    header("Tolerance", "Within it", "Estimate covers the error", "Largest error", "Its seed")
    for tolerance, error, estimate in zip(TOLERANCES, errors, estimates, strict=True):
        shares = (f"{each.sum()} of {count}" for each in (error <= tolerance, error <= estimate))
        row(f"{tolerance:.0e}", *shares, f"{error.max():.0e}", error.argmax())
    worst = max(range(count), key=lambda seed: trials[seed].reciprocity)
    print(f"\nReciprocity holds to {trials[worst].reciprocity:.0e}; the worst is seed {worst}.")
    return int((errors > np.array(TOLERANCES)[:, None]).any())


if __name__ == "__main__":
    sys.exit(main())
