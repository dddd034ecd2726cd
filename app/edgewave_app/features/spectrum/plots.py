"""The three plots of the Spectrum tab."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from edgewave import Bands, Comparison, ImpulseResponse
from edgewave.case import Pair
from edgewave.measurements import HERTZ
from edgewave.numerics import FloatArray, even_points
from edgewave.spectra import HYBRID
from edgewave_app.features.spectrum.band import Band
from edgewave_app.style import MEASURED, Style, method_style
from edgewave_app.ui.plots.figure import data_source, send, text_layer
from edgewave_app.ui.plots.scales import FINE_STEPS, round_up
from edgewave_app.ui.plots.simple import SimplePlot

MOST_MARKERS, MOST_NAMED_ARRIVALS = 300, 4
_TICKS = [step * 10.0**power for power in range(-3, 5) for step in (1, 2, 5)]
Lines = Mapping[Style, Mapping[str, FloatArray]]


def style_of(method: str) -> Style:
    if method == HYBRID:
        return replace(method_style("exact"), label="Hybrid")
    return method_style(method)


class BandPlots:
    """The Spectrum tab's plots of the level, the bands and the pulse.

    They are too narrow for keys, and the list of curves has the same lines.
    """

    def __init__(self) -> None:
        self.level = SimplePlot("spectrum", 0, x_axis_type="log")
        self.losses = SimplePlot("bands", 0, x_axis_type="log")
        self.pulse = SimplePlot("pulse", 0)
        for plot in (self.level, self.losses):
            plot.figure.xaxis.ticker = _TICKS
            plot.figure.xgrid.ticker = plot.figure.xaxis[0].ticker
        self._measured = data_source(f"spectrum {MEASURED}", "x", "y")
        colour = method_style(MEASURED).colour
        self.level.figure.scatter(
            "x", "y", source=self._measured, size=4, line_color=colour, fill_color=None
        )
        self._names = text_layer(
            self.pulse.figure, "pulse names", text_align="left", text_font_size="11px", x_offset=5
        )

    def draw_spectra(
        self,
        spectra: Sequence[Band],
        sweep: Comparison | None,
        ends: Pair,
        unit: str,
        *,
        stale: bool,
    ) -> None:
        size, levels, losses = HERTZ[unit], dict[Style, Any](), dict[Style, Any]()
        for each in spectra:
            levels |= dict(_in_pieces(each, each.frequencies, each.level_db, size))
            if each.bands:
                losses |= dict(_in_pieces(each, *_steps(each.bands), size))
        points = {"x": np.zeros(0), "y": np.zeros(0)}
        if sweep:
            inside = np.flatnonzero((sweep.abscissa >= ends[0]) & (sweep.abscissa <= ends[1]))
            some = inside[even_points(len(inside), MOST_MARKERS)] if len(inside) else inside
            level = 20 * np.log10(np.maximum(np.abs(sweep.measured_field[some]), 1e-300))
            points = {"x": sweep.abscissa[some] / size, "y": level}
        send(self._measured, points)
        for plot, lines, name, more in (
            (self.level, levels, "Level (dB)", points["y"]),
            (self.losses, losses, "Insertion loss (dB)", np.zeros(0)),
        ):
            plot.draw(lines, stale=stale)
            plot.rules([each.crossover.frequency / size for each in spectra if each.crossover])
            span = _span(np.concatenate([more, *(each["y"] for each in lines.values())]))
            plot.axes(f"Frequency ({unit})", (ends[0] / size, ends[1] / size), name, span)

    def draw_pulses(self, pulses: Sequence[ImpulseResponse], *, stale: bool) -> None:
        last = max((each.time[-1] for each in pulses), default=0.1)
        unit, size = ("ms", 1e-3) if last > 1e-3 else ("µs", 1e-6) if last > 1e-6 else ("ns", 1e-9)
        lines = {style_of(e.method): {"x": e.time / size, "y": e.envelope[:, 0]} for e in pulses}
        self.pulse.draw(lines, stale=stale)
        top = max((each["y"].max() for each in lines.values()), default=0) or 1
        loud = np.concatenate([[], *(e["x"][e["y"] > top / 7] for e in lines.values())])
        start, stop = (loud.min(), loud.max()) if len(loud) > 1 else (0, 1)
        room, top = (stop - start) / 4, round_up(1.1 * top, FINE_STEPS)
        self.pulse.axes(f"Time ({unit})", (start - room, stop + 2 * room), "Envelope", (0, top))
        rays = next((each for each in pulses if each.parts), None)
        named = list(_arrivals(rays, top / 12) if rays else ())
        times, heights, names = map(list, zip(*named, strict=True)) if named else ([], [], [])
        send(self._names, {"x": [each / size for each in times], "y": heights, "text": names})


def _in_pieces(
    band: Band, x: FloatArray, y: FloatArray, size: float
) -> Iterator[tuple[Style, dict[str, FloatArray]]]:
    """A hybrid's line has the look of the rays where it is theirs."""
    split = int(np.searchsorted(x, band.crossover.frequency)) if band.crossover else len(x)
    yield style_of(band.method), {"x": x[:split] / size, "y": y[:split]}
    if split < len(x):
        above = slice(max(split - 1, 0), None)
        yield replace(method_style("utd"), label="UTD above"), {"x": x[above] / size, "y": y[above]}


def _steps(bands: Bands) -> tuple[FloatArray, FloatArray]:
    middles = 10 ** (np.round(10 * np.log10(bands.centres)) / 10)
    edges = np.outer(middles, 10 ** np.array([-0.05, 0.05])).ravel()
    return edges, bands.insertion_loss_db[:, 0].repeat(2)


def _span(values: FloatArray) -> Pair:
    """Round ends for an axis of decibels."""
    if not len(values := values[np.isfinite(values)]):
        return 0, 10
    top = 5 * math.floor((values.max() + 0.5) / 5) + 5
    return max(5 * math.ceil(values.min() / 5) - 5, top - 60), top


def _arrivals(pulse: ImpulseResponse, gap: float) -> Iterator[tuple[float, float, str]]:
    """The time, height and name of the strongest rays, each label at least `gap` below the last."""
    own = {name: replace(pulse, values=part).envelope[:, 0] for name, part in pulse.parts.items()}
    strongest = sorted(own, key=lambda name: -own[name].max())[:MOST_NAMED_ARRIVALS]
    arrivals = {name: int(own[name].argmax()) for name in strongest if own[name].max() > 2 * gap}
    envelope, height = pulse.envelope[:, 0], math.inf
    for name in sorted(arrivals, key=lambda name: -envelope[arrivals[name]]):
        height = min(float(envelope[arrivals[name]]), height - gap)
        yield float(pulse.time[arrivals[name]]), height, name
