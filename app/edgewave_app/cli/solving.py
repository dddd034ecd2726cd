"""The command that solves a case."""

import argparse
from argparse import Namespace

import numpy as np

import edgewave as ew
from edgewave.case import Pattern
from edgewave.numerics import FloatArray
from edgewave.results import QUANTITIES, component_names, dbsm_of_pattern, quantity_named
from edgewave_app.cli.common import AddCommand, case_options, check_outputs, output_option
from edgewave_app.cli.output import tell, write_csv

_BAND = "error-band"
_ABSCISSA_NAMES = {"angle": "angle_deg", "distance": "distance", "index": "index"}


def register(command: AddCommand) -> None:
    """Add the command solve."""
    _solve_options(command(solve, "write a case's curves as CSV"))


def _solve_options(parser: argparse.ArgumentParser) -> None:
    case_options(parser)
    parser.add_argument(
        "--method", action="append", help="such as exact (the default) or utd; may be repeated"
    )
    parser.add_argument(
        "--quantity",
        action="append",
        default=[],
        metavar="NAME",
        help=f"one more column for each method: {', '.join([*QUANTITIES, _BAND])}; repeatable",
    )
    parser.add_argument(
        "--height", type=float, help="for rcs: the body's length along z, in the case's unit"
    )
    output_option(parser)


def solve(arguments: Namespace) -> None:
    """Write each method's curve, and give its error and notes."""
    check_outputs([arguments.output], [arguments.case])
    case = ew.load_case(arguments.case)
    methods = dict.fromkeys(arguments.method or ["exact"])
    wanted = [quantity_named(name, case) for name in arguments.quantity if name != _BAND]
    if "rcs" in arguments.quantity and arguments.height is None:
        raise ew.InputError("--quantity rcs needs --height, the body's length along z")
    results = [ew.solve(case, method, tolerance=arguments.tolerance) for method in methods]
    columns = {_ABSCISSA_NAMES[case.scan.axis]: case.scan.abscissa()}
    if case.scan.axis != "angle" and isinstance(case.scan, Pattern):
        columns |= dict(zip(("theta_deg", "phi_deg"), case.scan.angles(), strict=True))
    elif case.scan.axis != "angle":
        points = case.scan.places().values
        coordinates = points.view(float).reshape(len(points), -1).T
        columns |= dict(zip("xyz", coordinates, strict=False))
    for result in results:
        columns |= {name: each.ravel() for name, each in _curve_columns(result).items()}
        prefix = result.method.replace("-", "_")
        columns |= {f"{prefix}_{q.column}": q.of(result, arguments.height).ravel() for q in wanted}
        if _BAND in arguments.quantity and result.error_band is not None:
            columns[f"{prefix}_error_band"] = result.error_band.ravel()
    write_csv(columns, arguments.output)
    for result in results:
        if result.error is not None:
            tell(f"{result.method}: The estimated error is {result.error:.1e} of the peak.")
        tell(*(f"{result.method}: {note}" for note in result.notes))


def _curve_columns(result: ew.Result, suffix: str = "") -> dict[str, FloatArray]:
    prefix = result.method.replace("-", "_") + suffix
    in_dbsm = dbsm_of_pattern(result.case) is not None
    columns = {f"{prefix}_dbsm": result.radar_cross_section_dbsm} if in_dbsm else {}
    if result.components:
        for name in component_names(result.case):
            spelt = {"θ": "theta", "φ": "phi"}.get(name, name)
            columns |= _curve_columns(result.component(name), f"_{spelt}")
        return columns
    return columns | {
        f"{prefix}_re": result.field.real,
        f"{prefix}_im": result.field.imag,
        f"{prefix}_db": result.level_db,
        f"{prefix}_phase_deg": np.angle(result.field, deg=True),
    }
