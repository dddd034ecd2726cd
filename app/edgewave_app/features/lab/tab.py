"""The Lab tab: read, calibrate and fit, beside a plot of the step in hand."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import panel as pn
import param

from edgewave import InputError
from edgewave.case import Case, read_list, read_number, read_table
from edgewave.measurements import (
    Calibration,
    Parameter,
    parameters,
    same_frequency,
    spell_frequency,
)
from edgewave_app.features.curves.figures import misfit_table
from edgewave_app.features.export.plots import (
    Plot,
    PlotAxis,
    has_echoes,
    plot_as_read,
    plot_in_time,
    plots_of,
)
from edgewave_app.features.export.report import OUT_OF_DATE
from edgewave_app.features.lab.calibrating import Calibrating
from edgewave_app.features.lab.catalogue import EXAMPLE
from edgewave_app.features.lab.fitter import Fitter
from edgewave_app.features.lab.picker import Measurements
from edgewave_app.features.lab.plot import LabPlot
from edgewave_app.features.lab.reading import ReadingChoices
from edgewave_app.resources import asset_url
from edgewave_app.session.frame import Frame
from edgewave_app.session.measurement_files import Loaded, listed_file
from edgewave_app.session.scanning import page_case
from edgewave_app.session.settings import set_changed
from edgewave_app.session.switching import length_factor
from edgewave_app.style import MEASURED
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL
from edgewave_app.ui.parameters import Mirror, OpenRange, action
from edgewave_app.ui.widgets import Tick, Widget, group, table, words

INVITATION = (
    "Upload a measurement to see here what was read, to calibrate it and to fit the case to it. "
    "It may be a table against angle, position or frequency, a workbook, a MATLAB file, an "
    "impulse response, or an analyser's sweeps with an angle in each name."
)
_ALL_FILES = "files"
_PLURALS = {"view": "views", "frequency": "frequencies"}
# A fit over more than this many of an analyser's frequencies would take hours.
_MOST_OF_EACH = 72
_PASSING = {"undoable": False}


def _read_bounds(where: str, table: object) -> dict[str, list[float | None]]:
    return {
        name: [
            None if end is None else read_number(where, end)
            for end in read_list(f"{where}.{name}", ends, "numbers", 2, 2)
        ]
        for name, ends in read_table(where, table).items()
    }


@lru_cache(50)
def _bounds_class(count: int) -> type[Mirror]:
    return Mirror.declaring("Bounds", {f"of_{i}": OpenRange() for i in range(count)})


class LabTab(Tab):
    title = "Lab"

    step = param.Selector[Any](
        objects={"1 Read": "read", "2 Calibrate": "calibrate", "3 Fit": "fit"}, metadata=_PASSING
    )
    in_time = param.Boolean(label="Plot the echoes against time", metadata=_PASSING)
    vary = param.List([], item_type=str, doc="The names of the fit's parameters")
    over = param.List([], item_type=str, doc="view, frequency or files: what to fit all of")
    bounds = param.Dict({}, doc="[low, high] by name", metadata={"read": _read_bounds})

    def __panel__(self) -> pn.Row:
        self._loader = self.session.branch(Measurements).loader
        self.fitter = Fitter(self.session, self._loader)
        self._loader.param.watch(self.refresh, "doubts")
        self.fitter.param.watch(self.refresh, ["progress", "refusal"])
        self._form, self._plot = Form(self.session, classes=["steps-form"], **FILL), LabPlot()
        self._own_plots: dict[tuple[object, ...], Plot | None] = {}
        styles = {"stylesheets": [asset_url("form.css")], "css_classes": ["lab"]}
        return pn.Row(self._form, self._plot.panel, **styles, **FILL)

    def follow_edit(self, old: Case, new: Case) -> None:
        if self.bounds and old.unit != new.unit:
            offered, factor = parameters(old, Calibration()), length_factor(old, new)
            lengths = {name for name, each in offered.items() if each.unit == (old.unit or "λ")}
            self.bounds = {
                name: [end and end * factor for end in ends] if name in lengths else ends
                for name, ends in self.bounds.items()
            }

    @action("Try the synthetic example")
    def try_example(self) -> None:
        self._loader.load(listed_file(EXAMPLE))

    @action("Set the case to the measured frequency")
    def tune(self) -> None:
        if active := self.session.bench.active:
            self.session.change(active.data.case_at_own_frequency)

    @action("Run the fit")
    def run(self) -> None:
        if not self.session.bench.drawn:
            raise InputError("there is no measurement to fit")
        frame, (active, *others) = self.session.frame, self.session.bench.drawn
        over = self._spans(active).keys() & set(self.over)
        names = [each.name for each in self._offered(active) if each.name in self.vary]
        is_exact = "exact" in frame.ticked - frame.failures.keys()
        self.fitter.start(
            [
                (each, [key for key in _PLURALS if key in over and key in each.data.choices])
                for each in [active, *(others if _ALL_FILES in over else [])]
            ],
            names,
            self.saved(undoable_only=True),
            bounds={name: ends for name, ends in self.bounds.items() if name in names},
            method="exact" if is_exact or "utd" not in frame.methods else "utd",
        )

    @action("Cancel the fit")
    def cancel(self) -> None:
        self.fitter.cancel()

    @action("Use the fitted values", "With the files, calibration, ticks and bounds of this fit")
    def use_fit(self) -> None:
        if record := self.session.bench.fit:
            choices = self.read(record.choices) | {"step": self.step}
            self.fitter.use(record.fitted, partial(set_changed, self, **choices))

    @action("Back to the start")
    def use_start(self) -> None:
        if (record := self.session.bench.fit) and record.start:
            self.fitter.use(record.start)

    def draw(self, frame: Frame) -> None:
        self._form.fill(self._items(frame))
        self._plot.draw(frame.case, self._plot_of(frame))

    def _items(self, frame: Frame) -> Iterator[Any]:
        loader, active = self._loader, self.session.bench.active
        if loader.in_hand is None:
            yield from (words("From a file to a fit", "heading"), words(INVITATION))
            yield self.param.try_example
            yield from self._outcome()
            return
        step = "read" if loader.doubts else self.step
        yield Widget(self.param.step, value=step, look="steps", disabled=bool(loader.doubts))
        if step == "read" or active is None:
            yield from ReadingChoices(loader).in_full()
        elif step == "fit":
            yield from self._fit_items(active)
            yield from self._outcome()
        else:
            if frame.comparisons:
                yield table(misfit_table(frame), "figures-table")
            ours, theirs = frame.case.frequency, active.data.frequency
            if ours and theirs and not same_frequency(ours, theirs):
                label = f"Set the case to {spell_frequency(theirs)}"
                yield Widget(self.param.tune, label=label, primary=True)
            yield from Calibrating(loader, active, frame.case).items()
            yield from [self.param.in_time] * has_echoes(active.data)

    def _offered(self, active: Loaded) -> list[Parameter]:
        case, data = page_case(self.session.case), active.data
        return list(parameters(case, data.calibration, nominal=data.case).values())

    def _spans(self, active: Loaded) -> dict[str, str]:
        counts = {key: len(active.data.choices.get(key, ())) for key in _PLURALS}
        spans = {k: f"All {n} {_PLURALS[k]}" for k, n in counts.items() if 1 < n <= _MOST_OF_EACH}
        count = len(self.session.bench.drawn)
        return spans | ({_ALL_FILES: f"All {count} files"} if count > 1 else {})

    def _fit_items(self, active: Loaded) -> Iterator[Any]:
        offered = self._offered(active)
        # A tick's name is not the sidebar's own label, which would then name two controls.
        ticks = [Tick(p.name, p.label, p.name in self.vary, f"Vary {p.label}") for p in offered]
        points = [tick for tick in ticks if re.search(r"\]\.[xy]$", tick.value)]
        yield Widget(self.param.vary, ticks=[tick for tick in ticks if tick not in points])
        if points:
            yield group(Widget(self.param.vary, ticks=points), look="more", label="Single points")
        if varied := [each for each in offered if each.name in self.vary]:
            yield group(*self._bound_widgets(varied), look="more", label="Bounds")
        if spans := self._spans(active):
            yield Widget(
                self.param.over, ticks=[Tick(k, v, k in self.over) for k, v in spans.items()]
            )
        if self.fitter.progress:
            yield from (self.param.cancel, words(self.fitter.progress, "quiet"))
        elif varied:
            yield Widget(self.param.run, primary=True)
        else:
            yield Widget(self.param.run, label="Tick what to vary", disabled=True)
        if self.fitter.refusal:
            yield words(self.fitter.refusal, "warning")

    def _bound_widgets(self, varied: Sequence[Parameter]) -> Iterator[Widget]:
        def bound(name: str, ends: Sequence[float | None] | None) -> None:
            key = varied[int(name.removeprefix("of_"))].name
            self.bounds = self.bounds | {key: list(ends or (None, None))}

        mirror = _bounds_class(len(varied))(bound)
        for i, each in enumerate(varied):
            shown = {"label": each.label, "unit": each.unit, "value": self.bounds.get(each.name)}
            yield Widget(mirror.param[f"of_{i}"], **shown, hints=["from", "to"], open=True)

    def _outcome(self) -> Iterator[Any]:
        bench = self.session.bench
        if (record := bench.fit) is None:
            return
        is_current = record.fitted.is_in_place(self.session.case, bench.drawn)
        if not is_current:
            yield from (words(OUT_OF_DATE, "warning"), self.param.use_fit)
        labels = {p.name: p.label for p in self._offered(bench.active)} if bench.active else {}
        yield table(
            list(_narrow(record.table(), labels)), "figures-table" + " stale" * (not is_current)
        )
        yield from (words(warning, "warning") for warning in record.warnings)
        if is_current and record.start:
            yield self.param.use_start
        yield words(record.summary, "quiet")

    def _plot_of(self, frame: Frame) -> Plot:
        active = self.session.bench.active
        if self._loader.doubts:
            return Plot("Not read yet", PlotAxis(""), PlotAxis(""), [])
        in_time = self.in_time and self.step == "calibrate"
        if active and (in_time or self.step == "read" or MEASURED in frame.failures):
            # These two owe nothing to the case, so a slider does not make them again.
            if (key := (active, frame.display.quantity, in_time)) not in self._own_plots:
                data = active.data
                own = plot_in_time(data) if in_time else plot_as_read(data, frame.display)
                self._own_plots = {key: own}
            if own := self._own_plots[key]:
                return own
        return plots_of(frame)[0]


def _narrow(rows: Sequence[Sequence[str]], labels: Mapping[str, str]) -> Iterator[Sequence[str]]:
    """A fit's table in the page's words, with each interval under its value, where it has room."""
    (*header, interval_name), *others = rows
    yield header
    for name, start, fitted, interval in others:
        yield labels.get(name, name), start, fitted
        if interval:
            yield interval_name, "", interval
