"""What each command does. Numbers go to standard output, and sentences to standard error."""

import dataclasses
from argparse import Namespace
from pathlib import Path

import numpy as np

import edgewave as ew
from edgewave.arrays import FloatArray
from edgewave.measured import austin
from edgewave.measured.options import Options, spell_frequency
from edgewave.model.errors import shown
from edgewave_app import fetch
from edgewave_app.output import tell, write_csv

_ABSCISSA_NAMES = {"angle": "angle_deg", "distance": "distance", "index": "index"}


def serve(arguments: Namespace) -> None:
    if arguments.data is not None and not arguments.data.is_dir():
        raise ew.InputError(f"--data {str(arguments.data)!r} is not a folder")
    # Panel takes seconds to import, which no other command should pay.
    from edgewave_app import server

    server.serve(
        address=arguments.address,
        port=arguments.port,
        data=arguments.data,
        fetch=arguments.fetch_data,
        show=arguments.show,
        origins=arguments.allow_origin,
    )


def solve(arguments: Namespace) -> None:
    _protect_inputs(arguments.output, arguments.case)
    case = ew.load_case(arguments.case)
    methods = dict.fromkeys(arguments.method or ["exact"])
    results = [ew.solve(case, method, tolerance=arguments.tolerance) for method in methods]
    columns = {_ABSCISSA_NAMES[case.scan.axis]: case.scan.abscissa()}
    if case.scan.axis != "angle":
        points = case.scan.places().values
        coordinates = points.view(float).reshape(len(points), -1).T
        columns |= dict(zip("xyz", coordinates, strict=False))
    for result in results:
        columns |= _curve_columns(result)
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


def inspect(arguments: Namespace) -> None:
    _protect_inputs(arguments.output, arguments.file)
    _protect_inputs(arguments.save_case, arguments.file)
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
    _protect_inputs(arguments.output, arguments.case, arguments.file)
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


def _protect_inputs(output: Path | None, *inputs: Path) -> None:
    for path in inputs:
        if output is not None and output.is_file() and path.is_file() and output.samefile(path):
            raise ew.InputError(f"writing {str(output)!r} would destroy an input; use another name")
