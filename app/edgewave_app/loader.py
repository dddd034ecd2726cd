"""Reads a visitor's measurement off the event loop, and puts it into the state."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import param

from edgewave.measured.measurement import Measurement
from edgewave.measured.reading import parse_measurement
from edgewave_app.catalogue import Entry
from edgewave_app.jobs import Failure
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Lane, Loop
from edgewave_app.state import Problem, State
from edgewave_app.style import MEASURED


@dataclass(frozen=True, eq=False)
class MeasurementFile:
    """`keywords` are the visitor's own choices among those that the file offers."""

    label: str
    name: str
    content: Callable[[], bytes]
    keywords: Mapping[str, Any] = field(default_factory=dict)

    def read(self) -> tuple["MeasurementFile", Measurement]:
        return self, parse_measurement(self.content(), self.name, **self.keywords)


def listed_file(entry: Entry) -> MeasurementFile:
    return MeasurementFile(entry.label, entry.path.name, entry.read)


def uploaded_file(name: str, content: bytes) -> MeasurementFile:
    return MeasurementFile(f"{name} (uploaded)", name, lambda: content)


class Loader:
    """`file` is where the state's measurement came from."""

    def __init__(self, state: State, workers: Workers, loop: Loop) -> None:
        self.file: MeasurementFile | None = None
        self._state, self._workers = state, workers
        self._lane: Lane[tuple[MeasurementFile, Measurement]] = Lane(loop, self._arrive)
        self._asked: MeasurementFile | None = None
        state.param.watch(self._follow_the_plots, "scattered")

    def load(self, file: MeasurementFile) -> None:
        self._asked = file
        self._lane.request(self._workers.local, file.read)

    def choose(self, keyword: str, value: object) -> None:
        """Read the same file again, at another frequency or view, say."""
        if file := self._asked:
            self.load(replace(file, keywords={**file.keywords, keyword: value}))

    def clear(self) -> None:
        self._lane.cancel()
        self._state.param.update(measurement=None, problem=None)

    def adopt(self, file: MeasurementFile, data: Measurement) -> None:
        state, old = self._state, self._state.measurement
        same_file = old is not None and self.file is not None and self.file.content is file.content
        self.file = self._asked = file
        others: dict[str, Any] = {"measurement": data, "ticked": state.ticked | {MEASURED}}
        if data.quantity != "rcs":
            # Unlabelled levels are compared with the total field, or far away with F.
            far = state.case.scan.places().far
            others["scattered"] = data.quantity == "scattered" or (not data.quantity and far)
        if data.case is None or (same_file and old and old.case == data.case):
            state.param.update(problem=None, **others)
        elif same_file and state.case.unit == data.case.unit:
            # Another view or frequency of a body that the visitor may have moved into place.
            set_up = data.case
            with param.parameterized.batch_call_watchers(state):
                state.param.update(**others)
                state.change(lambda case: replace(set_up, scene=case.scene))
        else:
            state.open(data.case, **others)

    def _arrive(self, outcome: tuple[MeasurementFile, Measurement] | Failure, latest: bool) -> None:
        if latest and isinstance(outcome, Failure):
            self._asked = self.file
            self._state.problem = Problem(outcome.message)
        elif latest and not isinstance(outcome, Failure):
            self.adopt(*outcome)

    def _follow_the_plots(self, _: object) -> None:
        """A file that holds both the total and the scattered field gives the one on show."""
        data, wanted = self._state.measurement, "scattered" if self._state.scattered else "total"
        if data and data.quantity != wanted and holds_both_fields(data):
            self.choose("quantity", wanted)


def holds_both_fields(data: Measurement) -> bool:
    return set(data.choices.get("quantity", ())) == {"total", "scattered"}
