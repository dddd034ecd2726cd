"""The controls of the sweep tab, and the plan that they spell."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from edgewave import InputError
from edgewave.model.fields import Count, read_number
from edgewave_app import sweeps
from edgewave_app.frame import Frame
from edgewave_app.settings import Setting, scan_unit, settings
from edgewave_app.style import method_style
from edgewave_app.sweeps import Axis, Plan
from edgewave_app.views.widgets import NumberInput, Picker, look

STEPS = Count("Steps", "", (2, 401), low=2, high=401)
MOST_CELLS = 10_000


class SweepControls:
    """`present` holds the swept settings' values in the case of the last plan."""

    def __init__(self, changed: Callable[[], None]) -> None:
        def picker(label: str) -> Picker:
            return Picker(lambda _: changed(), **look("wide", label=label))

        def box(label: str, value: float | None = None) -> NumberInput:
            widget = NumberInput(**look(label=label, value=value))
            widget.param.watch(lambda _: changed(), "value")
            return widget

        self._figure, self._at, self._method = picker("Plot"), box("At"), picker("By")
        self._across = picker("Against"), box("First"), box("Last"), box("Steps", 25)
        self._up = picker("And"), box("Lowest"), box("Highest"), box("Steps up", 15)
        self.widgets = self._figure, self._at, *self._across, *self._up, self._method
        self.present: tuple[float, ...] = ()
        self._suggested: dict[str, object] = {}

    def plan(self, frame: Frame, ruler: float) -> Plan:
        """Also fills in the choices that the frame offers."""
        case, figure = frame.case, self._read_figure(frame)
        chosen = self._read_settings([each for each in settings(case, ruler) if each.slider])
        self._at.param.update(visible=figure is sweeps.LEVEL, unit=scan_unit(case))
        for widget in (*self._up[1:], self._method):
            widget.visible = len(chosen) == 2
        controls = self._across, self._up
        axes = [
            self._read_axis(frame, each, *c[1:]) for each, c in zip(chosen, controls, strict=False)
        ]
        if len(axes) == 2:
            _check_map(*axes)
        self.present = tuple(setting.read(case) for setting in chosen)
        # A swept setting's own slider then moves the marker, and does not start the sweep again.
        for end in (0, -1):
            with suppress(InputError):
                case = sweeps.with_settings(case, [(a.setting, a.values[end]) for a in axes])
        return Plan(
            case,
            *axes[0],
            figure,
            self._read_methods(frame, figure),
            replace(frame.display, quantity="level"),
            frame.region,
            self._read_position(frame),
            frame.pinned[0].case.scene if figure is sweeps.EXTRA_SHIELDING else None,
            frame.measurement if figure is sweeps.MISFIT else None,
            axes[1] if len(axes) == 2 else None,
        )

    def _read_figure(self, frame: Frame) -> sweeps.SweptFigure:
        figures = {figure.label: figure for figure in sweeps.FIGURES if figure.offered(frame)}
        figure = figures.get(self._figure.picked, next(iter(figures.values())))
        if self._is_new("pin", bool(frame.pinned)) and sweeps.EXTRA_SHIELDING.offered(frame):
            figure = sweeps.EXTRA_SHIELDING
        self._figure.follow({label: label for label in figures}, figure.label)
        return figure

    def _read_settings(self, numeric: list[Setting]) -> list[Setting]:
        across, up = self._across[0], self._up[0]
        usual = next((each for each in numeric if each.section == "scene"), numeric[0])
        first = next((each for each in numeric if each.key == across.picked), usual)
        across.follow({each.field.label: each.key for each in numeric}, first.key)
        # Wavelength and frequency decide each other.
        others = [s for s in numeric if s != first and not s.section == first.section == "wave"]
        second = [each for each in others if each.key == up.picked]
        options = {"nothing else": None} | {each.field.label: each.key for each in others}
        up.follow(options, second[0].key if second else None)
        return [first, *second]

    def _read_axis(
        self,
        frame: Frame,
        setting: Setting,
        low: NumberInput,
        high: NumberInput,
        steps: NumberInput,
    ) -> Axis:
        if self._is_new(low.label, (frame.case.scene.kind, setting.key, setting.slider)):
            low.value, high.value = _suggested_span(setting, setting.read(frame.case))
        low.unit = high.unit = setting.unit
        first, last = (read_number(box.label, box.value) for box in (low, high))
        count = STEPS.read(steps.label, steps.value)
        return Axis(setting, sweeps.swept_values(setting, first, last, count))

    def _read_methods(self, frame: Frame, figure: sweeps.SweptFigure) -> tuple[str, ...]:
        """A map has room for one only."""
        methods = tuple(m for m in frame.methods if m in frame.ticked and figure.takes(m))
        if not methods:
            raise InputError("none of the ticked methods has this figure; tick another")
        method = self._method.picked if self._method.picked in methods else methods[0]
        self._method.follow({method_style(each).label: each for each in methods}, method)
        return (method,) if self._method.visible else methods

    def _read_position(self, frame: Frame) -> float:
        case, abscissa = frame.case, frame.case.scan.abscissa()
        if self._is_new("scan", (case.scan.kind, case.unit)):
            self._at.value = float(abscissa[len(abscissa) // 2])
        if not self._at.visible:
            return 0.0
        position = read_number("At", self._at.value)
        if not abscissa.min() <= position <= abscissa.max():
            raise InputError(
                f"At = {position:g} is off the scan; use {abscissa.min():g} to {abscissa.max():g}"
            )
        return position

    def _is_new(self, topic: str, value: object) -> bool:
        changed = self._suggested.get(topic) != value
        self._suggested[topic] = value
        return changed


def _check_map(across: Axis, up: Axis) -> None:
    for setting, values in (across, up):
        if len(values) < 2:
            raise InputError(
                f"a map needs a range of {setting.field.label}; give two different ends"
            )
    if (cells := len(across.values) * len(up.values)) > MOST_CELLS:
        raise InputError(f"this map has {cells:,} cells; use at most {MOST_CELLS:,}")


def _suggested_span(setting: Setting, present: float) -> tuple[float, float]:
    assert setting.slider
    if setting.logarithmic and present > 0:
        return float(f"{present / 2:.2g}"), float(f"{present * 2:.2g}")
    return setting.slider
