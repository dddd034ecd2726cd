"""The web server."""

import asyncio
import logging
import secrets
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import panel as pn
from bokeh.document import Document
from bokeh.models import CustomJS
from bokeh.settings import settings
from panel.io.server import get_server
from tornado.websocket import WebSocketClosedError

from edgewave.numerics import set_capacity
from edgewave_app.features.lab.catalogue import Catalogue
from edgewave_app.jobs.scheduler import Loop
from edgewave_app.jobs.workers import Workers
from edgewave_app.page import Page, Site
from edgewave_app.resources import ASSETS, asset_routes
from edgewave_app.server import handlers, hosting
from edgewave_app.server.collecting import collect_when_quiet
from edgewave_app.server.document_loop import DocumentLoop
from edgewave_app.server.door import Door
from edgewave_app.server.members import LOOPBACK, Seat
from edgewave_app.server.options import ServerOptions
from edgewave_app.server.patches import own_handlers, remember_defaults
from edgewave_app.server.strain import Strain
from edgewave_app.server.warming import warm
from edgewave_app.ui.form import PIECE_BYTES

# Workers hold the factorizations. This process only looks up where points lie.
OWN_CACHE_BYTES = 2 << 20


PageMaker = Callable[[Document, Loop, Site], Page]
Ready = Callable[[int, asyncio.Event], None]


def serve(options: ServerOptions, seat: Seat | None = None, on_ready: Ready | None = None) -> None:
    """Serves the page until interrupted, in a process that does nothing else.

    With a `seat` behind a front, it listens on a loopback port of its own. `on_ready` gets the
    port, and an event that stops the server.
    """
    hosting.start_logging(options)
    # A developer's checks and hints.
    for name in ("perform_document_validation", "perform_error_diagnostics"):
        if setting := getattr(settings, name, None):
            setting.set_value(False)
    remember_defaults()
    sys.setswitchinterval(0.001)  # how long a job or its outcome may wait for the interpreter
    set_capacity(OWN_CACHE_BYTES)
    on_ready = on_ready or (lambda port, _: hosting.announce(options, port))
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve_until_stopped(options, seat, on_ready))


async def _serve_until_stopped(options: ServerOptions, seat: Seat | None, on_ready: Ready) -> None:
    stopping = hosting.stop_signal()
    with running(options, seat=seat) as (port, site):
        await warm(site)
        on_ready(port, stopping)
        collecting = asyncio.create_task(collect_when_quiet())
        await stopping.wait()
        collecting.cancel()
    await _end_connections()


async def _end_connections() -> None:
    """Bokeh sees each visitor off in a thread, so that must happen while the loop has threads."""
    # They would log a traceback for each message that the stop cuts short.
    for library in ("bokeh", "tornado.application"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    for task in asyncio.all_tasks() - {asyncio.current_task()}:
        task.cancel()
    await asyncio.sleep(0.05)
    if farewells := asyncio.all_tasks() - {asyncio.current_task()}:
        await asyncio.wait(farewells, timeout=2)


@contextmanager
def running(
    options: ServerOptions, make_page: PageMaker = Page, seat: Seat | None = None
) -> Iterator[tuple[int, Site]]:
    """Runs a server and its workers on the present event loop, and yields its port and site."""
    if not seat:
        options = replace(options, port=hosting.usable_port(options.address, options.port))
    catalogue, event_loop, strain = Catalogue(options.data), asyncio.get_running_loop(), Strain()
    site = Site(Workers.start(options.workers, options.scheduler), catalogue)
    event_loop.set_exception_handler(_log_unless_a_visitor_left)

    def build() -> pn.Template:
        document = pn.state.curdoc
        assert document is not None
        # Without the server, the sliders would still move, and old curves would pass for new ones.
        lost = CustomJS(code='dispatchEvent(new Event("edgewave-lost"))')
        document.js_on_event("connection_lost", lost)
        return make_page(document, DocumentLoop(document, event_loop, strain), site).template()

    with own_handlers(handlers.FreshPage, handlers.Socket):
        server = _server(options, seat, build)
    server.start()
    if options.fetch_data and catalogue.plate is None:
        catalogue.fetch_plate()
    try:
        yield server.port, site
    finally:
        server.unlisten()
        site.shelf.store()
        site.workers.stop()


def _server(options: ServerOptions, seat: Seat | None, build: Callable[[], pn.Template]) -> Any:
    # A name without a port would mean port 80 to Bokeh, and to people any usual one.
    bare = [origin for origin in options.allow_origin if ":" not in origin and origin != "*"]
    credentials: Any = options.users or options.password
    return get_server(
        build,
        address=LOOPBACK if seat else options.address,
        port=0 if seat else options.port,
        seat=seat,
        door=Door(),
        use_xheaders=bool(seat),  # in which the front gives the visitor's address
        prefix=options.prefix,
        title="edgewave",
        websocket_origin=[*options.allow_origin, *(f"{name}:{options.port}" for name in bare)],
        location=False,
        static_dirs=asset_routes(),
        extra_patterns=[("/health", handlers.Health), ("/origin", handlers.OriginCheck)],
        default_handler_class=handlers.Elsewhere,
        signs_in=bool(credentials),
        # Bokeh copies these into the websocket's token, which a proxy refuses if it is long.
        include_cookies=["user"],
        include_headers=["Host"],
        basic_auth=credentials,
        cookie_secret=options.cookie_secret or secrets.token_urlsafe(32),
        login_template=str(ASSETS / "login.html"),
        logout_template=str(ASSETS / "login.html"),
        # A Panel that knows proxies puts this before the prefix. An older one signs in to it alone.
        root_path=None if find_spec("panel.io.proxy") else f"{options.prefix}/",
        sign_sessions=True,
        secret_key=seat.session_key if seat else secrets.token_bytes(32),
        # On a crowded network a browser can take long to fetch the scripts, and then to connect.
        unused_session_lifetime_milliseconds=60_000,
        check_unused_sessions_milliseconds=1000,
        websocket_max_message_size=2 * PIECE_BYTES,  # an upload's piece, as base64
    )


def _log_unless_a_visitor_left(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)
