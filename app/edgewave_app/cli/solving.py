"""The command that solves a case."""

import argparse
from argparse import Namespace

import numpy as np

import edgewave as ew
from edgewave.numerics import FloatArray
from edgewave_app.cli.common import AddCommand, case_options, check_outputs, output_option
from edgewave_app.cli.output import tell, write_csv

_ABSCISSA_NAMES = {"angle": "angle_deg", "distance": "distance", "index": "index"}


def register(command: AddCommand) -> None:
    """Add the command solve."""
    _solve_options(command(solve, "write a case's curves as CSV"))


def _solve_options(parser: argparse.ArgumentParser) -> None:
    case_options(parser)
    parser.add_argument(
        "--method", action="append", help="such as exact (the default) or utd; may be repeated"
    )
    output_option(parser)


def solve(arguments: Namespace) -> None:
    """Write each method's curve, and give its error and notes."""
    check_outputs([arguments.output], [arguments.case])
    case = ew.load_case(arguments.case)
    methods = dict.fromkeys(arguments.method or ["exact"])
    results = [ew.solve(case, method, tolerance=arguments.tolerance) for method in methods]
    columns = {_ABSCISSA_NAMES[case.scan.axis]: case.scan.abscissa()}
    if case.scan.axis != "angle":
        points = case.scan.places().values
        coordinates = points.view(float).reshape(len(points), -1).T
        columns |= dict(zip("xyz", coordinates, strict=False))
    for result in results:
        columns |= {name: each.ravel() for name, each in _curve_columns(result).items()}
    write_csv(columns, arguments.output)
    for result in results:
        if result.error is not None:
            tell(f"{result.method}: The estimated error is {result.error:.1e} of the peak.")
        tell(*(f"{result.method}: {note}" for note in result.notes))


def _curve_columns(result: ew.Result) -> dict[str, FloatArray]:
    prefix = result.method.replace("-", "_")
    return {
        f"{prefix}_re": result.field.real,
        f"{prefix}_im": result.field.imag,
        f"{prefix}_db": result.level_db,
        f"{prefix}_phase_deg": np.angle(result.field, deg=True),
    }
