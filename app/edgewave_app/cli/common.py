"""What several commands share."""

import argparse
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path

import edgewave as ew
from edgewave.case import check_writable

# Takes the function that runs a command, whose name it gets, and a summary.
AddCommand = Callable[[Callable[[Namespace], None], str], argparse.ArgumentParser]


def case_options(parser: argparse.ArgumentParser) -> None:
    """Add the case file and --tolerance to a command."""
    parser.add_argument("case", type=Path, metavar="CASE", help="a TOML or JSON case")
    parser.add_argument(
        "--tolerance",
        type=float,
        default=1e-6,
        help="as a fraction of the peak, 1e-10 to 1e-3 (default: 1e-6)",
    )


def output_option(parser: argparse.ArgumentParser) -> None:
    """Add -o to a command."""
    parser.add_argument(
        "-o", "--output", type=_output, metavar="FILE", help="in place of standard output"
    )


def _output(text: str) -> Path | None:
    return None if text == "-" else Path(text)


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Refuse, before any work, outputs that cannot be written, clash, or would replace an input."""
    read = {_identity(path) for path in inputs}
    written = set()
    for output in filter(None, outputs):
        check_writable(output)
        if output.exists() and not output.is_file():
            continue  # a device, such as /dev/null
        if (identity := _identity(output)) in read:
            raise ew.InputError(f"writing {str(output)!r} would destroy an input; use another name")
        if identity in written:
            raise ew.InputError(f"two outputs would go to {str(output)!r}; give each its own name")
        written.add(identity)


def _identity(path: Path) -> Hashable:
    """A key that all the names of one file share, links included."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        status = None
    if status and status.st_ino:
        return status.st_dev, status.st_ino
    name = os.path.realpath(path)
    return name.casefold() if sys.platform in ("win32", "darwin") else name
