"""One visitor's state: a case, and how it is shown."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import param

from edgewave import Case, InputError, Result
from edgewave.case.case import METRES, example_case, scaled_case
from edgewave.case.fields import Coordinate, Number
from edgewave.case.space import PointSource
from edgewave.measurements.measurement import Measurement
from edgewave_app import switching
from edgewave_app.display.region import Region
from edgewave_app.display.style import FIRST_TICKED
from edgewave_app.display.traces import Quantity
from edgewave_app.settings import Setting, settings
from edgewave_app.typed import Typed, read_typed


@dataclass(frozen=True)
class Problem:
    """What went wrong with the visitor's last action. `key` names the setting at fault."""

    message: str
    key: str | None = None


class State(param.Parameterized):
    """The case is always valid: a refused change leaves it alone, and sets `problem`."""

    case = param.Parameter[Case]()
    ruler = param.Parameter[float](doc="The wavelength that sets the sliders' ranges")
    problem = param.Parameter[Problem | None]()
    ticked = param.Parameter[frozenset[str]](FIRST_TICKED)
    quantity = param.Selector[Quantity](
        objects={"dB": "level", "Magnitude": "magnitude", "Phase": "phase"}
    )
    scattered = param.Selector[bool](objects={"Total": False, "Scattered": True})
    measurement = param.Parameter[Measurement | None]()
    others = param.Parameter[tuple[tuple[str, Measurement], ...]](
        (), doc="The measurements that are kept beside the active one, with their labels"
    )
    pinned = param.Parameter[tuple[Result, ...]](())
    region = param.Parameter[Region](Region())

    def __init__(self, case: Case) -> None:
        super().__init__(case=case, ruler=case.wavelength)
        self._typed_frequency: tuple[Typed, float | None] | None = None

    def change(self, edit: Callable[[Case], Case], key: str | None = None) -> None:
        try:
            case = edit(self.case)
        except InputError as error:
            self.problem = Problem(str(error), key)
        else:
            self._adopt(case)

    def set(self, setting: Setting, value: object) -> None:
        self.change(lambda case: setting.write(case, value), setting.key)

    def enter(self, setting: Setting, entry: object) -> None:
        """Sets a value as it was typed, perhaps with a unit."""
        if not isinstance(setting.field, Number):
            self.set(setting, entry)
            return
        try:
            typed = read_typed(setting.field.label, entry)
            is_length = isinstance(setting.field, Coordinate)
            if is_length and self.case.unit is None and typed.unit in METRES:
                self.use_unit(typed.unit)
                setting = replace(setting, unit=typed.unit)
            wavelength = self.case.wavelength if is_length else None
            value = typed.to(setting.unit, setting.field.label, wavelength)
        except InputError as error:
            self.problem = Problem(str(error), setting.key)
            return
        if setting.name == "wave_speed":
            self.use_speed(value)
        else:
            self.set(setting, value)
        if setting.name == "frequency":
            self._typed_frequency = typed, self.case.frequency

    def use_speed(self, speed: float) -> None:
        """A frequency that was typed stays as typed. Otherwise the wavelength stays."""
        typed, hertz = self._typed_frequency or (None, None)
        stays = typed and math.isclose(hertz or 0, self.case.frequency or -1)
        self.change(lambda case: replace(case, wave_speed=speed), "wave_wave_speed")
        if stays and not self.problem:
            [setting] = (s for s in settings(self.case, self.ruler) if s.name == "frequency")
            self.enter(setting, "{} {}".format(*typed or ()))

    def open(self, case: Case, **others: Any) -> None:
        """Start from another case. Pinned curves stay only if they are in its unit."""
        pinned = self.pinned if case.unit == self.case.unit else ()
        self._adopt(case, ruler=case.wavelength, pinned=pinned, **others)

    def use_scene(self, kind: str) -> None:
        """The wave stays. Beside pinned curves or a visitor's own data, so do source and scan."""
        case, data = self.case, self.measurement
        set_up = data.case if data else None
        keeps_set_up = bool(self.pinned or (data and not set_up))
        if set_up and not self.pinned and switching.same_wave(case, set_up):
            self.open(example_case(kind), measurement=None, scattered=False)
            return
        size = switching.example_size(case, self.ruler)
        case = switching.with_scene(case, kind, size, keep_setup=keeps_set_up)
        self._adopt(case, ruler=size, measurement=None if set_up else data)

    def use_unit(self, unit: str | None) -> None:
        factor = switching.unit_factor(self.case, unit)
        case = switching.with_unit(self.case, unit)

        def converted(result: Result) -> Result:
            pinned = scaled_case(result.case, factor)
            if isinstance(pinned.source, PointSource):  # its field is one over a length
                result = replace(
                    result, field=result.field / factor, incident=result.incident / factor
                )
            return replace(result, case=replace(pinned, unit=unit, wave_speed=case.wave_speed))

        region = self.region
        if case.scan.axis == "distance":
            region = replace(region, low=region.low * factor, high=region.high * factor)
        ruler = self.ruler * factor if unit else 1.0
        self._adopt(case, ruler=ruler, region=region, pinned=tuple(map(converted, self.pinned)))

    def tick(self, method: str, ticked: bool) -> None:
        self.ticked = self.ticked | {method} if ticked else self.ticked - {method}

    def _adopt(self, case: Case, **others: Any) -> None:
        # param takes any two objects of our own for different, and would tell every watcher.
        changes = {"case": case, "problem": None, **others}
        self.param.update(**{k: v for k, v in changes.items() if v != getattr(self, k)})
