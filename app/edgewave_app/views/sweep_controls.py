"""The controls of the sweep tab, and the plan that they spell."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from edgewave import InputError
from edgewave.case.fields import Count
from edgewave_app.display.frame import Frame
from edgewave_app.display.style import method_style
from edgewave_app.settings import Setting, scan_unit, settings
from edgewave_app.sweeping.plan import (
    EXTRA_SHIELDING,
    FIGURES,
    LEVEL,
    MISFIT,
    Axis,
    Plan,
    swept_values,
    with_settings,
)
from edgewave_app.views.rows import Row, number, select

STEPS = Count("Steps", "", (2, 401), low=2, high=401)
MOST_CELLS = 10_000


@dataclass
class Span:
    """One swept setting as the visitor entered it. `labels` name its three boxes."""

    labels: tuple[str, str, str]
    steps: float
    low: float = 0.0
    high: float = 0.0
    setting: Setting | None = None
    _suggested_for: object = None

    def use(self, setting: Setting | None, frame: Frame) -> None:
        """Another setting starts from ends that suit it."""
        self.setting = setting
        if setting and setting.slider:
            subject = frame.case.scene.kind, setting.key, setting.slider
            if subject != self._suggested_for:
                self._suggested_for, present = subject, setting.read(frame.case)
                self.low, self.high = setting.slider
                if setting.logarithmic and present > 0:
                    self.low, self.high = (float(f"{present * by:.2g}") for by in (0.5, 2))

    def axis(self) -> Axis | None:
        if self.setting is None:
            return None
        count = STEPS.read(self.labels[2], self.steps)
        return Axis(self.setting, swept_values(self.setting, self.low, self.high, count))


class SweepControls:
    """`follow` fits the choices to a frame. `rows` and `plan` are then of that frame."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self._across = Span(("First", "Last", "Steps"), 25)
        self._up = Span(("Lowest", "Highest", "Steps up"), 15)
        self._figure, self._method, self._position = EXTRA_SHIELDING, "", 0.0
        self._was_pinned = False
        self._scan: object = None

    def follow(self, frame: Frame, ruler: float) -> None:
        self._frame, case = frame, frame.case
        self._figures = [figure for figure in FIGURES if figure.offered(frame)]
        just_pinned, self._was_pinned = frame.pinned and not self._was_pinned, bool(frame.pinned)
        if just_pinned or self._figure not in self._figures:
            self._figure = self._figures[0]
        self._methods = [m for m in frame.methods if m in frame.ticked and self._figure.takes(m)]
        if self._methods and self._method not in self._methods:
            self._method = self._methods[0]
        if (scan := (case.scan.kind, case.unit)) != self._scan:
            abscissa = case.scan.abscissa()
            self._scan, self._position = scan, float(abscissa[len(abscissa) // 2])

        self._numeric = numeric = [each for each in settings(case, ruler) if each.slider]
        usual = next((each for each in numeric if each.section == "scene"), numeric[0])
        first = _still_among(numeric, self._across.setting) or usual
        # Wavelength and frequency decide each other.
        self._others = [
            s for s in numeric if s != first and not s.section == first.section == "wave"
        ]
        self._across.use(first, frame)
        self._up.use(_still_among(self._others, self._up.setting), frame)

    @property
    def present(self) -> tuple[float, ...]:
        """The swept settings' values in the frame's own case."""
        swept = filter(None, (self._across.setting, self._up.setting))
        return tuple(setting.read(self._frame.case) for setting in swept)

    def rows(self) -> Iterator[Row]:
        figures = {figure.label: figure for figure in self._figures}
        yield self._select("Plot", figures, self, "_figure")
        if self._figure is LEVEL:
            yield self._number("At", self, "_position", scan_unit(self._frame.case))
        yield from self._span_rows("Against", self._across, _by_label(self._numeric))
        yield from self._span_rows(
            "And", self._up, {"nothing else": None, **_by_label(self._others)}
        )
        if self._up.setting and self._methods:
            methods = {method_style(method).label: method for method in self._methods}
            yield self._select("By", methods, self, "_method")

    def plan(self) -> Plan:
        frame, case = self._frame, self._frame.case
        across, up = self._across.axis(), self._up.axis()
        assert across is not None
        if up:
            _check_map(across, up)
        if not self._methods:
            raise InputError("none of the ticked methods has this figure; tick another")
        # A swept setting's own slider then moves the marker, and does not start the sweep again.
        for end in (0, -1):
            with suppress(InputError):
                ends = [(axis.setting, axis.values[end]) for axis in (across, up) if axis]
                case = with_settings(case, ends)
        return Plan(
            case,
            *across,
            self._figure,
            (self._method,) if up else tuple(self._methods),  # a map has room for one only
            replace(frame.display, quantity="level"),
            frame.region,
            self._checked_position() if self._figure is LEVEL else 0.0,
            frame.pinned[0].case.scene if self._figure is EXTRA_SHIELDING else None,
            frame.measurement if self._figure is MISFIT else None,
            up,
        )

    def _checked_position(self) -> float:
        abscissa, position = self._frame.case.scan.abscissa(), self._position
        if not abscissa.min() <= position <= abscissa.max():
            raise InputError(
                f"At = {position:g} is off the scan; use {abscissa.min():g} to {abscissa.max():g}"
            )
        return position

    def _span_rows(self, label: str, span: Span, options: dict[str, Any]) -> Iterator[Row]:
        yield self._select(label, options, span, "setting")
        if span.setting:
            units = span.setting.unit, span.setting.unit, ""
            for box, name, unit in zip(span.labels, ("low", "high", "steps"), units, strict=True):
                yield self._number(box, span, name, unit)

    def _select(self, label: str, options: dict[str, Any], holder: object, name: str) -> Row:
        pick = partial(self._set, holder, name)
        return select(label, options, getattr(holder, name), pick, wide=True)

    def _number(self, label: str, holder: object, name: str, unit: str) -> Row:
        return number(label, getattr(holder, name), partial(self._set, holder, name), unit)

    def _set(self, holder: object, name: str, value: object) -> None:
        setattr(holder, name, value)
        self._changed()


def _by_label(offered: list[Setting]) -> dict[str, Setting]:
    return {each.field.label: each for each in offered}


def _still_among(offered: list[Setting], setting: Setting | None) -> Setting | None:
    """Its unit and range may have changed since it was picked."""
    return next((each for each in offered if setting and each.key == setting.key), None)


def _check_map(across: Axis, up: Axis) -> None:
    for setting, values in (across, up):
        if len(values) < 2:
            raise InputError(
                f"a map needs a range of {setting.field.label}; give two different ends"
            )
    if (cells := len(across.values) * len(up.values)) > MOST_CELLS:
        raise InputError(f"this map has {cells:,} cells; use at most {MOST_CELLS:,}")
