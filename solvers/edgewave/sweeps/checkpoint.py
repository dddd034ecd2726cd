"""Solved points on disk, so that an interrupted sweep can go on.

A point is found by all that decides its numbers. So a sweep that was changed takes just those that
are still right.
"""

import hashlib
import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.metadata import version

import numpy as np

from edgewave.case.files import check_writable, read_path
from edgewave.errors import InputError
from edgewave.method import is_rigorous
from edgewave.numerics.arrays import ComplexArray
from edgewave.sweeps.job import Job, Solved
from edgewave.sweeps.parameters import Point
from edgewave.sweeps.result import incident_of

_APPLICATION_ID = 0x45444757


class Checkpoint:
    """The solved points of one job, in an open database."""

    def __init__(self, database: sqlite3.Connection, job: Job) -> None:
        self._database, self._case, self._method = database, job.case, job.method
        decisive = [version("edgewave"), job.case.to_dict(), job.method, job.tolerance]
        self._job = hashlib.sha256(json.dumps(decisive).encode()).hexdigest()

    def find(self, point: Point) -> Solved | None:
        """The point as it was solved, or None if it is not kept, or was damaged on the disk."""
        query = "SELECT field, error, notes, others, names, checksum FROM points WHERE key = ?"
        for *row, checksum in self._database.execute(query, [key := self._key(point)]):
            # The rows of earlier releases have no checksum.
            if checksum is None or checksum == _checksum(key, *row):
                with suppress(ValueError, TypeError):
                    return self._solved(point, *row)
        return None

    def _solved(
        self, point: Point, values: bytes, error: float, text: str, others: bytes | None, names: str
    ) -> Solved | None:
        field, notes = np.frombuffer(values, "<c16"), tuple(json.loads(text))
        if others is None:
            return self._completed(point, field, error, notes)
        incident, *parts = np.frombuffer(others, "<c16").reshape(-1, len(field))
        rays, components = json.loads(names)
        named = dict(zip(rays, parts, strict=True))
        return Solved(field, incident, named, error, notes, tuple(components))

    def _completed(
        self, point: Point, field: ComplexArray, error: float | None, notes: tuple[str, ...]
    ) -> Solved | None:
        """A point from a checkpoint that holds only fields. Rays are traced again, for parts."""
        if not is_rigorous(self._method):
            return None
        return Solved(field, incident_of(self._case.replace(point)), {}, error, notes)

    def keep(self, point: Point, solved: Solved) -> None:
        """Write a solved point."""
        others = np.array([solved.incident, *solved.parts.values()], "<c16").tobytes()
        names = json.dumps([list(solved.parts), solved.components])
        field, notes = solved.field.astype("<c16").tobytes(), json.dumps(solved.notes)
        row = self._key(point), field, solved.error, notes, others, names
        insert = "INSERT OR REPLACE INTO points VALUES (?, ?, ?, ?, ?, ?, ?)"
        self._database.execute(insert, [*row, _checksum(*row)])

    def _key(self, point: Point) -> str:
        return self._job + json.dumps(point, sort_keys=True)


def _checksum(*row: object) -> int:
    """The CRC of a row's texts and arrays. SQLite does not see a row that a power cut tore."""
    parts = (each.encode() if isinstance(each, str) else each for each in row)
    return zlib.crc32(b"".join(each for each in parts if isinstance(each, bytes)))


@contextmanager
def open_checkpoint(path: str | os.PathLike[str], job: Job) -> Iterator[Checkpoint]:
    """Open or create a checkpoint. A file that holds anything else is refused and left alone."""
    file = read_path("checkpoint", path).absolute()
    refusal = f"cannot keep a checkpoint in {os.fspath(path)!r}"
    try:
        if file.exists() and not file.is_file():
            raise InputError(f"{refusal}: it is not a file")
        is_new = not file.exists() or file.stat().st_size == 0
    except OSError as error:
        raise InputError(f"{refusal}: {error.strerror}") from error
    check_writable(path)
    try:
        with closing(sqlite3.connect(file, isolation_level=None)) as database:
            if is_new:
                database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            if database.execute("PRAGMA application_id").fetchone() != (_APPLICATION_ID,):
                raise sqlite3.DatabaseError("it holds something else")
            # Each point then outlives this process without waiting for the disk.
            database.execute("PRAGMA synchronous = OFF")
            database.execute(
                "CREATE TABLE IF NOT EXISTS points (key TEXT PRIMARY KEY, field, error, notes)"
            )
            present = {column[1] for column in database.execute("PRAGMA table_info(points)")}
            for column in (each for each in ("others", "names", "checksum") if each not in present):
                database.execute(f"ALTER TABLE points ADD COLUMN {column}")
            try:
                yield Checkpoint(database, job)
            finally:
                if is_new and not database.total_changes:
                    database.close()
                    file.unlink(missing_ok=True)
    except sqlite3.Error as error:
        raise InputError(f"{refusal}: {error}") from error
