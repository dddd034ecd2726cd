"""A sweep in one process and in two, by the clock on the wall. It needs two idle cores."""

import math
import time

import numpy as np

import edgewave as ew
from benchmarks.tables import header, row
from edgewave.case.case import example_case
from edgewave.sweeps.workers import local_processes

POINTS, ROUNDS, TARGET = 400, 3, 1.7


def table() -> bool:
    """Whether both gave the same numbers."""
    case, seconds, fields = example_case("strip"), {1: math.inf, 2: math.inf}, {}
    with local_processes(1) as one, local_processes(2) as two:
        for lap in range(ROUNDS):
            # New wavelengths each time, so that no worker has them prepared.
            values = {"wavelength": np.linspace(0.3, 0.6, POINTS) + 1e-4 * lap}
            for count, pool in ((1, one), (2, two)):
                start = time.perf_counter()
                fields[count] = ew.sweep(case, values, pool, progress=False).field
                seconds[count] = min(seconds[count], time.perf_counter() - start)
    same, ratio = np.allclose(fields[1], fields[2], rtol=0, atol=1e-12), seconds[1] / seconds[2]
    header("Sweep", "One process", "Two", "Ratio", "Target")
    row(
        f"The example strip at {POINTS} wavelengths",
        *(f"{POINTS / each:.0f} points/s" for each in seconds.values()),
        f"{ratio:.2f}",
        f"{TARGET}, {'met' if same and ratio >= TARGET else 'missed'}",
    )
    return same
