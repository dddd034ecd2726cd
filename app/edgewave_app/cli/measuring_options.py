"""The reader's, the calibration's and the fit's keywords as options of the command line."""

import argparse
from argparse import Namespace
from pathlib import Path
from typing import Any

from edgewave import InputError
from edgewave.measurements import (
    COLUMN_KEYWORDS,
    EVERY,
    GAINS,
    HERTZ,
    IN_CALIBRATION,
    QUANTITIES,
    UNIT_KEYWORDS,
    Calibration,
    CalibrationKeywords,
    File,
    ReadingKeywords,
    grouped,
    paths_in,
    read_files,
    title_of,
)
from edgewave_app.cli import values
from edgewave_app.features.export.export import NAMES
from edgewave_app.server.options import flag_of
from edgewave_app.session.measurement_files import MeasurementFile


def _normalization(text: str) -> str | float:
    return text if text in ("empty", "peak") else values.abscissa(text)


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Add the files, and an option for each keyword of the reader."""
    files = "a measurement; or a folder, a zip or many sweeps with an angle in each name"
    parser.add_argument("file", type=Path, nargs="+", metavar="FILE", help=files)
    add = parser.add_argument_group("what the file leaves open").add_argument
    add("--data-set", metavar="NAME", help="a sheet, variable or channel, or its number from 1")
    add("--frequency", type=values.frequency, help="in hertz, or with a unit, as in 8GHz")
    add("--angle", type=float, help="take the frequency sweep at this angle")
    add("--view", type=int, help="the position of the source in an Institut Fresnel file")
    add("--cut", metavar="VALUE", help="of several curves, the one at this φ or other setting")
    window = "keep this part of an impulse response, as in 2ms 9ms"
    add("--window", type=values.time, nargs=2, metavar=("START", "STOP"), help=window)
    add("--name-field", type=int, metavar="N", help="which number in the names is the angle")
    add("--quantity", choices=QUANTITIES, help="what the levels are")
    for column, (unit, units) in zip(COLUMN_KEYWORDS, UNIT_KEYWORDS.items(), strict=True):
        add(flag_of(column), metavar="COLUMN", help="a label, or a number from 1")
        add(flag_of(unit), metavar="UNIT", help=", ".join(units))


def add_comparing(parser: argparse.ArgumentParser) -> None:
    """Add the method, the exports, and an option for each setting of the calibration."""
    add = parser.add_argument
    add("--method", default="exact", help="such as exact (the default) or utd")
    every = "take each view, say, that the file has; may be repeated"
    add("--every", action="append", default=[], choices=EVERY, help=every)
    export = f"also write this, by its ending: {' '.join(NAMES)}; may be repeated"
    add("--export", action="append", default=[], type=Path, metavar="FILE", help=export)

    add = parser.add_argument_group("calibration").add_argument
    flag: dict[str, Any] = {"action": "store_true", "default": None}
    ends: dict[str, Any] = {"nargs": 2, "metavar": ("LOW", "HIGH")}
    add("--empty", type=Path, action="append", default=[], metavar="FILE", help="the empty room")
    add("--subtract", **flag, help="subtract the empty room")
    add("--normalize", type=_normalization, metavar="empty|peak|X", help="or to the value at X")
    add("--gain", choices=GAINS, help="fit nothing, a level offset or a complex gain")
    add("--offset-db", type=float, metavar="DB", help="add this to the measured levels")
    add("--floor-db", type=float, metavar="DB", help="the noise floor, on the file's scale")
    add("--conjugate", **flag, help="the file's time goes as exp(-iωt)")
    add("--ignore-phase", **flag, help="compare levels only")
    add(
        "--gate",
        type=values.time,
        **ends,
        help="keep what arrives between these times, as in 4ns 9ns",
    )
    add("--clockwise", **flag, help="the file's angles run against the scene's")
    add("--angle-offset", type=float, metavar="DEG", help="the scene's angle at the file's 0")
    add("--position-offset", type=float, metavar="X", help="the line's distance at the file's 0")
    add("--within", type=values.abscissa, **ends, help="compare only this part of the abscissa")
    add("--at", type=float, metavar="X", help="for a sweep, the receiver's place on the scan")
    add("--height", type=float, metavar="METRES", help="the body's, for a radar cross section")
    for name, words in (("x", "shifted along x"), ("y", "shifted along y"), ("turn", "turned")):
        add(f"--body-{name}", type=float, metavar="BY", help=f"the body was {words}")


def add_fitting(parser: argparse.ArgumentParser) -> None:
    """Add --vary and --bounds."""
    add = parser.add_argument_group("fit").add_argument
    names = "such as scene.width, body.x, body.y, body.turn or angle_offset"
    add("--vary", action="extend", nargs="+", required=True, metavar="NAME", help=names)
    triple = ("NAME", "LOW", "HIGH")
    add("--bounds", action="append", nargs=3, default=[], metavar=triple, help="may be repeated")


def bounds(arguments: Namespace) -> dict[str, tuple[float, float]]:
    """The lowest and the highest value of each name in --bounds."""
    try:
        return {name: (float(low), float(high)) for name, low, high in arguments.bounds}
    except ValueError:
        raise InputError("--bounds takes a name and two numbers, as in scene.width 1 2") from None


def measurement_files(arguments: Namespace) -> list[MeasurementFile]:
    """Each measurement's files, with the keywords and the calibration that were given."""

    def given(keywords: Any) -> dict[str, Any]:
        stated = {name: getattr(arguments, name, None) for name in keywords.__annotations__}
        return {name: value for name, value in stated.items() if value is not None}

    settings = given(CalibrationKeywords)
    empty = _files(paths) if (paths := settings.pop("empty", None)) else ()
    if empty and not (settings.get("subtract") or settings.get("normalize") == "empty"):
        raise InputError("--empty is given but not used; add --subtract or --normalize empty")
    files = _files(arguments.file)
    groups = [list(range(len(files)))]
    if not arguments.file[0].is_dir():
        groups = grouped(files, are_sweeps=arguments.abscissa_unit in HERTZ)
    found: dict[str, MeasurementFile] = {}
    for indices in groups:
        own = tuple(files[i] for i in indices)
        label = title_of(own) + (f" ({len(found) + 1})" if title_of(own) in found else "")
        found[label] = MeasurementFile(label, own, given(ReadingKeywords), settings, empty)
    return list(found.values())


def input_paths(arguments: Namespace) -> list[Path]:
    """Every measurement file that the command reads, those inside a folder included."""
    given = filter(None, (arguments.file, getattr(arguments, "empty", None)))
    return [path for paths in given for path in paths_in(_one_or_all(paths))]


def _files(paths: list[Path]) -> tuple[File, ...]:
    return read_files(_one_or_all(paths))


def _one_or_all(paths: list[Path]) -> Path | list[Path]:
    """The reader takes a folder only if it is given alone."""
    return paths[0] if len(paths) == 1 else paths


def spelt(fitted: Calibration, file: MeasurementFile) -> str:
    """The options for the fitted offsets, where there are any that were not given."""
    (start,) = file.series()
    changed = [
        n for n in IN_CALIBRATION.values() if getattr(fitted, n) != getattr(start.calibration, n)
    ]
    return " ".join(f"{flag_of(name)}={getattr(fitted, name):.8g}" for name in changed)
