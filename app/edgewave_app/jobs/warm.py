"""Makes a worker ready. Workers are forked from a process that has already imported this."""

import importlib
from functools import partial
from itertools import product

from threadpoolctl import threadpool_limits

import edgewave as ew
from edgewave.case import example_case
from edgewave.numerics import set_capacity
from edgewave.scenes import SCENES
from edgewave_app.jobs.outcomes import attempt

CACHE_BYTES = 256 << 20

for module in ("session.frame", "features.map.image", "features.map.overlay"):
    importlib.import_module(f"edgewave_app.{module}")
threadpool_limits(1)
set_capacity(CACHE_BYTES)
# The special functions build their tables at first use, and every visitor starts from an example.
# Those without rays take too long for a start.
for case, method in product(map(example_case, SCENES), ("utd", "exact")):
    if "utd" in ew.methods(case):
        attempt(partial(ew.solve, case, method, tolerance=case.scene.plot_tolerance))
