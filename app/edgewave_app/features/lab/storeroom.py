"""Visitors' work on disk, from the stop of one server until their pages come back to the next."""

import hashlib
import logging
import os
import time
from contextlib import suppress
from pathlib import Path

from edgewave import InputError
from edgewave.measurements import File
from edgewave_app.features.export.work import EXTENSION, Work, format_work

log = logging.getLogger(__name__)


class Storeroom:
    """The folder in which open pages' work outlasts the server.

    Files of saved work, so that a newer release opens them too. Only our own user can read them.

    A file's name is a digest of its token, so the folder's listing opens nobody's work.
    """

    def __init__(self, folder: Path, kept_seconds: float) -> None:
        self._folder, self._kept_seconds = folder, kept_seconds

    def _path(self, token: str) -> Path:
        digest = hashlib.sha256(token.encode(errors="replace")).hexdigest()
        return self._folder / f"{digest}{EXTENSION}"

    def put(self, token: str, work: Work) -> None:
        try:
            content = format_work(work)
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            flags = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | getattr(os, "O_BINARY", 0)
            with os.fdopen(os.open(self._path(token), flags, 0o600), "wb") as file:
                file.write(content)
        except (OSError, InputError) as error:
            log.warning("A visitor's uploads could not be kept over the restart: %s", error)

    def get(self, token: str) -> File | None:
        self.clear_out()
        with suppress(OSError):
            return File(f"your work{EXTENSION}", self._path(token).read_bytes())
        return None

    def drop(self, token: str) -> None:
        with suppress(OSError):
            self._path(token).unlink()

    def clear_out(self) -> None:
        """Deletes the work that nobody came back for."""
        for path in self._folder.glob(f"*{EXTENSION}"):
            with suppress(OSError):
                if path.stat().st_mtime < time.time() - self._kept_seconds:
                    path.unlink()
