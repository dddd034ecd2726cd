"""The rays that add up to a ray method's curve."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import panel as pn

from edgewave import Result
from edgewave.numerics.arrays import ComplexArray, peak
from edgewave.results.metrics import field_of, free_field, has_total
from edgewave_app.computing.following import Following
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Loop
from edgewave_app.display.frame import Frame
from edgewave_app.display.jumps import SidedResult, sided_result, with_jumps
from edgewave_app.display.style import INK, Style, method_style, numbered_style
from edgewave_app.display.traces import Display, Trace
from edgewave_app.display.words import with_unit
from edgewave_app.state import State
from edgewave_app.views.form import Form
from edgewave_app.views.linear_plot import LinearPlot
from edgewave_app.views.rows import select, words
from edgewave_app.views.widgets import Entry, Legend, beside, look

STRONGEST = 6
MOST_LISTED = 200
SUM, REST = "sum", "rest"


class PartsTab:
    """The strongest rays are ticked at first. All that are not ticked make one more curve."""

    def __init__(
        self, state: State, workers: Workers, loop: Loop, redraw: Callable[[], None]
    ) -> None:
        self._sided = Following(sided_result, workers.quick, loop, redraw)
        self._redraw = redraw
        self._plot = LinearPlot("parts")
        self._method: str | None = None
        self._form = Form(state)
        self._legend = Legend(self._tick, **look("scrolling", sizing_mode="stretch_both"))
        self._chosen: dict[str, bool] = {}
        self._numbers: dict[str, int] = {}
        self._scene = ""
        side = pn.Column(
            self._form,
            self._legend,
            width=236,
            sizing_mode="stretch_height",
            margin=(4, 0),
        )
        plot = pn.pane.Bokeh(self._plot.figure, sizing_mode="stretch_both", margin=0)
        self.panel = beside(plot, side)

    def draw(self, frame: Frame) -> None:
        if frame.case.scene.kind != self._scene:
            self._scene, self._chosen, self._numbers = frame.case.scene.kind, {}, {}
        offered = [name for name, result in frame.results.items() if result.parts]
        if not offered:
            advice = "Computing…" if frame.pending else "Tick a ray method, such as UTD."
            self._form.fill([words(advice)])
            self._legend.fill([])
            self._plot.draw(frame.case, frame.display, [])
            return
        method = self._method if self._method in offered else offered[0]
        options = {method_style(name).label: name for name in offered}
        self._form.fill([select("Rays of", options, method, self._use_method, wide=True)])
        self._sided.ask(frame.case, method)
        found = self._sided.outcome
        if isinstance(found, SidedResult) and found.result.case.scene.kind == self._scene:
            self._draw_parts(found, frame.display, stale=self._sided.stale)

    def leave(self) -> None:
        self._sided.cancel()

    def _draw_parts(self, found: SidedResult, display: Display, *, stale: bool) -> None:
        result = found.result
        parts = _parts(result, display)
        peaks = {name: peak(part) for name, part in parts.items()}
        ranked = sorted((name for name in parts if peaks[name]), key=lambda name: -peaks[name])
        listed = set(ranked[:MOST_LISTED])
        ticked = {name for name in listed if self._chosen.get(name, name in ranked[:STRONGEST])}
        whole = field_of(result, scattered=display.scattered)
        curves = {SUM: (Style("sum of all", INK, (), 1.4), whole)}
        for name in filter(listed.__contains__, parts):
            number = self._numbers.setdefault(name, len(self._numbers))
            curves[name] = numbered_style(name, number), parts[name]
        if rest := [parts[name] for name in ranked if name not in ticked]:
            with np.errstate(invalid="ignore"):
                others = np.sum(rest, axis=0)
            style = Style(f"the {len(rest)} not ticked", "#8a94a1", (2, 2), 1.6)
            curves = {SUM: curves[SUM], REST: (style, others)} | curves
        ticked |= {key for key in (SUM, REST) if self._chosen.get(key, True)}

        level = replace(display, quantity="level")
        self._legend.fill(
            Entry(key, style, key in ticked, _peak_level(field, level))
            for key, (style, field) in curves.items()
        )
        sides = [_parts(side, display) for side in found.sides]

        def drawn(key: str, field: ComplexArray) -> Any:
            names = {SUM: ranked, REST: [n for n in ranked if n not in ticked]}.get(key, [key])
            with np.errstate(invalid="ignore"):
                limits = [np.sum([side.get(n, 0 * field) for n in names], axis=0) for side in sides]
            return with_jumps(result.abscissa, field, *limits)

        traces = [
            Trace(key, style, result.case, x, values, "stale" if stale else "current")
            for key, (style, field) in curves.items()
            if key in ticked
            for x, values in [drawn(key, field)]
        ]
        self._plot.draw(result.case, display, traces)

    def _use_method(self, method: str) -> None:
        self._method = method
        self._redraw()

    def _tick(self, name: str, ticked: bool) -> None:
        self._chosen[name] = ticked
        self._redraw()


def _parts(result: Result, display: Display) -> dict[str, ComplexArray]:
    """The result's parts, with the direct ray adjusted so that they sum to the field on show."""
    parts, far = dict(result.parts), result.case.scan.places().far
    if not has_total(result.case) or far == display.scattered:
        return parts
    free, direct = free_field(result), parts.pop("direct", 0j)
    adjusted = direct + free if far else direct - free
    adjusted[np.abs(adjusted) < 1e-9 * np.abs(free)] = 0  # what cancels leaves rounding noise
    return {"direct" if far else "direct − incident": adjusted} | parts


def _peak_level(field: ComplexArray, level: Display) -> str:
    return with_unit(f"{float(level.values(np.array(peak(field)))):z.0f}", "dB")
