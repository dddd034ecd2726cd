"""The command line: its grammar, and how it ends."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from edgewave.measured.measurement import QUANTITIES
from edgewave.measured.options import ANGLE_UNITS, HERTZ, LEVEL_UNITS
from edgewave.model.errors import InputError, shown
from edgewave_app import commands
from edgewave_app.output import tell

MISTAKE, INTERRUPTED = 2, 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = _parser().parse_args(argv)
        arguments.run(arguments)
    except BrokenPipeError:
        _drop_unwritten_output()
    except InputError as error:
        tell(f"edgewave: {error}")
        return MISTAKE
    except OSError as error:  # a full disk, a forbidden folder, a port in use
        tell(f"edgewave: {error}")
        _drop_unwritten_output()
        return MISTAKE
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _drop_unwritten_output() -> None:
    """Or Python would try again on its way out, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _parser() -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a later release adds an option.
    parser = _Parser(
        prog="edgewave",
        description="What an edge does to a wave: exact, UTD and measured diffraction curves.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"edgewave {version('edgewave')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Callable[[argparse.Namespace], None], summary: str) -> argparse.ArgumentParser:
        name = run.__name__.replace("_", "-")
        sub = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=run)
        return sub

    _serve_options(command(commands.serve, "run the dashboard"))
    _solve_options(command(commands.solve, "write a case's curves as CSV"))
    _inspect_options(command(commands.inspect, "show what the reader makes of a measurement"))
    _compare_options(command(commands.compare, "compare a measurement with a case"))
    command(commands.fetch_data, "download the Austin plate measurements into your cache")
    return parser


def _serve_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--address", default="127.0.0.1", help="where to listen (default: %(default)s)")
    add("--port", type=_port, default=5006, help="(default: %(default)s)")
    add("--data", type=Path, metavar="DIR", help="offer the measurements in this folder")
    add("--fetch-data", action="store_true", help="download the Austin plate in the background")
    add("--show", action="store_true", help="open the page in a browser")
    add(
        "--allow-origin",
        type=_origin,
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="another name under which visitors reach the page; may be repeated",
    )


def _solve_options(parser: argparse.ArgumentParser) -> None:
    _case_options(parser)
    parser.add_argument(
        "--method", action="append", help="such as exact (the default) or utd; may be repeated"
    )
    _output_option(parser)


def _inspect_options(parser: argparse.ArgumentParser) -> None:
    _measurement_options(parser)
    parser.add_argument(
        "--save-case",
        type=Path,
        metavar="CASE",
        help="also save the set-up of a known public file, as .toml or .json",
    )
    _output_option(parser)


def _compare_options(parser: argparse.ArgumentParser) -> None:
    _case_options(parser)
    _measurement_options(parser)
    add = parser.add_argument
    add("--method", default="exact", help="such as exact (the default) or utd")
    add(
        "--offset-db",
        type=_offset,
        metavar="DB|fit",
        help="add this to the measured levels (default: 0 for calibrated files, fit for others)",
    )
    add(
        "--within",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="compare only these angles of the scene, in degrees",
    )
    _output_option(parser)


def _case_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a TOML or JSON case")
    parser.add_argument(
        "--tolerance",
        type=float,
        default=1e-6,
        help="as a fraction of the peak, 1e-10 to 1e-3 (default: 1e-6)",
    )


def _measurement_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a measurement")
    add = parser.add_argument_group("what the file leaves open").add_argument
    add("--frequency", type=_frequency, help="in hertz, or with a unit, as in 8GHz")
    add("--view", type=int, help="the position of the source in an Institut Fresnel file")
    add("--quantity", choices=QUANTITIES, help="what the levels are")
    for role, units in (("angle", ANGLE_UNITS), ("level", LEVEL_UNITS), ("phase", ANGLE_UNITS)):
        add(f"--{role}-column", metavar="COLUMN", help="a label, or a number from 1")
        add(f"--{role}-unit", choices=units)


def _output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=_output, metavar="FILE", help="in place of standard output"
    )


def _output(text: str) -> Path | None:
    return None if text == "-" else Path(text)


def _port(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,5}", text) or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a port from 0 to 65535")
    return int(text)


def _origin(text: str) -> str:
    match = re.fullmatch(r"(?:[\w.*-]+|\[[0-9a-fA-F:]+\])(?::(?P<port>\w+))?", text)
    if match is None:
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a host such as lab.example:5006")
    if match["port"]:
        _port(match["port"])
    return text


def _frequency(text: str) -> float:
    spelt = text.strip().lower()
    unit = next((unit for unit in HERTZ if spelt.endswith(unit.lower())), "Hz")
    try:
        return float(spelt.removesuffix(unit.lower())) * HERTZ[unit]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{shown(text)} is not a frequency such as 8e9 or 8GHz"
        ) from None


def _offset(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text  # `compare` knows which words it takes
