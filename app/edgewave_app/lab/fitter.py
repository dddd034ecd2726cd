"""A visitor's fit: run in the background, put into the case, and taken back out."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import param

from edgewave import Case
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Lane, Loop
from edgewave_app.display.scanning import curve_case
from edgewave_app.lab.fits import FitRecord, fit_job, progress_words
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import Loaded
from edgewave_app.state import State

Settings = Mapping[str, Mapping[str, Any]]


class Fitter:
    """`progress` is empty unless a fit is running. `refusal` is why the last one gave nothing."""

    def __init__(self, state: State, loader: Loader, workers: Workers, loop: Loop) -> None:
        self.record: FitRecord | None = None
        self.progress = self.refusal = ""
        self.watchers: list[Callable[[], None]] = []
        self._state, self._loader, self._workers = state, loader, workers
        self._lane: Lane[FitRecord] = Lane(loop, self._arrive, self._advance)
        self._start: tuple[Case, Sequence[Loaded]] | None = None

    def start(
        self, series: Sequence[tuple[Loaded, Sequence[str]]], vary: Sequence[str], **options: Any
    ) -> None:
        self._start = self._state.case, [each for each, _ in series]
        files = [(each.file, every) for each, every in series]
        job = partial(fit_job, curve_case(self._state.case), files, vary, **options)
        self._lane.request(self._workers.background, job)
        self.record = None
        self._tell("Fitting…")

    def cancel(self) -> None:
        self._lane.cancel()
        self._tell(refusal="The fit was cancelled, and nothing changed.")

    def restore(self, record: FitRecord | None) -> None:
        self._lane.cancel()
        self.record, self._start = record, None
        self._tell()

    @property
    def is_applied(self) -> bool:
        return self.record is not None and self.record.describes(
            self._state.case, {label: each.data for label, each in self._loader.loaded.items()}
        )

    @property
    def can_go_back(self) -> bool:
        return self._start is not None

    def apply(self) -> None:
        if self.record:
            self._use(self.record.case, self.record.calibrations)

    def go_back(self) -> None:
        if self._start and self.record:
            case, series = self._start
            fitted = self.record.calibrations
            settings = {
                each.file.label: {
                    n: getattr(each.data.calibration, n) for n in fitted[each.file.label]
                }
                for each in series
            }
            self._use(case, settings)

    def _use(self, case: Case, settings: Settings) -> None:
        with param.parameterized.batch_call_watchers(self._state):
            if case.unit == self._state.case.unit:
                self._state.change(lambda _: case)
            else:
                self._state.open(case)
            self._loader.recalibrate(settings)
        self._tell()

    def _advance(self, progress: Any) -> None:
        self._tell(progress_words(progress))

    def _arrive(self, outcome: FitRecord | Failure, latest: bool) -> None:
        if not latest or self._start is None:
            return
        if isinstance(outcome, Failure):
            self._tell(refusal=f"No fit: {outcome.message}.")
            return
        self.record = outcome
        case, series = self._start
        # What the visitor has changed meanwhile is not overwritten unasked.
        if case == self._state.case and all(
            each in self._loader.loaded.values() for each in series
        ):
            self.apply()
        self._tell()

    def _tell(self, progress: str = "", refusal: str = "") -> None:
        self.progress, self.refusal = progress, refusal
        for watcher in self.watchers:
            watcher()
