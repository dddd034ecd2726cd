"""Solved points on disk, so that an interrupted sweep can go on.

A point is found by all that decides its numbers. So a sweep that was changed takes just those that
are still right.
"""

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.metadata import version

import numpy as np

from edgewave.case.files import check_writable, read_path
from edgewave.errors import InputError
from edgewave.sweeps.job import Job, Solved
from edgewave.sweeps.parameters import Point

_APPLICATION_ID = 0x45444757


class Checkpoint:
    def __init__(self, database: sqlite3.Connection, job: Job) -> None:
        self._database = database
        decisive = [version("edgewave"), job.case.to_dict(), job.method, job.tolerance]
        self._job = hashlib.sha256(json.dumps(decisive).encode()).hexdigest()

    def find(self, point: Point) -> Solved | None:
        query = "SELECT field, error, notes FROM points WHERE key = ?"
        for field, error, notes in self._database.execute(query, [self._key(point)]).fetchall():
            return Solved(np.frombuffer(field, "<c16"), error, tuple(json.loads(notes)))
        return None

    def keep(self, point: Point, solved: Solved) -> None:
        field, notes = solved.field.astype("<c16").tobytes(), json.dumps(solved.notes)
        row = self._key(point), field, solved.error, notes
        self._database.execute("INSERT OR REPLACE INTO points VALUES (?, ?, ?, ?)", row)

    def _key(self, point: Point) -> str:
        return self._job + json.dumps(point, sort_keys=True)


@contextmanager
def open_checkpoint(path: str | os.PathLike[str], job: Job) -> Iterator[Checkpoint]:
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
            try:
                yield Checkpoint(database, job)
            finally:
                if is_new and not database.total_changes:
                    database.close()
                    file.unlink(missing_ok=True)
    except sqlite3.Error as error:
        raise InputError(f"{refusal}: {error}") from error
