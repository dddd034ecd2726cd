"""Everything that the page shows at one moment. Views draw a frame, and compute nothing."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np

import edgewave as ew
from edgewave import Measurement, Result
from edgewave.case import Case
from edgewave.numerics import ComplexArray
from edgewave.results import field_of, has_total
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.session.bench import Bench
from edgewave_app.session.compared import (
    OTHERS,
    Compared,
    compare_active,
    compare_others,
    dbsm_offset,
    measured_style,
)
from edgewave_app.session.region import Region
from edgewave_app.session.traces import Display, Trace, result_trace, same_abscissa, same_axes
from edgewave_app.session.view import View
from edgewave_app.style import MEASURED

PINNED = "pinned "


def solve_to_plot(case: Case, method: str) -> Result:
    """A curve, as accurate as its scene can make it and still follow a slider."""
    return ew.solve(case, method, tolerance=case.scene.plot_tolerance)


class Request(NamedTuple):
    """How one curve or comparison is computed: `compute(case, subject, *options)`."""

    compute: Callable[..., Any]
    case: Case
    subject: Any
    options: tuple[Any, ...] = ()

    def job(self) -> Callable[[], Any]:
        return partial(self.compute, self.case, self.subject, *self.options)

    def is_like(self, other: "Request") -> bool:
        alike = self.case.scene.kind == other.case.scene.kind and same_axes(self.case, other.case)
        return alike and self.subject == other.subject


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    """`results` and `compared` may belong to an earlier case; their keys are then in `pending`.

    `series` has the labels and data of the measurements on show, the active one first. `compared`
    is that one's comparison, and `others` are the rest's. `pinned` are the results for `pin`.
    `left_out` counts the points of the visitor's own scan that `case` lacks.
    """

    case: Case
    pin: Case | None
    display: Display
    methods: tuple[str, ...]
    ticked: frozenset[str]
    region: Region
    series: tuple[tuple[str, Measurement], ...]
    left_out: int
    results: Mapping[str, Result] = field(default_factory=dict)
    pinned: tuple[Result, ...] = ()
    compared: Compared | None = None
    others: tuple[Compared, ...] = ()
    pending: frozenset[str] = frozenset()
    failures: Mapping[str, str] = field(default_factory=dict)

    def requests(self) -> dict[str, Request]:
        """All that must be computed to fill this frame, by key."""
        case, pin = self.case, self.pin
        wanted = {m: Request(solve_to_plot, case, m) for m in self.methods if m in self.ticked}
        if pin:
            methods = filter(self.ticked.__contains__, ew.methods(pin))
            wanted |= {PINNED + m: Request(solve_to_plot, pin, m) for m in methods}
        if self.measurement and MEASURED in self.ticked:
            with_exact = ("exact" in self.ticked,)
            wanted[MEASURED] = Request(compare_active, case, self.measurement, with_exact)
            if len(self.series) > 1:
                wanted[OTHERS] = Request(compare_others, case, self.series, with_exact)
        return wanted

    def filled(self, outcomes: Mapping[str, Any], pending: Iterable[str] = ()) -> Self:
        """With the outcomes of its requests."""
        failures = {k: each.message for k, each in outcomes.items() if isinstance(each, Failure)}
        found = {key: each for key, each in outcomes.items() if key not in failures}
        waiting, shown = frozenset(pending), self.display.of
        pinned = sorted(key for key in found.keys() - waiting if key.startswith(PINNED))
        return replace(
            self,
            results={name: shown(found[name]) for name in self.methods if name in found},
            pinned=tuple(shown(found[key]) for key in pinned),
            compared=found.get(MEASURED),
            others=found.get(OTHERS, ()),
            pending=waiting,
            failures=failures,
        )

    @property
    def measurement(self) -> Measurement | None:
        return self.series[0][1] if self.series else None

    @property
    def current(self) -> dict[str, Result]:
        return {name: result for name, result in self.results.items() if name not in self.pending}

    @cached_property
    def comparisons(self) -> dict[str, Compared]:
        """By the keys of their traces, the active one first."""
        active = {MEASURED: self.compared} if self.compared else {}
        return active | {f"{MEASURED} {i}": each for i, each in enumerate(self.others, 2)}

    def shown_field(self, method: str) -> ComplexArray:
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
            if same_axes(result.case, self.case)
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
        if self.display.component_of(self.case) not in (None, "co"):
            return None
        if has_total(self.case) and self.display.scattered == (comparison.quantity == "total"):
            return None
        return Trace(
            key,
            measured_style(key, compared.label, compared.origin),
            compared.case,
            comparison.abscissa,
            comparison.measured_field,
            "stale" if self.is_pending(key) and compared.follows_the_case else "current",
            has_phase=np.iscomplexobj(comparison.measured_field),
        )


def blank_frame(case: Case, pin: Case | None, view: View, bench: Bench, left_out: int = 0) -> Frame:
    """A frame with nothing computed yet."""
    data, methods = bench.active.data if bench.active else None, ew.methods(case)
    return Frame(
        case=case,
        pin=pin,
        display=Display(view.quantity, view.scattered, dbsm_offset(case, data), view.component),
        methods=methods,
        ticked=frozenset(view.curves) - ({"exact"} - set(methods)),
        region=view.region,
        series=tuple((each.file.label, each.data) for each in bench.drawn),
        left_out=left_out,
    )
