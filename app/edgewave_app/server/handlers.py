"""Who may reach the page: Panel's handlers, with our rules for origins and sessions."""

import ipaddress
import logging
import socket
from typing import Any
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist
from panel.io.server import DocHandler, WSHandler
from tornado.web import RequestHandler

from edgewave_app.resources import ASSETS
from edgewave_app.server.members import COOKIE
from edgewave_app.server.patches import FORGETS_MESSAGES, send_at_once

log = logging.getLogger("edgewave")

# Nobody can register a name with one of these endings in the public DNS.
PRIVATE_ENDINGS = (".local", ".localhost", ".localdomain", ".internal", ".lan", ".home.arpa")
RETRY_SECONDS = 5
_BUSY_PAGE = (ASSETS / "busy.html").read_text(encoding="utf-8")


class Health(RequestHandler):
    def get(self) -> None:
        self.write({"status": "ok"})


class Elsewhere(Health):
    """Answers outside the prefix, where a container's health check looks."""

    def prepare(self) -> None:
        if self.request.path != "/health":
            self.send_error(404)


class OriginCheck(RequestHandler):
    """Tells a page whether its websocket will be accepted, as a browser hides the reason."""

    def get(self) -> None:
        self.write({"allowed": _may_connect(self, self.get_argument("page", ""))})


class FreshPage(DocHandler):
    _has_left = False

    def initialize(self, *args: Any, **options: Any) -> None:
        super().initialize(*args, **options)
        # Bokeh lets an address name its session, so whoever sent a link could watch its uploads.
        self.request.arguments.clear()
        if "Bokeh-Session-Id" in self.request.headers:
            del self.request.headers["Bokeh-Session-Id"]
        if seat := self.settings["seat"]:
            self.set_cookie(COOKIE, str(seat.number), httponly=True, samesite="Lax")

    async def get(self, *args: Any, **options: Any) -> None:
        door = self.settings["door"]
        if door.is_crowded:
            self.set_status(503)
            self.set_header("Retry-After", RETRY_SECONDS)
            self.set_header("Cache-Control", "no-store")
            self.write(_BUSY_PAGE)
            return
        async with door.turn():
            if not self._has_left and (building := super().get(*args, **options)):
                await building

    def on_connection_close(self) -> None:
        self._has_left = True


class Socket(WSHandler):
    async def prepare(self) -> None:
        # Here, since Tornado 6.6 never calls check_origin for an origin that equals the host.
        origin = self.request.headers.get("Origin")
        if origin is not None and not _may_connect(self, origin):
            advice = "If that is how visitors reach this server, start it with --allow-origin %s"
            log.warning("Refused a page from %r. " + advice, origin, origin.partition("://")[2])
            self.send_error(403)
        elif prepared := super().prepare():
            await prepared

    def check_origin(self, origin: str) -> bool:
        return _may_connect(self, origin)

    def open(self, *args: Any, **options: Any) -> Any:
        log.info("A visitor came from %s", self.request.remote_ip)
        self.set_nodelay(True)  # a message is many small frames, which must not wait for an ACK
        return super().open(*args, **options)

    def send_message(self, message: Any) -> Any:
        return send_at_once(self, message) if FORGETS_MESSAGES else super().send_message(message)

    def on_close(self) -> None:
        log.info("A visitor from %s left", self.request.remote_ip)
        if self.connection is not None and self.connection.session is not None:
            self.connection.session.request_expiration()  # which stops the visitor's jobs
        super().on_close()


def _may_connect(handler: Any, origin: str) -> bool:
    """Whether a page from this origin may open a websocket.

    An origin that equals the request's host proves little, since a foreign site can point its own
    name at this server. It is enough where no outsider can own the name, and behind a sign-in,
    whose cookie a foreign name never has.
    """
    try:
        place = urlsplit(origin.lower())
        if check_allowlist(place.netloc, handler.application.websocket_origins):
            return True
        is_safe = handler.settings["signs_in"] or _is_private(place.hostname or "")
        return bool(is_safe and place.netloc == handler.request.host.lower())
    except ValueError:
        return False


def _is_private(host: str) -> bool:
    """An IP address, this machine's name, or a name that only a local network resolves."""
    try:
        ipaddress.ip_address(host)
    except ValueError:
        is_local = "." not in host or host.endswith(PRIVATE_ENDINGS)
        return is_local or host == socket.gethostname().lower()
    return True
