"""One visitor's whole state, as a tree of parameters."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import param
from param.parameterized import batch_call_watchers

from edgewave import InputError
from edgewave.case import Case
from edgewave_app.jobs.scheduler import Loop, Soon
from edgewave_app.jobs.workers import Workers
from edgewave_app.session.bench import Bench
from edgewave_app.session.case_values import in_page_words
from edgewave_app.session.curves import Curves
from edgewave_app.session.frame import Frame
from edgewave_app.session.history import History
from edgewave_app.session.settings import Settings, read_view, set_changed
from edgewave_app.session.snapshot import UPLOAD, DataName, Snapshot
from edgewave_app.session.switching import length_factor
from edgewave_app.session.view import View

B = TypeVar("B", bound=Settings)


@dataclass(frozen=True)
class Problem:
    """Why the visitor's last action was refused. `key` names the control at fault."""

    message: str
    key: str | None = None
    outcome: str = "Nothing changed"


class Session(param.Parameterized):
    """The root of the tree. Its branches are `view`, and the settings of each feature.

    The case is always valid: a change that would break it raises InputError, and changes nothing.
    """

    case = param.Parameter[Case]()
    ruler = param.Parameter[float](doc="The wavelength that sets the sliders' ranges")
    pinned = param.Parameter[Case | None](doc="The case whose curves stay, faint")
    bench = param.Parameter[Bench](Bench(), doc="The measurements and the fit")
    wanted = param.Parameter[DataName | None](doc="A link's measurement, until it has been read")
    view = param.Parameter[View](constant=True)

    frame = param.Parameter[Frame](doc="The curves, as far as they have been computed")
    problem = param.Parameter[Problem | None]()
    notice = param.Parameter[str | None](doc="Shown until the case changes")
    revision = param.Integer(doc="Counts the changes of anything that a snapshot holds")

    def __init__(self, case: Case, loop: Loop, workers: Workers, **values: Any) -> None:
        super().__init__(case=case, ruler=case.wavelength, view=View(), **values)
        self.loop, self.workers = loop, workers
        self.branches: list[Settings] = []
        self.on_edit: list[Callable[[Case, Case], None]] = [self._keep_the_range_meaningful]
        self.history = History(self)
        self._record = Soon(loop, self._count_a_change)
        self.add(self.view)
        self.param.watch(self._record.request, ["case", "pinned", "bench", "wanted"])
        self.curves = Curves(self)

    def add(self, branch: Settings) -> None:
        self.branches.append(branch)
        if names := list(branch.declared()):
            branch.param.watch(self._record.request, names)

    def branch(self, kind: type[B]) -> B:
        return next(each for each in self.branches if isinstance(each, kind))

    @contextmanager
    def acting(self, key: str | None = None, gesture: Hashable = None) -> Iterator[None]:
        """Makes one step of undo of what happens within, and an InputError the `problem`.

        Actions with the same `gesture`, such as the moves of one drag, share a step.
        """
        self.history.record()
        if self.problem and self.problem.key == key:
            self.problem = None
        try:
            yield
        except InputError as error:
            self.problem = Problem(str(error), key)
        self.history.record(gesture)

    def change(self, edit: Callable[[Case], Case], **values: Any) -> None:
        """Edits the case. A refusal is worded with the page's own labels."""
        try:
            case = edit(self.case)
        except InputError as error:
            raise InputError(in_page_words(str(error), self.case)) from error
        self.update(case, **values)

    def update(self, case: Case, **values: Any) -> None:
        """Sets the case and other values at once. Lengths kept elsewhere follow its unit."""
        old = self.case
        values.setdefault("bench", self.bench.converted(old, case))
        with self._batch():
            self._set(case=case, **values)
            for follow in self.on_edit if case != old else ():
                follow(old, case)

    def start_from(self, case: Case, **values: Any) -> None:
        """Goes on with another case. The pin stays only if it is in the same unit."""
        pinned = self.pinned if case.unit == self.case.unit else None
        self.update(case, ruler=case.wavelength, pinned=pinned, **values)

    def saved_view(self, *, undoable_only: bool = False) -> dict[str, Any]:
        tables = (branch.saved(undoable_only=undoable_only) for branch in self.branches)
        return {key: value for table in tables for key, value in table.items()}

    def snapshot(self) -> Snapshot:
        return Snapshot(self.case, self.saved_view(), self.pinned, self.wanted or self.bench.name)

    def open(self, snapshot: Snapshot, bench: Bench | None = None, **values: Any) -> None:
        """Puts a snapshot in place, whole or not at all. No upload is ever dropped by it.

        Without a `bench`, the snapshot's measurement becomes `wanted`.
        """
        settings = read_view(snapshot.view, map(type, self.branches))
        present = self.bench.converted(self.case, snapshot.case)
        if bench is not None:
            bench, wanted = bench.with_uploads_of(present), None
        elif snapshot.measurement == present.name:
            bench, wanted = present, None
        else:
            keeps = present.name == UPLOAD
            bench, wanted = present if keeps else present.showing(None), snapshot.measurement
        values = {"ruler": snapshot.case.wavelength, "wanted": wanted, "notice": None} | values
        with self._batch():
            self._set(case=snapshot.case, pinned=snapshot.pinned, bench=bench, **values)
            for branch, each in zip(self.branches, settings, strict=True):
                set_changed(branch, **each)

    def _set(self, **values: Any) -> None:
        cleared = {"problem": None} | ({"notice": None} if values["case"] != self.case else {})
        set_changed(self, **cleared | values)

    @contextmanager
    def _batch(self) -> Iterator[None]:
        """No watcher hears of a change until all are made."""
        with batch_call_watchers(self), batch_call_watchers(self.view):
            yield

    def _count_a_change(self) -> None:
        self.history.record()
        self.revision += 1

    def _keep_the_range_meaningful(self, old: Case, new: Case) -> None:
        if isinstance(ends := self.view.mean_over, str):
            return
        if old.scan.axis != new.scan.axis:
            self.view.mean_over = "shadow"
        elif new.scan.axis == "distance":
            self.view.mean_over = tuple(end * length_factor(old, new) for end in ends)
