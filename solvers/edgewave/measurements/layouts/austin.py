"""The Austin RCS Benchmark Suite: rows of hertz, polar angle, azimuth and dBsm, with no header."""

import numpy as np

from edgewave.case.case import METRES, SPEED_OF_LIGHT, Case
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.formats.table import Table
from edgewave.measurements.limits import LARGEST_LEVEL_DB
from edgewave.measurements.measurement import Measurement
from edgewave.measurements.options import Decisions, Options
from edgewave.numerics.arrays import BoolArray, FloatArray

CREDIT = (
    "Austin RCS Benchmark Suite, problem set IIB. Copyright 2023 The University of Texas at Austin."
)

PLATE_WIDTH_MM, PLATE_THICKNESS_MM, PLATE_HEIGHT_MM = 266.7, 1.6256, 152.4
BROADSIDE = 90.0  # the scene's angle at an azimuth of 0

# The publisher's name for each file of the plate, and its `Table.checksum`.
PLATE_FILES = {
    "meas.m1_rcs.II.B.sx1.f9.V.txt": (
        "09f341752086c3f5ab5e0483188dba2be910d57b81c824d87a024b5353a1dffd"
    ),
    "meas.m1_rcs.II.B.sx1.f9.H.txt": (
        "0388d543b45772fa74592385c08a00f1042e5e84975a10a34466722c68e04bcf"
    ),
    "meas.m1_rcs.II.B.sx1.f10.V.txt": (
        "63e381e98a2bd70f29f3f7764647decb45b0ff4d00601899b96499e6825a840b"
    ),
    "meas.m1_rcs.II.B.sx1.f10.H.txt": (
        "5879828c0dfd7ce35d91eaf375b962356c21c33659efc6e822ff507a24bc8506"
    ),
    "meas.m1_rcs.II.B.sx1.fx1.V.txt": (
        "750f5528f9b401a60d709a5335e740b85c01d13f3b5985cb9e2ac7f48f1e510c"
    ),
    "meas.m1_rcs.II.B.sx1.fx1.H.txt": (
        "21dba7aabf410c28cef0f7743ae20991687668f84ace6203b08739468713513f"
    ),
    "meas.m1_rcs.II.B.sx1.f11.V.txt": (
        "c8277d97705e766010cbfcc432ff5044f13ac071254bff87d5552d7bd975c34e"
    ),
    "meas.m1_rcs.II.B.sx1.f11.H.txt": (
        "6e360068a401d2b52794ffcf89af95ce90d2e1251661827c176305c20bf5eb06"
    ),
}


def plate_file_name(table: Table) -> str | None:
    """The publisher's name for the plate's file with these numbers, if there is one."""
    if len(table.columns) != 4:
        return None
    return next((name for name, known in PLATE_FILES.items() if known == table.checksum), None)


def matches(table: Table) -> bool:
    if len(table.columns) != 4 or not table.sample.size or not _fits(table.sample).all():
        return False
    # Under a header, the same four columns are any chamber's export, and its labels decide.
    return not table.labels or plate_file_name(table) is not None


def _fits(rows: FloatArray) -> BoolArray:
    hertz, polar, azimuth, level = rows.T
    in_range = (abs(azimuth) <= 360) & (abs(level) <= LARGEST_LEVEL_DB)
    return np.asarray((hertz >= 1e6) & (polar == 90) & in_range)


def read(table: Table, options: Options) -> Measurement:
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
    if not known:
        decisions.guesses.append(
            "Took the four columns as hertz, polar angle, azimuth and backscatter in dBsm, with "
            "the scene's angle at 90° less the azimuth. This is not a known file, so the body is "
            "unknown."
        )
    return Measurement(
        name=table.name,
        abscissa=azimuth[rows],
        level_db=level[rows],
        quantity="rcs",
        frequency=frequency,
        scan_kind="backscatter",
        calibration=Calibration(
            clockwise=True,
            angle_offset=BROADSIDE,
            height=PLATE_HEIGHT_MM * METRES["mm"] if known else None,
        ),
        guesses=tuple(decisions.guesses),
        credit=CREDIT if known else None,
        case=_plate_case(known, frequency) if known else None,
        choices=decisions.choices,
        chosen=decisions.chosen,
    )


def _plate_case(file_name: str, frequency: float) -> Case:
    vertical = file_name.endswith(".V.txt")  # the electric field lies along the edges
    return Case.from_dict(
        {
            "wavelength": SPEED_OF_LIGHT / frequency / METRES["mm"],
            "unit": "mm",
            "scene": {
                "kind": "strip",
                "width": PLATE_WIDTH_MM,
                "thickness": PLATE_THICKNESS_MM,
                "boundary": "soft" if vertical else "hard",
            },
            "source": {"kind": "plane", "angle": BROADSIDE},
            "scan": {"kind": "backscatter", "start": 0.0, "stop": BROADSIDE, "count": 361},
        }
    )
