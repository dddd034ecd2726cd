"""The values of a case as a flat list, for its controls, for sweeps and for lessons."""

import dataclasses
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from edgewave.case import (
    SCENES,
    WAVE_SPEED,
    WAVELENGTH,
    Angle,
    AngleList,
    BoundaryChoice,
    Case,
    Component,
    Coordinate,
    Count,
    Field,
    Length,
    MaterialField,
    Number,
    Pair,
    PointList,
    Setting,
    speed_of,
    value_at,
)
from edgewave.measurements import HERTZ, frequency_unit
from edgewave_app.wording import with_unit

MOST_SIDES = 24
_INDEXED = re.compile(r"(?:\b[\w.]+\.)?\b(\w+)\[(\d+)\](?:\[\d\])?(?: and \[(\d+)\])?")
_SINGULARS = {"vertices": "vertex", "boundary": "side", "bodies": "body"}


@dataclass(frozen=True)
class CaseValue:
    """One value of a case, by the path that `Case.replace` takes.

    `slider` is in the case's own units, and is None for what has no slider. The page shows a
    number in `unit`, of which one is `size` of those: 1e9 for a frequency in GHz.
    """

    path: str
    field: Field
    value: Any = dataclasses.field(compare=False)
    unit: str = ""
    slider: Pair | None = None
    size: float = 1.0
    is_optional: bool = False

    @property
    def section(self) -> str:
        """Either "wave", or the part of the case that holds the value."""
        return self.path.partition(".")[0] if "." in self.path else "wave"

    @property
    def logarithmic(self) -> bool:
        """Lengths and frequencies matter by their ratios."""
        spans_decades = self.slider and 0 < 100 * self.slider[0] <= self.slider[1]
        is_scale = isinstance(self.field, Length) or self.section == "wave"
        return bool(
            self.slider and not isinstance(self.field, Count) and (is_scale or spans_decades)
        )

    @property
    def body(self) -> int | None:
        """The index of the layout's body that it belongs to."""
        match = re.match(r"scene\.bodies\[(\d+)\]", self.path)
        return int(match[1]) if match else None

    def unqualified(self) -> "CaseValue":
        """With a label that does not say which body's it is."""
        label = re.sub(r"^Body \d+ (.)", lambda match: match[1].upper(), self.field.label)
        return replace(self, field=replace(self.field, label=label))

    def is_within(self, path: str) -> bool:
        """Whether it is that value, or a part of it, as scan.start.x is of scan.start."""
        return f"{self.path}.".startswith(f"{path}.")

    def read(self, case: Case) -> Any:
        return value_at(case, self.path)

    def write(self, case: Case, value: Any) -> Case:
        return case.replace({self.path: value})

    def spelt(self) -> str:
        return with_unit(f"{self.value / self.size:.4g}", self.unit)


def length_unit(case: Case) -> str:
    """Without a real unit, lengths are in λ₀: the wavelength before its slider was moved."""
    return case.unit or ("λ" if case.wavelength == 1 else "λ₀")


def scan_unit(case: Case) -> str:
    return {"angle": "°", "distance": length_unit(case), "index": ""}[case.scan.axis]


def case_values(case: Case, ruler: float | None = None) -> list[CaseValue]:
    """Sliders for lengths span their field's range times `ruler`, a wavelength that stays put."""
    parts: list[Component] = [case.scene, case.source, case.scan]
    unit, ruler = length_unit(case), ruler or case.wavelength
    found = [
        *_wave(case, ruler),
        *(v for part in parts for v in _component(part, part.section, unit, ruler)),
    ]
    if case.scan.monostatic:  # the source's direction is not used
        found = [v for v in found if v.section != "source" or v.path == "source.polarization"]
    labels = Counter(each.field.label for each in found)
    return [
        _qualified(each, case) if labels[each.field.label] > 1 or each.body is not None else each
        for each in found
    ]


def in_page_words(message: str, case: Case) -> str:
    """The library's message, with the page's labels for its paths, and counting from 1."""

    def kind(match: re.Match[str]) -> str:
        kinds = {"scene": SCENES, "source": case.scene.sources(), "scan": case.scene.scans()}
        named = kinds[match[1]].get(match[2])
        return f"the {match[1]} “{named.title if named else match[2]}”"

    labels = {each.path: each.field.label for each in case_values(case)}
    message = _INDEXED.sub(_numbered, message)
    message = re.sub(r"\b(scene|source|scan)\.kind = '([\w-]+)'", kind, message)
    message = re.sub(r"\b(scene|source|scan)\.kind\b", r"the \1", message)
    paths = r"\b(?:(?:scene|source|scan)(?:\.\w+)+|wave_speed|(?:wavelength|frequency)(?= =))"
    return re.sub(paths, lambda match: labels.get(match[0], match[0]), message)


def _qualified(each: CaseValue, case: Case) -> CaseValue:
    """With a label that says whose value it is: a body's, a face's, the source's or the scan's."""
    section, *steps = each.path.split(".")
    owners = [_INDEXED.sub(_numbered, step) for step in steps if "[" in step]
    is_pair = steps[-1] in ("x", "y", "z")
    if len(steps) > 1 and "[" not in steps[0] and not is_pair:
        owners.insert(0, getattr(case, section).fields()[steps[0]].label)
    if not owners and section == "scene":
        return each
    label = " ".join([*(owners or [section]), each.field.label[0].lower() + each.field.label[1:]])
    label = label.removesuffix(" boundary") if each.path.endswith("]") else label
    return replace(each, field=replace(each.field, label=label[0].upper() + label[1:]))


def _numbered(match: re.Match[str]) -> str:
    noun = _SINGULARS.get(match[1], match[1].removesuffix("s"))
    return " and ".join(f"{noun} {int(i) + 1}" for i in match.groups()[1:] if i)


def _wave(case: Case, ruler: float) -> Iterator[CaseValue]:
    low, high = (ruler * end for end in WAVELENGTH.slider)
    wavelength = replace(WAVELENGTH, help="The body keeps its size when this changes")
    yield CaseValue("wavelength", wavelength, case.wavelength, case.unit or "λ₀", (low, high))
    if case.frequency is None:
        return
    speed = float(f"{case.frequency * case.wavelength:.9g}")
    unit, span = frequency_unit(speed / ruler), (speed / high, speed / low)
    frequency = Number("Frequency", wavelength.help, span, low=0, exclusive=True)
    yield CaseValue("frequency", frequency, case.frequency, unit, span, HERTZ[unit])
    if not case.is_light:
        yield CaseValue("wave_speed", WAVE_SPEED, speed_of(case), "m/s")


def _component(part: Component, prefix: str, unit: str, ruler: float) -> Iterator[CaseValue]:
    for name, field in part.fields().items():
        path, value = f"{prefix}.{name}", getattr(part, name)
        is_optional = name not in part.required() and isinstance(
            field, BoundaryChoice | MaterialField
        )
        if isinstance(field, BoundaryChoice | MaterialField):
            yield CaseValue(path, field, value, is_optional=is_optional)
        if value is None:
            continue
        if isinstance(field, BoundaryChoice) and isinstance(value, tuple):
            for i, side in enumerate(value if len(value) <= MOST_SIDES else ()):
                yield CaseValue(f"{path}[{i}]", field, side)
                for setting in field.settings(f"{path}[{i}]", side):
                    yield from _single(setting, unit, ruler) if setting.field is not field else ()
            continue
        if isinstance(field, PointList | AngleList):
            yield CaseValue(path, field, value, unit if isinstance(field, PointList) else "°")
        elif isinstance(value, tuple) and value and isinstance(value[0], Component):
            for i, body in enumerate(value):
                yield from _component(body, f"{path}[{i}]", unit, ruler)
        else:
            for setting in field.settings(path, value):
                if not (setting.field is field and isinstance(field, BoundaryChoice)):
                    yield from _single(setting, unit, ruler)


def _single(setting: Setting, unit: str, ruler: float) -> Iterator[CaseValue]:
    path, value, field = setting
    # The list of materials already names this one, and a table's rows are edited in its file.
    if path.endswith(".material") or re.search(
        r"\.(frequencies|admittance|permittivity|permeability|density|speed)\[", path
    ):
        return
    if isinstance(field, Coordinate):
        yield CaseValue(
            path, field, value, unit, (field.slider[0] * ruler, field.slider[1] * ruler)
        )
    elif isinstance(field, Number):
        yield CaseValue(path, field, value, "°" if isinstance(field, Angle) else "", field.slider)
    else:
        yield CaseValue(path, field, value)
