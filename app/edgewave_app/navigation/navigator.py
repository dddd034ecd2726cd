"""Where a visitor is and has been: the lesson's step, the link, undo and reset."""

from collections import deque
from dataclasses import dataclass, replace
from typing import Any

import param

from edgewave import InputError
from edgewave.case.case import example_case
from edgewave.case.fields import Count
from edgewave_app.computing.scheduler import Loop, Timer
from edgewave_app.lessons.lesson import Lesson, Step, shipped_lessons
from edgewave_app.navigation.links import read_link, write_link
from edgewave_app.navigation.restoring import Restorer
from edgewave_app.navigation.snapshot import Snapshot
from edgewave_app.state import State
from edgewave_app.view import Viewing

# Changes closer together than this, as in a drag, are undone as one.
REST_SECONDS = 0.7
AFTER_CURVES_SECONDS = 0.15
MOST_UNDONE = 100
# A longer list of points cannot fit in a link, and takes a while to write out.
MOST_LINKED_POINTS = 20_000


@dataclass(frozen=True)
class Place:
    lesson: Lesson
    index: int

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]


@dataclass(frozen=True)
class Moment:
    snapshot: Snapshot
    place: Place | None = None

    def differs_from(self, other: "Moment") -> bool:
        """By more than the view, whose changes are not worth a step of undo."""
        one, two = self.snapshot, other.snapshot
        return (one.case, one.pinned, self.place) != (two.case, two.pinned, other.place)


class Navigator(param.Parameterized):
    place = param.Parameter[Place | None]()
    link = param.Parameter[str | None](doc="None while the case is too large for one")
    can_undo = param.Boolean()

    def __init__(self, state: State, viewing: Viewing, restorer: Restorer, loop: Loop) -> None:
        super().__init__()
        self._state, self._viewing, self._restorer = state, viewing, restorer
        self._first = self._present = self._now()
        self._past: deque[Moment] = deque(maxlen=MOST_UNDONE)
        self._rest = Timer(loop, REST_SECONDS, lambda: None)
        self._settling = Timer(loop, AFTER_CURVES_SECONDS, self._follow)
        shown = ["case", "ticked", "quantity", "scattered", "region", "pinned", "measurement"]
        state.param.watch(self._changed, shown)
        viewing.param.watch(self._changed, "view")
        self._write_link()

    def use_scene(self, kind: str) -> None:
        self._leap()
        self.place = None
        self._state.use_scene(kind)

    def go_to(self, place: Place | None) -> None:
        """None leaves the lesson, and keeps its case."""
        self._go(Moment(place.step.snapshot, place) if place else Moment(self._now().snapshot))

    def open_link(self, link: str) -> None:
        try:
            table = read_link(link)
            moment = Moment(Snapshot.from_dict(table), _linked_place(table))
        except InputError as error:
            self._go(self._first)
            self._viewing.notice = f"This is the first page, as the link did not open: {error}"
        else:
            self._go(moment)

    def reset(self) -> None:
        """Back to the lesson's step, the first page, or else the example of the present scene."""
        kind = self._state.case.scene.kind
        if self.place:
            self.go_to(self.place)
        elif kind == self._first.snapshot.case.scene.kind:
            self._go(self._first)
        else:
            self._go(Moment(Snapshot(example_case(kind))))

    def undo(self) -> None:
        self._leap()
        if self._past:
            self._adopt(self._past.pop())

    def _now(self) -> Moment:
        return Moment(self._restorer.snapshot(), self.place)

    def _leap(self) -> None:
        """What comes next is a step of its own, however soon it comes."""
        self._record()
        self._rest.stop()

    def _go(self, moment: Moment) -> None:
        self._leap()
        if moment != self._present:
            self._past.append(self._present)
        self._adopt(moment)

    def _adopt(self, moment: Moment) -> None:
        self._restorer.restore(moment.snapshot)
        self.place = moment.place
        self._present = replace(moment, snapshot=self._restorer.snapshot())
        self._write_link()
        self.can_undo = bool(self._past)

    def _changed(self, *_: Any) -> None:
        if not self._settling.running:
            self._settling.restart()

    def _follow(self) -> None:
        self._record()
        self._write_link()
        self.can_undo = bool(self._past)

    def _record(self) -> None:
        now = self._now()
        if now.differs_from(self._present):
            if not self._rest.running:
                self._past.append(self._present)
            self._rest.restart()
        self._present = now

    def _write_link(self) -> None:
        snapshot, place = self._present.snapshot, self.place
        lists = [
            value for value in snapshot.case.scan.values().values() if isinstance(value, tuple)
        ]
        if max(map(len, lists), default=0) > MOST_LINKED_POINTS:
            self.link = None
            return
        table = snapshot.to_dict()
        if place and place.lesson.name:
            table |= {"lesson": place.lesson.name, "step": place.index + 1}
        self.link = write_link(table)


def _linked_place(table: Any) -> Place | None:
    """A lesson may have been rewritten or withdrawn since; the link's case still opens."""
    name = table.get("lesson")
    if not isinstance(name, str) or (lesson := shipped_lessons().get(name)) is None:
        return None
    number = Count("Step", "", (1, 1), low=1).read("step", table.get("step", 1))
    return Place(lesson, number - 1) if number <= len(lesson.steps) else None
