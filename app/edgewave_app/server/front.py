"""One port for several server processes: each connection is relayed to its visitor's own.

A session lives in the process that built its page. Processes that merely shared a port, as Bokeh's
do, would build most pages twice, and lose a visitor's uploads at a reload.
"""

import asyncio
import logging
import re
import secrets
import socket
from asyncio import StreamReader, StreamWriter
from contextlib import closing, suppress
from dataclasses import replace

from edgewave import InputError
from edgewave_app.jobs.workers import default_size
from edgewave_app.server import hosting
from edgewave_app.server.members import COOKIE, LOOPBACK, Member, Seat
from edgewave_app.server.options import ServerOptions

log = logging.getLogger("edgewave")

HEAD_SECONDS, LOOK_SECONDS, PIECE_BYTES = 60.0, 0.5, 1 << 18
_NUMBER = re.compile(rb"^cookie:(?:.*;)? *%b=(\d{1,3})\b" % COOKIE.encode(), re.I | re.M)
_OURS_TO_SAY = b"connection:", b"x-real-ip:", b"x-forwarded-", b"x-scheme:"
_NO_SERVER = b"HTTP/1.1 503 Service Unavailable\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"


def serve(options: ServerOptions) -> None:
    """Serves the page from `options.processes` processes, until interrupted."""
    hosting.start_logging(options)
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve_until_stopped(options))


async def _serve_until_stopped(options: ServerOptions) -> None:
    with hosting.listen(options.address, options.port) as listener:
        stopping, session_key = hosting.stop_signal(), secrets.token_bytes(32)
        shared = replace(
            options,
            port=listener.getsockname()[1],
            cookie_secret=options.cookie_secret or secrets.token_urlsafe(32),
            workers=options.workers or default_size(options.processes),
        )
        members = [Member(shared, Seat(n, session_key)) for n in range(options.processes)]
        try:
            await asyncio.gather(*(member.start() for member in members))
            server = await asyncio.start_server(Front(members).relay, sock=listener)
            hosting.announce(options, shared.port)
            keepers = [asyncio.create_task(_keep_alive(member)) for member in members]
            await stopping.wait()
            server.close()
            for keeper in keepers:
                keeper.cancel()
        finally:
            await asyncio.gather(*(member.stop() for member in members))


async def _keep_alive(member: Member) -> None:
    while True:
        await asyncio.sleep(LOOK_SECONDS)
        if not member.alive:
            log.error("Server process %d ended, and is replaced", member.number)
            member.port = None
            try:
                await member.start()
            except InputError as error:
                log.error("It did not start: %s", error)


class Front:
    """Relays connections, each of which carries one request or one websocket."""

    def __init__(self, members: list[Member]) -> None:
        self._members = list(members)

    def choose(self, head: bytes) -> Member | None:
        """The process that a request's cookie names; or else the one with the least to do."""
        ready = [member for member in self._members if member.port]
        named = _NUMBER.search(head)
        if own := [member for member in ready if named and member.number == int(named[1])]:
            return own[0]
        if chosen := min(ready, key=lambda member: member.connections, default=None):
            self._members.remove(chosen)
            self._members.append(chosen)  # equals take turns
        return chosen

    async def relay(self, reader: StreamReader, writer: StreamWriter) -> None:
        broken = OSError, asyncio.IncompleteReadError, asyncio.LimitOverrunError
        # Python 3.11 would log a traceback for each connection that is cancelled at the end.
        with closing(writer), suppress(*broken, asyncio.CancelledError):
            # A message is many small frames, which must not wait for an ACK.
            writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            head = await asyncio.wait_for(reader.readuntil(b"\r\n\r\n"), HEAD_SECONDS)
            if (member := self.choose(head)) is None:
                writer.write(_NO_SERVER)
                return
            member.connections += 1
            try:
                answers, requests = await asyncio.open_connection(LOOPBACK, member.port)
                with closing(requests):
                    requests.write(_relayed(head, writer.get_extra_info("peername")[0]))
                    sending = asyncio.create_task(_copy(reader, requests))
                    await _copy(answers, writer)
                    sending.cancel()
            finally:
                member.connections -= 1


def _relayed(head: bytes, address: str) -> bytes:
    """A request's head, with the visitor's true address for the log, and no keeping alive.

    A proxy before us might send another visitor's request down a connection that stayed open.
    """
    first, *lines = head.rstrip().split(b"\r\n")
    is_upgrade = any(line.lower().startswith(b"upgrade:") for line in lines)
    kept = [line for line in lines if not line.lower().startswith(_OURS_TO_SAY)]
    own = f"X-Real-Ip: {address}", f"Connection: {'Upgrade' if is_upgrade else 'close'}"
    return b"\r\n".join([first, *kept, *map(str.encode, own), b"", b""])


async def _copy(reader: StreamReader, writer: StreamWriter) -> None:
    with closing(writer), suppress(OSError):
        while piece := await reader.read(PIECE_BYTES):
            writer.write(piece)
            await writer.drain()
