"""What several commands share."""

import argparse
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import edgewave as ew

# Takes the function that runs a command, whose name it gets, and a summary.
AddCommand = Callable[[Callable[[Namespace], None], str], argparse.ArgumentParser]


def case_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a TOML or JSON case")
    parser.add_argument(
        "--tolerance",
        type=float,
        default=1e-6,
        help="as a fraction of the peak, 1e-10 to 1e-3 (default: 1e-6)",
    )


def output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=_output, metavar="FILE", help="in place of standard output"
    )


def _output(text: str) -> Path | None:
    return None if text == "-" else Path(text)


def protect_inputs(output: Path | None, *inputs: Path) -> None:
    for path in inputs:
        if output is not None and output.is_file() and path.is_file() and output.samefile(path):
            raise ew.InputError(f"writing {str(output)!r} would destroy an input; use another name")
