"""Everything that the page shows at one moment. Views draw a frame, and compute nothing."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edgewave import Case, Result
from edgewave.measured.comparison import Comparison
from edgewave.measured.measurement import Measurement
from edgewave.metrics import has_total
from edgewave_app.region import Region
from edgewave_app.style import MEASURED, method_style
from edgewave_app.traces import Display, Trace, result_trace, same_axes


@dataclass(frozen=True, eq=False)
class Compared:
    """A comparison, with what it compared."""

    case: Case
    data: Measurement
    comparison: Comparison


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    """`results` and `compared` may belong to an earlier case; their keys are then in `pending`."""

    case: Case
    display: Display
    methods: tuple[str, ...]
    ticked: frozenset[str]
    results: Mapping[str, Result]
    measurement: Measurement | None
    compared: Compared | None
    pending: frozenset[str]
    failures: Mapping[str, str]
    pinned: tuple[Result, ...]
    region: Region

    @property
    def current(self) -> dict[str, Result]:
        return {name: result for name, result in self.results.items() if name not in self.pending}

    @cached_property
    def traces(self) -> list[Trace]:
        pinned = [
            result_trace(result, self.display, "pinned")
            for result in self.pinned
            if result.method in self.ticked and same_axes(result.case, self.case)
        ]
        computed = [
            result_trace(result, self.display, "stale" if name in self.pending else "current")
            for name, result in self.results.items()
        ]
        return [*pinned, *computed, *filter(None, [self.measured])]

    @cached_property
    def measured(self) -> Trace | None:
        """None also where the plots show the total field and the file the scattered, or so."""
        if self.compared is None:
            return None
        comparison, data = self.compared.comparison, self.compared.data
        if has_total(self.case) and self.display.scattered == (comparison.quantity == "total"):
            return None
        # Calibrated points owe nothing to the case, so they cannot be out of date.
        stale = MEASURED in self.pending and not data.calibrated
        return Trace(
            MEASURED,
            method_style(MEASURED),
            self.compared.case,
            comparison.abscissa,
            comparison.measured_field,
            "stale" if stale else "current",
            has_phase=np.iscomplexobj(comparison.measured_field),
        )
