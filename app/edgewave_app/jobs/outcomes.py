"""A job as it runs: how it fails, and how it tells of its progress."""

import logging
import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from edgewave import InputError
from edgewave.numerics import watching

T = TypeVar("T")
log = logging.getLogger(__name__)

_listener: ContextVar[Callable[[Any], None] | None] = ContextVar("listener", default=None)


@dataclass(frozen=True)
class Failure:
    """Why a job gave nothing, as a sentence for the page."""

    message: str


def attempt(job: Callable[[], T]) -> T | Failure:
    try:
        return job()
    except InputError as error:
        return Failure(str(error))
    except MemoryError:
        return Failure("the server has too little memory for this; try a smaller case")
    except Exception as error:
        log.exception("A computation failed")
        return Failure(f"edgewave failed here ({type(error).__name__}); its log has the details")


def succeeded(outcome: T | Failure) -> T:
    """The job's value; or for a failure, an InputError with its message."""
    if isinstance(outcome, Failure):
        raise InputError(outcome.message)
    return outcome


def report(progress: object) -> None:
    """For a job to call: hands a value to its lane's `on_progress`."""
    if listener := _listener.get():
        listener(progress)


def run(job: Callable[[], T], listener: Callable[[Any], None]) -> tuple[T | Failure, float]:
    """The job's outcome, and its cost in processor time, which is blind to the server's load.

    The listener gets what the job reports, and from another thread the `Progress` of a long one.
    """
    token, start = _listener.set(listener), time.thread_time()
    try:
        with watching(listener):
            return attempt(job), time.thread_time() - start
    finally:
        _listener.reset(token)
