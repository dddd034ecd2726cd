"""The polar plot. Bokeh has no polar axes, so the rings and spokes are drawn here."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import MultiLine

from edgewave.case import Pair
from edgewave.numerics import FloatArray, direction
from edgewave_app.features.map.window import is_turned
from edgewave_app.session.frame import Frame
from edgewave_app.session.traces import Display, Trace, runs_from_z
from edgewave_app.style import GRID
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.layout import FILL
from edgewave_app.ui.plots.cone_marks import ConeMarks
from edgewave_app.ui.plots.error_bands import ErrorBands
from edgewave_app.ui.plots.figure import EqualAspect, data_source, new_figure, send, text_layer
from edgewave_app.ui.plots.linear import scan_range
from edgewave_app.ui.plots.scales import polar_sector, round_up, value_range
from edgewave_app.ui.plots.thinning import drawn_points
from edgewave_app.ui.plots.trace_layer import TraceLayer
from edgewave_app.wording import true_minus

# From angles in degrees to unit vectors on the plot.
Way = Callable[[Any], Any]


class PolarPlot(Feature):
    place = "polar"

    def __panel__(self) -> pn.pane.Bokeh:
        self.figure = plot = new_figure("polar", title=" ", min_border=2)
        plot.axis.visible = plot.grid.visible = False
        plot.outline_line_color, plot.title.align = None, "center"
        self._view = EqualAspect(plot)
        self._grid = data_source("polar grid", "xs", "ys")
        plot.add_glyph(self._grid, MultiLine(xs="xs", ys="ys", line_color=GRID, line_width=1.3))
        self._labels = text_layer(
            plot, "polar labels", background_fill_color="white", background_fill_alpha=0.7
        )
        self._cones = ConeMarks(plot, labelled=False)
        self._errors = ErrorBands(plot)
        self._layer = TraceLayer(plot, ("angle", "value"), marker_size=3.5)
        self._drawn: tuple[Pair, Pair, Way] | None = None
        return pn.pane.Bokeh(plot, **FILL)

    def draw(self, frame: Frame) -> None:
        case, display, traces = frame.case, frame.display, frame.traces
        if case.scan.axis != "angle":
            return
        if display.quantity == "phase":  # a phase makes no sense as a radius
            display = replace(display, quantity="level")
        radial, sector = value_range(traces, display), polar_sector(*scan_range(case))
        if display.quantity == "level":
            radial = radial[0] - 10, radial[1]  # or the low lobes would crowd the centre
        way = _from_the_top if runs_from_z(case) else _turned if is_turned(case) else direction
        if (traces or self._drawn is None) and (radial, sector, way) != self._drawn:
            self._drawn = radial, sector, way
            self._draw_axes(radial, sector, way)
        self._layer.draw({trace: _columns(trace, display, radial, way) for trace in traces})
        floor, top = radial
        self._errors.draw(
            traces, display, radial, lambda x, y: (y - floor) / (top - floor) * way(x)
        )
        self._cones.draw(case, lambda angle: np.array([0, direction(angle)]))
        self._layer.describe("°", display.unit)
        self.figure.title.text = f"{display.subject(case)}, {display.unit or 'magnitude'}"

    def _draw_axes(self, radial: Pair, sector: Pair, way: Way) -> None:
        (floor, top), (first, last) = radial, sector
        step = round_up((top - floor) / 5)
        levels = step * np.arange(np.floor(floor / step + 1e-9) + 1, top / step + 1e-9)
        radii = (levels - floor) / (top - floor)
        rim, whole = way(np.linspace(first, last, 121)), last - first == 360
        spokes = np.arange(first, last + (not whole), 15 if last - first <= 120 else 30)
        lines = [radius * rim for radius in (*radii, 1.0)]
        lines += [np.array([0, end]) for end in way(spokes)]
        send(
            self._grid,
            {"xs": [z.real.tolist() for z in lines], "ys": [z.imag.tolist() for z in lines]},
        )

        size = max(np.ptp([0, *rim.real]), np.ptp([0, *rim.imag]))
        outside = (1 + 0.035 * size) * way(spokes)
        outside += 0.025 * size * way(spokes).real  # labels are wider than they are high
        if whole:  # the rim's label would run into those of the angles
            levels, radii = levels[radii < 0.95], radii[radii < 0.95]
        beside = (
            radii * direction(285.0)
            if whole
            else radii * way(first) + 0.045 * size * way(first - 90)
        )
        texts = [f"{angle:g}°" for angle in spokes] + [f"{round(n, 12) + 0:g}" for n in levels]
        places = np.concatenate([outside, beside])
        send(
            self._labels,
            {"x": places.real, "y": places.imag, "text": list(map(true_minus, texts))},
        )

        self._view.show(np.concatenate([[0], rim, places]), size * (0.06 + 0.03j))


def _from_the_top(degrees: Any) -> Any:
    return direction(90 - degrees)


def _turned(degrees: Any) -> Any:
    """The unit vectors of angles, turned as on a map that has x upwards."""
    return direction(90 + degrees)


def _columns(trace: Trace, display: Display, radial: Pair, way: Way) -> dict[str, FloatArray]:
    values = trace.values(display)
    keep = drawn_points(values)
    angles, values = trace.x[keep], values[keep]
    floor, top = radial
    # A negative radius would fold the curve, and one held at the rim would look like a level.
    radius = np.maximum((values - floor) / (top - floor), 0)
    points = np.where(radius <= 1.02, radius, np.nan) * way(angles)
    return {"x": points.real, "y": points.imag, "angle": angles, "value": values}
