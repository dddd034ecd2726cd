"""How a Form draws each type of parameter, and reads what the visitor entered for it."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import param

from edgewave import InputError
from edgewave.case import Count
from edgewave_app.style import Style
from edgewave_app.ui.parameters import OpenRange, Upload
from edgewave_app.ui.typed import read_typed

_PAIRS = (param.Range, OpenRange)
_BUTTON_LOOKS = ("choice", "tabs", "steps", "items")


class Tick(NamedTuple):
    """One box of a list. `name` is what a screen reader says, where the label is not enough."""

    value: str
    label: str
    ticked: bool
    name: str = ""
    status: str = ""
    style: Style | None = None


class Widget:
    """A parameter of some object, with what differs for this drawing of it.

    The parameter's type decides the widget, as in `panel.Param`. These keywords refine it:

    - any type: `label`, `help`, `disabled`, `look` (a class of form.css), and `value`, where the
      one in force is not the one that is stored;
    - `options`, values by their labels, make a list, or with `look` "choice" or "tabs" buttons;
    - `on` and `off` make a button that switches between these values;
    - `ticks` make a tick box for each entry of a list, or each key of a dict;
    - numbers: `unit`, its `size`, `hints` for empty boxes, and a slider's `span`;
    - `read` turns the entry into the value, in place of the usual way.
    """

    def __init__(self, parameter: Any, **options: Any) -> None:
        self.parameter, self.options = parameter, options
        self.key = f"{type(parameter.owner).__name__}.{parameter.name}"
        self.label: str = options.get("label", parameter.label)
        self.value = options.get("value", getattr(parameter.owner, parameter.name))
        self.kind = self._kind()

    def _kind(self) -> str:
        parameter, options = self.parameter, self.options
        if isinstance(parameter, Upload):
            return "upload"
        if "on" in options or isinstance(parameter, param.Action | param.Event):
            return "button"
        if "ticks" in options or isinstance(parameter, param.ListSelector):
            return "ticks"
        if "options" in options or isinstance(parameter, param.Selector):
            return "choice" if options.get("look") in _BUTTON_LOOKS else "select"
        if isinstance(parameter, param.Boolean):
            return "tick"
        if isinstance(parameter, (param.Number, *_PAIRS)):
            return "slider" if "span" in options or self._span() else "numbers"
        return "entry"

    def describe(self) -> dict[str, Any]:
        """The row that form.js draws."""
        parameter, value, size = self.parameter, self.value, self.options.get("size", 1)
        row = {"kind": self.kind, "key": self.key, "label": self.label, "help": parameter.doc}
        row |= {"disabled": True} if parameter.constant else {}
        row |= {key: each for key, each in self.options.items() if key not in _SERVERS_OWN}
        match self.kind:
            case "upload":
                row |= parameter.metadata
            case "button" if "on" in self.options:
                row["chosen"] = value == self.options["on"]
            case "ticks":
                row["ticks"] = [
                    each._asdict() | {"style": each.style and vars(each.style)}
                    for each in self._ticks()
                ]
            case "choice" | "select":
                labels = self._choices()
                picked = next((label for label, each in labels.items() if each == value), "")
                row |= {"options": list(labels), "value": picked}
            case "slider":
                span = [end / size for end in self.options.get("span", self._span())]
                whole = isinstance(parameter, param.Integer)
                row |= {"value": value / size, "span": span, "whole": whole}
            case "numbers":
                ends = value or (None, None) if isinstance(parameter, _PAIRS) else [value]
                row["values"] = ["" if end is None else f"{end / size:.6g}" for end in ends]
            case "tick":
                row["value"] = bool(value)
            case "entry":
                row["value"] = str(value)
        return row

    def enter(self, entry: Any) -> None:
        """Acts on what the browser sent, or raises InputError."""
        parameter, owner = self.parameter, self.parameter.owner
        if self.kind == "upload":
            self.value(owner, entry)
        elif isinstance(parameter, param.Action):
            self.value(owner)
        elif self.kind not in ("choice", "select") or entry in self._choices():
            value = self.options.get("read", self._read)(entry)
            try:
                setattr(owner, parameter.name, value)
            except InputError:
                raise
            except ValueError as error:  # param's own refusal
                if not (bounds := getattr(parameter, "bounds", None)):
                    raise
                low, high = bounds
                limits = [f"{low:g} or more"] if high is None else [f"up to {high:g}"]
                limits = limits if None in bounds else [f"{low:g} to {high:g}"]
                raise InputError(f"{self.label} is out of range; use {limits[0]}") from error

    def _read(self, entry: Any) -> Any:
        parameter, present = self.parameter, getattr(self.parameter.owner, self.parameter.name)
        match self.kind:
            case "button" if "on" in self.options:
                on = self.options["on"]
                return self.options.get("off", False) if present == on else on
            case "ticks" if isinstance(present, dict):
                return present | {str(entry[0]): bool(entry[1])}
            case "ticks":
                return sorted({*present, entry[0]} if entry[1] else set(present) - {entry[0]})
            case "choice" | "select":
                return self._choices()[entry]
            case "slider":
                return self._number(entry)
            case "numbers":
                ends = tuple(self._number(each) if str(each).strip() else None for each in entry)
                if ends.count(None) == len(ends):
                    return None if parameter.allow_None else parameter.default
                return ends if isinstance(parameter, _PAIRS) else ends[0]
            case "entry":
                return str(entry)
        return self.kind == "button" or bool(entry)

    def _number(self, entry: object) -> float:
        typed = read_typed(self.label, entry).to(self.options.get("unit", ""), self.label)
        return whole_if_needed(self.parameter, typed * self.options.get("size", 1))

    def _span(self) -> Sequence[float]:
        if self.options.get("look") == "box" or isinstance(self.parameter, _PAIRS):
            return ()
        return () if None in (ends := self.parameter.get_soft_bounds()) else tuple(ends)

    def _choices(self) -> Mapping[str, Any]:
        choices: Mapping[str, Any] | None = self.options.get("options")
        return self.parameter.get_range() if choices is None else choices

    def _ticks(self) -> Sequence[Tick]:
        if "ticks" in self.options:
            return list(self.options["ticks"])
        return [Tick(each, label, each in self.value) for label, each in self._choices().items()]


_SERVERS_OWN = ("options", "on", "off", "ticks", "read", "size", "span", "value")


def whole_if_needed(parameter: Any, number: float) -> float:
    if not isinstance(parameter, param.Integer):
        return number
    return int(Count("", "", (0, 0)).read(str(parameter.label), number))


def words(text: str, look: str = "") -> dict[str, Any]:
    """A paragraph. `look` is "heading", "quiet", "note", "warning" or "message"."""
    return {"kind": "words", "text": text, "look": look}


GAP = words("", "gap")


def meter(text: str, fraction: float | None) -> dict[str, Any]:
    """A bar under some words. With no fraction it only shows that work goes on."""
    return {"kind": "meter", "text": text, "fraction": fraction}


def audio(label: str, wav: bytes) -> dict[str, Any]:
    """A player of a WAV file."""
    return {"kind": "audio", "text": label, "wav": base64.b64encode(wav).decode()}


def table(rows: Sequence[Sequence[str]], look: str = "") -> dict[str, Any]:
    return {"kind": "table", "rows": [list(row) for row in rows], "look": look}


def group(*items: Any, look: str = "line", label: str = "", busy: bool = False) -> dict[str, Any]:
    """Items side by side, or as `look` says. A "menu" and a "more" open under `label`."""
    row = {"kind": "group", "look": look, "label": label, "busy": busy, "rows": items}
    return row | ({"key": f"{look} {label}"} if label else {})
