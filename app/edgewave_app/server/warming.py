"""Does before the first visitor comes what that visitor would otherwise wait for."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future

from bokeh.document import Document

from edgewave_app.jobs.long_jobs import LongJobs
from edgewave_app.jobs.pools import Pool, Task
from edgewave_app.page import Page, Site


class _Unwatched:
    """The loop of a page that nobody sees: none of its callbacks ever runs."""

    busy, others_at_work, long_jobs = False, 0, LongJobs()

    def soon(self, callback: Callable[[], None]) -> None: ...

    def later(self, seconds: float, callback: Callable[[], None]) -> None: ...

    def on_close(self, callback: Callable[[], None]) -> None: ...


async def warm(site: Site) -> None:
    """Builds a first page, whose curves the pools keep, and waits until the workers answer."""
    Page(Document(), _Unwatched(), site).template()
    await asyncio.gather(_answer_of(site.workers.quick), _answer_of(site.workers.slow))


async def _answer_of(pool: Pool) -> None:
    answered: Future[None] = Future()
    answered.set_running_or_notify_cancel()
    pool.submit(Task(int, lambda *_: answered.set_result(None), lambda _: None, answered))
    await asyncio.wrap_future(answered)
