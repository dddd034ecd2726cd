"""The sector in three dimensions, with its source, scan and cones. The browser turns it."""

import json
import math
from typing import Any

import numpy as np
import param

from edgewave.case import Case, unit_vectors
from edgewave.method import Cone
from edgewave.numerics import FloatArray, even_points
from edgewave.results import cones_of
from edgewave.scenes import Sector
from edgewave_app.features.map.drawing import MOST_SCAN_POINTS
from edgewave_app.session.case_values import length_unit
from edgewave_app.session.geometry import geometry_of
from edgewave_app.style import INK, MUTED, SCAN, SOURCE, Style, cone_style, face_style
from edgewave_app.ui.layout import Script
from edgewave_app.wording import true_minus

PLATE_COLOUR = "#bcc5d1"
# In units of the scan's radius.
PLATE, ARROW, FARTHEST_SOURCE = 1.2, 1.35, 3.0


class SectorSketch(Script):
    """Its shapes, in JSON, are lines, dots, labels and one plate. The scan has radius 1."""

    sketch = param.String("null")

    _esm = Script.module("sector_sketch.js", "features/map")
    _drawn: object = None

    def draw(self, case: Case) -> None:
        subject = geometry_of(case), length_unit(case)
        if subject == self._drawn or not isinstance(case.scene, Sector):
            return
        self._drawn = subject
        points = case.scan.places().values
        radius = float(np.linalg.norm(points, axis=1).max()) or case.wavelength
        kept = even_points(len(points), MOST_SCAN_POINTS)
        points = points[kept] / radius
        scan = {"points": points.round(4).tolist(), "abscissa": case.scan.abscissa()[kept].tolist()}
        shapes = [
            *_plate(case.scene),
            *(shape for cone in cones_of(case) for shape in _cone(cone)),
            *_scan(case, points),
            *_source(case, radius),
        ]
        title = f"Sector; the scan reaches {radius:.3g} {length_unit(case)}"
        self.sketch = json.dumps({"title": title, "shapes": shapes, "scan": scan})


def _shape(kind: str, points: Any, colour: str, **look: Any) -> dict[str, Any]:
    return {
        "kind": kind,
        "points": np.atleast_2d(points).round(4).tolist(),
        "colour": colour,
        **look,
    }


def _line(points: Any, style: Style, opacity: float = 1.0) -> dict[str, Any]:
    look = {"dash": list(style.dash), "width": style.width, "opacity": opacity}
    return _shape("line", points, style.colour, **look)


def _plate(scene: Sector) -> list[dict[str, Any]]:
    rim, tip = PLATE * unit_vectors(90, np.linspace(0, scene.angle, 73)), np.zeros(3)
    return [
        _shape("plate", [tip, *rim], PLATE_COLOUR),
        _line([rim[0], tip, rim[-1]], face_style(scene.boundary)),
        _line([tip, [0, 0, PLATE]], Style("z", MUTED, width=1)),
        _shape("label", [0, 0, PLATE + 0.08], MUTED, text="z"),
        _shape("label", 1.1 * rim[0], INK, text="1"),
        _shape("label", 1.1 * rim[-1], INK, text="2"),
    ]


def _cone(cone: Cone) -> list[dict[str, Any]]:
    """Its circle at the scan's radius, and a few of its rays. Its axis is in z = 0."""
    up, turn = np.array([0.0, 0.0, 1.0]), np.linspace(0, math.tau, 73)[:, None]
    across = np.cos(turn) * up + np.sin(turn) * np.cross(cone.axis, up)
    circle = math.cos(cone.half_angle) * cone.axis + math.sin(cone.half_angle) * across
    style = cone_style(cone)
    rays = [_line([np.zeros(3), end], style, 0.18) for end in circle[:-1:9] if cone.order == 1]
    return [*rays, _line(circle, style) | {"key": style.label}]


def _scan(case: Case, points: FloatArray) -> list[dict[str, Any]]:
    if case.scan.axis == "index" or len(points) < 30:
        return [_shape("dots", points, SCAN, size=3)]
    start = true_minus(f"scan, {case.scan.abscissa()[0]:g}°")
    return [
        _line(points, Style("scan", SCAN, width=2.5)),
        _shape("dots", points[0], SCAN, size=4),
        _shape("label", points[0] * 1.1 - [0, 0, 0.12], SCAN, text=start),
    ]


def _source(case: Case, radius: float) -> list[dict[str, Any]]:
    source = case.source.place()
    place, name = source.values[0] / (1 if source.far else radius), "source"
    distance = float(np.linalg.norm(place))
    if source.far:
        place = ARROW * place
    elif distance > FARTHEST_SOURCE:
        place, name = place * ARROW / distance, "source, far beyond"
    mark = _shape("dots", place, SOURCE, size=6)
    if source.far:
        mark = _line([place, 0.72 * place], Style("ray", SOURCE, width=2.5)) | {"arrow": True}
    towards_tip = _line([place, np.zeros(3)], Style("ray", SOURCE, (2, 3), 1))
    return [towards_tip, mark, _shape("label", np.add(place, [0, 0, 0.13]), SOURCE, text=name)]
