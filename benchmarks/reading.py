"""How reading grows with a file, and how soon one is refused: python -m benchmarks.reading."""

import io
import sys
import tracemalloc
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

import edgewave as ew
from benchmarks.tables import header, row
from benchmarks.timing import best_times, duration
from edgewave.measurements import limits
from edgewave.measurements.formats.archives import File
from edgewave.measurements.reading import Reader

SMALL, LARGE = 100_000, 1_000_000
# Ten times the rows may cost this many times the time or the memory.
MOST_GROWTH = 15
FORMS: dict[str, Callable[[str], str]] = {
    "Commas and decimal points": lambda text: text,
    "Semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "One empty cell": lambda text: text + "360,,0\n",
}


def synthetic_table(rows: int) -> str:
    angles = np.linspace(0, 360, rows, endpoint=False)
    text = io.StringIO()
    columns = np.column_stack([angles, 20 * np.cos(angles) - 30, 180 * np.sin(angles)])
    np.savetxt(text, columns, "%.6f", ",", header="angle (deg),level (dB),phase (deg)", comments="")
    return text.getvalue()


def read(content: bytes) -> None:
    with suppress(ew.InputError):
        Reader([File("synthetic", content)]).read()


def peak_bytes(content: bytes) -> int:
    tracemalloc.start()
    Reader([File("synthetic", content)]).read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def zipped(members: int, size: int) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(members):
            archive.writestr(f"{number}.s2p", bytes(size))
    return content.getvalue()


def main() -> int:
    tables, growths = [synthetic_table(rows) for rows in (SMALL, LARGE)], []
    header("A million rows", "File", "Time", "Against a tenth", "Peak memory", "Against a tenth")
    for name, resave in FORMS.items():
        contents = [resave(table).encode() for table in tables]
        times = best_times(*(partial(read, content) for content in contents), rounds=2)
        peaks = [peak_bytes(content) for content in contents]
        growths += [times[1] / times[0], peaks[1] / peaks[0]]
        sizes = (f"{size / 1e6:.0f} MB" for size in (len(contents[1]), peaks[1]))
        slower, larger = (f"{growth:.1f} ×" for growth in growths[-2:])
        row(name, next(sizes), duration(times[1]), slower, next(sizes), larger)
    header("Past the limit on", "Refused in")
    for name, content in {
        "File size": bytes(limits.MOST_MEASUREMENT_BYTES + 1),
        "Unpacked size": zipped(5, limits.MOST_UNPACKED_BYTES // 4),
        "Members": zipped(50 * limits.MOST_MEMBERS, 0),
    }.items():
        row(name, duration(best_times(partial(read, content), rounds=2)[0]))
    return int(max(growths) > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
