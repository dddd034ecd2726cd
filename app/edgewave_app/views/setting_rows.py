"""Controls for settings: each becomes a `param` parameter, and that a row of a form."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

import param

from edgewave.case.fields import (
    AngleList,
    Choice,
    ChoiceForEach,
    Coordinate,
    Count,
    Field,
    Number,
    Pair,
)
from edgewave_app.display.style import option_label
from edgewave_app.display.words import true_minus
from edgewave_app.settings import Setting
from edgewave_app.state import State
from edgewave_app.views.rows import Row, entry, select, slider

EACH = "one for each side"
MOST_LINES = 2000


@lru_cache(200)
def _control_class(field: Field) -> Any:
    """Its `value` holds what the visitor entered, which the case may yet refuse."""
    value: Any = param.Parameter(label=field.label, doc=field.help)
    if isinstance(field, Choice):
        options = *field.options, *[EACH] * isinstance(field, ChoiceForEach)
        value = param.Selector(
            objects={option_label(each): each for each in options}, label=field.label
        )
    return type("Control", (param.Parameterized,), {"value": value, "sides": param.String()})


class SettingRows:
    """Sends edits to the state, and shows whatever the state then holds."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._controls: dict[tuple[str, Field], Any] = {}
        self._spans: dict[Setting, Pair] = {}

    def rows(self, settings: Sequence[Setting]) -> Iterator[Row]:
        problem = self._state.problem
        for setting in settings:
            if (key := (setting.key, setting.field)) not in self._controls:
                self._controls[key] = _control_class(setting.field)()
            control = self._controls[key]
            refused = problem is not None and problem.key == setting.key
            if not refused:  # a refused entry stays, to be corrected
                self._take_value(setting, control)
            yield from self._rows_of(setting, control, refused)

    def _take_value(self, setting: Setting, control: Any) -> None:
        value = setting.read(self._state.case)
        if isinstance(setting.field, ChoiceForEach) and not isinstance(value, str):
            control.sides, value = ", ".join(value), EACH
        elif isinstance(value, tuple):
            is_long = len(value) > MOST_LINES
            value = (
                f"{len(value):,} entries: edit them in the case file" if is_long else _lines(value)
            )
        if value != control.value:
            control.value = value

    def _rows_of(self, setting: Setting, control: Any, refused: bool) -> Iterator[Row]:
        field, parameter, case = setting.field, control.param.value, self._state.case
        enter = partial(self._enter, setting, control)
        if isinstance(parameter, param.Selector):
            yield select(field.label, parameter.names, control.value, enter, help=field.help)
            if control.value == EACH:
                yield entry(
                    "Sides", control.sides, partial(self._enter_sides, setting, control), lines=2
                )
        elif isinstance(field, Number):
            is_length = isinstance(field, Coordinate) and setting.section != "wave"
            size = true_minus(f"{setting.read(case) / case.wavelength:.3g} λ =")
            yield slider(
                parameter.label,
                control.value,
                enter,
                self._span(setting),
                description=parameter.doc,
                unit=setting.unit,
                hint=size if is_length and setting.unit != "λ" else "",
                logarithmic=setting.logarithmic,
                whole=isinstance(field, Count),
                refused=refused,
            )
        else:
            axes = ", ".join("xyz"[: case.scene.dimensions])
            unit = "°" if isinstance(field, AngleList) else f"{axes} in {setting.unit}"
            is_long = len(setting.read(case)) > MOST_LINES
            yield entry(
                f"{parameter.label} ({unit})", control.value, enter, lines=5, disabled=is_long
            )

    def _span(self, setting: Setting) -> list[float]:
        """The slider's ends. They widen for a value beyond them, and then stay put."""
        if setting.slider is None:
            return []
        low, high = self._spans.get(setting, setting.slider)
        value = setting.read(self._state.case)
        slack = 0.01 * abs(value)  # a slider rounds its values
        if not low - slack <= value <= high + slack:
            if setting.logarithmic:
                low, high = min(low, value / 2), max(high, value * 2)
            elif low == -high:
                low, high = -1.5 * abs(value), 1.5 * abs(value)
            else:
                low, high = min(low, value), max(high, value)
        self._spans[setting] = low, high
        return [low, high]

    def _enter(self, setting: Setting, control: Any, value: Any) -> None:
        control.value, field, case = value, setting.field, self._state.case
        if isinstance(field, ChoiceForEach) and value == EACH:
            present = setting.read(case)
            value = (
                [present] * len(case.scene.outline().faces) if isinstance(present, str) else present
            )
        elif isinstance(field, AngleList):
            value = [_number(word) for word in _words(value)]
        elif not isinstance(field, Number | Choice):
            lines = filter(None, map(_words, value.splitlines()))
            value = [[_number(word) for word in words] for words in lines]
        self._state.enter(setting, value)

    def _enter_sides(self, setting: Setting, control: Any, typed: str) -> None:
        control.sides = typed
        self._state.set(setting, _words(typed))


def _lines(items: Sequence[Any]) -> str:
    rows = (item if isinstance(item, tuple) else (item,) for item in items)
    return "\n".join(", ".join(f"{number:.12g}" for number in row) for row in rows)


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s,;()\[\]]+", line)


def _number(word: str) -> float | str:
    """What is no number stays a word, for the case to refuse by name."""
    try:
        return float(word.replace("−", "-"))
    except ValueError:
        return word
