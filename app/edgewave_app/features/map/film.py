"""A pulse's pictures as the browser plays them."""

from dataclasses import dataclass

import numpy as np

from edgewave.case import METRES, Case, Pair, speed_of
from edgewave.numerics import IntArray
from edgewave.spectra import Snapshots
from edgewave_app.session.case_values import length_unit

# The bytes are linear up to this share of the crest, and logarithmic beyond.
KNEE = 0.03
NO_FIELD = -128
_SECONDS = {"s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}


@dataclass(frozen=True, eq=False)
class Film:
    """The pictures of a pulse as it crosses the map.

    `levels` has a byte for each picture, row and column; `ends` are times or ways.
    """

    levels: IntArray
    crest: float
    ends: Pair
    name: str
    unit: str

    @classmethod
    def of(cls, pulse: Snapshots, case: Case) -> "Film":
        highest = np.abs(np.nan_to_num(pulse.values)).max(axis=0)
        # Next to a source the field has no bound.
        crest = float(f"{np.quantile(highest, 0.9) or highest.max() or 1:.1g}")
        scaled = 127 * np.arcsinh(pulse.values / (KNEE * crest)) / np.arcsinh(1 / KNEE)
        levels = np.nan_to_num(scaled.clip(-127, 127).round(), nan=NO_FIELD).astype(np.int8)
        ends, name, unit = pulse.ways[[0, -1]], "ct", length_unit(case)
        if case.unit:
            ends = ends * METRES[case.unit] / speed_of(case)
            unit = next((name for name, size in _SECONDS.items() if np.ptp(ends) > 2 * size), "fs")
            ends, name = ends / _SECONDS[unit], "t"
        return cls(levels, crest, (float(ends[0]), float(ends[1])), name, unit)

    def legend(self) -> dict[str, object]:
        words = {"ends": self.ends, "name": self.name, "unit": self.unit}
        return {"count": len(self.levels), "crest": self.crest, "knee": KNEE * self.crest, **words}
