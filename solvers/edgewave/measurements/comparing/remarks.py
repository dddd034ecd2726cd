"""The sentences that go with a comparison's figures."""

from collections.abc import Iterator

import numpy as np

from edgewave.case.case import Case
from edgewave.case.patterns import FarField3D
from edgewave.errors import listed
from edgewave.measurements.comparing.placing import Placed, share
from edgewave.measurements.comparing.pose import placement
from edgewave.measurements.comparing.scaling import Paired, best_gain, relative_misfit
from edgewave.measurements.measurement import Measurement
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.results.result import decibels
from edgewave.scenes.strip import Strip

CONJUGATE_HINT = "The conjugate fits much better"


def convention_hint(data: Measurement, measured: ComplexArray, model: ComplexArray) -> list[str]:
    """A hint if the other time convention fits much better, each with its own best gain."""
    now, other = (
        relative_misfit(each, best_gain(each, model) * model)
        for each in (measured, measured.conj())
    )
    if other > 0.6 * now or now < 0.1:
        return []
    change = "without conjugate" if data.calibration.conjugate else "with conjugate"
    convention = "exp(+jωt)" if data.calibration.conjugate else "exp(-iωt)"
    return [
        f"{CONJUGATE_HINT} ({100 * other:.0f} % against {100 * now:.0f} %): the "
        f"file's time may go as {convention}. Try it {change}."
    ]


def general_notes(paired: Paired, method: str) -> Iterator[str]:
    """Sentences on the data's origin, idle settings, a moved body and points left out."""
    placed, model_db = paired.placed, decibels(paired.model.field)
    data, settings = placed.data, placed.data.calibration
    if data.simulator:
        yield f"These data are simulated, by {data.simulator}, and not measured."
    elif data.synthetic:
        yield "These data are synthetic: computed, not measured."
    if data.quantity is None and not settings.subtract:
        yield f"The file does not say what it holds; it was taken as the {placed.quantity} field."
    if idle := _idle_settings(paired.case, placed):
        yield f"For these data, {listed(idle, 'and')} had no effect."
    if settings.moves_body:
        yield (
            f"The body was turned by {settings.body_turn:.4g}° and shifted by "
            f"({settings.body_x:.4g}, {settings.body_y:.4g}) from its place in the case."
        )
    for which, reason in (
        (~placed.above_floor, "under the noise floor"),
        (np.isnan(model_db), "inside the body or at the source"),
        (np.isneginf(model_db), f"where the {method} field is zero"),
        (np.isposinf(model_db), f"where the {method} field diverges"),
    ):
        if which.any():
            yield f"The figures leave out {share(which)}, {reason}."


def _idle_settings(case: Case, placed: Placed) -> list[str]:
    applies = {
        "clockwise": case.scan.axis == "angle",
        "angle_offset": case.scan.axis == "angle",
        "position_offset": case.scan.axis == "distance",
        "at": placed.data.axis == "frequency",
        "height": placed.quantity == "rcs" and case.scene.dimensions == 2,
    }
    return [name for name in placed.data.calibration.changes() if not applies.get(name, True)]


def broadside_notes(
    case: Case, data: Measurement, angles: FloatArray, gaps: FloatArray
) -> Iterator[str]:
    """For a plate, the misfit near broadside, and that towards edge-on."""
    own = placement(case.scene) if isinstance(case.scene, Strip) else None
    is_tilted = isinstance(case.scan, FarField3D) and case.scan.varies == "θ"
    edge_on = 90 if is_tilted else own.turn if own else 0
    near = np.abs((angles - edge_on) % 180 - 90) <= 45
    is_plate = is_tilted if case.scene.dimensions == 3 else own or data.case
    if is_plate and case.scan.monostatic and near.any():
        note = f"Up to 45° from broadside, the mean difference is {gaps[near].mean():.2f} dB."
        if not near.all():
            note += f" Beyond, it is {gaps[~near].mean():.2f} dB."
        yield note
