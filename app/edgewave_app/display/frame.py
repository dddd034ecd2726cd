"""Everything that the page shows at one moment. Views draw a frame, and compute nothing."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edgewave import Case, Measurement, Result
from edgewave.numerics.arrays import ComplexArray
from edgewave.results.metrics import field_of, has_total
from edgewave_app.display.compared import OTHERS, Compared, measured_style
from edgewave_app.display.region import Region
from edgewave_app.display.style import MEASURED
from edgewave_app.display.traces import Display, Trace, result_trace, same_abscissa, same_axes


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    """`results` and `compared` may belong to an earlier case; their keys are then in `pending`.

    `measurement` is the active one, and `others` are those that are kept beside it.
    `left_out` counts the points of the visitor's own scan that `case` lacks.
    """

    case: Case
    display: Display
    methods: tuple[str, ...]
    ticked: frozenset[str]
    results: Mapping[str, Result]
    measurement: Measurement | None
    compared: Compared | None
    others: tuple[Compared, ...] = ()
    pending: frozenset[str]
    failures: Mapping[str, str]
    pinned: tuple[Result, ...]
    region: Region
    left_out: int = 0

    @property
    def current(self) -> dict[str, Result]:
        return {name: result for name, result in self.results.items() if name not in self.pending}

    @cached_property
    def comparisons(self) -> dict[str, Compared]:
        """By the keys of their traces, the active one first."""
        active = {MEASURED: self.compared} if self.compared else {}
        return active | {f"{MEASURED} {i}": each for i, each in enumerate(self.others, 2)}

    def field(self, method: str) -> ComplexArray:
        """Total or scattered, as on show."""
        return field_of(self.results[method], scattered=self.display.scattered)

    def pinned_by(self, method: str) -> Result | None:
        """None also where the pinned curve has other points than the present ones."""
        alike = (each for each in self.pinned if same_abscissa(each.case, self.case))
        return next((each for each in alike if each.method == method), None)

    def is_pending(self, key: str) -> bool:
        return (OTHERS if key.startswith(f"{MEASURED} ") else key) in self.pending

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
        return [*pinned, *computed, *filter(None, map(self._points, self.comparisons))]

    @property
    def measured(self) -> Trace | None:
        return next((trace for trace in self.traces if trace.key == MEASURED), None)

    def _points(self, key: str) -> Trace | None:
        """None where they would stand beside curves of something else."""
        compared = self.comparisons[key]
        if (comparison := compared.comparison) is None or compared.apart:
            return None
        if has_total(self.case) and self.display.scattered == (comparison.quantity == "total"):
            return None
        return Trace(
            key,
            measured_style(key, compared.label, synthetic=compared.synthetic),
            compared.case,
            comparison.abscissa,
            comparison.measured_field,
            "stale" if self.is_pending(key) and compared.follows_the_case else "current",
            has_phase=np.iscomplexobj(comparison.measured_field),
        )
