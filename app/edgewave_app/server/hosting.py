"""What a command that listens has to do: take a port, say where it is, and hear the end."""

import asyncio
import errno
import logging
import signal
import socket
import threading
import webbrowser
from contextlib import suppress

from edgewave import InputError
from edgewave_app.server.options import ServerOptions

EVERY_ADDRESS = ("", "0.0.0.0", "::")


def listen(address: str, port: int) -> socket.socket:
    """A listening socket; or an InputError that says why there is none."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        return socket.create_server((address, port), family=family, backlog=socket.SOMAXCONN)
    except UnicodeError:
        raise InputError(f"{address!r} is not an address to listen on") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"port {port} is in use; choose another with --port") from error
        reason = str(error.strerror).partition(" (while")[0]
        raise InputError(f"cannot listen on {address!r}, port {port}: {reason}") from error


def usable_port(address: str, port: int) -> int:
    """The port, or a free one for 0. Bokeh would answer a port in use by ending the process."""
    with listen(address, port) as probe:
        return int(probe.getsockname()[1])


def page_address(options: ServerOptions, port: int) -> str:
    host = options.address
    host = "localhost" if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
    return f"http://{host}:{port}{options.prefix}/"


def start_logging(options: ServerOptions) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    logging.getLogger("edgewave").setLevel(options.log_level.upper())


def stop_signal() -> asyncio.Event:
    """An event that SIGTERM or Ctrl+C sets."""
    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError, RuntimeError):  # on Windows, or off the main thread
            asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    return stopping


def announce(options: ServerOptions, port: int) -> None:
    """Prints the page's address, and opens it if that was asked for."""
    url = page_address(options, port)
    print(f"edgewave is at {url} (Ctrl+C stops it)", flush=True)
    if options.show:
        threading.Thread(target=_open_browser, args=[url], daemon=True).start()


def _open_browser(url: str) -> None:
    with suppress(webbrowser.Error):
        browser = webbrowser.get()
        # A text browser would take over the terminal, and could not show the page.
        if type(browser) is not webbrowser.GenericBrowser:
            browser.open(url)
