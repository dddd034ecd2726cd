"""The map's canvas in the browser, and the messages that it sends back."""

import json
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import param

from edgewave import InputError
from edgewave.case import Case, Interval, Pair, read_point
from edgewave_app.features.layout.bodies import bodies_of
from edgewave_app.features.layout.snapping import Snapping
from edgewave_app.features.map import dragging
from edgewave_app.features.map.colours import scales
from edgewave_app.features.map.drawing import scan_drawing, scene_drawing
from edgewave_app.features.map.image import MapImage
from edgewave_app.features.map.overlay import Overlay
from edgewave_app.features.map.rays import draw_contours, draw_overlay
from edgewave_app.features.map.window import Window, is_turned
from edgewave_app.resources import asset_url
from edgewave_app.session.geometry import geometry_of
from edgewave_app.session.session import Problem
from edgewave_app.session.settings import set_changed
from edgewave_app.ui.layout import FILL, STYLESHEET, Script

if TYPE_CHECKING:
    from edgewave_app.features.map.panel import Map

MOST_PIXELS, SNAPPING_PIXELS = 8000.0, 7
DRAGGING = "dragging"


class FieldMap(Script):
    """The canvas that draws and animates the map in the browser.

    Its strings are JSON, which Bokeh sends many times quicker than nested lists.

    `values` is the image in single precision or a film's bytes; `legend` says how to draw it.
    """

    window = param.List()
    turned = param.Boolean(doc="Whether x points up, so that an upright ground is drawn level")
    drawing = param.String("null")
    scan = param.String("null")
    words = param.String("{}")
    legend = param.String("null")
    values = param.Bytes(b"")
    play = param.Boolean()

    _esm = Script.module("field_map.js", "features/map")

    def __init__(self, owner: "Map") -> None:
        styles = [STYLESHEET, asset_url("field_map.css", "features/map")]
        super().__init__(owner.session.loop, stylesheets=styles, **FILL)
        self.pixels: Pair | None = None
        self._map, self._session = owner, owner.session
        self._image: MapImage | None = None
        self._sent: dict[str, object] = {}
        self._drag: tuple[object, Case] | None = None

    def show_image(self, image: MapImage | None) -> None:
        if image is self._image:
            return
        self._image = image
        if image is None:
            set_changed(self, legend="null", values=b"")
            return
        window = image.plan.window
        legend = {"columns": image.values.shape[1], "window": window.x + window.y, **scales(image)}
        values = image.film.levels if image.film else image.values
        set_changed(self, legend=json.dumps(legend), values=values.tobytes())

    def show_scene(
        self, case: Case, mapped: Case, contoured: MapImage | None, found: Overlay | None
    ) -> None:
        window = Window.of_grid(mapped)
        set_changed(self, window=[*window.x, *window.y], turned=is_turned(case))
        over = contoured, found, self._map.probe, self._map.editor.chosen
        self._send("drawing", (geometry_of(mapped), over), lambda: _drawing(mapped, *over))
        # A far field is drawn at a radius that follows the wavelength.
        scan_key = case if case.scan.far else geometry_of(case)
        self._send("scan", scan_key, lambda: scan_drawing(case))

    def _send(self, name: str, key: object, make: Callable[[], Any]) -> None:
        """Sends a drawing to the browser.

        Unless the key, which stands for all that decides the drawing, is as last time.
        """
        if self._sent.get(name) != key:
            self._sent[name] = key
            setattr(self, name, json.dumps(make(), separators=(",", ":")))

    def receive(self, message: Any) -> None:
        session, gesture = self._session, message.get("gesture")
        with suppress(InputError):  # such as a window zoomed past the range of a double
            if "pixels" in message:
                width, height = np.clip(read_point("pixels", message["pixels"]), 50, MOST_PIXELS)
                self.pixels = float(width), float(height)
                self._map.refresh()
            if ends := message.get("window"):
                x, y = (Interval("", "", (0, 0)).read("window", e) for e in (ends[:2], ends[2:]))
                set_changed(self._map, window_x=x, window_y=y)
        if (body := message.get("body")) in range(len(bodies_of(session.case))):
            self._map.editor.body = int(body)
        if "fit" in message:
            self._map.frame_the_scene()
        elif "drop" in message:
            self._drop(gesture)
        elif edit := message.get("edit"):
            if gesture and (self._drag is None or self._drag[0] != gesture):
                self._drag = gesture, session.case
            with session.acting(DRAGGING, gesture):
                if edit["kind"] == "probe":
                    self._map.probe = read_point("probe", edit["at"])
                else:
                    self._edit(edit, gesture, snaps=bool(message.get("snaps")))
            if (problem := session.problem) and problem.key == DRAGGING and gesture:
                session.problem = replace(problem, outcome="It cannot go there")

    def _edit(self, edit: Mapping[str, Any], gesture: Hashable, *, snaps: bool) -> None:
        session, editor, snapping = self._session, self._map.editor, None
        case, chosen = session.case, editor.chosen
        # A body is always reshaped from how the drag found it, so that no rounding builds up.
        if gesture and self._drag and edit["kind"] in dragging.OF_A_WHOLE_BODY:
            case = self._drag[1]
        if snaps and chosen is not None and self.pixels:
            reach = SNAPPING_PIXELS * self._map.window.size.real / self.pixels[0]
            snapping = Snapping.of(case, chosen, reach, editor.grid)
        session.change(lambda _: dragging.edited(case, edit, chosen, snapping))

    def _drop(self, gesture: Hashable) -> None:
        """Ends a drag.

        What is let go where it cannot be returns to where its drag began.
        """
        session, problem = self._session, self._session.problem
        if problem and problem.key == DRAGGING and self._drag and self._drag[0] == gesture:
            with session.acting(gesture=gesture):
                session.update(self._drag[1])
            session.problem = Problem(problem.message)


def _drawing(
    case: Case, image: MapImage | None, found: Overlay | None, probe: Pair | None, body: int | None
) -> dict[str, Any]:
    drawing = scene_drawing(case, Window.of_grid(case), body)
    faces, drawing.lines = drawing.lines, []
    if image:
        draw_contours(drawing, image)
    if found:
        draw_overlay(drawing, found)
    if probe and case.scene.dimensions == 2:
        drawing.handles.append({"kind": "probe", "at": probe})
    drawing.lines += faces
    return vars(drawing)
