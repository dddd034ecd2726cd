"""A visitor's measurements: read off the event loop, and put into the state."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import param

from edgewave import Case, InputError, Measurement
from edgewave.case.case import METRES
from edgewave.measurements.comparing.matching import at_frequency, compared_quantity
from edgewave.measurements.formats.archives import File
from edgewave.measurements.limits import MOST_MEASUREMENT_BYTES
from edgewave.measurements.units import same_frequency
from edgewave.results.metrics import has_total
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Lane, Loop
from edgewave_app.display.scanning import curve_case
from edgewave_app.display.style import MEASURED
from edgewave_app.lab.measurement_files import (
    MOST_LOADED,
    Loaded,
    MeasurementFile,
    Reading,
    read_uploads,
    uploaded_file,
)
from edgewave_app.state import Problem, State


class Loader:
    """`loaded` are known by their labels. `doubts` wait for an answer before they can be read.

    Each of the `watchers` is called whenever any of these changes.
    """

    def __init__(self, state: State, workers: Workers, loop: Loop) -> None:
        self.loaded: dict[str, Loaded] = {}
        self.doubts: dict[str, tuple[MeasurementFile, Reading]] = {}
        self.watchers: list[Callable[[], None]] = []
        self._state, self._workers, self._loop = state, workers, loop
        self._active: str | None = None
        self._asked: MeasurementFile | None = None
        self._lane: Lane[Reading] = Lane(loop, self._arrive)
        self._uploads = 0
        self._last_case = state.case
        state.param.watch(self._follow_the_unit, "case")
        state.param.watch(self._follow_the_plots, "scattered")
        state.param.watch(self._follow_the_state, "measurement")

    @property
    def active(self) -> Loaded | None:
        return self.loaded.get(self._active or "")

    @property
    def busy(self) -> bool:
        return bool(self._asked or self._uploads)

    @property
    def in_hand(self) -> tuple[MeasurementFile, Reading] | None:
        """What the reader's choices now apply to."""
        active = self.active
        return next(iter(self.doubts.values()), (active.file, active.reading) if active else None)

    def load(self, file: MeasurementFile) -> None:
        if self._has_room(file):
            self._asked = file
            self._lane.request(self._workers.slow, file.read)
        self._tell()

    def upload(self, files: Sequence[File]) -> None:
        # In a lane of its own, so that nothing that the visitor does meanwhile loses it.
        self._uploads += 1
        lane: Lane[Any] = Lane(self._loop, partial(self._uploaded, list(files)))
        lane.request(self._workers.slow, partial(read_uploads, files, MOST_LOADED))
        self._tell()

    def choose(self, keyword: str, value: object) -> None:
        """Read the same file again, at another frequency, say. None leaves it to a guess."""
        if file := self._asked or (self.in_hand and self.in_hand[0]):
            self.load(file.choosing(keyword, value))

    def use_empty(self, files: Sequence[File]) -> None:
        if self.active:
            file = self.active.file
            unused: dict[str, Any] = {} if files else {"subtract": False}
            if not files and file.calibration.get("normalize") == "empty":
                unused["normalize"] = None
            self.load(replace(file, empty=tuple(files), calibration={**file.calibration, **unused}))

    def calibrate(self, **changes: Any) -> None:
        if self._active:
            self.recalibrate({self._active: changes})

    def recalibrate(self, changes: Mapping[str, Mapping[str, Any]]) -> None:
        """By label, with lengths in the unit that the case has now."""
        self._follow_the_unit()
        try:
            for label in changes.keys() & self.loaded.keys():
                old = self.loaded[label]
                settings = {**old.file.calibration, **changes[label]}
                self.loaded[label] = Loaded.of(replace(old.file, calibration=settings), old.reading)
                if self._asked and self._asked.label == label:
                    self._asked = replace(self._asked, calibration=settings)
        except InputError as error:
            self._state.problem = Problem(str(error))
        else:
            self._publish()

    def activate(self, label: str) -> None:
        self._cancel()
        self._install(self.loaded[label])

    def duplicate(self) -> None:
        """Keeps the active one as it is, and goes on with a copy."""
        if (active := self.active) is None:
            return
        stem = active.file.label
        label = next(f"{stem} ({n})" for n in range(2, 99) if f"{stem} ({n})" not in self.loaded)
        self.loaded[stem] = replace(active, file=replace(active.file, kept=True))
        if self._has_room(copy := replace(active.file, label=label, kept=True)):
            self.loaded[label], self._active = Loaded.of(copy, active.reading), label
            self._publish()

    def remove(self) -> None:
        """The one in hand."""
        self._cancel()
        if self.doubts:
            del self.doubts[next(iter(self.doubts))]
        else:
            self.loaded.pop(self._active or "", None)
            self._active = next(reversed(self.loaded), None)
        self._publish()

    def clear(self) -> None:
        """Shows none. Uploads stay on offer."""
        self._cancel()
        self.doubts.clear()
        self._leave()
        self._publish()

    def restore(self, loaded: Sequence[Loaded], active: int | None, case: Case) -> dict[str, Any]:
        """Takes these in place of all. Returns what the state must get along with `case`."""
        self._last_case = case
        self._cancel()
        self.doubts.clear()
        self.loaded = {each.file.label: each for each in loaded}
        self._active = None if active is None else loaded[active].file.label
        self._loop.soon(self._tell)
        return self._in_state()

    def adopt(self, file: MeasurementFile, reading: Reading) -> None:
        self.doubts.pop(file.label, None)
        try:
            loaded = Loaded.of(file, reading)
        except InputError as error:
            # Another choice may yet put the file right, unless its empty room is at fault.
            old = self.loaded.get(file.label)
            if reading.preview.keys and not (old and old.file.empty is not file.empty):
                self.doubts = {file.label: (file, reading)} | self.doubts
                self.doubts = dict(list(self.doubts.items())[:MOST_LOADED])
            self._state.problem = Problem(str(error))
            self._tell()
        else:
            self._install(loaded)

    def _install(self, loaded: Loaded) -> None:
        state, old, data = self._state, self.active, loaded.data
        same_file = old is not None and old.file.source is loaded.file.source
        if not old or old.file.label != loaded.file.label:
            self._leave()
        self.loaded[loaded.file.label], self._active = loaded, loaded.file.label
        with param.parameterized.batch_call_watchers(state):
            set_up = data.case
            if set_up and not (same_file and old and old.data.case == set_up):
                if same_file and state.case.unit == set_up.unit:
                    # Another view or frequency of a body that may have been moved into place.
                    state.change(lambda case: replace(set_up, scene=case.scene))
                else:
                    state.open(set_up)
            elif same_file and old and (hertz := data.frequency) and _is_at(state.case, old.data):
                state.change(lambda case: case if _is_at(case, data) else at_frequency(case, hertz))
            state.ticked = state.ticked | {MEASURED}
            self._publish()

    def _leave(self) -> None:
        if self.active and not self.active.file.kept:
            del self.loaded[self.active.file.label]
        self._active = None

    def _in_state(self) -> dict[str, Any]:
        active = self.active
        others = [each for each in self.loaded.values() if active and each is not active]
        return {
            "measurement": active.data if active else None,
            "others": tuple((each.file.label, each.data) for each in others),
        }

    def _publish(self) -> None:
        changes, case = self._in_state(), curve_case(self._state.case)
        if self.active and has_total(case):
            with suppress(InputError):  # the comparison will say so
                changes["scattered"] = compared_quantity(case, self.active.data) != "total"
        self._state.param.update(problem=None, **changes)
        self._tell()

    def _has_room(self, file: MeasurementFile) -> bool:
        rest = [each.file for each in self.loaded.values() if each.file.label != file.label]
        rest = [each for each in rest if each.kept]
        fits = file.size + sum(each.size for each in rest) <= MOST_MEASUREMENT_BYTES
        if not fits or len(rest) >= MOST_LOADED:
            self._state.problem = Problem(
                f"the page holds up to {MOST_LOADED} measurements, of "
                f"{MOST_MEASUREMENT_BYTES / 1e6:g} MB in all; remove one in the Lab tab"
            )
        return fits and len(rest) < MOST_LOADED

    def _cancel(self) -> None:
        self._lane.cancel()
        self._asked = None

    def _tell(self) -> None:
        for watcher in self.watchers:
            watcher()

    def _arrive(self, outcome: Reading | Failure, latest: bool) -> None:
        if not latest or (file := self._asked) is None:
            return
        self._asked = None
        if isinstance(outcome, Failure):
            self._state.problem = Problem(outcome.message)
            self._tell()
        else:
            self.adopt(file, outcome)

    def _uploaded(
        self, files: list[File], outcome: list[tuple[list[int], Reading]] | Failure, latest: bool
    ) -> None:
        self._uploads -= 1
        if isinstance(outcome, Failure):
            self._state.problem = Problem(outcome.message)
        else:
            self.doubts.clear()
            # Refusals come last, so that no success wipes their message.
            for indices, reading in sorted(outcome, key=lambda each: each[1].data is None):
                if self._has_room(file := uploaded_file([files[i] for i in indices])):
                    self.adopt(file, reading)
        files.clear()  # the lane lives as long as the page
        self._tell()

    def _follow_the_unit(self, _: object = None) -> None:
        """A shift of 5 mm must not become one of 5 cm."""
        old, new = self._last_case, self._state.case
        self._last_case = new
        if old.unit == new.unit:
            return
        factor = new.wavelength / old.wavelength
        if old.unit and new.unit:
            factor = METRES[old.unit] / METRES[new.unit]
        on_a_line = old.scan.axis == "distance"
        changes = {
            label: lengths
            for label, each in self.loaded.items()
            if (lengths := _scaled_lengths(each.data, factor, on_a_line=on_a_line))
        }
        if changes:
            self.recalibrate(changes)

    def _follow_the_state(self, _: object) -> None:
        if self._state.measurement is None and self.active:
            self._leave()
            self._tell()

    def _follow_the_plots(self, _: object) -> None:
        """A file that holds both the total and the scattered field gives the one on show."""
        data, wanted = self._state.measurement, "scattered" if self._state.scattered else "total"
        if data and data.quantity != wanted and holds_both_fields(data):
            self.choose("quantity", wanted)


def _scaled_lengths(data: Measurement, factor: float, *, on_a_line: bool) -> dict[str, Any]:
    names = ["body_x", "body_y", "position_offset", *["at"] * on_a_line]
    names += ["within", "normalize"] * (data.axis == "position")
    return {
        name: np.multiply(value, factor).tolist()
        for name, value in data.calibration.changes().items()
        if name in names and not isinstance(value, str)
    }


def _is_at(case: Case, data: Measurement) -> bool:
    ours, theirs = case.frequency, data.frequency
    return bool(ours and theirs and same_frequency(ours, theirs))


def holds_both_fields(data: Measurement) -> bool:
    return set(data.choices.get("quantity", ())) == {"total", "scattered"}
