"""The web server."""

import asyncio
import errno
import logging
import secrets
import signal
import socket
import sys
import threading
import webbrowser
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

from edgewave import InputError
from edgewave.numerics import set_capacity
from edgewave_app.features.lab.catalogue import Catalogue
from edgewave_app.jobs.pools import Workers
from edgewave_app.jobs.scheduler import Loop
from edgewave_app.page import Page, Site
from edgewave_app.resources import ASSETS, asset_routes
from edgewave_app.server import handlers
from edgewave_app.server.collecting import collect_when_quiet
from edgewave_app.server.document_loop import DocumentLoop
from edgewave_app.server.options import ServerOptions
from edgewave_app.server.patches import own_handlers, remember_defaults
from edgewave_app.ui.form import PIECE_BYTES

EVERY_ADDRESS = ("", "0.0.0.0", "::")
# Workers hold the factorizations. This process only looks up where points lie.
OWN_CACHE_BYTES = 2 << 20


PageMaker = Callable[[Document, Loop, Site], Page]


def serve(options: ServerOptions) -> None:
    """Serves the page until interrupted, in a process that does nothing else."""
    options = replace(options, port=_usable_port(options.address, options.port))
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    handlers.log.setLevel(options.log_level.upper())
    # A developer's checks and hints.
    for name in ("perform_document_validation", "perform_error_diagnostics"):
        if setting := getattr(settings, name, None):
            setting.set_value(False)
    remember_defaults()
    sys.setswitchinterval(0.001)  # how long a job or its outcome may wait for the interpreter
    set_capacity(OWN_CACHE_BYTES)
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve_until_stopped(options))


async def _serve_until_stopped(options: ServerOptions) -> None:
    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError, RuntimeError):  # on Windows, or off the main thread
            asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    with running(options) as url:
        print(f"edgewave is at {url} (Ctrl+C stops it)", flush=True)
        if options.show:
            threading.Thread(target=_open_browser, args=[url], daemon=True).start()
        collecting = asyncio.create_task(collect_when_quiet())
        await stopping.wait()
        collecting.cancel()
    await _end_connections()


async def _end_connections() -> None:
    """Bokeh sees each visitor off in a thread, so that must happen while the loop has threads."""
    for task in asyncio.all_tasks() - {asyncio.current_task()}:
        task.cancel()
    await asyncio.sleep(0.05)
    if farewells := asyncio.all_tasks() - {asyncio.current_task()}:
        await asyncio.wait(farewells, timeout=2)


@contextmanager
def running(options: ServerOptions, make_page: PageMaker = Page) -> Iterator[str]:
    """Runs a server and its workers on the present event loop, and yields its address."""
    port, catalogue = _usable_port(options.address, options.port), Catalogue(options.data)
    site, event_loop = Site(Workers.start(options.workers), catalogue), asyncio.get_running_loop()
    event_loop.set_exception_handler(_log_unless_a_visitor_left)

    def build() -> pn.Template:
        document = pn.state.curdoc
        assert document is not None
        # Without the server, the sliders would still move, and old curves would pass for new ones.
        lost = CustomJS(code='dispatchEvent(new Event("edgewave-lost"))')
        document.js_on_event("connection_lost", lost)
        return make_page(document, DocumentLoop(document, event_loop), site).template()

    with own_handlers(handlers.FreshPage, handlers.Socket):
        server = _server(options, port, build)
    server.start()
    if options.fetch_data and catalogue.plate is None:
        catalogue.fetch_plate()
    address = options.address
    host = (
        "localhost" if address in EVERY_ADDRESS else f"[{address}]" if ":" in address else address
    )
    try:
        yield f"http://{host}:{port}{options.prefix}/"
    finally:
        server.unlisten()
        site.shelf.store()
        site.workers.stop()


def _server(options: ServerOptions, port: int, build: Callable[[], pn.Template]) -> Any:
    # A name without a port would mean port 80 to Bokeh, and to people any usual one.
    bare = [origin for origin in options.allow_origin if ":" not in origin and origin != "*"]
    credentials: Any = options.users or options.password
    return get_server(
        build,
        address=options.address,
        port=port,
        prefix=options.prefix,
        title="edgewave",
        websocket_origin=[*options.allow_origin, *(f"{name}:{port}" for name in bare)],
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
        secret_key=secrets.token_bytes(32),
        check_unused_sessions_milliseconds=1000,
        websocket_max_message_size=2 * PIECE_BYTES,  # an upload's piece, as base64
    )


def _log_unless_a_visitor_left(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def _usable_port(address: str, port: int) -> int:
    """Tried here, since Bokeh answers a port in use by ending the process."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        with socket.create_server((address, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except UnicodeError:
        raise InputError(f"{address!r} is not an address to listen on") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"port {port} is in use; choose another with --port") from error
        reason = str(error.strerror).partition(" (while")[0]
        raise InputError(f"cannot listen on {address!r}, port {port}: {reason}") from error


def _open_browser(url: str) -> None:
    with suppress(webbrowser.Error):
        browser = webbrowser.get()
        # A text browser would take over the terminal, and could not show the page.
        if type(browser) is not webbrowser.GenericBrowser:
            browser.open(url)
