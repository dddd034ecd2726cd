"""Writing results: CSV with every digit, and files that are whole or untouched."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from edgewave.case import cannot_write, replacing
from edgewave.numerics import FloatArray
from edgewave_app.wording import printable

_PLAIN_SIGNS = {"−": "-", "±": "+/-", "°": " deg", "µ": "u", "…": "...", "×": "x", "²": "^2"}


def csv_lines(columns: Mapping[str, FloatArray]) -> Iterator[str]:
    """The lines of a CSV file of numeric columns. The names are ours, and need no quoting."""
    yield ",".join(columns) + "\n"
    for row in zip(*(values.tolist() for values in columns.values()), strict=True):
        yield ",".join(map(repr, row)) + "\n"


def write_csv(columns: Mapping[str, FloatArray], target: Path | None) -> None:
    """Write columns as CSV to a file, or to standard output if there is no target."""
    if target is None:
        sys.stdout.writelines(csv_lines(columns))
        sys.stdout.flush()
    else:
        write_file(target, (line.encode() for line in csv_lines(columns)))


def write_text(text: str) -> None:
    """Write a document to standard output, as UTF-8 whatever the console's encoding."""
    sys.stdout.flush()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.buffer.write(text.encode())
    else:
        sys.stdout.write(text)
    sys.stdout.flush()


def write_file(path: Path, chunks: Iterable[bytes]) -> None:
    """Write a file whole. A failure leaves the old file."""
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
    """Print each sentence as one line on standard error."""
    for sentence in sentences:
        print(printable(sentence), file=sys.stderr)


def spell_out_unprintable() -> None:
    """Make the standard streams write "omega" for an ω that their encoding lacks, and so on."""
    codecs.register_error("edgewave", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.encoding.lower().startswith("utf"):
            stream.reconfigure(errors="edgewave")


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    _, is_greek, letter = unicodedata.name(sign, "").partition("GREEK SMALL LETTER ")
    escaped = sign.encode("ascii", "backslashreplace").decode()
    spelt = f"<{letter.lower().replace('lamda', 'lambda')}>" if is_greek else escaped
    return _PLAIN_SIGNS.get(sign, spelt), error.start + 1
