"""Takes a snapshot of a visitor's page, and puts one back."""

from dataclasses import replace
from functools import partial

import param

import edgewave as ew
from edgewave.errors import shown
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers, work_key
from edgewave_app.computing.scheduler import Lane, Loop
from edgewave_app.display.scanning import page_case
from edgewave_app.lab.catalogue import Catalogue
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import MeasurementFile, Reading, listed_file
from edgewave_app.navigation.snapshot import DataName, Snapshot
from edgewave_app.state import State
from edgewave_app.view import Viewing

OWN_FILE = DataName("")


class Restorer:
    """Pinned curves and a measurement come from workers. Meanwhile a snapshot already has them."""

    def __init__(
        self,
        state: State,
        viewing: Viewing,
        loader: Loader,
        catalogue: Catalogue,
        workers: Workers,
        loop: Loop,
    ) -> None:
        self._state, self._viewing, self._loader = state, viewing, loader
        self._catalogue, self._workers = catalogue, workers
        self._pin = Lane[tuple[ew.Result, ...]](loop, self._pinned)
        self._read = Lane[tuple[MeasurementFile, Reading]](loop, self._was_read)
        self._awaited_pin: ew.Case | None = None
        self._awaited_data: DataName | None = None

    def snapshot(self) -> Snapshot:
        state = self._state
        return Snapshot(
            state.case,
            self._viewing.view,
            state.ticked,
            state.quantity,
            state.scattered,
            state.region,
            state.pinned[0].case if state.pinned else self._awaited_pin,
            self._awaited_data or self._data_name(),
        )

    def restore(self, snapshot: Snapshot) -> None:
        """A visitor's own upload stays, since no snapshot could bring it back."""
        state, now = self._state, self.snapshot()
        missing = None
        with param.parameterized.batch_call_watchers(state):
            if snapshot.measurement != now.measurement:
                missing = self._fetch(snapshot.measurement)
            self._show(snapshot)
            if snapshot.pinned != now.pinned or not state.pinned:
                self._pin_again(snapshot)
        self._viewing.param.update(view=snapshot.view, notice=missing)

    def _show(self, snapshot: Snapshot) -> None:
        self._state.open(
            snapshot.case,
            ticked=snapshot.curves,
            quantity=snapshot.quantity,
            scattered=snapshot.scattered,
            region=snapshot.region,
        )

    def _data_name(self) -> DataName | None:
        file = self._loader.active.file if self._loader.active else None
        if self._state.measurement is None or file is None:
            return None
        is_listed = file.label in self._catalogue.entries
        return DataName(file.label, dict(file.keywords)) if is_listed else OWN_FILE

    def _fetch(self, wanted: DataName | None) -> str | None:
        """Returns what to tell the visitor if the measurement is not to be had."""
        self._read.cancel()
        self._awaited_data = None
        if self._data_name() not in (None, OWN_FILE):
            self._loader.clear()
        if wanted is None:
            return None
        if wanted == OWN_FILE:
            return "A link does not carry an uploaded measurement; upload it again to see it."
        if (entry := self._catalogue.entries.get(wanted.label)) is None:
            advice = "; press Download the Austin plate" * wanted.label.startswith("Plate,")
            return f"This server does not have the measurement {shown(wanted.label)}{advice}."
        self._awaited_data = wanted
        file = replace(listed_file(entry), keywords=wanted.choices)
        self._read.request(self._workers.slow, partial(_read, file))
        return None

    def _was_read(self, outcome: tuple[MeasurementFile, Reading] | Failure, _: bool) -> None:
        if isinstance(outcome, Failure):
            self._viewing.notice = f"The measurement is not shown: {outcome.message}"
        elif refusal := outcome[1].refusal:
            self._viewing.notice = f"The measurement is not shown: {refusal}"
        else:
            # A public file sets up a case of its own, over which the visitor's is put back.
            snapshot, pinned = self.snapshot(), self._state.pinned
            with param.parameterized.batch_call_watchers(self._state):
                self._loader.adopt(*outcome)
                self._show(snapshot)
                self._state.pinned = pinned
            self._viewing.view = snapshot.view
        self._awaited_data = None

    def _pin_again(self, snapshot: Snapshot) -> None:
        self._pin.cancel()
        self._state.pinned, self._awaited_pin = (), snapshot.pinned
        if case := snapshot.pinned:
            job = partial(_solve_ticked, case, snapshot.curves)
            self._pin.request(self._workers.slow, job, work_key(case))

    def _pinned(self, outcome: tuple[ew.Result, ...] | Failure, _: bool) -> None:
        self._awaited_pin = None
        if isinstance(outcome, Failure):
            self._viewing.notice = f"The pinned curves are not shown: {outcome.message}"
        else:
            self._state.pinned = outcome


def _read(file: MeasurementFile) -> tuple[MeasurementFile, Reading]:
    return file, file.read()


def _solve_ticked(case: ew.Case, ticked: frozenset[str]) -> tuple[ew.Result, ...]:
    case = page_case(case)
    return tuple(ew.solve(case, method) for method in ew.methods(case) if method in ticked)
