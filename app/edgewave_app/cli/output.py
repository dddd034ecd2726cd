"""Writing results: CSV with every digit, and files that are whole or untouched."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from edgewave.case.files import cannot_write, replacing
from edgewave.numerics.arrays import FloatArray
from edgewave_app.display.words import printable


def csv_lines(columns: Mapping[str, FloatArray]) -> Iterator[str]:
    """The names are the program's own and the cells are numbers, so nothing needs quoting."""
    yield ",".join(columns) + "\n"
    for row in zip(*(values.tolist() for values in columns.values()), strict=True):
        yield ",".join(map(repr, row)) + "\n"


def write_csv(columns: Mapping[str, FloatArray], target: Path | None) -> None:
    """To standard output if there is no target."""
    if target is None:
        sys.stdout.writelines(csv_lines(columns))
        sys.stdout.flush()
    else:
        write_file(target, (line.encode() for line in csv_lines(columns)))


def write_file(path: Path, chunks: Iterable[bytes]) -> None:
    """A failure leaves the old file."""
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as device:  # such as /dev/stdout, which must not be replaced
                device.writelines(chunks)
        else:
            with replacing(path) as draft, draft.open("wb") as file:
                file.writelines(chunks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from error


def tell(*sentences: str) -> None:
    """One line each on standard error."""
    for sentence in sentences:
        print(printable(sentence), file=sys.stderr)
