"""The measurement files that the server offers: the cached plate, and the --data folder."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path

from edgewave import InputError
from edgewave.errors import shown
from edgewave.measurements import (
    EXTENSIONS,
    TOUCHSTONE_ENDINGS,
    File,
    austin,
    read_files,
    read_measurement,
    synthetic_example,
)
from edgewave_app.features.lab import fetch
from edgewave_app.jobs.outcomes import Failure, attempt

NOT_DATA = {"license", "licence", "readme", "credit"}
MOST_FILES = 2000
FIRST_PLATE = "meas.m1_rcs.II.B.sx1.fx1.V.txt"


@dataclass(frozen=True)
class Entry:
    """A file; or with `members`, the folder of an analyser's sweeps."""

    label: str
    path: Path
    folder: Path
    plate_hertz: float | None = None
    members: tuple[Path, ...] = ()

    @property
    def is_metal_plate(self) -> bool:
        return self.plate_hertz is not None and self.path.name in austin.PLATE_FILES

    def files(self) -> tuple[File, ...]:
        paths = self.members or (self.path,)
        # Checked again here, as a file may have become a link since it was listed.
        if not all(_inside(path, self.folder) for path in paths):
            raise InputError(f"{shown(self.label)} is no longer in the folder of measurements")
        return read_files(paths)


EXAMPLE = Entry("Synthetic example", synthetic_example(), synthetic_example().resolve().parent)


class Catalogue:
    """The measurements that the server lists.

    Shared by all visitors, who choose by label and so never name a path.
    """

    def __init__(self, folder: Path | None) -> None:
        if folder is not None and not folder.is_dir():
            raise InputError(f"--data {str(folder)!r} is not a folder; give one that exists")
        self._folder = folder.resolve() if folder else None
        self._lock = threading.Lock()
        self.download: Future[Failure | None] | None = None
        self.entries: dict[str, Entry] = {}
        self.refresh()

    def refresh(self) -> None:
        found = [(path, path.parent.resolve()) for path in fetch.plate_files()]
        entries = [_entry(*each) for each in found]
        if self._folder:
            entries += islice(_entries(self._folder), MOST_FILES)
        entries.sort(key=_order)
        self.entries = {entry.label: entry for entry in entries}

    @property
    def plate(self) -> Entry | None:
        """The file for the first page."""
        plates = [entry for entry in self.entries.values() if entry.is_metal_plate]
        return min(plates, key=lambda entry: entry.path.name != FIRST_PLATE, default=None)

    def fetch_plate(self) -> Future[Failure | None]:
        """Starts a download, unless one is under way. It never holds up the server's exit."""
        with self._lock:
            if self.download is None or self.download.done():
                self.download = Future()
                threading.Thread(target=self._fetch, args=[self.download], daemon=True).start()
            return self.download

    def _fetch(self, download: Future[Failure | None]) -> None:
        outcome = attempt(fetch.fetch_plate)
        self.refresh()
        download.set_result(outcome if isinstance(outcome, Failure) else None)


def _order(entry: Entry) -> tuple[bool, bool, str, float]:
    """The metal plate, then each other plate, by frequency. The rest stay as they were found."""
    plate = entry.label.partition(",")[0] if entry.plate_hertz else ""
    return not plate, not entry.is_metal_plate, plate, entry.plate_hertz or 0


def _inside(path: Path, folder: Path) -> bool:
    return os.path.isfile(path) and path.resolve().is_relative_to(folder)  # noqa: PTH113


def _entries(folder: Path) -> Iterator[Entry]:
    for parent, paths in groupby(_walk(folder), lambda path: path.parent):
        files = list(paths)
        sweeps = [path for path in files if path.suffix.lower() in TOUCHSTONE_ENDINGS]
        if len(sweeps) > 2:
            where = parent.relative_to(folder.parent).as_posix()
            label = f"{len(sweeps)} sweeps (in {where})".encode(errors="replace").decode()
            yield Entry(label, parent, folder, members=tuple(sweeps))
            files = [path for path in files if path.suffix.lower() not in TOUCHSTONE_ENDINGS]
        yield from (_entry(path, folder) for path in files)


def _walk(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for path in (Path(parent, name) for name in sorted(names) if not name.startswith(".")):
            is_data = path.suffix.lower() in EXTENSIONS and path.stem.lower() not in NOT_DATA
            if is_data and _inside(path, folder):
                yield path


def _entry(path: Path, folder: Path) -> Entry:
    """The list's entry for a file or a folder.

    The name comes before its folder, as a narrow list cuts off the end.
    """
    if path.name in austin.KNOWN_FILES:  # whose names tell a visitor little
        with suppress(InputError):
            data = read_measurement(path)
            if data.case and data.frequency:
                label = austin.title_of(path.name, data.frequency)
                return Entry(label, path, folder, data.frequency)
    inner = path.parent.relative_to(folder).as_posix() if path.is_relative_to(folder) else "."
    label = path.name if inner == "." else f"{path.name} (in {inner})"
    return Entry(label.encode(errors="replace").decode(), path, folder)
