"""Controls for settings: each becomes a `param` parameter, and that a widget."""

import math
import re
from collections.abc import Sequence
from typing import Any

import panel as pn
import param

from edgewave.model.fields import AngleList, Choice, ChoiceForEach, Coordinate, Count, Number, Pair
from edgewave_app.settings import Setting
from edgewave_app.state import State
from edgewave_app.style import option_label
from edgewave_app.views.widgets import NumberInput, look, update

EACH = "one for each side"
MOST_LINES = 2000


class Form:
    """Sends edits to the state, and shows whatever the state then holds."""

    def __init__(self, state: State, settings: Sequence[Setting]) -> None:
        self._state, self._settings = state, {setting.key: setting for setting in settings}
        self._spans: dict[Setting, Pair] = {}
        controls = [control for setting in settings for control in _controls(setting)]
        parameters = {key: parameter for key, parameter, _, _ in controls}
        self._values = type("Values", (param.Parameterized,), parameters)()
        self.widgets: dict[str, Any] = {
            key: widget.from_param(self._values.param[key], **options)
            for key, _, widget, options in controls
        }
        self._values.param.watch(self._edited, list(parameters))
        self.show(settings)

    def show(self, settings: Sequence[Setting]) -> None:
        """The same keys as at the start; their units and ranges may have changed."""
        self._settings = {setting.key: setting for setting in settings}
        problem, self._showing = self._state.problem, True
        try:
            for key, setting in self._settings.items():
                refused = problem is not None and problem.key == key
                if not refused:  # a refused entry stays, to be corrected
                    self._show_value(setting, setting.read(self._state.case))
                if isinstance(setting.field, Number):
                    self._describe_number(setting, refused)
        finally:
            self._showing = False

    def _show_value(self, setting: Setting, value: Any) -> None:
        key, field, old = setting.key, setting.field, getattr(self._values, setting.key)
        if isinstance(field, ChoiceForEach):
            each = not isinstance(value, str)
            self.widgets[f"{key}_each"].visible = each
            setattr(self._values, f"{key}_each", ", ".join(value) if each else "")
            value = EACH if each else value
        elif isinstance(field, Number):
            if isinstance(old, int | float) and math.isclose(old, value, rel_tol=1e-12):
                return
        elif not isinstance(field, Choice):
            too_long = len(value) > MOST_LINES
            axes = ", ".join("xyz"[: self._state.case.scene.dimensions])
            unit = "°" if isinstance(field, AngleList) else f"{axes} in {setting.unit}"
            self.widgets[key].param.update(disabled=too_long, label=f"{field.label} ({unit})")
            value = (
                f"{len(value):,} entries: edit them in the case file" if too_long else _lines(value)
            )
        setattr(self._values, key, value)

    def _describe_number(self, setting: Setting, refused: bool) -> None:
        case, hint = self._state.case, ""
        if (
            isinstance(setting.field, Coordinate)
            and setting.section != "wave"
            and setting.unit != "λ"
        ):
            hint = f"{setting.read(case) / case.wavelength:.3g} λ =".replace("-", "−")
        update(
            self.widgets[setting.key],
            unit=setting.unit,
            span=self._span(setting),
            hint=hint,
            refused=refused,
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

    def _edited(self, event: Any) -> None:
        if self._showing:
            return
        setting, value = self._settings[event.name.removesuffix("_each")], event.new
        if event.name != setting.key:
            value = _words(value)
        elif isinstance(setting.field, ChoiceForEach) and value == EACH:
            case = self._state.case
            present = setting.read(case)
            value = (
                [present] * len(case.scene.outline().faces) if isinstance(present, str) else present
            )
        elif isinstance(setting.field, AngleList):
            value = [_number(word) for word in _words(value)]
        elif not isinstance(setting.field, Number | Choice):
            value = [
                [_number(word) for word in words]
                for words in map(_words, value.splitlines())
                if words
            ]
        with pn.io.hold():  # one message for all the controls that follow
            self._state.set(setting, value)


class Section:
    """A form that is built anew only when its list of settings changes."""

    def __init__(self, state: State) -> None:
        self.panel = pn.Column(sizing_mode="stretch_width")
        self._state, self._forms = state, dict[Any, Form]()
        self._form: Form | None = None

    def show(self, listed: list[Setting]) -> None:
        shape = tuple(
            (each.key, each.field.label, type(each.field), getattr(each.field, "options", ()))
            for each in listed
        )
        if shape not in self._forms:
            self._forms[shape] = Form(self._state, listed)
        self._forms[shape].show(listed)
        if self._form is not self._forms[shape]:
            self._form = self._forms[shape]
            self.panel.objects = list(self._form.widgets.values())


def _controls(setting: Setting) -> list[tuple[str, Any, Any, dict[str, Any]]]:
    """For each control of a setting: its key, its parameter, and its widget's class and options."""
    key, field = setting.key, setting.field
    if isinstance(field, Number):
        whole = isinstance(field, Count)
        options = look(description=field.help, logarithmic=setting.logarithmic, whole=whole)
        return [(key, param.Parameter(label=field.label), NumberInput, options)]
    if not isinstance(field, Choice):
        options = look("lines", rows=5, max_length=1_000_000, resizable="height")
        return [(key, param.String(label=field.label), pn.widgets.TextAreaInput, options)]
    each = [EACH] if isinstance(field, ChoiceForEach) else []
    objects = {option_label(option): option for option in (*field.options, *each)}
    selector: Any = param.Selector(objects=objects, label=field.label)
    controls: list[tuple[str, Any, Any, dict[str, Any]]]
    controls = [(key, selector, pn.widgets.Select, look("labelled"))]
    if each:
        sides = param.String(label="Sides")
        controls.append((f"{key}_each", sides, pn.widgets.TextInput, look()))
    return controls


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
