"""The scene's place on the page: the map or a 3-D sketch, with its controls and notes."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import panel as pn
import param

from edgewave.case import Case, Interval, Pair, PlaneWave3D, read_point
from edgewave.method import is_rigorous
from edgewave.results import has_plate_current
from edgewave_app.features.layout.editor import LayoutEditor
from edgewave_app.features.map.canvas import FieldMap
from edgewave_app.features.map.dressing import Dressing, dressing
from edgewave_app.features.map.image import MapImage, MapPlan
from edgewave_app.features.map.overlay import Overlay, overlay
from edgewave_app.features.map.rays import probe_table
from edgewave_app.features.map.refining import AFTER_CURVES_SECONDS, REST_SECONDS, Refining
from edgewave_app.features.map.sketch import Sketch
from edgewave_app.features.map.window import (
    Window,
    cut_plane,
    free_place,
    is_turned,
    mapped_case,
    window_of,
)
from edgewave_app.features.navigation.tabs import enlarging
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.scheduler import Timer
from edgewave_app.session.case_values import in_page_words, length_unit
from edgewave_app.session.frame import Frame
from edgewave_app.session.settings import set_changed
from edgewave_app.session.traces import Display
from edgewave_app.style import method_style
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL, look, markup, text
from edgewave_app.ui.parameters import action
from edgewave_app.ui.widgets import GAP, Widget

WHOLES = {"total field": "total", "scattered field": "scattered"}
MOST_PARTS = 60
ERROR_MEANING = (
    "The map is the rays' complex difference from the exact field, as a share of the field that "
    "the source would give there with no body."
)
TOO_FINE = (
    "The waves are too fine for this view, so the map samples the level. Zoom in to see them."
)
BACKSCATTER = "The map is lit from the arrow's direction alone; the curves turn the wave."
_INTERVAL = {"read": Interval("", "", (0, 0)).read}


class Map(Feature):
    """The map or the 3-D sketch, with its settings.

    Lengths are in the case's unit. Without a window, the map frames the scene by itself.
    """

    undoable = False

    map = param.Selector[Any](
        objects={
            "Wave": "wave",
            "Wave, compressed": "compressed",
            "Level in dB": "level",
            "Phase": "phase",
            "Pulse": "pulse",
            "Error of rays": "error",
            "No map": "none",
        }
    )
    map_method = param.String("exact", label="Map's method")
    map_part = param.String("total", label="Map's field")
    play = param.Boolean()
    boundaries = param.Boolean(doc="Where the direct wave and the reflected ones end")
    close_up = param.Boolean()
    sketch = param.Boolean(True)
    sketch_shows = param.Selector[Any](
        objects={"Pattern": "pattern", "Current": "current", "Scene alone": "none"},
        label="Drawing shows",
    )
    probe = param.Parameter[Pair | None](metadata={"read": read_point})
    window_x = param.Parameter[Pair | None](metadata=_INTERVAL)
    window_y = param.Parameter[Pair | None](metadata=_INTERVAL)

    def panels(self) -> Mapping[str, Any]:
        session = self.session
        self.canvas, self.editor = FieldMap(self), session.branch(LayoutEditor)
        self.editor.param.watch(self.refresh, "body")
        self._sketch: Sketch | None = None
        self._stack = pn.Column(self.canvas, **FILL)
        self._bar, self._side = Form(session, classes=["bar", "snug"]), markup()
        self._images = Refining(session.workers.background, session.loop, self.refresh)
        self._overlay = self.following(overlay)
        self._dressing = self.following(dressing, session.workers.background)
        self._rest = Timer(session.loop, REST_SECONDS, self.refresh)
        self._after_curves = Timer(session.loop, AFTER_CURVES_SECONDS, self._draw_sketch)
        self._dressed_for: tuple[Any, ...] = ()
        self._drawn_for: tuple[Any, ...] = ()
        return {"mapbar": self._bar, "map": self._stack, "mapside": self._side}

    @param.depends("session.view.enlarged", watch=True)
    def refresh(self, *_: object) -> None:
        super().refresh()

    @param.depends("session.frame", watch=True)
    def _follow_the_frame(self) -> None:
        """Redraws, unless the frame only brings a newer curve, as most do."""
        frame = self.session.frame
        if (
            subject := (self.session.case, frame.case, tuple(frame.results), frame.display)
        ) != self._drawn_for:
            self._drawn_for = subject
            self.refresh()

    def follow_edit(self, old: Case, new: Case) -> None:
        if (old.scene.kind, old.unit) != (new.scene.kind, new.unit):
            self.param.update(window_x=None, window_y=None, probe=None, map_part="total")

    def frame_the_scene(self, *, close_up: bool = False) -> None:
        self.param.update(window_x=None, window_y=None, close_up=close_up)

    @property
    def window(self) -> Window:
        own = Window(self.window_x, self.window_y) if self.window_x and self.window_y else None
        return window_of(self.session.case, self.canvas.pixels or (1, 1), own, self.close_up)

    @action("Probe", "The rays that reach a point")
    def toggle_probe(self) -> None:
        case = self.session.case  # which may have become the sector since the button was drawn
        has_room = not self.probe and case.scene.dimensions == 2
        self.probe = free_place(case, self.window) if has_room else None

    @action("Close-up", "Fill the map with the body")
    def toggle_close_up(self) -> None:
        self.frame_the_scene(close_up=not self.close_up or self.window_x is not None)

    def draw(self, frame: Frame) -> None:
        case, canvas = self.session.case, self.canvas
        if case.scene.kind != frame.case.scene.kind:
            return  # its frame, with its methods, is on its way
        sketched = case.scene.dimensions == 3 and self.sketch
        window = self.window
        mapped = mapped_case(case, window)
        choices = Choices.of(self, frame.methods)
        self._show_sketch(frame if sketched else None, choices.method)
        wanted = canvas.pixels is not None and self.map != "none" and not sketched
        shown = Display(component=frame.display.component)
        plan = MapPlan(mapped, self.map, choices.method, choices.part, shown) if wanted else None
        self._images.ask(plan, canvas.pixels or (1, 1), curves_pending=bool(frame.pending))
        image = self._images.outcome if isinstance(self._images.outcome, MapImage) else None
        rays = frame.results.get(choices.ray_method or "")
        parts = image.parts if image and image.parts else tuple(rays.parts if rays else ())
        self._bar.fill(self._controls(case, choices, parts))
        found = self._follow_overlay(mapped, choices.ray_method, window)
        canvas.show_image(image)
        set_changed(canvas, play=self.play, words=self._words(case, image))
        if not sketched:
            canvas.show_scene(case, mapped, image if image and image.contours else None, found)
        table = ""
        if found and found.totals and self.probe:
            table = probe_table(found, self.probe, stale=self._overlay.stale)
        self._side.object = table + self._notes(frame, image)

    def _controls(self, case: Case, choices: "Choices", parts: Sequence[str]) -> Iterator[Any]:
        own, flat = self.param, case.scene.dimensions == 2
        if not flat:
            yield Widget(
                own.sketch, options={"3-D sketch": True, "Plane cut": False}, look="choice"
            )
        if not flat and self.sketch:
            offered = own.sketch_shows.get_range().items()
            options = {k: v for k, v in offered if v != "current" or has_plate_current(case)}
            yield Widget(own.sketch_shows, options=options, value=self._shown_in_sketch(case))
        else:
            fits = {
                "error": choices.ray_method and "exact" in self.session.frame.methods,
                "pulse": flat and case.source.has_phase,
            }
            shown = own.map.get_range().items()
            yield Widget(
                own.map,
                options={k: v for k, v in shown if fits.get(v, True) or v == self.map == "pulse"},
            )
        is_mapped = (flat or not self.sketch) and self.map != "none"
        if is_mapped or (not flat and self.sketch and self._shown_in_sketch(case) == "pattern"):
            methods = {method_style(method).label: method for method in choices.methods}
            yield Widget(own.map_method, options=methods, value=choices.method)
        if is_mapped:
            names = (n for n in (*parts[:MOST_PARTS], choices.part) if n not in WHOLES.values())
            fields = WHOLES | {f"ray: {name}": name for name in names}
            read = partial(self._read_part, fields, choices)
            if self.map != "error":
                yield Widget(own.map_part, options=fields, value=choices.part, read=read)
        yield GAP
        if flat and choices.ray_method:
            yield Widget(own.boundaries, on=True)
        if flat:
            yield Widget(own.toggle_probe, chosen=self.probe is not None)
            if case.scene.outline().extent:
                yield Widget(own.toggle_close_up, chosen=self.close_up and self.window_x is None)
        yield enlarging(self.session.view, "map")

    def _read_part(self, fields: Mapping[str, str], choices: "Choices", label: str) -> str:
        """The field that a label names. A single ray also brings a ray method."""
        is_whole = label in WHOLES
        self.map_method = choices.method if is_whole else choices.ray_method or choices.method
        return fields[label]

    def _shown_in_sketch(self, case: Case) -> str:
        lacks_it = self.sketch_shows == "current" and not has_plate_current(case)
        return "pattern" if lacks_it else str(self.sketch_shows)

    def _show_sketch(self, frame: Frame | None, method: str) -> None:
        if frame and self._sketch is None:
            self._sketch = Sketch(self.session.loop, **look(**FILL))
            self._stack.append(self._sketch)
        if not self._sketch:
            return
        self._sketch.visible, self.canvas.visible = frame is not None, frame is None
        shows = self._shown_in_sketch(frame.case) if frame else "none"
        wanted: tuple[Any, ...] = ()
        if frame and shows != "none":
            wanted = frame.case, method if shows == "pattern" else None, frame.display
        self._follow_dressing(wanted)
        if frame and not self._sketch.shows(frame.case):
            self._draw_sketch()
        elif frame and not self._after_curves.running:
            self._after_curves.restart()

    def _draw_sketch(self) -> None:
        """Draws the 3-D sketch.

        While a slider moves it follows the curves, so as not to hold them up.
        """
        case = self.session.frame.case
        if self._sketch and case.scene.dimensions == 3:
            self._sketch.draw(case, close_up=self._shown_in_sketch(case) == "current")
            found = self._dressing.outcome if isinstance(self._dressing.outcome, Dressing) else None
            self._sketch.dress(found, stale=self._rest.running or self._dressing.stale)

    def _follow_dressing(self, wanted: tuple[Any, ...]) -> None:
        """Asks for the pattern or the current, which is dear, once the case has rested."""
        old, self._dressed_for = self._dressed_for, wanted
        sorts = {(each[0].scene.kind, each[1] is None) if each else None for each in (old, wanted)}
        if not wanted or len(sorts) > 1:
            self._dressing.forget()
        if wanted and wanted != old:
            self._rest.restart()
        elif wanted and not self._rest.running:
            self._dressing.ask(*wanted)

    def _follow_overlay(self, mapped: Case, method: str | None, window: Window) -> Overlay | None:
        following = self._overlay
        if mapped.scene.dimensions == 3 or not (self.boundaries or self.probe):
            following.forget()
            return None
        following.ask(mapped, self.boundaries, self.probe, method, window.reach)
        return following.outcome if isinstance(following.outcome, Overlay) else None

    def _words(self, case: Case, image: MapImage | None) -> str:
        images, title = self._images, case.scene.title
        if image:
            method, part = method_style(image.method).label, image.plan.part
            whole = f"{part} field" if part in WHOLES.values() else part
            if name := image.plan.display.component_of(image.plan.case):
                whole += {"co": ", co-polar", "cross": ", cross-polar"}.get(name, f", E{name}")
            title = f"|{method} − exact|" if image.plan.shows == "error" else f"{method}, {whole}"
        awaited = images.stale or (self.canvas.pixels is None and self.map != "none")
        status = "computing…" if awaited else "refining…" if images.refining else ""
        if not status and (isinstance(images.outcome, Failure) or (image and _too_fine(image))):
            status = "see the map's note"
        lengths = "x is up; " * is_turned(case) + f"lengths in {length_unit(case)}"
        return json.dumps({"title": title, "status": status or lengths, "stale": images.stale})

    def _notes(self, frame: Frame, image: MapImage | None) -> str:
        case, dressed = self.session.case, self._dressing.outcome
        outcomes = self._images.outcome, self._overlay.outcome, dressed
        notes = [f"Not shown: {each.message}" for each in outcomes if isinstance(each, Failure)]
        if isinstance(dressed, Dressing):
            notes += dressed.notes
            notes += (
                [_lit_in_words(case)] if case.scan.monostatic and not dressed.is_pattern else []
            )
        if image:
            said = {note for result in frame.results.values() for note in result.notes}
            notes += [ERROR_MEANING] * (image.plan.shows == "error")
            notes += [TOO_FINE] * (_too_fine(image) and not self._images.refining)
            notes += [_lit_in_words(case)] if case.scan.monostatic else []
            notes += [_plane_in_words(case)] if case.scene.dimensions == 3 else []
            # To a solver, the map's grid is the scan.
            own = (note for note in image.notes if note not in said)
            notes += [re.sub(r"\b([Tt]he) scan\b", r"\1 map", note) for note in own]
        lines = (text(in_page_words(note, case), kind="note") for note in dict.fromkeys(notes))
        return text("Map", "h2") + "".join(lines) if notes else ""


@dataclass(frozen=True)
class Choices:
    """The methods on offer, the one in force, and the one whose rays are traced to the probe."""

    methods: tuple[str, ...]
    method: str
    part: str
    ray_method: str | None

    @classmethod
    def of(cls, settings: Map, methods: Sequence[str]) -> Self:
        rays = tuple(method for method in methods if not is_rigorous(method))
        offered = rays if settings.map == "error" and rays else tuple(methods)
        method = settings.map_method if settings.map_method in offered else offered[0]
        has_part = settings.map_part in WHOLES.values() or method in rays
        part = settings.map_part if has_part and settings.map != "error" else "total"
        return cls(offered, method, part, method if method in rays else next(iter(rays), None))


def _too_fine(image: MapImage) -> bool:
    return image.plan.shows != "error" and not image.resolves_waves


def _lit_in_words(case: Case) -> str:
    if not isinstance(wave := case.source, PlaneWave3D):
        return BACKSCATTER
    return BACKSCATTER.replace("the arrow's direction", f"θ = {wave.theta:g}°, φ = {wave.phi:g}°")


def _plane_in_words(case: Case) -> str:
    azimuth, tilt, offset = cut_plane(case)
    if tilt == 0:
        return f"The cut is the plane z = {offset:.3g}, with azimuth {azimuth:g}° to the right."
    return (
        f"The cut is tilted by {tilt:g}° from the plate. Azimuth {azimuth:.4g}° lies to the right, "
        "and the slope runs up."
    )
