"""Whether a case can stand for a measurement, and how it must change for each of several."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from edgewave.case.case import Case
from edgewave.case.fields import Angle, Coordinate
from edgewave.case.sources import PlaneWave, Source
from edgewave.errors import InputError, listed, shown
from edgewave.measurements.measurement import Measurement, Quantity
from edgewave.measurements.units import SAME_FREQUENCY, same_frequency, spell_frequency

FAR_QUANTITIES = ("rcs", "echo-width", "echo-width-per-wavelength")
# In degrees. A source this near to a view's is that view's, perhaps after a fit.
_SAME_VIEW = 5.0
_SCANS = {
    "angle": ["arc", "far-field", "backscatter"],
    "position": ["line"],
    "frequency": ["arc", "far-field", "backscatter", "line", "points"],
}


_IN_SPACE = {"arc": ["great-circle", "cone"]}


def compared_quantity(case: Case, data: Measurement) -> Quantity:
    """The quantity that the calibrated levels stand for. A case that lacks it is refused."""
    settings, quantity = data.calibration, data.quantity
    if settings.subtract and quantity not in FAR_QUANTITIES:
        quantity = "scattered"
    elif settings.normalize == "empty":
        quantity = quantity or "total"
    kinds = [data.scan_kind] if data.scan_kind else _SCANS[data.axis]
    if case.scene.dimensions == 3:
        _check_in_space(case, data)
        kinds = [own for kind in kinds for own in _IN_SPACE.get(kind, [kind])]
        kinds = [kind for kind in kinds if kind in case.scene.scans()]
    holds = "a curve" if quantity is None else f"the {quantity} field"
    far = ["far-field", "backscatter"]
    if quantity in FAR_QUANTITIES:
        holds = "a radar cross section" if quantity == "rcs" else "an echo width"
        kinds = [kind for kind in kinds if kind in far]
    # Far away, a plane wave leaves only the scattered field F.
    if case.source.place().far and (quantity == "total" or settings.normalize == "empty"):
        kinds = [kind for kind in kinds if kind not in far]
    if case.scan.kind not in kinds:
        way_out = f"use {listed(map(repr, kinds))}" if kinds else "check its quantity and normalize"
        way_out += ", and the scene" * (not kinds and case.scene.dimensions == 3)
        raise InputError(
            f"scan.kind = {case.scan.kind!r} does not fit {shown(data.name)}, which holds {holds} "
            f"against {data.axis}; {way_out}"
        )
    if quantity in FAR_QUANTITIES and case.source.kind != PlaneWave.kind:
        raise InputError(
            f"source.kind = {case.source.kind!r} does not fit {shown(data.name)}, which holds "
            f"{holds}; use 'plane'"
        )
    return quantity or ("scattered" if case.scan.far else "total")


def _check_in_space(case: Case, data: Measurement) -> None:
    """Raise InputError for what belongs to the plane of a 2-D scene."""
    name, title = shown(data.name), case.scene.title.lower()
    if data.quantity in ("echo-width", "echo-width-per-wavelength"):
        raise InputError(f"{name} holds an echo width, which is for 2-D scenes, not the {title}")
    if data.calibration.moves_body:
        raise InputError(
            f"only a 2-D body can be moved, not the {title}; leave out body_x, body_y and body_turn"
        )
    if data.quantity == "rcs" and not case.unit:
        raise InputError(f"{name} is in dBsm, so the case's lengths need a unit, such as mm")
    if data.axis == "angle" and case.scan.far and case.scan.axis != "angle":
        raise InputError(f"{name} runs along a cut; give the scan one phi or one theta")


def at_frequency(case: Case, hertz: float) -> Case:
    """The case at another frequency, with its lengths as they are."""
    if case.frequency is None:
        raise InputError("measurements at several frequencies need a case with a unit, such as mm")
    return case.replace({"frequency": hertz})


def _in_the_plane(source: Source) -> complex:
    """Where a source stands, or the direction that a plane wave comes from, as x + jy."""
    place = source.place().values[0]
    return complex(*place[:2]) if source.dimensions == 3 else complex(place)


@dataclass(frozen=True)
class Variation:
    """How one of several measurements departs from their common case.

    `changes` are pairs for `Case.replace`, such as a known file's own polarization.
    """

    frequency: float | None = None
    source_turn: float = 0.0
    changes: tuple[tuple[str, Any], ...] = ()

    def of(self, case: Case) -> Case:
        """The common case as it stands for this measurement."""
        if self.frequency:
            case = at_frequency(case, self.frequency)
        changes = dict(self.changes)
        if self.source_turn:
            if case.scene.dimensions == 3:
                raise InputError("views from several sides need a 2-D scene; compare one at a time")
            changes["source"] = case.source.moved(self.source_turn)
        return case.replace(changes) if changes else case


def variations(case: Case, series: Sequence[Measurement]) -> list[Variation]:
    """Each measurement's departure from the case, in whatever they differ in among themselves."""
    hertz = [data.frequency for data in series if data.frequency]
    by_frequency = bool(hertz) and not same_frequency(min(hertz), max(hertz))
    views = {data.source_angle for data in series if data.source_angle is not None}
    anchor = _view_of(case, views) if len(views) > 1 else None
    materials = [_materials(data.case) if data.case else {} for data in series]
    differing = [
        path
        for path in _materials(case)
        if len({own[path] for own in materials if path in own}) > 1
    ]
    return [
        Variation(
            data.frequency if by_frequency else None,
            0.0 if anchor is None or data.source_angle is None else data.source_angle - anchor,
            tuple((path, own[path]) for path in differing if path in own),
        )
        for data, own in zip(series, materials, strict=True)
    ]


def _materials(case: Case) -> dict[str, Any]:
    """The wave, and the values of the scene that are neither lengths nor angles, by their paths."""
    return {
        path: value
        for path, value, field in case.settings().values()
        if path == "source.polarization"
        or (path.startswith(("scene.", "wave")) and not isinstance(field, Coordinate | Angle))
    }


def _view_of(case: Case, views: set[float]) -> float:
    """The view that the case's source stands for, or else the source's own angle."""
    bearing = float(np.angle(_in_the_plane(case.source), deg=True))
    gaps = {view: abs((view - bearing + 180) % 360 - 180) for view in views}
    nearest = min(gaps, key=gaps.__getitem__)
    return nearest if gaps[nearest] < _SAME_VIEW else bearing


def differences(case: Case, data: Measurement) -> Iterator[str]:
    """Sentences on where the case departs from what is known of the measurement."""
    if data.frequency and case.frequency:
        if not same_frequency(case.frequency, data.frequency):
            yield (
                f"The case is at {spell_frequency(case.frequency)}, "
                f"but the measurement is at {spell_frequency(data.frequency)}."
            )
            # The lengths may still be right, and are judged at the right wavelength.
            case = at_frequency(case, data.frequency)
    elif data.frequency and data.case is None:
        yield (
            "The case has no unit, so its wavelength was not checked against the measurement's "
            f"{spell_frequency(data.frequency)}."
        )
    if data.case is not None:
        if unlike := _unlike(_set_up(case), _set_up(data.case)):
            yield f"The case differs from the nominal set-up in {listed(unlike, 'and')}."
    elif (view := data.source_angle) is not None and (own := _view_of(case, {view})) != view:
        yield f"The case's source is at {own % 360:.4g}°, but the measurement's is at {view:g}°."


def _set_up(case: Case) -> dict[str, Any]:
    """The values that decide the field at a given angle, with lengths in wavelengths."""
    parts = ("scene",) if case.scan.monostatic else ("scene", "source")
    values: dict[str, Any] = {f"{part}.kind": getattr(case, part).kind for part in parts}
    for path, value, field in case.settings().values():
        if path.partition(".")[0] in parts or path in (
            "scan.radius",
            "scan.phi",
            "source.polarization",
            "wave",
        ):
            values[path] = value / case.wavelength if isinstance(field, Coordinate) else value
    return values


def _unlike(ours: dict[str, Any], theirs: dict[str, Any]) -> list[str]:
    """The names, such as "scene.vertices", of the values in which two set-ups differ."""
    if kinds := [key for key in theirs if key.endswith(".kind") and ours.get(key) != theirs[key]]:
        return kinds
    # A number that is left out, such as a strip's turn, is 0.
    pairs = {path: (ours.get(path, 0.0), theirs.get(path, 0.0)) for path in theirs | ours}
    if "wave" not in theirs:
        pairs.pop("wave", None)
    paths = (path for path, pair in pairs.items() if not _alike(*pair))
    return list(dict.fromkeys(".".join(re.split(r"[.\[]", path)[:2]) for path in paths))


def _alike(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, float) and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=2 * SAME_FREQUENCY, abs_tol=1e-6)
    return bool(ours == theirs)
