"""A class opens the same pages and steps, whose curves and maps are then computed once."""

import hashlib
import pickle
import threading
from collections.abc import MutableMapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

from cachetools import TTLCache

from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.pools import STOPPED, Pool, Task

KEPT_BYTES, KEPT_SECONDS = 12 << 20, 600
# Larger jobs hold somebody's own files, and a look at them would hold up the server's loop.
LARGEST_JOB_BYTES = 256 << 10


class _Digest:
    """The hash of what `pickle` writes here. It raises OverflowError past the largest job."""

    def __init__(self) -> None:
        self.hash, self._size = hashlib.blake2b(), 0

    def write(self, piece: Any) -> None:
        self._size += memoryview(piece).nbytes
        if self._size > LARGEST_JOB_BYTES:
            raise OverflowError
        self.hash.update(piece.raw() if isinstance(piece, pickle.PickleBuffer) else piece)


class _ByValue(pickle.Pickler):
    """Writes equal cases alike, whatever they have cached, and whichever parts are one object."""

    def __init__(self, file: _Digest) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.fast = True

    def reducer_override(self, thing: Any) -> Any:
        kind, names = type(thing), list(getattr(thing, "__dict__", ()))
        cached = {n for n in names if isinstance(getattr(kind, n, None), cached_property)}
        if not cached:
            return NotImplemented
        make, arguments, state, *items = thing.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
        return make, arguments, {n: state[n] for n in state if n not in cached} or None, *items


def _digest_of(job: object) -> bytes | None:
    """None for a job that is too large, or cannot travel at all."""
    digest = _Digest()
    try:
        _ByValue(digest).dump(job)
    except Exception:  # the pool tells the visitor why it cannot
        return None
    return digest.hash.digest()


def _size_of(outcome: object) -> int:
    """In bytes, without a copy of its arrays."""
    arrays: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(outcome, pickle.HIGHEST_PROTOCOL, buffer_callback=arrays.append)
    return len(rest) + sum(memoryview(each).nbytes for each in arrays)


class Kept(NamedTuple):
    outcome: Any
    seconds: float
    size: int


@dataclass(eq=False)
class Joint(Task):
    """One computation for all its `takers`. It runs for as long as any of them allows."""

    digest: bytes = b""
    takers: list[Task] = field(default_factory=list)

    @property
    def allowance(self) -> float:
        return max(taker.allowance for taker in list(self.takers))


class Sharing:
    """A pool in which equal `shared` tasks wait for one computation, or get its recent outcome."""

    def __init__(self, pool: Pool) -> None:
        self._pool, self._lock = pool, threading.RLock()
        self._under_way: dict[bytes, Joint] = {}
        self._joined: dict[Task, Joint] = {}
        self._kept: MutableMapping[bytes, Kept] = TTLCache(
            KEPT_BYTES, KEPT_SECONDS, getsizeof=lambda kept: kept.size
        )

    def submit(self, task: Task) -> None:
        with self._lock:
            if to_run := self._admit(task):
                self._pool.submit(to_run)

    def replace(self, old: Task, new: Task | None) -> bool:
        with self._lock:
            joint = self._joined.get(old)
            if joint and len(joint.takers) > 1:  # it goes on for the others
                joint.takers.remove(old)
                del self._joined[old]
                if new:
                    self.submit(new)
                return True
            # This holds the place in line while the new task is looked up.
            stand_in = Task(_nothing, _nothing, _nothing, old.owner)
            if not self._pool.replace(joint or old, stand_in):
                return False
            if joint:
                del self._joined[old], self._under_way[joint.digest]
            to_run = self._admit(new) if new else None
            if not self._pool.replace(stand_in, to_run) and to_run:
                self._pool.submit(to_run)
            return True

    def stop(self) -> None:
        self._pool.stop()

    def _admit(self, task: Task) -> Task | None:
        """What the pool has to run for this task, if anything."""
        if not (task.shared and (digest := _digest_of(task.job))):
            return task
        if kept := self._kept.get(digest):
            task.finish(kept.outcome, kept.seconds)
            return None
        if joint := self._under_way.get(digest):
            self._dismiss_the_superseded(joint, in_favour_of=task)
            self._joined[task] = joint
            return None
        finish, report = partial(self._finish, digest), partial(self._report, digest)
        joint = Joint(task.job, finish, report, task.owner, task.key, True, digest=digest)
        joint.takers.append(task)
        self._under_way[digest] = self._joined[task] = joint
        return joint

    def _dismiss_the_superseded(self, joint: Joint, in_favour_of: Task) -> None:
        """They count on the job's early end, which the newcomer now prevents."""
        superseded = [taker for taker in joint.takers if taker.is_superseded]
        joint.takers = [each for each in joint.takers if each not in superseded] + [in_favour_of]
        for taker in superseded:
            del self._joined[taker]
            taker.finish(STOPPED, 0.0)

    def _report(self, digest: bytes, progress: object) -> None:
        with self._lock:
            takers = list(self._under_way[digest].takers)
        for taker in takers:
            taker.report(progress)

    def _finish(self, digest: bytes, outcome: Any, seconds: float) -> None:
        size = _size_of(outcome)
        with self._lock:
            takers = self._under_way.pop(digest).takers
            if size < KEPT_BYTES / 4 and not isinstance(outcome, Failure):
                self._kept[digest] = Kept(outcome, seconds, size)
            for taker in takers:
                del self._joined[taker]
                if outcome is STOPPED and not taker.is_superseded:
                    self.submit(taker)  # it came just as the others gave up
                else:
                    taker.finish(outcome, seconds)


def _nothing(*_: object) -> None:
    pass
