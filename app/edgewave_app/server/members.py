"""The server processes behind one front. Each listens on loopback, and has workers of its own."""

import asyncio
import multiprocessing
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from edgewave import InputError
from edgewave_app.jobs import process
from edgewave_app.server.options import ServerOptions

# It holds the number of the process that has a visitor's session.
COOKIE = "edgewave_process"
LOOPBACK = "127.0.0.1"
STOPPING_SECONDS = 8.0


@dataclass(frozen=True, repr=False)
class Seat:
    """A process's place behind the front. All sign their sessions with the same key."""

    number: int
    session_key: bytes


class Member:
    """The front's handle on a server process. `port` is None unless that is ready."""

    def __init__(self, options: ServerOptions, seat: Seat) -> None:
        self.number, self.connections = seat.number, 0
        self.port: int | None = None
        self._arguments = options, seat

    async def start(self) -> None:
        """Returns once the process listens."""
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=[*self._arguments, theirs])
        self._process.start()
        theirs.close()
        try:
            answer = await asyncio.to_thread(self._pipe.recv)
        except (EOFError, OSError):
            answer = InputError("a server process ended as it started; the log may say why")
        if isinstance(answer, InputError):
            raise answer
        self.port = answer

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    async def stop(self) -> None:
        """Leaves the process the time to store its visitors' work."""
        self.port = None
        with suppress(OSError):
            self._pipe.send(None)
        await asyncio.to_thread(self._process.join, STOPPING_SECONDS)
        self._process.kill()


def _serve(options: ServerOptions, seat: Seat, pipe: Any) -> None:
    process.start_early()
    from edgewave_app.server import running  # the front itself does without Panel

    def tell_the_front(port: int, stopping: asyncio.Event) -> None:
        loop = asyncio.get_running_loop()

        def stop_when_told_or_left_alone() -> None:
            with suppress(EOFError, OSError):
                pipe.send(port)
                pipe.recv()
            with suppress(RuntimeError):  # a signal has stopped it already
                loop.call_soon_threadsafe(stopping.set)

        threading.Thread(target=stop_when_told_or_left_alone, daemon=True).start()

    try:
        running.serve(options, seat, tell_the_front)
    except InputError as error:
        pipe.send(error)
