"""A visitor's fit: run in the background, put in place as one step, and taken back out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import param

from edgewave_app.features.lab.loader import Loader
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.session.case_values import in_page_words
from edgewave_app.session.fits import FitRecord, Setup, fit_job, progress_words
from edgewave_app.session.measurement_files import Loaded, read_all
from edgewave_app.session.scanning import curve_case
from edgewave_app.session.session import Session


class Fitter(param.Parameterized):
    """Runs a visitor's fit, and puts its result in place.

    The record is on the session's bench. It stays there until another fit succeeds.
    """

    progress = param.String(doc="Empty unless a fit is running")
    refusal = param.String(doc="Why the last run gave nothing")

    def __init__(self, session: Session, loader: Loader) -> None:
        super().__init__()
        self._session, self._loader = session, loader
        self._lane: Lane[FitRecord] = Lane(session.loop, self._arrive, self._advance)

    def start(
        self,
        series: Sequence[tuple[Loaded, Sequence[str]]],
        vary: Sequence[str],
        choices: Mapping[str, Any],
        **options: Any,
    ) -> None:
        """Starts a fit in the background.

        Each measurement comes with the keywords of which to take every value.
        """
        case, files = curve_case(self._session.case), [(each.file, every) for each, every in series]
        self._start, self._choices = Setup(case, tuple(file for file, _ in files)), choices
        self._lane.request(
            self._session.workers.heavy, partial(fit_job, case, files, vary, **options)
        )
        self.param.update(progress="Fitting…", refusal="")

    def cancel(self) -> None:
        self._lane.cancel()
        self.param.update(progress="", refusal="The fit was cancelled, and nothing changed.")

    def use(self, setup: Setup, then: Callable[[], None] = lambda: None) -> None:
        """Puts a fit's case and its own files in place, as they were read and calibrated for it."""
        loaded = self._session.bench.loaded
        known = [next((e.reading for e in loaded if e.file.reads_as(f)), None) for f in setup.files]

        def put(readings: Sequence[Any]) -> None:
            session, bench = (
                self._session,
                self._session.bench.converted(self._session.case, setup.case),
            )
            for file, reading in reversed(list(zip(setup.files, readings, strict=True))):
                if (old := bench.find(file.label)) and old.file.files != file.files:
                    file = replace(file, label=bench.free_label(file.label))
                kept = file.kept or len(setup.files) > 1
                bench = bench.showing(Loaded.of(replace(file, kept=kept), reading))
            moved = {"ruler": setup.case.wavelength, "pinned": None}
            self._loader.put(
                bench, setup.case, **{} if setup.case.unit == session.case.unit else moved
            )
            then()

        if None in known:
            self._loader.in_background(partial(read_all, setup.files), put)
        else:
            put(known)

    def _advance(self, progress: Any) -> None:
        self.progress = progress_words(progress)

    def _arrive(self, outcome: FitRecord | Failure, latest: bool) -> None:
        if not latest:
            return
        session, self.progress = self._session, ""
        if isinstance(outcome, Failure):
            self.refusal = f"No fit: {in_page_words(outcome.message, session.case)}."
            return
        # The worker's copies of the files give way to the page's own, which hold the same bytes.
        pairs = zip(self._start.files, outcome.fitted.files, strict=True)
        files = tuple(replace(own, calibration=fitted.calibration) for own, fitted in pairs)
        fitted = Setup(outcome.fitted.case, files)
        record = replace(outcome, start=self._start, fitted=fitted, choices=self._choices)
        with session.acting():
            session.bench = replace(session.bench, fit=record)
            # What the visitor has changed meanwhile is not overwritten unasked.
            if self._start.is_in_place(session.case, session.bench.drawn):
                self.use(fitted)
