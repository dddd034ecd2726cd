"""The commands that take a measurement."""

import argparse
import dataclasses
from argparse import Namespace
from pathlib import Path

import numpy as np

import edgewave as ew
from edgewave.measured import austin
from edgewave.measured.measurement import QUANTITIES
from edgewave.measured.options import ANGLE_UNITS, HERTZ, LEVEL_UNITS, Options, spell_frequency
from edgewave.model.errors import shown
from edgewave_app import fetch
from edgewave_app.commands.common import AddCommand, case_options, output_option, protect_inputs
from edgewave_app.output import tell, write_csv


def register(command: AddCommand) -> None:
    _inspect_options(command(inspect, "show what the reader makes of a measurement"))
    _compare_options(command(compare, "compare a measurement with a case"))
    command(fetch_data, "download the Austin plate measurements into your cache")


def _inspect_options(parser: argparse.ArgumentParser) -> None:
    _measurement_options(parser)
    parser.add_argument(
        "--save-case",
        type=Path,
        metavar="CASE",
        help="also save the set-up of a known public file, as .toml or .json",
    )
    output_option(parser)


def _compare_options(parser: argparse.ArgumentParser) -> None:
    case_options(parser)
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
    output_option(parser)


def _measurement_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a measurement")
    add = parser.add_argument_group("what the file leaves open").add_argument
    add("--frequency", type=_frequency, help="in hertz, or with a unit, as in 8GHz")
    add("--view", type=int, help="the position of the source in an Institut Fresnel file")
    add("--quantity", choices=QUANTITIES, help="what the levels are")
    for role, units in (("angle", ANGLE_UNITS), ("level", LEVEL_UNITS), ("phase", ANGLE_UNITS)):
        add(f"--{role}-column", metavar="COLUMN", help="a label, or a number from 1")
        add(f"--{role}-unit", choices=units)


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
        return text


def inspect(arguments: Namespace) -> None:
    protect_inputs(arguments.output, arguments.file)
    protect_inputs(arguments.save_case, arguments.file)
    data = _measurement(arguments)
    if arguments.save_case is not None:
        if data.case is None:
            raise ew.InputError(
                f"{shown(data.name)} is not a known public file, so it has no case to save"
            )
        ew.save_case(data.case, arguments.save_case)
    columns = {"angle_deg": data.abscissa}
    if not np.array_equal(data.scan_angles, data.abscissa):
        columns["scene_angle_deg"] = data.scan_angles
    columns["level_dbsm" if data.quantity == "rcs" else "level_db"] = data.level_db
    if data.phase_deg is not None:
        columns["phase_deg"] = data.phase_deg
    write_csv(columns, arguments.output)
    tell(_summary(data), *_provenance(data))


def _summary(data: ew.Measurement) -> str:
    facts = [f"Read {len(data.abscissa):,} points, {data.abscissa[0]:g}° to {data.abscissa[-1]:g}°"]
    if data.quantity:
        facts.append("radar cross section" if data.quantity == "rcs" else f"{data.quantity} field")
    if data.frequency:
        facts.append(spell_frequency(data.frequency))
    return ", ".join(facts) + "."


def compare(arguments: Namespace) -> None:
    protect_inputs(arguments.output, arguments.case, arguments.file)
    case, data = ew.load_case(arguments.case), _measurement(arguments)
    comparison = ew.compare(
        case,
        data,
        method=arguments.method,
        tolerance=arguments.tolerance,
        offset_db=arguments.offset_db,
        within=arguments.within,
    )
    unit, shift = "dbsm", comparison.rcs_offset_db
    if shift is None:
        unit, shift = "db", 0.0
    columns = {
        "angle_deg": comparison.abscissa,
        f"measured_{unit}": comparison.measured_db + shift,
        f"model_{unit}": comparison.model_db + shift,
        "residual_db": comparison.residual_db,
    }
    write_csv(columns, arguments.output)
    tell(*_provenance(data), *comparison.notes, _figures(comparison))


def _figures(comparison: ew.Comparison) -> str:
    figures = (
        f"Against {comparison.method}: mean {comparison.mean_db:.2f} dB, "
        f"RMS {comparison.rms_db:.2f} dB, largest {comparison.largest_db:.2f} dB"
    )
    if comparison.complex_misfit is not None:
        figures += f", complex misfit {100 * comparison.complex_misfit:.1f} %"
    return figures + "."


def fetch_data(arguments: Namespace) -> None:
    print(*fetch.fetch_plate(), sep="\n", flush=True)
    tell(f"Credit: {austin.CREDIT}")


def _measurement(arguments: Namespace) -> ew.Measurement:
    keywords = {field.name: getattr(arguments, field.name) for field in dataclasses.fields(Options)}
    return ew.read_measurement(arguments.file, **keywords)


def _provenance(data: ew.Measurement) -> tuple[str, ...]:
    return (*data.guesses, f"Credit: {data.credit}") if data.credit else data.guesses
