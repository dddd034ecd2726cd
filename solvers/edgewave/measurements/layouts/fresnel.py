"""Institut Fresnel's bistatic files of 2001.

Each row has the view, the receiver, GHz, and the real and imaginary parts of the total field and of
the field in the empty chamber. Time goes as exp(+jωt).
"""

import math

import numpy as np
from scipy import special

from edgewave.case.case import METRES, SPEED_OF_LIGHT, Case
from edgewave.case.scene import Scene
from edgewave.errors import InputError, shown
from edgewave.measurements.formats.table import Table
from edgewave.measurements.measurement import Measurement, Quantity
from edgewave.measurements.options import Decisions, Options
from edgewave.measurements.units import spell_frequency
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from edgewave.numerics.hankel import h0
from edgewave.results.result import decibels
from edgewave.scenes.polygon import Polygon
from edgewave.scenes.strip import Strip

CREDIT = (
    "Institut Fresnel, Marseille: K. Belkebir and M. Saillard, Inverse Problems 17 (2001) 1565."
)

SOURCE_RADIUS_MM, RECEIVER_RADIUS_MM = 720.0, 760.0
VIEW_STEP, RECEIVER_STEP = 10, 5  # degrees


def _bar(boundary: str, y: float | None = None) -> Scene:
    return Strip(width=12.7, thickness=25.4, boundary=boundary, y=y)


# 80 by 50 with walls of 5, open towards +x.
_U = (-40, -25), (40, -25), (40, -20), (-35, -20), (-35, 20), (40, 20), (40, 25), (-40, 25)

# The nominal bodies in millimetres, by `Table.checksum`.
TARGETS = {
    # rectTM_cent.exp
    "e9b5237106e19be31b6e5a6e3e01156406fcc514beff45a8d69b1dc62f2b40b3": _bar("soft"),
    # rectTM_dece.exp
    "aff1bcefa7f9a8e855680694debd922a88ab5b6a6dda1028042ff9c71b4ea678": _bar("soft", 40.0),
    # rectTE_8f.exp
    "7432da79ab30c7a30ef6bd4740c873be8dbd319663b09be436681c5024b2f5a4": _bar("hard"),
    # uTM_shaped.exp
    "24760675d6835f15447435ecb0ad7b15535ed28131644a2544ab01e9cf9b2467": Polygon(_U, "soft"),
}


def matches(table: Table) -> bool:
    """Whether a table has this layout."""
    return len(table.columns) == 7 and table.sample.size > 0 and bool(_fits(table.sample).all())


def _fits(rows: FloatArray) -> BoolArray:
    view, receiver, gigahertz = rows.T[:3]
    return np.asarray(
        np.isin(view, np.arange(360 // VIEW_STEP) + 1)
        & np.isin(receiver, np.arange(360 // RECEIVER_STEP) + 1)
        & ((gigahertz > 1e-3) & (gigahertz < 1000))
        & (np.abs(rows[:, 3:]) < 1e30).all(axis=1)
        # The rig keeps the receiver 60° or more from the source.
        & (np.abs(_bistatic_angle(view, receiver) - 180) <= 120)
    )


def read(table: Table, options: Options) -> Measurement:
    """One view at one frequency, calibrated by the empty chamber."""
    options.refuse(
        table.name, "angle", "cut", "window", "abscissa_unit", "level_unit", "phase_unit"
    )
    decisions = Decisions(table.name, list(table.guesses))
    table.refuse_rows(
        ~_fits(table.matrix), "is not a view, a receiver and GHz as in the first rows"
    )
    at_frequency = decisions.rows_at_frequency(table.matrix[:, 2] * 1e9, options.frequency)
    views, receivers, _, total_re, total_im, empty_re, empty_im = table.matrix[at_frequency].T
    total, empty = total_re + 1j * total_im, empty_re + 1j * empty_im
    frequency = decisions.chosen["frequency"]
    offered = np.unique(views).astype(int).tolist()
    view = decisions.pick("view", offered, options.view, offered[0])
    quantities: list[Quantity] = ["scattered", "total"]
    quantity = decisions.pick("quantity", quantities, options.quantity, quantities[0])

    opposite = empty[_bistatic_angle(views, receivers) == 180]
    field = (total if quantity == "total" else total - empty) * _gain(opposite, frequency, table)
    rows = np.flatnonzero(views == view)
    rows = rows[np.argsort(receivers[rows], kind="stable")]
    if silent := int((field[rows] == 0).sum()):
        decisions.guesses.append(f"Skipped {silent} of {len(rows)} receivers, which recorded 0.")
        rows = rows[field[rows] != 0]
    if not rows.size:
        raise InputError(f"the {quantity} field of view {view} in {shown(table.name)} is all zero")
    angles = RECEIVER_STEP * (receivers[rows] - 1)
    target = TARGETS.get(table.checksum or "")
    return Measurement(
        name=table.name,
        abscissa=angles,
        level_db=decibels(field[rows]),
        phase_deg=np.angle(field[rows], deg=True),
        quantity=quantity,
        frequency=frequency,
        scan_kind="arc",
        source_angle=float(VIEW_STEP * (view - 1)),
        absolute=True,
        guesses=(*decisions.guesses, *_assumptions(view, quantity, known=target is not None)),
        credit=CREDIT if target else None,
        case=_case(target, view, frequency) if target else None,
        choices=decisions.choices,
        chosen=decisions.chosen,
    )


def _bistatic_angle(view: IntArray, receiver: IntArray) -> IntArray:
    return np.asarray((RECEIVER_STEP * (receiver - 1) - VIEW_STEP * (view - 1)) % 360)


def _wavelength_mm(frequency: float) -> float:
    return SPEED_OF_LIGHT / frequency / METRES["mm"]


def _gain(opposite: ComplexArray, frequency: float, table: Table) -> complex:
    """The factor that gives the opposite receiver's mean over the views a line source's field."""
    if not opposite.size or abs(opposite.mean()) < 1e-30:
        raise InputError(
            f"{shown(table.name)} cannot be calibrated at {spell_frequency(frequency)}: it lacks "
            "the empty chamber's field at the receiver opposite the source"
        )
    path = (SOURCE_RADIUS_MM + RECEIVER_RADIUS_MM) / _wavelength_mm(frequency)
    return complex(h0(math.tau * path) / opposite.mean())


def _assumptions(view: int, quantity: Quantity, *, known: bool) -> list[str]:
    sentences = [
        "Calibrated so that, in the empty chamber, the opposite receiver sees a line source "
        f"at {SOURCE_RADIUS_MM:g} mm and {VIEW_STEP * (view - 1)}°; "
        f"the receivers are at {RECEIVER_RADIUS_MM:g} mm.",
        "The real target lies up to 9 mm from its nominal place, "
        "which changes the phase far more than the level."
        if known
        else "Took the seven columns and the distances as in Institut Fresnel's files of 2001. "
        "This is not a known file, so the body is unknown.",
    ]
    if quantity == "total":
        sentences.append(
            "The antennas are directional, so the total field follows a line source's only near "
            "the forward direction."
        )
    return sentences


def _case(target: Scene, view: int, frequency: float) -> Case:
    angle = VIEW_STEP * (view - 1)
    x, y = SOURCE_RADIUS_MM * special.cosdg(angle), SOURCE_RADIUS_MM * special.sindg(angle)
    return Case.from_dict(
        {
            "wavelength": _wavelength_mm(frequency),
            "unit": "mm",
            "scene": target.to_dict(),
            "source": {"kind": "line", "x": x + 0.0, "y": y + 0.0},
            "scan": {
                "kind": "arc",
                "radius": RECEIVER_RADIUS_MM,
                "start": 0.0,
                "stop": 360.0,
                "count": 721,
            },
        }
    )
