"""The Austin RCS Benchmark Suite: rows of hertz, polar angle, azimuth and dBsm, with no header."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from edgewave.case import (
    METRES,
    Backscatter,
    Backscatter3D,
    Case,
    Choice,
    Dielectric,
    PlaneWave,
    PlaneWave3D,
)
from edgewave.case.bodies import PolygonBody
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.formats.table import Table
from edgewave.measurements.limits import LARGEST_LEVEL_DB
from edgewave.measurements.measurement import Measurement
from edgewave.measurements.options import Decisions, Options
from edgewave.measurements.units import spell_frequency
from edgewave.numerics.arrays import BoolArray, FloatArray
from edgewave.physics.media import SPEED_OF_LIGHT
from edgewave.scenes.layout import Layout
from edgewave.scenes.plates import Plate as ThinPlate
from edgewave.scenes.strip import Strip

_CREDIT = (
    "Austin RCS Benchmark Suite, problem set II{}. "
    "Copyright 2023 The University of Texas at Austin."
)
CREDIT = _CREDIT.format("B")

PLATE_WIDTH_MM, PLATE_THICKNESS_MM, PLATE_HEIGHT_MM = 266.7, 1.6256, 152.4
LAYER_THICKNESS_MM = 1.5  # of the plastic, and of the absorber
_MODELS = ("strip", "plate")
_MODEL = Choice("", "", _MODELS)
BROADSIDE = 90.0  # the scene's angle at an azimuth of 0

# The publisher's constants by frequency in GHz: the plastic's permittivity, and the absorber's
# permittivity and permeability.
_PLASTIC = {2.56: 2.61 - 0.0360j, 5.12: 2.61 - 0.0354j, 7.0: 2.61 - 0.0346j, 10.24: 2.61 - 0.0321j}
_ABSORBER = {
    2.56: (17.0 - 0.353j, 3.33 - 1.72j),
    5.12: (16.9 - 0.393j, 2.46 - 1.95j),
    7.0: (16.9 - 0.347j, 1.99 - 1.92j),
    10.24: (16.9 - 0.337j, 1.45 - 1.73j),
}


class Plate(NamedTuple):
    """A problem set's plate: its layers from the face at azimuth 0, and its last azimuth."""

    title: str
    layers: tuple[str, ...]
    last_azimuth: float = 90.0


# By the letter of the problem set.
PLATES = {
    "B": Plate("Plate", ("metal",)),
    "C": Plate("Plastic plate", ("plastic",)),
    "D": Plate("Absorbing plate", ("absorber",)),
    "E": Plate("Coated metal plate", ("absorber", "metal"), 180.0),
    "F": Plate("Coated plastic plate", ("absorber", "plastic"), 180.0),
}
_CHECKSUMS = Path(__file__).with_name("austin_checksums.txt").read_text("ascii").splitlines()
# The publisher's name for each file, and its `Table.checksum`. The metal plate's can be downloaded.
PLATE_FILES = {name: own for own, name in map(str.split, _CHECKSUMS) if ".II.B." in name}
_OTHER_FILES = {name: own for own, name in map(str.split, _CHECKSUMS) if name not in PLATE_FILES}
KNOWN_FILES = (*PLATE_FILES, *_OTHER_FILES)


def plate_file_name(table: Table) -> str | None:
    """The publisher's name for the file with these numbers, if there is one."""
    if len(table.columns) != 4:
        return None
    checksums = PLATE_FILES | _OTHER_FILES
    return next((name for name, known in checksums.items() if known == table.checksum), None)


def title_of(file_name: str, frequency: float) -> str:
    """A few words for one of `KNOWN_FILES`, such as "Absorbing plate, 7 GHz, V"."""
    letter, polarization = _set_and_polarization(file_name)
    return f"{PLATES[letter].title}, {spell_frequency(frequency)}, {polarization}"


def _set_and_polarization(file_name: str) -> tuple[str, str]:
    """The "D" and the "V" of a name such as meas.m1_rcs.II.D.sx1.f9.V.txt."""
    parts = file_name.split(".")
    return parts[3], parts[-2]


def matches(table: Table) -> bool:
    """Whether a table has this layout."""
    if len(table.columns) != 4 or not table.sample.size or not _fits(table.sample).all():
        return False
    # Under a header, the same four columns are any chamber's export, and its labels decide.
    return not table.labels or plate_file_name(table) is not None


def _fits(rows: FloatArray) -> BoolArray:
    hertz, polar, azimuth, level = rows.T
    in_range = (abs(azimuth) <= 360) & (abs(level) <= LARGEST_LEVEL_DB)
    return np.asarray((hertz >= 1e6) & (polar == 90) & in_range)


def read(table: Table, options: Options) -> Measurement:
    """The backscatter at one frequency. A known file comes with its plate's case."""
    options.refuse(
        table.name, "view", "angle", "cut", "window", "abscissa_unit", "level_unit", "phase_unit"
    )
    decisions = Decisions(table.name, list(table.guesses))
    decisions.pick("quantity", ["rcs"], options.quantity, "rcs")
    table.refuse_rows(~_fits(table.matrix), "is not hertz, a polar angle of 90, azimuth and dBsm")
    hertz, _, azimuth, level = table.matrix.T
    rows = np.flatnonzero(decisions.rows_at_frequency(hertz, options.frequency))
    rows = rows[np.argsort(azimuth[rows], kind="stable")]
    frequency = decisions.chosen["frequency"]
    known = plate_file_name(table)
    model, is_metal = "strip", known in PLATE_FILES
    if is_metal:
        model = decisions.offer("model", _MODELS, _MODEL.read("model", options.model or model))
    if not known:
        decisions.guesses.append(
            "Took the four columns as hertz, polar angle, azimuth and backscatter in dBsm, with "
            "the scene's angle at 90° less the azimuth. This is not a known file, so the body is "
            "unknown."
        )
    height = PLATE_HEIGHT_MM * METRES["mm"] if known else None
    calibration = Calibration(clockwise=True, angle_offset=BROADSIDE, height=height)
    case = _plate_case(known, frequency) if known else None
    if known and case and model == "plate":
        calibration, case = Calibration(), _in_space(case, known)
    return Measurement(
        name=table.name,
        abscissa=azimuth[rows],
        level_db=level[rows],
        quantity="rcs",
        frequency=frequency,
        scan_kind="backscatter",
        calibration=calibration,
        guesses=tuple(decisions.guesses),
        credit=_CREDIT.format(_set_and_polarization(known)[0]) if known else None,
        case=case,
        choices=decisions.choices,
        chosen=decisions.chosen,
    )


def _in_space(strip: Case, file_name: str) -> Case:
    """The metal plate with its height and no thickness. The file's azimuth is then θ."""
    plate = ThinPlate(PLATE_WIDTH_MM, PLATE_HEIGHT_MM, "metal")
    wave = PlaneWave3D(0, 0, polarization=90 if _set_and_polarization(file_name)[1] == "V" else 0)
    scan = Backscatter3D(phi=0, start=0, stop=90, count=361)
    return Case(strip.wavelength, plate, wave, scan, unit="mm")


def _plate_case(file_name: str, frequency: float) -> Case:
    letter, polarization = _set_and_polarization(file_name)
    plate, gigahertz = PLATES[letter], round(frequency / 1e9, 2)
    # With V, the electric field lies along the edges.
    wave, metal = ("E", "soft") if polarization == "V" else ("H", "hard")
    scan = Backscatter(BROADSIDE - plate.last_azimuth, BROADSIDE, round(4 * plate.last_azimuth) + 1)
    common: dict[str, Any] = {"source": PlaneWave(BROADSIDE), "scan": scan, "unit": "mm"}
    wavelength = SPEED_OF_LIGHT / frequency / METRES["mm"]
    if plate.layers == ("metal",):
        return Case(wavelength, Strip(PLATE_WIDTH_MM, PLATE_THICKNESS_MM, metal), **common)
    materials: dict[str, dict[str, Any]] = {
        "metal": {"boundary": metal},
        "plastic": {"fill": Dielectric(_PLASTIC[gigahertz])},
        "absorber": {"fill": Dielectric(*_ABSORBER[gigahertz])},
    }
    bodies, top, x = [], LAYER_THICKNESS_MM, PLATE_WIDTH_MM / 2
    for layer in plate.layers:
        bottom = top - (PLATE_THICKNESS_MM if layer == "metal" else LAYER_THICKNESS_MM)
        bodies.append(
            PolygonBody([(-x, bottom), (x, bottom), (x, top), (-x, top)], **materials[layer])
        )
        top = bottom
    return Case(wavelength, Layout(bodies), wave=wave, **common)
