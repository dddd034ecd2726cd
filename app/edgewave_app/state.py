"""One visitor's state: a case, and how it is shown."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import param

from edgewave import Case, InputError, Result
from edgewave.case.case import example_case, scaled_case
from edgewave.case.space import PointSource
from edgewave.measurements.measurement import Measurement
from edgewave_app import switching
from edgewave_app.display.region import Region
from edgewave_app.display.style import FIRST_TICKED
from edgewave_app.display.traces import Quantity
from edgewave_app.settings import Setting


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

    def change(self, edit: Callable[[Case], Case], key: str | None = None) -> None:
        try:
            case = edit(self.case)
        except InputError as error:
            self.problem = Problem(str(error), key)
        else:
            self._adopt(case)

    def set(self, setting: Setting, value: object) -> None:
        self.change(lambda case: setting.write(case, value), setting.key)

    def open(self, case: Case, **others: Any) -> None:
        """Start from another case. Pinned curves stay only if they are in its unit."""
        pinned = self.pinned if case.unit == self.case.unit else ()
        self._adopt(case, ruler=case.wavelength, pinned=pinned, **others)

    def use_scene(self, kind: str) -> None:
        """Beside pinned curves or a visitor's own data, the wave, source and scan are kept."""
        data = self.measurement
        leaves_set_up = data is not None and data.case is not None
        if self.pinned or (data and not leaves_set_up):
            case = switching.with_scene(self.case, kind, self.ruler, keep_setup=True)
        elif leaves_set_up:
            self.open(example_case(kind), measurement=None, scattered=False)
            return
        else:
            case = switching.with_scene(self.case, kind, self.ruler, keep_setup=False)
        self._adopt(case, measurement=None if leaves_set_up else data)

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
