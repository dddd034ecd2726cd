"""The web server."""

import asyncio
import errno
import signal
import socket
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from bokeh.settings import settings as bokeh_settings
from panel.io.server import get_server
from tornado.web import RequestHandler
from tornado.websocket import WebSocketClosedError

from edgewave import InputError
from edgewave.measured.limits import MOST_MEASUREMENT_BYTES
from edgewave_app.catalogue import Catalogue
from edgewave_app.page import build_page
from edgewave_app.pools import Workers
from edgewave_app.resources import ASSET_ROUTE, ASSETS

EVERY_ADDRESS = ("", "0.0.0.0", "::")


class Health(RequestHandler):
    def get(self) -> None:
        self.write({"status": "ok"})


def serve(
    *,
    address: str = "127.0.0.1",
    port: int = 5006,
    data: Path | None = None,
    fetch: bool = False,
    show: bool = False,
    origins: Sequence[str] = (),
) -> None:
    """Serve the page until interrupted. Port 0 takes any free port.

    Args:
        data: A folder of measurements to offer.
        fetch: Try once, in the background and quietly, to download the Austin plate.
        show: Open a browser, if there is one.
        origins: Further names, as host or host:port, by which browsers reach this server.
    """
    catalogue = Catalogue(data)
    # A developer's check, which would cost every visitor a tenth of a second.
    bokeh_settings.perform_document_validation.set_value(False)
    with suppress(KeyboardInterrupt):
        asyncio.run(_run(address, _usable_port(address, port), catalogue, fetch, show, origins))


async def _run(
    address: str, port: int, catalogue: Catalogue, fetch: bool, show: bool, origins: Sequence[str]
) -> None:
    workers = Workers.start()
    asyncio.get_running_loop().set_exception_handler(_log_unless_a_visitor_left)
    host = (
        "localhost" if address in EVERY_ADDRESS else f"[{address}]" if ":" in address else address
    )
    own = {f"{name}:{port}" for name in ("localhost", "127.0.0.1", host) if ":" not in name}
    try:
        server: Any = get_server(
            lambda: build_page(workers, catalogue),
            address=address,
            port=port,
            title="edgewave",
            websocket_origin=[*own, *origins],
            location=False,
            static_dirs={ASSET_ROUTE: str(ASSETS)},
            extra_patterns=[("/health", Health)],
            # An upload travels as base64, which is a third larger.
            websocket_max_message_size=MOST_MEASUREMENT_BYTES * 3 // 2,
        )
    except ValueError as error:
        raise InputError(f"an origin is not host or host:port ({error})") from error
    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError, RuntimeError):  # on Windows, or off the main thread
            asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    server.start()
    url = f"http://{host}:{port}/"
    print(f"edgewave is at {url} (Ctrl+C stops it)", flush=True)
    if fetch and catalogue.plate is None:
        catalogue.fetch_plate()
    if show:
        threading.Thread(target=_open_browser, args=[url], daemon=True).start()
    try:
        await stopping.wait()
    finally:
        workers.stop()
        server.unlisten()


def _log_unless_a_visitor_left(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def _usable_port(address: str, port: int) -> int:
    """Tried here, since Bokeh answers a port in use by ending the process."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        with socket.create_server((address, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except OverflowError:
        raise InputError(f"port {port} is out of range; use 1 to 65535") from None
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
