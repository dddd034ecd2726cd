"""The web server."""

import asyncio
import errno
import logging
import secrets
import signal
import socket
import threading
import webbrowser
from contextlib import suppress
from typing import Any

from panel.io.server import get_server
from tornado.websocket import WebSocketClosedError

from edgewave import InputError
from edgewave.numerics import cache
from edgewave_app.computing.pools import Workers
from edgewave_app.lab.catalogue import Catalogue
from edgewave_app.lab.shelf import Shelf
from edgewave_app.page import build_page
from edgewave_app.resources import ASSET_ROUTE, ASSETS
from edgewave_app.serving import handlers
from edgewave_app.serving.collecting import collect_when_quiet
from edgewave_app.serving.options import ServerOptions
from edgewave_app.serving.tuning import tune_for_serving
from edgewave_app.views.form import PIECE_BYTES

EVERY_ADDRESS = ("", "0.0.0.0", "::")
# Workers hold the factorizations. This process only looks up where points lie.
OWN_CACHE_BYTES = 2 << 20


def serve(options: ServerOptions) -> None:
    """Serve the page until interrupted."""
    port, catalogue = _usable_port(options.address, options.port), Catalogue(options.data)
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    handlers.log.setLevel(options.log_level.upper())
    tune_for_serving()
    cache.set_capacity(OWN_CACHE_BYTES)
    with suppress(KeyboardInterrupt):
        asyncio.run(_run(options, port, catalogue))


async def _run(options: ServerOptions, port: int, catalogue: Catalogue) -> None:
    workers, loop = Workers.start(options.workers), asyncio.get_running_loop()
    loop.set_exception_handler(_log_unless_a_visitor_left)
    server = _server(options, port, workers, catalogue)
    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError, RuntimeError):  # on Windows, or off the main thread
            loop.add_signal_handler(number, stopping.set)
    server.start()
    address = options.address
    host = (
        "localhost" if address in EVERY_ADDRESS else f"[{address}]" if ":" in address else address
    )
    url = f"http://{host}:{port}{options.prefix}/"
    print(f"edgewave is at {url} (Ctrl+C stops it)", flush=True)
    if options.fetch_data and catalogue.plate is None:
        catalogue.fetch_plate()
    if options.show:
        threading.Thread(target=_open_browser, args=[url], daemon=True).start()
    collecting = asyncio.create_task(collect_when_quiet())
    try:
        await stopping.wait()
    finally:
        collecting.cancel()
        server.unlisten()
        workers.stop()


def _server(options: ServerOptions, port: int, workers: Workers, catalogue: Catalogue) -> Any:
    handlers.install()
    shelf = Shelf()
    # A name without a port would mean port 80 to Bokeh, and to people any usual one.
    bare = [origin for origin in options.allow_origin if ":" not in origin and origin != "*"]
    origins = [*options.allow_origin, *(f"{name}:{port}" for name in bare)]
    credentials: Any = options.users or options.password
    server: Any = get_server(
        lambda: build_page(workers, catalogue, shelf),
        address=options.address,
        port=port,
        prefix=options.prefix,
        title="edgewave",
        websocket_origin=origins,
        location=False,
        static_dirs={ASSET_ROUTE: str(ASSETS)},
        extra_patterns=[("/health", handlers.Health), ("/origin", handlers.OriginCheck)],
        signs_in=bool(credentials),
        # Bokeh copies these into the websocket's token, which a proxy refuses if it is long.
        include_cookies=["user"],
        include_headers=["Host"],
        basic_auth=credentials,
        cookie_secret=options.cookie_secret or secrets.token_urlsafe(32),
        login_template=str(ASSETS / "login.html"),
        logout_template=str(ASSETS / "login.html"),
        root_path=f"{options.prefix}/",
        sign_sessions=True,
        secret_key=secrets.token_bytes(32),
        check_unused_sessions_milliseconds=1000,
        websocket_max_message_size=2 * PIECE_BYTES,  # an upload's piece, as base64
    )
    if options.prefix:  # for a container's health check, which knows no prefix
        server._tornado.add_handlers(".*", [("/health", handlers.Health)])
    return server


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
