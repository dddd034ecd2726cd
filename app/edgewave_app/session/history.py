"""Undo and redo, over moments of the whole session."""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, MutableSequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from edgewave_app.session.bench import Bench
from edgewave_app.session.snapshot import DataName, Snapshot

if TYPE_CHECKING:
    from edgewave_app.session.session import Session

MOST_STEPS = 100
# Of files that only the history still holds.
MOST_REMEMBERED_BYTES = 100_000_000


@dataclass(frozen=True)
class Moment:
    """`undoable` is the part of the snapshot's view whose changes are worth a step."""

    snapshot: Snapshot
    undoable: Mapping[str, Any]
    bench: Bench
    wanted: DataName | None
    ruler: float

    def differs_from(self, other: "Moment") -> bool:
        one, two = (
            (each.snapshot.case, each.snapshot.pinned, each.undoable, each.bench)
            for each in (self, other)
        )
        return one != two


class History:
    def __init__(self, session: "Session") -> None:
        self.past: deque[Moment] = deque(maxlen=MOST_STEPS)
        self.future: list[Moment] = []
        self._session = session
        self._gesture: Hashable = None
        self.first = self._present = self._now()

    def record(self, gesture: Hashable = None) -> None:
        """Makes a step of whatever has changed, unless it goes on with the last step's gesture."""
        now = self._now()
        if now.differs_from(self._present):
            if gesture is None or gesture != self._gesture or not self.past:
                self.past.append(self._present)
            elif not now.differs_from(self.past[-1]):  # a drag that ended where it began
                self.past.pop()
                gesture = None
            self._gesture, self.future = gesture, []
            if now.bench is not self._present.bench:
                self._forget_old_files(now)
        self._present = now

    @contextmanager
    def amending(self) -> Iterator[None]:
        """What the page does by itself within this is part of the last step, not a new one."""
        self.record()
        yield
        self._present = self._now()

    def undo(self) -> None:
        self._move(self.past, self.future)

    def redo(self) -> None:
        self._move(self.future, self.past)

    def restore(self, moment: Moment) -> None:
        self._session.open(moment.snapshot, moment.bench, wanted=moment.wanted, ruler=moment.ruler)

    def _move(self, source: MutableSequence[Moment], target: MutableSequence[Moment]) -> None:
        if source:
            target.append(self._present)
            self.restore(source.pop())
            self._present, self._gesture = self._now(), None

    def _now(self) -> Moment:
        session = self._session
        undoable = session.saved_view(undoable_only=True)
        return Moment(session.snapshot(), undoable, session.bench, session.wanted, session.ruler)

    def _forget_old_files(self, now: Moment) -> None:
        def sizes(moments: Iterable[Moment]) -> int:
            files = (file for moment in moments for file in moment.bench.uploads())
            return sum({id(file.content): len(file.content) for file in files}.values())

        while sizes([*self.past, now]) - sizes([now]) > MOST_REMEMBERED_BYTES:
            self.past.popleft()
