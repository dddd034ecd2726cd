"""How often `result.error` is at least the true error: python -m benchmarks.estimates [count].

Each scene's example is taken at seeded wavelengths, and on one, three or forty points of its scan.
The truth is a solve at a thousandth of the tolerance.
"""

import sys

import numpy as np
from threadpoolctl import threadpool_limits

import edgewave as ew
from benchmarks.tables import header, row
from edgewave.case.case import example_case
from edgewave.scenes import SCENES
from tests.cases import misfit

# Below this the truth's own rounding decides.
ROUNDING = 1e-12


def varied(kind: str, seed: int) -> ew.Case:
    rng, case = np.random.default_rng([seed, *kind.encode()]), example_case(kind)
    scan, count = case.scan.values(), (1, 3, 40)[seed % 3]
    start, stop = np.array(scan["start"]), np.array(scan["stop"])
    first, last = (start + share * (stop - start) for share in np.sort(rng.random(2)))
    changes = {"scan.start": first.tolist(), "scan.stop": last.tolist(), "scan.count": count}
    return case.replace(changes | {"wavelength": case.wavelength * rng.uniform(0.7, 2)})


def shortfall(case: ew.Case, tolerance: float) -> float:
    """The true error over its estimate, or 0 if no point has a field."""
    found, truth = (ew.solve(case, tolerance=each) for each in (tolerance, tolerance / 1000))
    if not np.abs(np.nan_to_num(truth.field)).any():
        return 0.0
    return misfit(found.field, truth.field) / max(found.error or 0.0, ROUNDING)


def main() -> int:
    count, every = int(sys.argv[1]) if sys.argv[1:] else 30, list[float]()
    header("Scene", "Cases", "The estimate covers the error", "Largest error over its estimate")
    with threadpool_limits(1):
        for kind in SCENES:
            example = example_case(kind)
            if "exact" not in ew.methods(example):
                continue
            # A plate is solved to four digits at best.
            tolerances = (1e-3, 1e-6) if example.scene.plot_tolerance <= 1e-6 else (1e-3, 1e-3)
            ratios = [shortfall(varied(kind, seed), tolerances[seed % 2]) for seed in range(count)]
            row(f"`{kind}`", count, sum(each <= 1 for each in ratios), f"{max(ratios):.2g}")
            every += ratios
    covered = np.mean(np.array(every) <= 1)
    row("All", len(every), f"{covered:.1%}", f"{max(every):.2g}")
    return int(covered < 0.99)


if __name__ == "__main__":
    sys.exit(main())
