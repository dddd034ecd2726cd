"""The one component that draws parameters. A whole form is a single Bokeh model."""

import base64
import json
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import param

from edgewave import InputError
from edgewave.measurements import MOST_MEASUREMENT_BYTES, File
from edgewave_app.resources import asset_url
from edgewave_app.session.session import Session
from edgewave_app.session.settings import set_changed
from edgewave_app.ui.layout import Script, look
from edgewave_app.ui.widgets import Widget

# Files travel in pieces, so that no visitor's file holds up the server for the others.
PIECE_BYTES = 1_500_000


class Form(Script):
    """Draws any `param.Parameterized`, as `panel.Param` does, at a fraction of the server's time.

    With `parameterized`, it shows that object's parameters and follows them. Otherwise `fill`
    arranges it. An InputError from an edit becomes the session's problem.
    """

    rows = param.String("[]", doc="JSON, which Bokeh sends many times quicker than nested lists")
    piece_bytes = param.Integer(PIECE_BYTES)

    _esm = Script.module("form.js")

    def __init__(
        self,
        session: Session,
        parameterized: param.Parameterized | None = None,
        *,
        classes: Sequence[str] = (),
        **options: Any,
    ) -> None:
        options = look(*classes, **options)
        options["stylesheets"].append(asset_url("form.css"))
        super().__init__(session.loop, **options)
        self._session = session
        self._widgets: dict[str, Widget] = {}
        self._incoming: dict[str, bytearray] = {}
        self._outgoing: list[File] = []
        if parameterized is not None:
            parameterized.param.watch(lambda *_: self.fill([parameterized]), [*parameterized.param])
            self.fill([parameterized])

    def fill(self, items: Iterable[Any]) -> None:
        """Shows parameters, `Widget`s, whole Parameterized objects, `words`, tables and groups."""
        self._widgets = {}
        set_changed(self, rows=json.dumps(list(self._rows(items))))

    def _rows(self, items: Iterable[Any]) -> Iterator[dict[str, Any]]:
        problem = self._session.problem
        for item in items:
            if isinstance(item, param.Parameterized):
                listed = (item.param[name] for name in item.param if name != "name")
                yield from self._rows(each for each in listed if (each.precedence or 0) >= 0)
            elif isinstance(item, dict):
                is_group = item["kind"] == "group"
                yield item | {"rows": list(self._rows(item["rows"]))} if is_group else item
            else:
                widget = item if isinstance(item, Widget) else Widget(item)
                self._widgets[widget.key] = widget
                is_refused = problem is not None and problem.key == widget.key
                yield widget.describe() | ({"refused": True} if is_refused else {})

    def download(self, file: File) -> None:
        self._outgoing.append(file)
        if len(self._outgoing) == 1:
            self._send_piece(0)

    def show_text(self, file: File) -> None:
        self._send_msg({"show": file.name, "text": file.content.decode()})

    def _send_piece(self, start: int) -> None:
        name, content = self._outgoing[0]
        end = start + PIECE_BYTES
        piece = base64.b64encode(content[start:end]).decode()
        self._send_msg({"download": name, "piece": piece, "next": end if end < len(content) else 0})
        if end >= len(content):
            del self._outgoing[0]
            if self._outgoing:
                self._send_piece(0)

    def receive(self, message: Any) -> None:
        key = message.get("key")
        if "pull" in message:
            if self._outgoing:
                self._send_piece(int(message["pull"]))
            return
        with self._session.acting(key, message.get("gesture")):
            if "refusal" in message:
                raise InputError(str(message["refusal"]))
            if (widget := self._widgets.get(key)) is None:
                pass  # it has left the form since the message was sent
            elif "piece" not in message:
                widget.enter(message.get("value"))
            elif files := self._add_piece(key, message):
                widget.enter(files)
        if key:  # the browser may go on, once the rows that follow from the edit have been sent
            self._session.loop.soon(partial(self._send_msg, {"done": key}))

    def _add_piece(self, key: str, message: Any) -> list[File]:
        """Takes a piece of an upload, and returns the files once all have come.

        The files come end to end, and their names and sizes with the last piece.
        """
        content = bytearray() if message["first"] else self._incoming.pop(key, bytearray())
        content += base64.b64decode(message["piece"])
        if len(content) > 2 * MOST_MEASUREMENT_BYTES:
            raise InputError("the upload is larger than the page's limit")
        if not message["files"]:
            self._incoming[key] = content
        files, start, whole = [], 0, memoryview(content)
        for name, size in message["files"]:
            name = str(name).encode(errors="replace").decode()
            files.append(File(name, bytes(whole[start : start + size])))
            start += size
        return files
