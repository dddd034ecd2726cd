"""Who may reach the page: Panel's handlers, with our rules for origins and sessions."""

import asyncio
import ipaddress
import logging
import socket
from functools import cache
from typing import Any
from urllib.parse import urlsplit

import panel as pn
from bokeh.server.urls import per_app_patterns
from bokeh.server.util import check_allowlist
from panel.io.document import dispatch_tornado
from panel.io.server import DocHandler, WSHandler
from tornado.web import RequestHandler

log = logging.getLogger("edgewave")


class Health(RequestHandler):
    def get(self) -> None:
        self.write({"status": "ok"})


class FreshPage(DocHandler):
    def initialize(self, *args: Any, **options: Any) -> None:
        super().initialize(*args, **options)
        # Bokeh lets an address name its session, so whoever sent a link could watch its uploads.
        self.request.arguments.clear()
        if "Bokeh-Session-Id" in self.request.headers:
            del self.request.headers["Bokeh-Session-Id"]


class Socket(WSHandler):
    def check_origin(self, origin: str) -> bool:
        """A page served from here may connect, if it came by a name that cannot be someone else's.

        Any other name might be a foreign site's, made to point at this server.
        """
        try:
            place = urlsplit(origin.lower())
            is_own = place.netloc == self.request.host.lower() and _is_ours(place.hostname or "")
            if is_own or check_allowlist(place.netloc, self.application.websocket_origins):
                return True
        except ValueError:
            return False
        advice = "If that is how visitors reach this server, start it with --allow-origin %s"
        log.warning("Refused a page from %r. " + advice, origin, place.netloc)
        return False

    def open(self, *args: Any, **options: Any) -> Any:
        log.info("A visitor came from %s", self.request.remote_ip)
        self.set_nodelay(True)  # a message is many small frames, which must not wait for an ACK
        return super().open(*args, **options)

    def send_message(self, message: Any) -> Any:
        """Whole and at once, so that messages arrive in the order in which they were made.

        Bokeh's own way holds a lock, behind which Panel queues its messages, and can forget one.
        """
        return asyncio.gather(
            *dispatch_tornado(self.connection, msg=message), return_exceptions=True
        )

    async def _handle(self, message: Any) -> Any:
        # Panel drops changes until the browser has drawn the page, as if it would fetch them with
        # the document. From here on it would not, and would show old curves for good.
        if message.msgtype == "PULL-DOC-REQ" and self.connection is not None:
            pn.state._on_load(self.connection.session.document)
        return await super()._handle(message)

    def on_close(self) -> None:
        log.info("A visitor from %s left", self.request.remote_ip)
        if self.connection is not None and self.connection.session is not None:
            self.connection.session.request_expiration()  # which stops the visitor's jobs
        super().on_close()


def install() -> None:
    """Bokeh's other routes are for embedding the page in foreign sites, and are left out."""
    per_app_patterns[:] = [(r"/ws", Socket), (r"/?", FreshPage)]


def _is_ours(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return host in _own_names()
    return True


@cache
def _own_names() -> set[str]:
    name = socket.gethostname().lower()
    return {"localhost", name, f"{name}.local"}
