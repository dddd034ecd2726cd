"""The row of controls over the map, and what the view's choices mean for the present case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from edgewave import Case
from edgewave.case.scans import Backscatter
from edgewave.results.solving import is_rigorous
from edgewave_app.display.style import method_style
from edgewave_app.maps.window import window_of
from edgewave_app.view import View, Viewing
from edgewave_app.views.rows import GAP, Row, choice, select, toggle

SHOWN = {
    "Wave": "wave",
    "Level in dB": "level",
    "Phase": "phase",
    "Error of rays": "error",
    "No map": "none",
}
WHOLES = {"total field": "total", "scattered field": "scattered"}
MOST_PARTS = 60


@dataclass(frozen=True)
class Choices:
    """The methods on offer, the one in force, and the one whose rays are traced to the probe."""

    methods: tuple[str, ...]
    method: str
    part: str
    ray_method: str

    @classmethod
    def of(cls, view: View, methods: Sequence[str]) -> Self:
        rays = tuple(method for method in methods if not is_rigorous(method))
        offered = rays if view.map == "error" else tuple(methods)
        method = view.map_method if view.map_method in offered else offered[0]
        has_part = view.map_part in WHOLES.values() or method in rays
        part = view.map_part if has_part and view.map != "error" else "total"
        return cls(offered, method, part, method if method in rays else rays[0])


def map_controls(
    case: Case, viewing: Viewing, choices: Choices, parts: Sequence[str]
) -> Iterator[Row]:
    view, change = viewing.view, viewing.change
    flat = case.scene.dimensions == 2
    if not flat:
        options = {"3-D sketch": True, "Plane cut": False}
        yield choice(options, view.sketch, lambda on: change(sketch=on))
    if flat or not view.sketch:
        yield select("Map", SHOWN, view.map, lambda shown: change(map=shown))
        if view.map != "none":
            yield from _field_controls(viewing, choices, parts)
    yield GAP
    if flat:
        yield from _overlay_controls(case, viewing)
    yield enlarging("Enlarge map", "map", viewing)


def enlarging(label: str, what: str, viewing: Viewing) -> Row:
    def enlarge(on: bool) -> None:
        viewing.change(enlarged=what if on else "nothing")

    meaning = f"{label} to the whole middle of the page"
    return toggle(label, viewing.view.enlarged == what, enlarge, help=meaning, icon=True)


def _field_controls(viewing: Viewing, choices: Choices, parts: Sequence[str]) -> Iterator[Row]:
    def use_part(part: str) -> None:
        is_whole = part in WHOLES.values()
        viewing.change(map_part=part, map_method=choices.method if is_whole else choices.ray_method)

    methods = {method_style(method).label: method for method in choices.methods}
    yield select(
        "Map's method", methods, choices.method, lambda name: viewing.change(map_method=name)
    )
    if viewing.view.map != "error":
        names = [
            name for name in (*parts[:MOST_PARTS], choices.part) if name not in WHOLES.values()
        ]
        options = WHOLES | {f"ray: {name}": name for name in names}
        yield select("Map's field", options, choices.part, use_part)


def _overlay_controls(case: Case, viewing: Viewing) -> Iterator[Row]:
    view = viewing.view
    yield toggle(
        "Boundaries",
        view.boundaries,
        lambda on: viewing.change(boundaries=on),
        help="Where the direct wave and the reflected ones end",
    )
    yield toggle(
        "Probe",
        view.probe is not None,
        lambda on: viewing.change(probe=_free_place(case, viewing.view) if on else None),
        help="The rays that reach a point",
    )
    if len(case.scene.outline().vertices) > 1:
        yield toggle(
            "Close-up",
            view.close_up and view.window_x is None,
            lambda on: viewing.frame_the_scene(close_up=on),
            help="Fill the map with the body",
        )


def _free_place(case: Case, view: View) -> tuple[float, float]:
    """In view, clear of the body, and well round from the source."""
    window, outline = window_of(case, view), case.scene.outline()
    source = case.source.place().values[0] if not isinstance(case.scan, Backscatter) else 1j
    turns = np.angle(source) + np.radians([110, -110, 70, -70, 140, -140, 35, -35, 0, 180])
    radius = 0.33 * min(window.size.real, window.size.imag)
    places = window.centre + radius * np.exp(1j * turns)
    where = outline.locate(places)
    place = places[np.argmax(~where.inside & (where.distance > 0.2 * radius))]
    digits = 2 - int(np.floor(np.log10(radius)))
    return round(float(place.real), digits), round(float(place.imag), digits)
