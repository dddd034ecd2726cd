"""The live page inside a Jupyter notebook."""

import asyncio
import atexit
import secrets
import threading
from concurrent.futures import Future
from functools import partial

from bokeh.document import Document

from edgewave.case import Case, check_is_case, example_case
from edgewave_app.jobs.scheduler import Loop
from edgewave_app.page import FIRST_SCENE, Page, Site
from edgewave_app.server.hosting import page_address
from edgewave_app.server.options import ServerOptions
from edgewave_app.server.running import running


class Dashboard:
    """The page in a frame, served from a thread of the kernel on this machine's loopback address.

    Attributes:
        url: Its address, which also opens in a tab of its own.
    """

    def __init__(self, case: Case | None, height: int) -> None:
        self._first, self._height = case or example_case(FIRST_SCENE), height
        self._pages: list[Page] = []
        self._stopping = asyncio.Event()
        started: Future[str] = Future()
        self._thread = threading.Thread(
            target=asyncio.run, args=[self._serve(started)], daemon=True
        )
        self._thread.start()
        self.url = started.result()
        atexit.register(self.close)

    @property
    def case(self) -> Case:
        """The case as the page has it now. Setting it changes the page."""
        return self._pages[0].session.case if self._pages else self._first

    @case.setter
    def case(self, case: Case) -> None:
        check_is_case(case)
        self._first = case
        for page in self._pages:
            done = threading.Event()
            page.session.loop.soon(partial(page.session.start_from, case))
            page.session.loop.soon(done.set)
            if not done.wait(2):  # its frame has been closed
                self._pages.clear()

    def close(self) -> None:
        """Stops the server and its workers. `case` keeps its last value."""
        if self._thread.is_alive():
            self._event_loop.call_soon_threadsafe(self._stopping.set)
            self._thread.join()

    def __repr__(self) -> str:
        return f"<edgewave dashboard at {self.url}>"

    def _repr_html_(self) -> str:
        style = f"width: 100%; height: {self._height}px; border: 0"
        attributes = f'src="{self.url}" title="edgewave" style="{style}" allow="clipboard-write"'
        return f"<iframe {attributes}></iframe>"

    def _new_page(self, document: Document, loop: Loop, site: Site) -> Page:
        self._pages[:] = [Page(document, loop, site, self.case)]
        return self._pages[0]

    async def _serve(self, started: Future[str]) -> None:
        self._event_loop = asyncio.get_running_loop()
        try:
            # Other users of the machine reach its loopback too, but cannot guess the path.
            options = ServerOptions(port=0, prefix=f"/{secrets.token_hex(16)}", workers=2)
            with running(options, self._new_page) as (port, _):
                started.set_result(page_address(options, port))
                await self._stopping.wait()
        except Exception as error:
            if started.done():
                raise
            started.set_exception(error)


def dashboard(case: Case | None = None, *, height: int = 800) -> Dashboard:
    """Shows the live page as a notebook cell's output. Its `case` is the one that the page has now.

    Args:
        case: The case that it opens on; by default, the strip's example.
        height: Of the frame, in pixels.
    """
    if case is not None:
        check_is_case(case)
    return Dashboard(case, height)
