"""A whole form as one Bokeh model, described as data. The browser sets all of it as text."""

import base64
import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import panel as pn
import param

from edgewave import InputError
from edgewave.measurements.formats.archives import File
from edgewave.measurements.limits import MOST_MEASUREMENT_BYTES
from edgewave_app.resources import asset_url
from edgewave_app.state import Problem, State
from edgewave_app.views.rows import Row, group
from edgewave_app.views.widgets import Script, look, update

STYLESHEET = asset_url("form.css")
# Files travel in pieces, so that no visitor's file holds up the server for the others.
PIECE_BYTES = 1_500_000


class Form(Script):
    """An InputError from any handler becomes the state's problem."""

    rows = param.String("[]", doc="JSON, which Bokeh sends many times quicker than nested lists")
    piece_bytes = param.Integer(PIECE_BYTES)

    _esm = Script.module("form.js")

    def __init__(self, state: State, *classes: str, **options: Any) -> None:
        options = look(*classes, **options)
        super().__init__(**options | {"stylesheets": [*options["stylesheets"], STYLESHEET]})
        self._state = state
        self._handlers: Mapping[str, Callable[[Any], object]] = {}
        self._incoming: dict[str, bytearray] = {}
        self._outgoing: list[File] = []

    def fill(self, rows: Iterable[Row]) -> None:
        whole = group(*rows)
        self._handlers = whole.handlers
        update(self, rows=json.dumps(whole.spec["rows"]))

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
        with pn.io.hold():  # one message for all that follows from it
            self._obey(data)

    def _obey(self, data: Any) -> None:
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
            self._state.problem = Problem(str(error))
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
