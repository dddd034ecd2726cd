"""A `param` parameter for each value of the case, generated from the scene's fields."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import param

from edgewave.case import (
    METRES,
    AngleList,
    BoundaryChoice,
    Case,
    Choice,
    Coordinate,
    Count,
    Field,
    MaterialField,
    Number,
    Pair,
    PointList,
    Surface,
)
from edgewave_app.features.case import editing, materials
from edgewave_app.session.case_values import CaseValue, case_values, length_unit
from edgewave_app.session.session import Session
from edgewave_app.ui.parameters import Mirror
from edgewave_app.ui.typed import read_typed
from edgewave_app.ui.widgets import Widget, group, whole_if_needed
from edgewave_app.wording import true_minus

MOST_LINES = 2000
_MADE_OF = BoundaryChoice | MaterialField


@lru_cache(200)
def controls_class(fields: tuple[tuple[str, Field], ...]) -> type[Mirror]:
    """A Parameterized class for these paths and fields. The case itself checks the values."""
    parameters: dict[str, Any] = {}
    for path, each in fields:
        name, words = _name(path), dict[str, Any](label=each.label, doc=each.help)
        if isinstance(each, _MADE_OF):  # whose options depend on the wave
            parameters[name] = param.String(**words)
            parameters[f"{name}_each"] = param.String(label="Sides")
            parameters[f"{name}_layer"] = param.Number(
                None, allow_None=True, label="Layer on a hard back"
            )
        elif isinstance(each, Choice):
            parameters[name] = param.Selector[Any](objects=list(each.options), **words)
        elif isinstance(each, Number):
            kind: Any = param.Integer if isinstance(each, Count) else param.Number
            parameters[name] = kind(softbounds=each.slider, **words)
        else:
            parameters[name] = param.String(**words)
    return Mirror.declaring("Case", parameters)


class CaseControls:
    """Keeps such parameters in step with the session's case, in both directions."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._values: dict[str, CaseValue] = {}
        self._spans: dict[CaseValue, Pair] = {}
        # What was last typed as the frequency, and the case's frequency after it.
        self._typed_frequency: tuple[object, float | None] | None = None
        self.mirror = Mirror.declaring("Case", {"none": param.Parameter()})(self._edit)

    def follow(self) -> list[CaseValue]:
        """Takes on the present case, and returns its values."""
        values = case_values(self._session.case, self._session.ruler)
        self._values = {_name(each.path): each for each in values}
        kind = controls_class(tuple((each.path, each.field) for each in values))
        if not isinstance(self.mirror, kind):
            self.mirror = kind(self._edit)
        self.mirror.show(**{name: _shown(each) for name, each in self._values.items()})
        return values

    def widgets(self, values: Sequence[CaseValue]) -> Iterator[Any]:
        """A widget for each value. Those of single sides are folded away, and come last."""
        of_sides = [each for each in values if "boundary[" in each.path]
        for each in values:
            if each not in of_sides:
                yield from self._widgets_of(each)
        if of_sides:
            folded = (widget for each in of_sides for widget in self._widgets_of(each))
            yield group(*folded, look="more", label="Each side")

    def _widgets_of(self, each: CaseValue) -> Iterator[Widget]:
        case, name, value = self._session.case, _name(each.path), each.value
        parameter, label = self.mirror.param[name], each.field.label
        if isinstance(each.field, _MADE_OF):
            yield Widget(parameter, label=label, options=materials.options_for(each, case))
            if isinstance(value, tuple) and all(isinstance(side, str) for side in value):
                yield Widget(self.mirror.param[f"{name}_each"], value=", ".join(value), lines=2)
            elif isinstance(value, Surface) and not value.thickness:
                layer = self.mirror.param[f"{name}_layer"]
                yield Widget(layer, value=None, unit=length_unit(case), hints=["no"])
        elif isinstance(each.field, Number):
            is_length = isinstance(each.field, Coordinate) and each.section != "wave"
            in_wavelengths = true_minus(f"{value / case.wavelength:.3g} λ =")
            yield Widget(
                parameter,
                label=label,
                span=self._span(each, value),
                unit=each.unit,
                size=each.size,
                hint=in_wavelengths if is_length and each.unit != "λ" else "",
                logarithmic=each.logarithmic,
                read=partial(self._read_number, each),
            )
        elif isinstance(each.field, Choice):
            yield Widget(parameter)
        else:
            axes = ", ".join("xyz"[: getattr(each.field, "dimensions", 2)])
            unit = each.unit if isinstance(each.field, AngleList) else f"{axes} in {each.unit}"
            label = f"{label} ({getattr(each.field, 'columns', '') or unit})"
            yield Widget(parameter, label=label, lines=5, disabled=len(value) > MOST_LINES)

    def use_wave(self, **changes: Any) -> None:
        """Changes the kind of wave, or its speed. The wavelength stays, or a typed frequency.

        That stays as it was typed: a bare 500 in a box of MHz becomes 500 Hz for sound.
        """
        session = self._session
        entry, hertz = self._typed_frequency or (None, None)
        was_typed = hertz and math.isclose(hertz, session.case.frequency or 0)
        case = session.case.replace(changes)
        if was_typed:
            [frequency] = (v for v in case_values(case, session.ruler) if v.path == "frequency")
            same_wave = case.is_light == session.case.is_light
            typed = hertz if same_wave else self._read_number(frequency, entry)
            case = frequency.write(case, typed)
            self._typed_frequency = entry, case.frequency
        session.update(case)

    def _read_number(self, value: CaseValue, entry: object) -> float:
        session, label, unit = self._session, value.field.label, value.unit
        typed, is_length = read_typed(label, entry), isinstance(value.field, Coordinate)
        if is_length and session.case.unit is None and typed.unit in METRES:
            editing.use_unit(session, unit := typed.unit)
        number = typed.to(unit, label, session.case.wavelength if is_length else None) * value.size
        if value.path == "frequency":
            self._typed_frequency = entry, number
        return whole_if_needed(self.mirror.param[_name(value.path)], number)

    def _edit(self, name: str, entered: Any) -> None:
        each = self._values[name.removesuffix("_each").removesuffix("_layer")]
        if each.path == "wave_speed":
            self.use_wave(wave_speed=each.field.read(each.field.label, entered))
        else:
            self._session.change(lambda case: case.replace(_changes(each, name, entered, case)))

    def _span(self, each: CaseValue, value: float) -> Sequence[float]:
        """The slider's ends. They widen for a value beyond them, and then stay put."""
        if each.slider is None:
            return ()
        low, high = self._spans.get(each, each.slider)
        slack = 0.01 * abs(value)  # a slider rounds its values
        if not low - slack <= value <= high + slack:
            if each.logarithmic:
                low, high = min(low, value / 2), max(high, value * 2)
            elif low == -high:
                low, high = -1.5 * abs(value), 1.5 * abs(value)
            else:
                low, high = min(low, value), max(high, value)
            self._spans[each] = low, high
        return low, high


def _name(path: str) -> str:
    return re.sub(r"\W+", "_", path)


def _changes(each: CaseValue, name: str, entered: Any, case: Case) -> Mapping[str, Any]:
    """What `Case.replace` needs for the entry of one parameter."""
    if name.endswith("_each"):
        return {each.path: _words(entered)}
    if name.endswith("_layer"):
        return {f"{each.path}.thickness": entered}
    if isinstance(each.field, _MADE_OF):
        return materials.changes_for(each, entered, case)
    if isinstance(each.field, AngleList):
        return {each.path: [_number(word) for word in _words(entered)]}
    if isinstance(each.field, PointList):
        points = [
            list(map(_number, line)) for line in filter(None, map(_words, entered.splitlines()))
        ]
        return editing.vertex_changes(case, each.path, points)
    return {each.path: entered}


def _shown(each: CaseValue) -> Any:
    """The value as its parameter holds it."""
    if isinstance(each.field, _MADE_OF):
        return materials.name_of(each.value)
    return _lines(each.value) if isinstance(each.value, tuple) else each.value


def _lines(items: Sequence[Any]) -> str:
    if len(items) > MOST_LINES:
        return f"{len(items):,} entries: edit them in the case file"
    rows = (item if isinstance(item, tuple) else (item,) for item in items)
    return "\n".join(", ".join(f"{number:.12g}" for number in row) for row in rows)


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s,;()\[\]]+", line)


def _number(word: str) -> float | str:
    """A word's number. What is no number stays a word, for the case to refuse by name."""
    try:
        return float(word.replace("−", "-"))
    except ValueError:
        return word
