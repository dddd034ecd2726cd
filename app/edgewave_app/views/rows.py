"""The rows that a Form draws: words, tables and controls, described as data."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from edgewave import InputError
from edgewave.case.fields import read_number
from edgewave.errors import shown
from edgewave.measurements.formats.archives import File
from edgewave.measurements.formats.cells import read_cell
from edgewave.measurements.limits import MOST_MEASUREMENT_BYTES, MOST_MEMBERS


class Row(NamedTuple):
    """`handlers` are by the keys that the browser sends."""

    spec: dict[str, Any]
    handlers: Mapping[str, Callable[[Any], object]] = {}


def _control(kind: str, label: str, handler: Callable[[Any], object], **spec: Any) -> Row:
    key = f"{kind} {label}"
    return Row({"kind": kind, "key": key, "label": label, **spec}, {key: handler})


def words(text: str, look: str = "") -> Row:
    """`look` is "heading", "quiet", "note", "warning" or "message"."""
    return Row({"kind": "words", "text": text, "look": look})


GAP = words("", "gap")


def table(rows: Sequence[Sequence[str]], look: str = "") -> Row:
    return Row({"kind": "table", "rows": [list(row) for row in rows], "look": look})


def group(*rows: Row, look: str = "line", label: str = "", busy: bool = False) -> Row:
    """`look` is a class of form.css. A "menu" and a "more" open under `label`."""
    handlers = {key: handler for row in rows for key, handler in row.handlers.items()}
    spec = {
        "kind": "group",
        "look": look,
        "label": label,
        "busy": busy,
        "rows": [row.spec for row in rows],
    }
    return Row(spec | {"key": f"{look} {label}"} if label else spec, handlers)


def button(label: str, on_press: Callable[[], object], **spec: Any) -> Row:
    return _control("button", label, lambda _: on_press(), **spec)


def toggle(label: str, is_on: bool, on_toggle: Callable[[bool], object], **spec: Any) -> Row:
    return button(label, lambda: on_toggle(not is_on), chosen=is_on, **spec)


def choice(
    options: Mapping[str, Any], picked: Any, on_pick: Callable[[Any], object], look: str = "choice"
) -> Row:
    """One of a few, as a row of buttons."""
    buttons = (
        button(label, partial(on_pick, value), chosen=value == picked)
        for label, value in options.items()
    )
    return group(*buttons, look=look)


def slider(
    label: str, value: object, on_move: Callable[[Any], object], span: Sequence[float], **spec: Any
) -> Row:
    """With a box, or without a `span` the box alone. What is typed there need not be a number."""
    return _control("slider", label, on_move, value=value, span=span, **spec)


def entry(label: str, value: str, on_enter: Callable[[str], object], **spec: Any) -> Row:
    """A box of several lines."""
    return _control("entry", label, lambda typed: on_enter(str(typed)), value=value, **spec)


def tick(
    label: str, ticked: bool, on_tick: Callable[[bool], object], help: str = "", name: str = ""
) -> Row:
    """`name` is what a screen reader says, where the label alone is not enough."""
    return _control(
        "tick",
        name or label,
        lambda value: on_tick(bool(value)),
        value=ticked,
        help=help,
        text=label,
    )


def select(
    label: str,
    options: Mapping[str, Any],
    picked: Any,
    on_pick: Callable[[Any], object],
    **spec: Any,
) -> Row:
    def pick(option: str) -> None:
        if option in options:
            on_pick(options[option])

    value = next((option for option, meaning in options.items() if meaning == picked), "")
    return _control("select", label, pick, options=list(options), value=value, **spec)


def numbers(
    label: str, values: Sequence[float | None], on_enter: Callable[..., object], **spec: Any
) -> Row:
    """One box, or two for a range. An empty box is None."""

    def enter(texts: list[str]) -> None:
        on_enter(*(_number(label, str(text)) for text in texts[: len(values)]))

    texts = ["" if value is None else f"{value:.6g}" for value in values]
    return _control("numbers", label, enter, values=texts, **spec)


def number(label: str, value: float, on_enter: Callable[[float], object], unit: str) -> Row:
    """One box, which gets its value back if it is left empty."""
    return numbers(label, [value], lambda new: None if new is None else on_enter(new), unit=unit)


def _number(label: str, text: str) -> float | None:
    if not text.strip():
        return None
    if (cell := read_cell(text)) is None or cell.unit not in ("", "°", "db"):
        raise InputError(f"{label} = {shown(text)} is not a number; write one such as 1.5")
    return read_number(label, cell.value)


def upload(
    label: str,
    on_files: Callable[[list[File]], object],
    most_bytes: int = MOST_MEASUREMENT_BYTES,
    **spec: Any,
) -> Row:
    return _control(
        "upload", label, on_files, most_bytes=most_bytes, **{"most_files": MOST_MEMBERS} | spec
    )
