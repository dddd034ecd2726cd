"""The commands that take a measurement."""

import argparse
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import edgewave as ew
from edgewave.case import format_case, read_bytes
from edgewave.errors import listed, shown
from edgewave.measurements import FitProgress, Misfit, austin
from edgewave_app.cli import measuring_options as options
from edgewave_app.cli.common import AddCommand, case_options, check_outputs, output_option
from edgewave_app.cli.output import tell, write_csv, write_file, write_text
from edgewave_app.features.export.export import NAMES, Opened
from edgewave_app.features.export.work import MOST_WORK_BYTES, Work, parse_work
from edgewave_app.features.lab import fetch
from edgewave_app.session.fits import FitRecord, progress_words, run_fit, throttled
from edgewave_app.session.measurement_files import MeasurementFile
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.style import MEASURED

_COLUMNS = {"deg": "angle_deg", "Hz": "frequency_hz"}


def register(command: AddCommand) -> None:
    """Add the commands inspect, compare, fit, export and fetch-data."""
    parser = command(inspect, "show what the reader makes of a measurement")
    options.add_reading(parser)
    save_case = "also save the set-up of a known file, as .toml or .json"
    parser.add_argument("--save-case", type=Path, metavar="CASE", help=save_case)
    output_option(parser)

    _comparing_options(command(compare, "compare measurements with a case"))
    parser = command(fit, "fit a case to measurements, and write the fitted case")
    _comparing_options(parser)
    options.add_fitting(parser)

    parser = command(export, "turn saved work into a report, a figure, curves or a script")
    parser.add_argument("work", type=Path, metavar="WORK", help="a file that Save wrote")
    parser.add_argument("export", type=Path, nargs="+", metavar="FILE", help=listed(NAMES))

    command(fetch_data, "download the Austin plate measurements into your cache")


def _comparing_options(parser: argparse.ArgumentParser) -> None:
    case_options(parser)
    options.add_reading(parser)
    options.add_comparing(parser)
    output_option(parser)


def inspect(arguments: Namespace) -> None:
    """Write a measurement as it is read, and say what was guessed."""
    check_outputs([arguments.output, arguments.save_case], options.input_paths(arguments))
    file, *more = options.measurement_files(arguments)
    if more:
        raise ew.InputError("these files are not the sweeps of one scan; inspect one at a time")
    (data,) = file.series()
    if arguments.save_case is not None:
        if data.case is None:
            raise ew.InputError(
                f"{shown(data.name)} is not a known file, so it has no case to save"
            )
        ew.save_case(data.case, arguments.save_case)
    columns = {_COLUMNS.get(data.unit, f"position_{data.unit}"): data.abscissa}
    if data.calibration.clockwise:
        columns["scene_angle_deg"] = data.calibration.angle_offset - data.abscissa
    columns["level_dbsm" if data.quantity == "rcs" else "level_db"] = data.level_db
    if data.phase_deg is not None:
        columns["phase_deg"] = data.phase_deg
    write_csv(columns, arguments.output)
    origin = f" These data are {data.origin}." * data.synthetic
    tell(f"Read {data.summary}.{origin}", *_provenance([data]))


def _inputs(arguments: Namespace) -> tuple[ew.Case, list[MeasurementFile]]:
    """The case, at any chosen frequency, and the files. Faulty outputs are refused first."""
    _check_exports(arguments.export)
    inputs = [arguments.case, *options.input_paths(arguments)]
    check_outputs([arguments.output, *arguments.export], inputs)
    case, files = ew.load_case(arguments.case), options.measurement_files(arguments)
    if arguments.frequency and "wavelength" not in _varied(arguments):
        followed = files[0].series()[0].case_at_own_frequency(case)
        if followed is not case:
            hertz = f"{followed.frequency:g} Hz, from its own {case.frequency:g} Hz"
            tell(f"The case was moved to the chosen frequency, {hertz}.")
        case = followed
    return case, files


def _varied(arguments: Namespace) -> list[str]:
    return [name for names in getattr(arguments, "vary", ()) for name in names.split(",")]


def compare(arguments: Namespace) -> None:
    """Write the measured and the model's levels, and give the misfit."""
    case, files = _inputs(arguments)
    series = [data for file in files for data in file.series(arguments.every)]
    found = ew.compare(case, series, method=arguments.method, tolerance=arguments.tolerance)
    if len({(each.unit, each.level_unit == "dBsm") for each in found}) > 1:
        raise ew.InputError("these measurements have different units; compare them one at a time")
    unit = "dbsm" if found[0].level_unit == "dBsm" else "db"
    names = {
        _COLUMNS.get(found[0].unit, "distance"): "abscissa",
        f"measured_{unit}": "measured_db",
        f"model_{unit}": "model_db",
        "residual_db": "residual_db",
    }
    columns = {
        name: np.concatenate([getattr(c, key) for c in found]) for name, key in names.items()
    }
    if len(found) > 1:
        numbers = np.repeat(np.arange(1, len(found) + 1), [len(each.abscissa) for each in found])
        columns = {"measurement": numbers} | columns
    write_csv(columns, arguments.output)
    tell(*_provenance(series), *dict.fromkeys(note for each in found for note in each.notes))
    if len(found) > 1:
        for number, (data, each) in enumerate(zip(series, found, strict=True), 1):
            picked = "".join(f", {key} {data.chosen[key]}" for key in arguments.every)
            tell(f"{number}, {data.name}{picked}: {Misfit.of([each]).words()}.")
    tell(f"Against {arguments.method}: {Misfit.of(found).words()}.")
    _export(_work(case, files, found[0], None), arguments.export)


def fit(arguments: Namespace) -> None:
    """Write the fitted case, and give each value with its interval."""
    case, files = _inputs(arguments)
    watched = sys.stderr.isatty()
    try:
        record, found = run_fit(
            case,
            [(file, arguments.every) for file in files],
            _varied(arguments),
            throttled(_show_progress) if watched else None,
            bounds=options.bounds(arguments),
            method=arguments.method,
            tolerance=arguments.tolerance,
        )
    finally:
        print("\r\x1b[K" * watched, end="", file=sys.stderr)
    if arguments.output is None:
        write_text(format_case(found.case, ".toml"))
    else:
        extension = ".json" if arguments.output.suffix.lower() == ".json" else ".toml"
        write_file(arguments.output, [format_case(found.case, extension).encode()])
    tell(*_provenance(found.data))
    lines = (
        f"{name}: {start} to {fitted}" + f" (95 %: {interval})" * bool(interval)
        for name, start, fitted, interval in record.table()[1:]
    )
    tell(*(line.replace("−", "-") for line in lines), *record.warnings, record.summary)
    if rest := options.spelt(found.data[0].calibration, files[0]):
        tell(f"The case does not hold all that was fitted; compare with {rest}")
    _export(
        _work(found.case, list(record.fitted.files), found.comparisons[0], record), arguments.export
    )


def _show_progress(progress: FitProgress) -> None:
    print(f"\r\x1b[K{progress_words(progress)}", end="", file=sys.stderr, flush=True)


def _work(
    case: ew.Case, files: list[MeasurementFile], first: ew.Comparison, record: FitRecord | None
) -> Work:
    field = "total" if first.quantity == "total" else "scattered"
    view = {"curves": sorted({first.method, "utd", MEASURED}), "field": field}
    return Work(Snapshot(case, view), files, 0, record)


def export(arguments: Namespace) -> None:
    """Write saved work as each of the files that are named."""
    _check_exports(arguments.export)
    check_outputs(arguments.export, [arguments.work])
    content = read_bytes(arguments.work, MOST_WORK_BYTES)
    _export(parse_work(content, arguments.work.name), arguments.export)


def _check_exports(targets: Sequence[Path]) -> None:
    for target in targets:
        if target.suffix.lower() not in NAMES:
            raise ew.InputError(f"cannot export {shown(target.name)}; end it with {listed(NAMES)}")


def _export(work: Work, targets: Sequence[Path]) -> None:
    opened = Opened(work)
    for target in targets:
        write_file(target, [opened.exported(target.suffix.lower())])


def fetch_data(arguments: Namespace) -> None:
    """Download the metal plate's files, and print their paths."""
    print(*fetch.fetch_plate(), sep="\n", flush=True)
    tell(f"Credit: {austin.CREDIT}")


def _provenance(series: Sequence[ew.Measurement]) -> list[str]:
    firsts = {data.name: data for data in reversed(series)}.values()
    guesses = [guess for data in firsts for guess in data.guesses]
    credits = [f"Credit: {data.credit}" for data in series if data.credit]
    return list(dict.fromkeys([*guesses, *credits]))
