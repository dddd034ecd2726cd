"""The command that sweeps a case."""

import argparse
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

import numpy as np

import edgewave as ew
from edgewave.case import MOST_SWEEP_POINTS, Count, read_number
from edgewave.errors import shown
from edgewave.sweeps import Value, check_name, local_processes, write_csv
from edgewave_app.cli.common import AddCommand, case_options, check_outputs, output_option
from edgewave_app.cli.output import tell
from edgewave_app.cli.values import frequency
from edgewave_app.jobs.cluster import connect

_COUNT = Count("", "", (1, 100), low=1, high=MOST_SWEEP_POINTS)
_JOBS = Count("", "", (1, 8), low=1, high=256)
_MOST_LINES = 5


def register(command: AddCommand) -> None:
    """Add the command sweep."""
    _sweep_options(command(sweep, "solve a case for many values, and write netCDF or CSV"))


def _sweep_options(parser: argparse.ArgumentParser) -> None:
    case_options(parser)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=VALUES",
        help="such as wavelength=0.5:2:31 (first:last:count), frequency=3.5GHz,28GHz or "
        "scene.boundary=soft,hard; may be repeated",
    )
    parser.add_argument("--method", default="exact", help="such as exact (the default) or utd")
    output_option(parser)
    executor_options(parser)
    parser.add_argument(
        "--checkpoint",
        type=Path,
        metavar="FILE",
        help="keep solved points here (default: the output's name with .partial, until the end)",
    )
    parser.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="draw a progress bar (default: on a terminal)",
    )


def executor_options(parser: argparse.ArgumentParser) -> None:
    """Add --jobs and --scheduler to a command."""
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, metavar="N", help="use N local processes")
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster")


def sweep(arguments: Namespace) -> None:
    """Run a sweep, with a checkpoint beside its output, and write it."""
    output, checkpoint = arguments.output, arguments.checkpoint
    case, parameters = ew.load_case(arguments.case), _parameters(arguments.vary)
    if output:
        check_name(output)
        checkpoint = checkpoint or output.with_name(f"{output.name}.partial")
    check_outputs([output, checkpoint], [arguments.case])
    try:
        with executor_of(arguments) as executor:
            result = ew.sweep(
                case,
                parameters,
                executor,
                method=arguments.method,
                tolerance=arguments.tolerance,
                checkpoint=checkpoint,
                progress=arguments.progress,
            )
    except KeyboardInterrupt:
        if checkpoint:
            tell(f"Interrupted. The same command goes on from {str(checkpoint)!r}.")
        raise
    if output:
        result.save(output)
    else:
        write_csv(result.to_xarray(), sys.stdout)
        sys.stdout.flush()
    tell(*remarks_on(result))
    if checkpoint and result.failures:
        tell(
            f"{str(checkpoint)!r} is kept, so the same command tries just the failed points again."
        )
    elif checkpoint and not arguments.checkpoint:
        checkpoint.unlink(missing_ok=True)


def _parameters(texts: list[str]) -> dict[str, list[Value]]:
    parameters: dict[str, list[Value]] = {}
    for text in texts:
        name, _, values = (part.strip() for part in text.partition("="))
        words = [_value(name, word) for word in values.split(":" if ":" in values else ",")]
        if not values or (":" in values and len(words) != 3):
            raise ew.InputError(
                f"--vary {shown(text)} is not understood; write NAME=FIRST:LAST:COUNT or NAME=A,B,C"
            )
        if name in parameters:
            raise ew.InputError(f"--vary names {shown(name)} twice; give it once")
        if ":" in values:
            first, last = (read_number(name, word) for word in words[:2])
            words = np.linspace(first, last, _COUNT.read(f"the count of {name}", words[2])).tolist()
        parameters[name] = words
    return parameters


def _value(name: str, text: str) -> Value:
    """A number, which for a frequency may have a unit; or else a word."""
    try:
        return frequency(text) if name == "frequency" else float(text)
    except (ValueError, argparse.ArgumentTypeError):
        return text.strip()


def executor_of(arguments: Namespace) -> AbstractContextManager[Executor | None]:
    """The executor that --jobs or --scheduler asks for, or None."""
    if arguments.scheduler is not None:
        return _cluster(arguments.scheduler)
    if arguments.jobs is not None:
        return local_processes(_JOBS.read("--jobs", arguments.jobs))
    return nullcontext()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    with connect(address) as client:
        if not client.nthreads():
            tell("The cluster has no workers yet; the sweep waits for one.")
        yield client.get_executor(pure=False)


def remarks_on(result: ew.Sweep) -> Iterator[str]:
    """Sentences on a sweep's error, its commonest notes and its failures."""
    if np.isfinite(result.error).any():
        yield f"The largest estimated error is {np.nanmax(result.error):.1e} of a curve's peak."
    notes = Counter(note for each in result.notes.values() for note in each)
    for note, count in notes.most_common(_MOST_LINES):
        yield f"At {count:,} of {result.error.size:,} points: {note}"
    if result.failures:
        yield f"{len(result.failures):,} of {result.error.size:,} points failed, and are NaN."
    for index, why in list(result.failures.items())[:_MOST_LINES]:
        places = zip(result.parameters.items(), index, strict=True)
        where = ", ".join(f"{name} = {shown(each[i].item())}" for (name, each), i in places)
        yield f"At {where}: {why}"
