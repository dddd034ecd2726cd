"""The map's canvas in the browser, and the messages that it sends back."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import param

from edgewave import InputError
from edgewave.case.fields import Pair, read_point
from edgewave_app.maps import dragging
from edgewave_app.maps.colours import scales
from edgewave_app.maps.image import MapImage
from edgewave_app.resources import asset_url
from edgewave_app.state import State
from edgewave_app.view import Viewing
from edgewave_app.views.widgets import FILL, STYLESHEET, Script, update

MOST_PIXELS = 8000.0


class FieldMap(Script):
    """Its strings are JSON, which Bokeh sends many times quicker than nested lists.

    `values` is the image in single precision, and `legend` says where and how to draw it.
    """

    window = param.List()
    drawing = param.String("null")
    scan = param.String("null")
    words = param.String("{}")
    legend = param.String("null")
    values = param.Bytes(b"")
    play = param.Boolean()

    _esm = Script.module("map/field_map.js")

    def __init__(self, state: State, viewing: Viewing, resized: Callable[[Pair], None]) -> None:
        super().__init__(stylesheets=[STYLESHEET, asset_url("map/field_map.css")], **FILL)
        self._state, self._viewing, self._resized = state, viewing, resized
        self._image: MapImage | None = None

    def show_image(self, image: MapImage | None) -> None:
        if image is self._image:
            return
        self._image = image
        if image is None:
            update(self, legend="null", values=b"")
            return
        window = image.plan.window
        legend = {"columns": image.values.shape[1], "window": window.x + window.y, **scales(image)}
        update(self, legend=json.dumps(legend), values=image.values.tobytes())

    def _handle_msg(self, data: Any) -> None:
        with suppress(InputError):  # such as a window zoomed past the range of a double
            if "pixels" in data:
                width, height = read_point("pixels", data["pixels"])
                self._resized((min(max(width, 50), MOST_PIXELS), min(max(height, 50), MOST_PIXELS)))
            if "window" in data:
                self._viewing.change(window_x=data["window"][:2], window_y=data["window"][2:])
            if "move" in data:
                self._move(data["move"])
        if "fit" in data:
            self._viewing.frame_the_scene()
        elif "split" in data:
            self._state.change(partial(dragging.with_side_split, index=int(data["split"])))
        elif "remove" in data:
            self._state.change(partial(dragging.without_vertex, index=int(data["remove"])))

    def _move(self, handle: dict[str, Any]) -> None:
        match handle:
            case {"kind": "probe", "at": at}:
                self._viewing.change(probe=at)
            case {"kind": "source", "at": [x, y]}:
                self._state.change(partial(dragging.with_source_at, at=(x, y)))
            case {"kind": "incidence", "angle": angle}:
                self._state.change(partial(dragging.with_incidence, angle=angle))
            case {"kind": "vertex", "index": int(index), "at": [x, y]}:
                self._state.change(partial(dragging.with_vertex_at, index=index, at=(x, y)))
