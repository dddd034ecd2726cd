"""The controls of a calibration, as far as they apply to the active measurement."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import param

from edgewave.case import Case
from edgewave.measurements import HERTZ, File, frequency_unit, gain_of, title_of
from edgewave_app.features.export.plots import has_echoes, time_unit
from edgewave_app.features.lab.loader import Loader
from edgewave_app.session.case_values import length_unit, scan_unit
from edgewave_app.session.measurement_files import Loaded
from edgewave_app.ui.parameters import Mirror, action, upload
from edgewave_app.ui.widgets import Widget, group, words

# The settings of which only one may set the level.
_NO_LEVEL = {"gain": None, "offset_db": None}
_LEVELS = {
    "as given": "fixed",
    "fit an offset": "level",
    "fit a complex gain": "complex",
    "normalize to the peak": "peak",
    "normalize to a point": "point",
}
_MOVED = "From its place in the case"


def _optional(label: str, doc: str | None = None) -> Any:
    return param.Number(None, allow_None=True, label=label, doc=doc)


class Calibrating(Mirror):
    """The controls of a measurement's calibration.

    Most of these have the names of a `Calibration`'s own fields.
    """

    at = _optional("Receiver at", "The receiver's place on the case's scan")
    level = param.Selector[Any](objects=_LEVELS)
    offset_db = _optional("Level offset", "Added to the levels")
    reference = _optional("Reference point")
    height = _optional("Body height", "Along z. It turns the echo width into a radar cross section")
    floor_db = _optional("Noise floor", "On the file's own scale. Weaker points do not count")
    subtract = param.Boolean(label="Subtract it")
    divide = param.Boolean(label="Normalize to it")
    angle_offset = param.Number(doc="The scene's angle where the file has 0")
    clockwise = param.Boolean(label="The file's angles run clockwise")
    position_offset = _optional("Position offset", "Along the line, where the file has 0")
    within = param.Range(label="Compare only")
    body_x = param.Number(label="Body shift x", doc=_MOVED)
    body_y = param.Number(label="Body shift y", doc=_MOVED)
    body_turn = param.Number(label="Body turned", doc=_MOVED)
    conjugate = param.Boolean(label="Conjugate: time goes as exp(−iωt)")
    ignore_phase = param.Boolean(label="Compare levels only")
    gate = param.Range(label="Time gate", doc="Keeps what arrives between these two times")

    def __init__(self, loader: Loader, loaded: Loaded, case: Case) -> None:
        super().__init__(self._calibrate)
        self._loader, self._file, self._data, self._case = loader, loaded.file, loaded.data, case
        self._settings = settings = loaded.data.calibration
        point = settings.normalize if isinstance(settings.normalize, float) else None
        level = "peak" if settings.normalize == "peak" else gain_of(loaded.data, case)
        self.show(
            **{name: getattr(settings, name) for name in self.param if hasattr(settings, name)},
            level=level if point is None else "point",
            reference=point,
            divide=settings.normalize == "empty",
        )

    @upload("Upload the empty room", "The same measurement without the body")
    def add_empty(self, files: list[File]) -> None:
        self._loader.use_empty(files)

    @action("Drop it")
    def drop_empty(self) -> None:
        self._loader.use_empty(())

    def items(self) -> Iterator[Any]:
        data, own, length = self._data, self.param, length_unit(self._case)
        along: dict[str, Any] = {"unit": scan_unit(self._case)}
        if data.axis == "frequency":
            yield Widget(own.at, **along)
            along = {"unit": (unit := frequency_unit(data.abscissa[-1])), "size": HERTZ[unit]}
        has_phase = data.phase_deg is not None and not self.ignore_phase
        yield Widget(
            own.level, options={k: v for k, v in _LEVELS.items() if v != "complex" or has_phase}
        )
        if self.level == "fixed":
            yield Widget(own.offset_db, unit="dB", hints=["0"])
        if self.level == "point":
            yield Widget(own.reference, **along)
        if data.quantity == "rcs" and self._case.scene.dimensions == 2:
            yield Widget(own.height, unit="m", hints=["unknown"])
        yield Widget(own.floor_db, unit="dB", hints=["none"])

        yield words("Empty room", "heading")
        if self._settings.empty:
            files = self._file.empty
            yield words(title_of(files) if files else "From the measurement's own file", "quiet")
            yield group(own.subtract, own.divide, look="ticks")
        yield group(own.add_empty, *[own.drop_empty] * bool(self._file.empty))

        yield words("Placing", "heading")
        if self._case.scan.axis == "angle":
            yield from (Widget(own.angle_offset, unit="°"), own.clockwise)
        elif self._case.scan.axis == "distance":
            yield Widget(own.position_offset, unit=length, hints=["auto"])
        yield Widget(own.within, **along, hints=["from", "to"])
        shifts = Widget(own.body_x, unit=length), Widget(own.body_y, unit=length)
        if self._case.scene.dimensions == 2 or self._settings.moves_body:
            turn = Widget(own.body_turn, unit="°")
            yield group(*shifts, turn, look="more", label="The body's position")

        if data.phase_deg is not None:
            yield from (words("Phase", "heading"), own.conjugate, own.ignore_phase)
            if has_echoes(data):
                unit, size = time_unit(data)
                yield Widget(own.gate, unit=unit, size=size, hints=["from", "to"])

    def _calibrate(self, name: str, value: Any) -> None:
        changes = {name: value}
        if name == "level":
            changes = _NO_LEVEL | self._level_changes(value)
        elif name == "reference":
            changes = {"normalize": value}
        elif name == "divide":
            changes = _NO_LEVEL | {"normalize": "empty" if value else None}
        elif name == "ignore_phase" and self._settings.gain == "complex":
            changes["gain"] = "level"
        self._loader.calibrate(**changes)

    def _level_changes(self, level: str) -> dict[str, Any]:
        if level == "peak":
            return {"normalize": "peak"}
        if level == "point":
            data, scanned = self._data, self._case.scan.abscissa()
            strongest, middle = (
                data.abscissa[np.argmax(data.level_db)],
                scanned.min() + np.ptp(scanned) / 2,
            )
            return {"normalize": float(strongest if data.axis == "frequency" else middle)}
        return {"gain": level} | ({"normalize": None} if self._settings.matches_one_point else {})
