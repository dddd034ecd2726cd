"""A whole form as one Bokeh model, described as data. The browser sets all of it as text."""

import base64
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import param

from edgewave import InputError
from edgewave.measured.cells import read_cell
from edgewave.measured.formats.archives import File
from edgewave.measured.limits import MOST_MEASUREMENT_BYTES, MOST_MEMBERS
from edgewave.model.errors import shown
from edgewave_app.resources import asset_url
from edgewave_app.views.widgets import Script, look

STYLESHEET = asset_url("lab.css")
# Files travel in pieces, so that no visitor's file holds up the server for the others.
PIECE_BYTES = 1_500_000


class Row(NamedTuple):
    """`handlers` are by the keys that the browser sends."""

    spec: dict[str, Any]
    handlers: Mapping[str, Callable[[Any], object]] = {}


def _control(kind: str, label: str, handler: Callable[[Any], object], **spec: Any) -> Row:
    key = f"{kind} {label}"
    return Row({"kind": kind, "key": key, "label": label, **spec}, {key: handler})


def words(text: str, look: str = "") -> Row:
    """`look` is "heading", "quiet", "note" or "warning"."""
    return Row({"kind": "words", "text": text, "look": look})


def table(rows: Sequence[Sequence[str]], look: str = "") -> Row:
    return Row({"kind": "table", "rows": [list(row) for row in rows], "look": look})


def group(*rows: Row, look: str = "line", label: str = "", busy: bool = False) -> Row:
    """`look` is "line", "steps", "ticks", "menu" or "more"; the last two open under `label`."""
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


def _number(label: str, text: str) -> float | None:
    if not text.strip():
        return None
    if (cell := read_cell(text)) is None or cell.unit not in ("", "°", "db"):
        raise InputError(f"{label} = {shown(text)} is not a number; write one such as 1.5")
    return cell.value


def upload(
    label: str,
    on_files: Callable[[list[File]], object],
    most_bytes: int = MOST_MEASUREMENT_BYTES,
    **spec: Any,
) -> Row:
    return _control(
        "upload", label, on_files, most_bytes=most_bytes, **{"most_files": MOST_MEMBERS} | spec
    )


class LabForm(Script):
    """An InputError from any handler goes to `on_refusal`."""

    rows = param.List()
    piece_bytes = param.Integer(PIECE_BYTES)

    _esm = Script.module("lab_form.js")

    def __init__(self, on_refusal: Callable[[str], None], *classes: str, **options: Any) -> None:
        options = look(*classes, **options)
        super().__init__(**options | {"stylesheets": [*options["stylesheets"], STYLESHEET]})
        self._on_refusal = on_refusal
        self._handlers: Mapping[str, Callable[[Any], object]] = {}
        self._incoming: dict[str, bytearray] = {}
        self._outgoing: list[File] = []

    def fill(self, rows: Iterable[Row]) -> None:
        whole = group(*rows)
        self._handlers = whole.handlers
        if whole.spec["rows"] != self.rows:
            self.rows = whole.spec["rows"]

    def download(self, file: File) -> None:
        self._outgoing.append(file)
        if len(self._outgoing) == 1:
            self._send_piece(0)

    def show_text(self, file: File) -> None:
        self._send_msg({"show": file.name, "text": file.content.decode()})

    def _send_piece(self, start: int) -> None:
        name, content = self._outgoing[0]
        piece = base64.b64encode(content[start : start + PIECE_BYTES]).decode()
        end = start + PIECE_BYTES
        self._send_msg({"download": name, "piece": piece, "next": end if end < len(content) else 0})
        if end >= len(content):
            del self._outgoing[0]
            if self._outgoing:
                self._send_piece(0)

    def _handle_msg(self, data: Any) -> None:
        try:
            if "pull" in data and self._outgoing:
                self._send_piece(int(data["pull"]))
            elif "refusal" in data:
                raise InputError(str(data["refusal"]))
            elif "piece" in data:
                self._receive(data)
            elif handler := self._handlers.get(data.get("key")):
                handler(data.get("value"))
        except InputError as error:
            self._on_refusal(str(error))
        # The browser may now go on, or put a refused value back.
        if "key" in data:
            self._send_msg({"done": data["key"]})

    def _receive(self, data: Any) -> None:
        """The files come end to end, and their names and sizes with the last piece."""
        if (key := data["key"]) not in self._handlers:
            return
        content = bytearray() if data["first"] else self._incoming.pop(key, bytearray())
        content += base64.b64decode(data["piece"])
        if len(content) > 2 * MOST_MEASUREMENT_BYTES:
            raise InputError("the upload is larger than the page's limit")
        if not data["files"]:
            self._incoming[key] = content
            return
        files, start, whole = [], 0, memoryview(content)
        for name, size in data["files"]:
            name = str(name).encode(errors="replace").decode()
            files.append(File(name, bytes(whole[start : start + size])))
            start += size
        self._handlers[key](files)
