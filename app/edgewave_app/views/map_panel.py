"""The scene's place on the page: the map or the sector's sketch, with its controls and notes."""

import json
import re
from collections.abc import Callable
from typing import Any

import panel as pn

from edgewave import Case
from edgewave.case.fields import Pair
from edgewave.case.scans import Backscatter, FarField
from edgewave_app.computing.following import Following
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Loop
from edgewave_app.display.frame import Frame
from edgewave_app.display.geometry import geometry_of
from edgewave_app.display.style import method_style
from edgewave_app.maps.drawing import scan_drawing, scene_drawing
from edgewave_app.maps.image import MapImage, MapPlan
from edgewave_app.maps.overlay import Overlay, overlay
from edgewave_app.maps.refining import Refining
from edgewave_app.maps.window import Window, cut_plane, mapped_case, window_of
from edgewave_app.settings import length_unit
from edgewave_app.state import State
from edgewave_app.view import Viewing
from edgewave_app.views.field_map import FieldMap
from edgewave_app.views.form import Form
from edgewave_app.views.map_controls import Choices, map_controls
from edgewave_app.views.map_overlay import draw_contours, draw_overlay, probe_table
from edgewave_app.views.sector_sketch import SectorSketch
from edgewave_app.views.widgets import FILL, look, markup, text, update

ERROR_MEANING = (
    "The map is the rays' complex difference from the exact field, as a share of the field that "
    "the source would give there with no body."
)
TOO_FINE = (
    "The waves are too fine for this view, so the map samples the level. Zoom in to see them."
)
BACKSCATTER = "The map is lit from the arrow's direction alone; the curves turn the wave."


class MapPanel:
    """`bar` goes over the map, and `side` into the right column."""

    def __init__(self, state: State, viewing: Viewing, workers: Workers, loop: Loop) -> None:
        self._state, self._viewing, self._loop = state, viewing, loop
        self._map = FieldMap(state, viewing, self._resized)
        self._sketch: SectorSketch | None = None
        self.panel = pn.Column(self._map, **FILL)
        self.bar, self.side = Form(state, "bar"), markup()
        self._images = Refining(workers.background, loop, self._redraw)
        self._overlay = Following(overlay, workers.slow, loop, self._redraw)
        self._pixels: Pair | None = None
        self._shown: tuple[Any, ...] = ()
        self._sent: dict[str, object] = {}
        viewing.param.watch(lambda _: loop.soon(self._redraw), "view")

    def draw(self, frame: Frame) -> None:
        self._frame = frame
        if (shown := (self._state.case, frame.case, tuple(frame.results))) != self._shown:
            self._shown = shown
            self._redraw()

    def _resized(self, pixels: Pair) -> None:
        self._pixels = pixels
        self._loop.soon(self._redraw)

    def _redraw(self) -> None:
        case, view, frame = self._state.case, self._viewing.view, self._frame
        if case.scene.kind != frame.case.scene.kind:
            return  # its frame, with its methods, is on its way
        choices = Choices.of(view, frame.methods)
        sketched = case.scene.dimensions == 3 and view.sketch
        self._show_sketch(frame.case if sketched else None)
        window = window_of(case, view)
        seen = window.filling(self._pixels or (1, 1))
        mapped = mapped_case(case, seen)
        wanted = self._pixels is not None and view.map != "none" and not sketched
        plan = MapPlan(mapped, view.map, choices.method, choices.part) if wanted else None
        self._images.ask(plan, self._pixels or (1, 1), curves_pending=bool(frame.pending))
        image = self._images.outcome if isinstance(self._images.outcome, MapImage) else None
        rays = frame.results.get(choices.ray_method)
        parts = image.parts if image and image.parts else tuple(rays.parts if rays else ())
        self.bar.fill(map_controls(case, self._viewing, choices, parts))
        found = self._follow_overlay(mapped, choices.ray_method, seen)
        self._map.show_image(image)
        update(self._map, window=[*window.x, *window.y], play=view.play, words=self._words(image))
        contoured = image if image and image.contours else None
        if not sketched:
            over = seen, contoured, found, view.probe
            self._send("drawing", (geometry_of(mapped), over), lambda: _drawing(mapped, *over))
            self._send("scan", _scan_key(case), lambda: scan_drawing(case))
        table = ""
        if found and found.totals and view.probe:
            table = probe_table(found, view.probe, stale=self._overlay.stale)
        self.side.object = table + self._notes(image)

    def _send(self, name: str, key: object, make: Callable[[], Any]) -> None:
        """Unless the key, which stands for all that decides the drawing, is as last time."""
        if self._sent.get(name) != key:
            self._sent[name] = key
            setattr(self._map, name, json.dumps(make(), separators=(",", ":")))

    def _show_sketch(self, case: Case | None) -> None:
        if case and self._sketch is None:
            self._sketch = SectorSketch(**look(**FILL))
            self.panel.append(self._sketch)
        if self._sketch:
            self._sketch.visible, self._map.visible = case is not None, case is None
            if case:
                self._sketch.draw(case)

    def _follow_overlay(self, mapped: Case, method: str, seen: Window) -> Overlay | None:
        view, following = self._viewing.view, self._overlay
        if mapped.scene.dimensions == 3 or not (view.boundaries or view.probe):
            following.forget()
            return None
        following.ask(mapped, view.boundaries, view.probe, method, seen.reach)
        return following.outcome if isinstance(following.outcome, Overlay) else None

    def _words(self, image: MapImage | None) -> str:
        case, images = self._state.case, self._images
        title = case.scene.title
        if image:
            method, part = method_style(image.method).label, image.plan.part
            whole = f"{part} field" if part in ("total", "scattered") else part
            title = f"|{method} − exact|" if image.plan.shows == "error" else f"{method}, {whole}"
        awaited = images.stale or (self._pixels is None and self._viewing.view.map != "none")
        status = "computing…" if awaited else "refining…" if images.refining else ""
        if not status and (isinstance(images.outcome, Failure) or (image and _too_fine(image))):
            status = "see the map's note"
        words = {"title": title, "status": status or f"lengths in {length_unit(case)}"}
        return json.dumps(words | {"stale": images.stale})

    def _notes(self, image: MapImage | None) -> str:
        case, outcomes = self._state.case, (self._images.outcome, self._overlay.outcome)
        notes = [f"Not shown: {each.message}" for each in outcomes if isinstance(each, Failure)]
        if image:
            said = {note for result in self._frame.results.values() for note in result.notes}
            notes += [ERROR_MEANING] * (image.plan.shows == "error")
            notes += [TOO_FINE] * (_too_fine(image) and not self._images.refining)
            notes += [BACKSCATTER] * isinstance(case.scan, Backscatter)
            notes += [_plane_in_words(case)] if case.scene.dimensions == 3 else []
            notes += [_of_the_map(note) for note in image.notes if note not in said]
        lines = "".join(text(note, kind="note") for note in dict.fromkeys(notes))
        return text("Map", "h2") + lines if notes else ""


def _of_the_map(note: str) -> str:
    """To a solver, the map's grid is the scan."""
    return re.sub(r"\b([Tt]he) scan\b", r"\1 map", note)


def _scan_key(case: Case) -> object:
    """A far field is drawn at a radius that follows the wavelength."""
    return case if isinstance(case.scan, FarField) else geometry_of(case)


def _too_fine(image: MapImage) -> bool:
    return image.plan.shows != "error" and not image.resolves_waves


def _plane_in_words(case: Case) -> str:
    azimuth, tilt, offset = cut_plane(case)
    if tilt == 0:
        return f"The cut is the plane z = {offset:.3g}, with azimuth {azimuth:g}° to the right."
    return (
        f"The cut is tilted by {tilt:g}° from the plate. Azimuth {azimuth:.4g}° lies to the right, "
        "and the slope runs up."
    )


def _drawing(
    case: Case, window: Window, image: MapImage | None, found: Overlay | None, probe: Pair | None
) -> dict[str, Any]:
    drawing = scene_drawing(case, window)
    faces, drawing.lines = drawing.lines, []
    if image:
        draw_contours(drawing, image)
    if found:
        draw_overlay(drawing, found)
    if probe and case.scene.dimensions == 2:
        drawing.handles.append({"kind": "probe", "at": probe})
    drawing.lines += faces
    return vars(drawing)
