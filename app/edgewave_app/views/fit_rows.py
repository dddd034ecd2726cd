"""What to vary and over what, and then what the fit found."""

from collections.abc import Callable, Iterator
from functools import partial

from edgewave.measurements.fitting.parameters import Parameter, parameters
from edgewave_app.display.frame import Frame
from edgewave_app.lab.fitter import Fitter
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import Loaded
from edgewave_app.views.rows import Row, button, group, numbers, table, tick, words

_ALL_FILES = "files"
_PLURALS = {"view": "views", "frequency": "frequencies"}
# A fit over more than this many of an analyser's frequencies would take hours.
_MOST_OF_EACH = 72


class FitRows:
    def __init__(self, loader: Loader, fitter: Fitter, redraw: Callable[[], None]) -> None:
        self._loader, self._fitter, self._redraw = loader, fitter, redraw
        self._vary: set[str] = set()
        self._over: set[str] = set()
        self._bounds: dict[str, tuple[float | None, float | None]] = {}

    def rows(self, frame: Frame, active: Loaded) -> Iterator[Row]:
        fitter, offered = self._fitter, parameters(frame.case, active.data.calibration)
        varied = [each for name, each in offered.items() if name in self._vary]
        plain = [self._tick(each) for name, each in offered.items() if "[" not in name]
        yield group(*plain, look="ticks")
        if points := [self._tick(each) for name, each in offered.items() if "[" in name]:
            yield group(group(*points, look="ticks"), look="more", label="Single points")
        if varied:
            yield group(*map(self._bound, varied), look="more", label="Bounds")
        if spans := self._spans(active):
            ticks = (
                tick(label, key in self._over, partial(self._toggle, self._over, key))
                for key, label in spans.items()
            )
            yield group(*ticks, look="ticks", label="over")
        if fitter.progress:
            yield button("Cancel the fit", fitter.cancel)
            yield words(fitter.progress, "quiet")
        else:
            start = partial(self._start, frame, active, [each.name for each in varied])
            label = "Run the fit" if varied else "Tick what to vary"
            yield button(label, start, primary=bool(varied), disabled=not varied)
        yield from self._outcome()

    def _outcome(self) -> Iterator[Row]:
        fitter = self._fitter
        if fitter.refusal:
            yield words(fitter.refusal, "warning")
        if (record := fitter.record) is None:
            return
        yield table(record.table(), "figures-table")
        yield from (words(warning, "warning") for warning in record.warnings)
        if not fitter.is_applied:
            yield words("The page does not show this fit now.", "note")
            yield button("Use the fitted values", fitter.apply)
        elif fitter.can_go_back:
            yield button("Back to the start", fitter.go_back)
        yield words(record.summary, "quiet")

    def _spans(self, active: Loaded) -> dict[str, str]:
        counts = {key: len(active.data.choices.get(key, ())) for key in _PLURALS}
        spans = {k: f"All {n} {_PLURALS[k]}" for k, n in counts.items() if 1 < n <= _MOST_OF_EACH}
        count = len(self._loader.loaded)
        return spans | ({_ALL_FILES: f"All {count} files"} if count > 1 else {})

    def _start(self, frame: Frame, active: Loaded, names: list[str]) -> None:
        over = self._over & self._spans(active).keys()
        others = [each for each in self._loader.loaded.values() if each is not active]
        series = [
            (each, [key for key in _PLURALS if key in over and key in each.data.choices])
            for each in [active, *(others if _ALL_FILES in over else [])]
        ]
        self._fitter.start(
            series,
            names,
            bounds={name: ends for name, ends in self._bounds.items() if name in names},
            method="exact" if "exact" in frame.ticked - frame.failures.keys() else "utd",
        )

    def _toggle(self, ticked: set[str], key: str, on: bool) -> None:
        (ticked.add if on else ticked.discard)(key)
        self._redraw()

    def _tick(self, each: Parameter) -> Row:
        toggle = partial(self._toggle, self._vary, each.name)
        # Not the sidebar's own label, which would then name two controls.
        return tick(each.label, each.name in self._vary, toggle, each.name, f"Vary {each.label}")

    def _bound(self, each: Parameter) -> Row:
        def enter(low: float | None, high: float | None) -> None:
            self._bounds[each.name] = low, high
            self._redraw()

        ends = self._bounds.get(each.name, (None, None))
        return numbers(each.label, ends, enter, unit=each.unit, hints=["from", "to"], open=True)
