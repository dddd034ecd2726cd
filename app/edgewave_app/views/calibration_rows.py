"""The controls of a calibration, as far as they apply to the measurement in hand."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from edgewave import Case
from edgewave.measurements.comparing.scaling import gain_of
from edgewave.measurements.reading import title_of
from edgewave.measurements.units import HERTZ, frequency_unit
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import Loaded
from edgewave_app.settings import length_unit, scan_unit
from edgewave_app.views.rows import Row, button, group, numbers, select, tick, upload, words

# The settings of which only one may set the level.
_NO_LEVEL = {"gain": None, "offset_db": None}


class CalibrationRows:
    def __init__(self, loader: Loader, loaded: Loaded, case: Case) -> None:
        self._loader, self._file, self._data, self._case = loader, loaded.file, loaded.data, case
        self._settings = loaded.data.calibration
        self._unit, self._size = scan_unit(case), 1.0
        if self._data.axis == "frequency":
            self._unit = frequency_unit(self._data.abscissa[-1])
            self._size = HERTZ[self._unit]

    def __iter__(self) -> Iterator[Row]:
        data = self._data
        if data.axis == "frequency":
            hint = "The receiver's place on the case's scan"
            yield self._number("Receiver at", "at", scan_unit(self._case), hint)
        yield from self._level()
        yield from self._empty_room()
        yield from self._placing()
        if data.phase_deg is not None:
            yield words("Phase", "heading")
            yield self._tick("Conjugate: time goes as exp(−iωt)", "conjugate")
            yield self._tick("Compare levels only", "ignore_phase")
            if data.axis == "frequency" or data.sweeps:
                hint = "Keeps what arrives between these two times"
                yield self._range("Time gate", "gate", "ns", 1e-9, hint)

    def _level(self) -> Iterator[Row]:
        settings, calibrate = self._settings, self._loader.calibrate
        one_point = settings.matches_one_point
        levels: dict[str, Any] = {"as given": "fixed", "fit an offset": "level"}
        if self._data.phase_deg is not None and not settings.ignore_phase:
            levels["fit a complex gain"] = "complex"
        levels |= {"normalize to the peak": "peak", "normalize to a point": "point"}
        picked: str = gain_of(self._data)
        if one_point:
            picked = "peak" if settings.normalize == "peak" else "point"
        yield select("Level", levels, picked, self._choose_level)
        if picked == "fixed":
            yield self._number("Level offset", "offset_db", "dB", "Added to the levels", "0")
        if isinstance(point := settings.normalize, float):
            yield numbers(
                "Reference point",
                [point / self._size],
                lambda value: calibrate(normalize=None if value is None else value * self._size),
                unit=self._unit,
            )
        if self._data.quantity == "rcs":
            hint = "Along z. It turns the 2-D echo width into a radar cross section"
            yield self._number("Body height", "height", "m", hint, "unknown")
        hint = "On the file's own scale. Weaker points do not count"
        yield self._number("Noise floor", "floor_db", "dB", hint, "none")

    def _choose_level(self, level: str) -> None:
        settings, data = self._settings, self._data
        changes: dict[str, Any] = {"normalize": None} if settings.matches_one_point else {}
        if level == "peak":
            changes = {"normalize": "peak"}
        elif level == "point":
            strongest = float(data.abscissa[np.argmax(data.level_db)])
            scanned = self._case.scan.abscissa()
            middle = float(scanned.min() + scanned.max()) / 2
            changes = {"normalize": strongest if data.axis == "frequency" else middle}
        else:
            changes["gain"] = level
        self._loader.calibrate(**_NO_LEVEL | changes)

    def _empty_room(self) -> Iterator[Row]:
        settings, files = self._settings, self._file.empty
        yield words("Empty room", "heading")
        if settings.empty:
            yield words(title_of(files) if files else "From the file's own columns", "quiet")
            divide = tick(
                "Normalize to it",
                settings.normalize == "empty",
                lambda ticked: self._loader.calibrate(
                    normalize="empty" if ticked else None, **_NO_LEVEL
                ),
            )
            yield group(self._tick("Subtract it", "subtract"), divide, look="ticks")
        drop = [button("Drop it", lambda: self._loader.use_empty(()))] * bool(files)
        hint = "The same measurement without the body"
        yield group(upload("Upload the empty room", self._loader.use_empty, help=hint), *drop)

    def _placing(self) -> Iterator[Row]:
        length = length_unit(self._case)
        yield words("Placing", "heading")
        if self._case.scan.axis == "angle":
            hint = "The scene's angle where the file has 0"
            yield self._number("Angle offset", "angle_offset", "°", hint, empty=0.0)
            yield self._tick("The file's angles run clockwise", "clockwise")
        elif self._case.scan.axis == "distance":
            hint = "The distance along the line where the file has 0"
            yield self._number("Position offset", "position_offset", length, hint, "auto")
        yield self._range("Compare only", "within", self._unit, self._size, "")
        hint = "From its place in the case"
        yield group(
            self._number("Body shift x", "body_x", length, hint, empty=0.0),
            self._number("Body shift y", "body_y", length, hint, empty=0.0),
            self._number("Body turned", "body_turn", "°", hint, empty=0.0),
            look="more",
            label="The body's position",
        )

    def _set(self, name: str, value: object) -> None:
        changes = {name: value}
        if name == "ignore_phase" and self._settings.gain == "complex":
            changes["gain"] = "level"
        self._loader.calibrate(**changes)

    def _tick(self, label: str, name: str) -> Row:
        return tick(label, getattr(self._settings, name), lambda ticked: self._set(name, ticked))

    def _number(
        self,
        label: str,
        name: str,
        unit: str,
        help: str,
        hint: str = "",
        empty: float | None = None,
    ) -> Row:
        def enter(value: float | None) -> None:
            self._set(name, empty if value is None else value)

        value = getattr(self._settings, name)
        return numbers(label, [value], enter, unit=unit, help=help, hints=[hint])

    def _range(self, label: str, name: str, unit: str, size: float, help: str) -> Row:
        def enter(low: float | None, high: float | None) -> None:
            self._set(name, None if low is None or high is None else (low * size, high * size))

        ends = getattr(self._settings, name)
        values = [None, None] if ends is None else [end / size for end in ends]
        return numbers(label, values, enter, unit=unit, help=help, hints=["from", "to"])
