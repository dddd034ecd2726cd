"""Reads a visitor's measurements off the event loop, and puts them on the session's bench."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import param

from edgewave import InputError
from edgewave.case import Case
from edgewave.measurements import File, compared_quantity
from edgewave.results import has_total
from edgewave_app.jobs.outcomes import Failure, succeeded
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.session.bench import MOST_DRAWN_FILES, Bench
from edgewave_app.session.measurement_files import (
    Loaded,
    MeasurementFile,
    Reading,
    read_uploads,
    uploaded_file,
)
from edgewave_app.session.scanning import curve_case
from edgewave_app.session.session import Session
from edgewave_app.style import MEASURED


class Loader(param.Parameterized):
    doubts = param.Parameter[tuple[tuple[MeasurementFile, Reading], ...]](
        (), doc="Files that wait for an answer before they can be read"
    )
    busy = param.Integer(doc="How many readings are under way")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._asked: MeasurementFile | None = None
        self._lane: Lane[Reading] = Lane(session.loop, self._arrive)

    @property
    def in_hand(self) -> tuple[MeasurementFile, Reading] | None:
        """What the reader's choices now apply to."""
        active = self._session.bench.active
        return next(iter(self.doubts), (active.file, active.reading) if active else None)

    def load(self, file: MeasurementFile) -> None:
        self.busy += self._asked is None
        self._asked = file
        self._lane.request(self._session.workers.slow, file.read)

    def cancel(self) -> None:
        self._lane.cancel()
        self.busy -= self._asked is not None
        self._asked = None

    def in_background(self, job: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """Runs a reading in a lane of its own, so that nothing done meanwhile loses it."""

        def arrive(outcome: Any, latest: bool) -> None:
            self.busy -= 1
            with self._session.acting():
                then(succeeded(outcome))

        self.busy += 1
        Lane[Any](self._session.loop, arrive).request(self._session.workers.slow, job)

    def upload(self, files: Sequence[File]) -> None:
        job = partial(read_uploads, files, MOST_DRAWN_FILES)
        self.in_background(job, partial(self._uploaded, files))

    def choose(self, keyword: str, value: object) -> None:
        """Reads the same file again, at another frequency, say. None leaves it to a guess."""
        if file := self._asked or (self.in_hand and self.in_hand[0]):
            self.load(file.choosing(keyword, value))

    def use_empty(self, files: Sequence[File]) -> None:
        if active := self._session.bench.active:
            unused: dict[str, Any] = {} if files else {"subtract": False}
            if not files and active.file.calibration.get("normalize") == "empty":
                unused["normalize"] = None
            self.load(replace(active.file, empty=tuple(files)).with_calibration(**unused))

    def calibrate(self, **changes: Any) -> None:
        """Changes the active measurement's calibration, with lengths in the case's unit."""
        if active := self._session.bench.active:
            self.put(self._session.bench.holding(active.calibrated(**changes)))
            if self._asked and self._asked.label == active.file.label:
                self._asked = self._asked.with_calibration(**changes)

    def show(self, loaded: Loaded | None) -> None:
        """Makes a measurement, or none, the active one.

        The case follows its set-up or frequency.
        """
        session, old = self._session, self._session.bench.active
        self.cancel()
        bench = session.bench.showing(loaded)
        bench.check_room()
        if loaded is None:
            self.put(bench)
            return
        case, set_up, values = session.case, loaded.data.case, dict[str, Any]()
        last = old.data if old and old.file.source is loaded.file.source else None
        if set_up and not (last and last.case == set_up):
            # Another view or frequency keeps a body that may have been moved into place.
            if last and case.unit == set_up.unit and (last.case or set_up).scene == set_up.scene:
                case = set_up.replace({"scene": case.scene})
            else:
                case = set_up
                values = {"ruler": case.wavelength}
                values |= {} if case.unit == session.case.unit else {"pinned": None}
        elif not (last and last.frequency == loaded.data.frequency):
            with suppress(InputError):  # the comparison will say that they differ
                case = loaded.data.case_at_own_frequency(case)
        self.put(bench.converted(session.case, case), case, **values)
        session.view.curves = sorted({*session.view.curves, MEASURED})

    def duplicate(self) -> None:
        """Keeps the active one as it is, and goes on with a copy."""
        bench = self._session.bench
        if active := bench.active:
            bench = bench.holding(kept := active.changed(kept=True))
            bench = bench.showing(kept.changed(label=bench.free_label(kept.file.label)))
            bench.check_room()
            self.put(bench)

    def remove(self) -> None:
        """Drops the one in hand."""
        self.cancel()
        if self.doubts:
            self.doubts, self._session.problem = self.doubts[1:], None
        elif active := self._session.bench.active:
            self.put(self._session.bench.without(active))

    def put(self, bench: Bench, case: Case | None = None, **values: Any) -> None:
        """Sets the bench, and shows the field that its active measurement is of."""
        session = self._session
        session.update(case or session.case, bench=bench, wanted=None, **values)
        if bench.active and has_total(scanned := curve_case(session.case)):
            with suppress(InputError):  # the comparison will say so
                is_total = compared_quantity(scanned, bench.active.data) == "total"
                session.view.field = "total" if is_total else "scattered"

    def _adopt(self, file: MeasurementFile, reading: Reading) -> None:
        others = tuple(each for each in self.doubts if each[0].source is not file.source)
        old = self._session.bench.find(file.label)
        # Another choice may yet put the file right, unless its empty room is at fault.
        may_mend = reading.preview.keys and not (old and old.file.empty is not file.empty)
        in_doubt = ((file, reading),) if reading.data is None and may_mend else ()
        self.doubts = (*in_doubt, *others)[:MOST_DRAWN_FILES]
        if old and old.file.source is not file.source:  # which came while this one was in doubt
            file = replace(file, label=self._session.bench.free_label(file.label))
        self.show(Loaded.of(file, reading))

    def _arrive(self, outcome: Reading | Failure, latest: bool) -> None:
        if latest and (file := self._asked):
            self.cancel()
            with self._session.acting():
                self._adopt(file, succeeded(outcome))

    def _uploaded(self, files: Sequence[File], found: list[tuple[list[int], Reading]]) -> None:
        refusal = None
        for indices, reading in found:
            file, bench = uploaded_file([files[i] for i in indices]), self._session.bench
            try:
                if same := next((e for e in bench.loaded if e.file.source == file.source), None):
                    self.show(same)
                else:
                    self._adopt(replace(file, label=bench.free_label(file.label)), reading)
            except InputError as error:  # told last, so that no success wipes its message
                refusal = error
        if refusal:
            raise refusal
