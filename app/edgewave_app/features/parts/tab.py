"""The rays that add up to a ray method's curve."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import panel as pn
import param

from edgewave import Result
from edgewave.case import Case
from edgewave.method import is_rigorous
from edgewave.numerics import ComplexArray, peak
from edgewave.results import free_field, has_total
from edgewave_app.features.parts.jumps import SidedResult, sided_result, with_jumps
from edgewave_app.session.frame import Frame
from edgewave_app.session.traces import Display, Trace, same_axes
from edgewave_app.style import INK, Style, method_style, numbered_style
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL, beside, side_column
from edgewave_app.ui.plots.linear import LinearPlot
from edgewave_app.ui.widgets import Tick, Widget, words
from edgewave_app.wording import with_unit

STRONGEST = 6
MOST_LISTED = 200
SUM, REST = "sum", "rest"
FACETS = "Flat facets stand in for the curved faces, and the edges are theirs."
# In the far field the rays have poles that cancel. The axis ends at this many times the sum's peak.
HEADROOM = 3


class PartsTab(Tab):
    """The tab that splits a ray method's curve into its rays.

    The strongest rays are ticked at first. All that are not ticked make one more curve.
    """

    title = "Ray parts"

    method = param.String(label="Rays of")
    ticked = param.Dict({}, doc="By each part's name, where the visitor has chosen")

    def applies(self, frame: Frame) -> bool:
        return not all(map(is_rigorous, frame.methods))

    def __panel__(self) -> pn.Row:
        self._plot, self._form = LinearPlot("parts"), Form(self.session)
        self._sided = self.following(sided_result, self.session.workers.quick)
        self._numbers: dict[str, int] = {}
        return beside(pn.pane.Bokeh(self._plot.figure, **FILL), side_column(self._form, width=272))

    def follow_edit(self, old: Case, new: Case) -> None:
        if old.scene.kind != new.scene.kind:
            self.ticked, self._numbers = {}, {}

    def draw(self, frame: Frame) -> None:
        offered = [name for name, result in frame.results.items() if result.parts]
        method = self.method if self.method in offered else next(iter(offered), None)
        if method:
            self._sided.ask(frame.case, method)
        found = self._sided.outcome
        if not (method and isinstance(found, SidedResult) and _is_like(found.result, frame)):
            advice = "Computing…" if frame.pending or method else "Tick a ray method, such as UTD."
            self._form.fill([words(advice)])
            self._plot.draw(frame.case, frame.display, [])
            return
        options = {method_style(name).label: name for name in offered}
        picker = Widget(self.param.method, options=options, value=method, look="wide")
        ticks = self._draw_parts(found, frame.display)
        remarks = [words(FACETS, "quiet")] * _has_facets(found.result)
        self._form.fill([picker, *remarks, Widget(self.param.ticked, ticks=ticks, look="legend")])

    def _draw_parts(self, found: SidedResult, display: Display) -> list[Tick]:
        result = display.of(found.result)
        parts, *sides = (_parts(display.of(each), display) for each in (result, *found.sides))
        peaks = {name: peak(part) for name, part in parts.items()}
        ranked = sorted((name for name in parts if peaks[name]), key=lambda name: -peaks[name])
        listed = [name for name in parts if name in ranked[:MOST_LISTED]]
        ticked = {name for name in listed if self.ticked.get(name, name in ranked[:STRONGEST])}
        curves = {SUM: (Style("sum of all", INK, (), 1.4), list(parts))}
        if rest := [name for name in ranked if name not in ticked]:
            curves[REST] = Style(f"the {len(rest)} not ticked", "#8a94a1", (2, 2), 1.6), rest
        for name in listed:
            number = self._numbers.setdefault(name, len(self._numbers))
            curves[name] = numbered_style(name, number), [name]
        ticked |= {key for key in (SUM, REST) if self.ticked.get(key, True)}

        ticks, traces, level = [], [], replace(display, quantity="level")
        state: Any = "stale" if self._sided.stale else "current"
        for key, (style, names) in curves.items():
            field = _summed(parts, names, result)
            strongest = with_unit(f"{float(level.values(np.array(peak(field)))):z.0f}", "dB")
            ticks.append(Tick(key, style.label, key in ticked, status=strongest, style=style))
            if key in ticked:
                limits = (_summed(side, names, result) for side in sides)
                x, drawn = with_jumps(result.abscissa, field, *limits)
                traces.append(Trace(key, style, result.case, x, drawn, state))
        highest = HEADROOM * peak(_summed(parts, list(parts), result))
        self._plot.draw(
            result.case, display, traces, highest=highest if result.case.scan.far else 0
        )
        return ticks


def _is_like(result: Result, frame: Frame) -> bool:
    return result.case.scene.kind == frame.case.scene.kind and same_axes(result.case, frame.case)


def _has_facets(result: Result) -> bool:
    scene = result.case.scene
    is_curved = scene.dimensions == 2 and any(face.bend for face in scene.outline().faces)
    return is_curved and any(name.startswith("edge") for name in result.parts)


def _summed(parts: Mapping[str, ComplexArray], names: list[str], result: Result) -> ComplexArray:
    nothing = np.zeros_like(result.field)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.sum([parts.get(name, nothing) for name in names], axis=0))


def _parts(result: Result, display: Display) -> dict[str, ComplexArray]:
    """The result's parts, with the direct ray adjusted so that they sum to the field on show."""
    parts, far = dict(result.parts), result.case.scan.places().far
    if not has_total(result.case) or far == display.scattered:
        return parts
    free, direct = free_field(result), parts.pop("direct", 0j)
    adjusted = direct + free if far else direct - free
    adjusted[np.abs(adjusted) < 1e-9 * np.abs(free)] = 0  # what cancels leaves rounding noise
    return {"direct" if far else "direct − incident": adjusted} | parts
