"""Everything that can be set in a case, as a flat list, for the sidebar and the sweep."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from edgewave import Case
from edgewave.case.case import METRES, SPEED_OF_LIGHT, WAVE_SPEED, WAVELENGTH
from edgewave.case.component import Component
from edgewave.case.fields import Angle, Coordinate, Field, Length, Number, Pair, Point, PointList
from edgewave.case.scans import Backscatter
from edgewave.measurements.units import HERTZ


@dataclass(frozen=True)
class Setting:
    """One value of a case. `slider` is in `unit`, and is None for what has no slider.

    `section` is "wave", or the component that holds the value. `axis` picks x or y of a point.
    """

    section: str
    name: str
    field: Field
    unit: str = ""
    slider: Pair | None = None
    axis: int | None = None

    @property
    def key(self) -> str:
        return f"{self.section}_{self.name}" + ("" if self.axis is None else "_" + "xy"[self.axis])

    @property
    def path(self) -> str:
        """Its name in a lesson, as in a case file."""
        return self.name if self.section == "wave" else f"{self.section}.{self.name}"

    @property
    def logarithmic(self) -> bool:
        """Lengths and frequencies matter by their ratios."""
        return self.slider is not None and (
            isinstance(self.field, Length) or self.section == "wave"
        )

    def read(self, case: Case) -> Any:
        if self.section == "wave":
            return getattr(case, self.name) / HERTZ.get(self.unit, 1.0)
        value = getattr(getattr(case, self.section), self.name)
        return value if self.axis is None else value[self.axis]

    def write(self, case: Case, value: Any) -> Case:
        """The case with this one value changed, or an InputError."""
        if self.section == "wave" and self.name == "frequency":
            hertz = self.field.read("frequency", value) * HERTZ[self.unit]
            return replace(case, wavelength=_speed(case) / hertz)
        if self.section == "wave":
            return replace(case, **{self.name: value})
        component = getattr(case, self.section)
        if self.axis is not None:
            x, y = getattr(component, self.name)
            value = (x, value) if self.axis else (value, y)
        return replace(case, **{self.section: replace(component, **{self.name: value})})


def length_unit(case: Case) -> str:
    """Without a real unit, lengths are in λ₀: the wavelength before its slider was moved."""
    return case.unit or ("λ" if case.wavelength == 1 else "λ₀")


def scan_unit(case: Case) -> str:
    return {"angle": "°", "distance": length_unit(case), "index": ""}[case.scan.axis]


def settings(case: Case, ruler: float) -> list[Setting]:
    """Sliders for lengths span their field's range times `ruler`, a wavelength that stays put."""
    parts: list[Component] = [case.scene, case.source, case.scan]
    if isinstance(case.scan, Backscatter):
        parts.remove(case.source)  # its angle is not used
    unit = length_unit(case)
    found = [*_wave(case, ruler), *(s for part in parts for s in _component(part, unit, ruler))]
    labels = [each.field.label for each in found]
    return [_qualified(each) if labels.count(each.field.label) > 1 else each for each in found]


def _qualified(setting: Setting) -> Setting:
    """With a label that says whose value it is."""
    label = setting.field.label
    label = f"{setting.section.capitalize()} {label[0].lower()}{label[1:]}"
    return replace(setting, field=replace(setting.field, label=label))


def _speed(case: Case) -> float:
    """In the case's lengths per second."""
    return (case.wave_speed or SPEED_OF_LIGHT) / METRES[case.unit or "m"]


def _wave(case: Case, ruler: float) -> Iterator[Setting]:
    low, high = (ruler * end for end in WAVELENGTH.slider)
    wavelength = replace(WAVELENGTH, help="The body keeps its size when this changes")
    yield Setting("wave", "wavelength", wavelength, case.unit or "λ₀", (low, high))
    if case.unit is None:
        return
    speed = _speed(case)
    prefix = next((prefix for prefix, size in HERTZ.items() if speed / ruler >= size), "Hz")
    span = speed / high / HERTZ[prefix], speed / low / HERTZ[prefix]
    frequency = Number("Frequency", wavelength.help, span, low=0, exclusive=True)
    yield Setting("wave", "frequency", frequency, prefix, span)
    if not case.is_light:
        yield Setting("wave", "wave_speed", WAVE_SPEED, "m/s")


def _component(part: Component, unit: str, ruler: float) -> Iterator[Setting]:
    for name in part.values():
        field = part.fields()[name]
        if isinstance(field, Point):
            span = field.slider[0] * ruler, field.slider[1] * ruler
            for axis, word in enumerate(field.parts):
                coordinate = Coordinate(f"{field.label} {word}", field.help, field.slider)
                yield Setting(part.section, name, coordinate, unit, span, axis)
        elif isinstance(field, Coordinate):
            span = field.slider[0] * ruler, field.slider[1] * ruler
            yield Setting(part.section, name, field, unit, span)
        elif isinstance(field, Number):
            degrees = "°" if isinstance(field, Angle) else ""
            yield Setting(part.section, name, field, degrees, field.slider)
        else:
            yield Setting(part.section, name, field, unit if isinstance(field, PointList) else "")
