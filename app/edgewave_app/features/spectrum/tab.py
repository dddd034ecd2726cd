"""One point of the scan over a band: its level, and its third octaves or its pulse."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import panel as pn
import param

from edgewave import Bands, ImpulseResponse
from edgewave.case import Case, Pair
from edgewave.measurements import HERTZ, frequency_unit
from edgewave.method import is_rigorous
from edgewave.numerics import FloatArray
from edgewave_app.features.spectrum.band import Band, at_point, band, pulse
from edgewave_app.jobs.following import Following
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.session.case_values import scan_unit
from edgewave_app.session.frame import Frame
from edgewave_app.style import Style, method_style
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL, beside, side_column
from edgewave_app.ui.plots.scales import FINE_STEPS, round_up
from edgewave_app.ui.plots.simple import SimplePlot
from edgewave_app.ui.widgets import Widget, words

BANDS, PULSE = "Bands", "Pulse"
MOST_METHODS = 3
_TICKS = [step * 10.0**power for power in range(-3, 5) for step in (1, 2, 5)]
Lines = Mapping[Style, Mapping[str, FloatArray]]


class SpectrumTab(Tab):
    title = "Spectrum"

    point = param.Number(None, allow_None=True, label="Point of the scan", doc="On the scan's axis")
    lowest = param.Number(None, allow_None=True, bounds=(1e-3, None), label="From")
    highest = param.Number(None, allow_None=True, bounds=(1e-3, None), label="To")
    shows = param.Selector[Any](objects=[BANDS, PULSE], label="On the right")
    source = param.Selector[Any](
        objects={"pink noise": "pink", "white noise": "flat", "road traffic": "road-traffic"},
        label="Source's sound",
    )

    def applies(self, frame: Frame) -> bool:
        return frame.case.frequency is not None and frame.case.scene.dimensions == 2

    def __panel__(self) -> pn.Row:
        self._spectra = [self.following(band) for _ in range(MOST_METHODS)]
        self._pulses = [self.following(pulse) for _ in range(MOST_METHODS)]
        self._form = Form(self.session)
        # They are too narrow for keys, and the list of curves has the same lines.
        self._level = SimplePlot("spectrum", 0, x_axis_type="log")
        self._right = {
            BANDS: SimplePlot("bands", 0, x_axis_type="log"),
            PULSE: SimplePlot("pulse", 0),
        }
        for plot in (self._level, self._right[BANDS]):
            plot.figure.xaxis.ticker = _TICKS
            plot.figure.xgrid.ticker = plot.figure.xaxis[0].ticker
        self._panes = {k: pn.pane.Bokeh(p.figure, **FILL) for k, p in self._right.items()}
        self._holder = pn.Column(self._panes[self.shows], **FILL)
        level = pn.pane.Bokeh(self._level.figure, **FILL)
        return beside(level, self._holder, side_column(self._form, width=236))

    def follow_edit(self, old: Case, new: Case) -> None:
        if (old.scan.kind, old.unit) != (new.scan.kind, new.unit):
            self.point = None
        if (old.wave, old.wave_speed) != (new.wave, new.wave_speed):
            self.lowest = self.highest = None

    def draw(self, frame: Frame) -> None:
        case, abscissa = frame.case, frame.case.scan.abscissa()
        own = case.frequency or 1.0
        ends = self.lowest or float(f"{own / 4:.2g}"), self.highest or float(f"{2 * own:.2g}")
        hertz = frequency_unit(own)
        place = float(f"{abscissa[len(abscissa) // 2]:.3g}") if self.point is None else self.point
        span = (float(abscissa.min()), float(abscissa.max())) if np.ptp(abscissa) else ()
        items: list[Any] = [
            Widget(self.param.point, value=place, span=span, unit=scan_unit(case)),
            Widget(self.param.lowest, value=ends[0], unit=hertz, size=HERTZ[hertz]),
            Widget(self.param.highest, value=ends[1], unit=hertz, size=HERTZ[hertz]),
            Widget(self.param.shows, look="choice"),
            *[self.param.source] * (self.shows == BANDS and case.wave == "sound"),
        ]
        ticked = [each for each in frame.methods if each in frame.ticked]
        # The jobs may wait for one worker, so the quick ones go first.
        methods = sorted(ticked[:MOST_METHODS], key=is_rigorous)
        if ends[0] >= ends[1]:
            methods, ends = [], (ends[1] / 2, ends[1])
            items.append(words("The band must end above its start.", "message"))
        alone = at_point(case, int(np.abs(abscissa - place).argmin()))
        source = self.source if case.wave == "sound" else "pink"
        spectra = _asked(self._spectra, methods, alone, ends, source)
        pulses = _asked(self._pulses, methods if self.shows == PULSE else [], alone, ends[1])
        self._draw_spectra(spectra, ends, hertz)
        self._draw_pulses(pulses)
        if self._holder[0] is not self._panes[self.shows]:
            self._holder[0] = self._panes[self.shows]
        shown = pulses or spectra
        self._form.fill([*items, *_figures(shown), *_notes(shown)])

    def _draw_spectra(
        self, spectra: Mapping[Style, Following[Band]], ends: Pair, unit: str
    ) -> None:
        found, size = _outcomes(spectra), HERTZ[unit]
        levels = {
            s: {"x": each.frequencies / size, "y": each.level_db} for s, each in found.items()
        }
        losses = {s: _steps(each.bands, size) for s, each in found.items() if each.bands}
        for plot, lines, name in (
            (self._level, levels, "Level (dB)"),
            (self._right[BANDS], losses, "Insertion loss (dB)"),
        ):
            plot.draw(lines, stale=any(spectra[style].stale for style in lines))
            plot.axes(f"Frequency ({unit})", (ends[0] / size, ends[1] / size), name, _span(lines))

    def _draw_pulses(self, pulses: Mapping[Style, Following[ImpulseResponse]]) -> None:
        found, plot = _outcomes(pulses), self._right[PULSE]
        last = max((each.time[-1] for each in found.values()), default=0.1)
        unit, size = ("ms", 1e-3) if last > 1e-3 else ("µs", 1e-6) if last > 1e-6 else ("ns", 1e-9)
        lines = {s: {"x": each.time / size, "y": each.envelope[:, 0]} for s, each in found.items()}
        plot.draw(lines, stale=any(pulses[style].stale for style in lines))
        top = max((each["y"].max() for each in lines.values()), default=0) or 1
        loud = np.concatenate([[], *(e["x"][e["y"] > top / 20] for e in lines.values())])
        start, stop = (loud.min(), loud.max()) if len(loud) > 1 else (0, 1)
        room, top = (stop - start) / 4, round_up(1.05 * top, FINE_STEPS)
        plot.axes(f"Time ({unit})", (start - room, stop + room), "Envelope of the pulse", (0, top))


def _asked(
    followers: list[Following[Any]], methods: list[str], case: Case, *more: Any
) -> dict[Style, Following[Any]]:
    """A follower at work on each method. The others stop."""
    for follower in followers[len(methods) :]:
        follower.cancel()
    for follower, method in zip(followers, methods, strict=False):
        follower.ask(case, method, *more)
    return dict(zip(map(method_style, methods), followers, strict=False))


def _outcomes(followers: Mapping[Style, Following[Any]]) -> dict[Style, Any]:
    """What has arrived, unless it is still that of the method that had the follower before."""
    found = {style: each.outcome for style, each in reversed([*followers.items()])}
    return {
        style: each
        for style, each in found.items()
        if each and not isinstance(each, Failure) and method_style(each.method) == style
    }


def _steps(bands: Bands, size: float) -> dict[str, FloatArray]:
    middles = 10 ** (np.round(10 * np.log10(bands.centres)) / 10)
    edges = np.outer(middles, 10 ** np.array([-0.05, 0.05])).ravel()
    return {"x": edges / size, "y": bands.insertion_loss_db[:, 0].repeat(2)}


def _span(lines: Lines) -> Pair:
    """Round ends for an axis of decibels."""
    values = np.concatenate([[], *(each["y"] for each in lines.values())])
    if not len(values := values[np.isfinite(values)]):
        return 0, 10
    top = 5 * math.floor(values.max() / 5) + 5
    return max(5 * math.ceil(values.min() / 5) - 5, top - 60), top


def _figures(followers: Mapping[Style, Following[Any]]) -> Iterator[dict[str, Any]]:
    for style, follower in followers.items():
        found = follower.outcome
        if not found or follower.stale:
            yield words(f"{style.label}: computing…", "quiet")
        elif isinstance(found, Failure):
            yield words(f"{style.label}: {found.message}", "message")
        elif isinstance(found, Band) and (bands := found.bands):
            loss, unit = bands.total_insertion_loss_db[0], "dB(A)" if bands.weighting else "dB"
            yield words(f"{style.label}: a loss of {loss:.1f} {unit} in all")


def _notes(followers: Mapping[Style, Following[Any]]) -> Iterator[dict[str, Any]]:
    for style, found in _outcomes(followers).items():
        yield from (words(f"{style.label}: {note}", "note") for note in found.notes[:1])
