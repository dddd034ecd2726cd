"""A 3-D scene with its source and scan, and its pattern or its current. The browser turns it."""

import base64
import json
import math
from typing import Any

import numpy as np
import param
from matplotlib import colormaps, colors

from edgewave.case import (
    Case,
    Dipole,
    FlatScene,
    PlaneWave3D,
    polarized,
    transverse_vectors,
    unit_vectors,
)
from edgewave.method import Cone
from edgewave.numerics import ComplexArray, FloatArray, direction, even_points
from edgewave.results import cones_of
from edgewave.scenes import Sector
from edgewave_app.features.map.drawing import MOST_SCAN_POINTS
from edgewave_app.features.map.dressing import Dressing
from edgewave_app.features.map.window import reach_in_space
from edgewave_app.session.case_values import length_unit
from edgewave_app.session.geometry import geometry_of
from edgewave_app.session.settings import set_changed
from edgewave_app.style import INK, MUTED, SCAN, SOURCE, Style, cone_style, face_style
from edgewave_app.ui.layout import Script
from edgewave_app.wording import true_minus

PLATE_COLOUR, CUT_COLOUR = "#bcc5d1", "#d1213b"
# In units of the scan's radius.
PLATE, ARROW, FARTHEST_SOURCE = 1.2, 1.35, 3.0
# How far a plate's corners reach among directions, and when its current is the subject.
AMONG_DIRECTIONS, CLOSE_UP = 0.85, 1.3
MOST_NUMBERED = 8
_PALETTE = [colors.to_hex(each) for each in colormaps["viridis"](np.linspace(0, 1, 64))]


class Sketch(Script):
    """The 3-D drawing of a scene, which the browser turns.

    Its shapes, in JSON, are lines, dots, labels and one plate. The scan has radius 1.

    `dressing` has the levels of the pattern or the current, as bytes in base 64.
    """

    sketch = param.String("null")
    dressing = param.String("null")
    stale = param.Boolean()

    _esm = Script.module("sketch.js", "features/map")
    _drawn: object = None
    _kind = ""
    _dressed: Dressing | None = None

    def shows(self, case: Case) -> bool:
        """Whether it has a scene of this kind."""
        return self._kind == case.scene.kind

    def draw(self, case: Case, *, close_up: bool) -> None:
        subject = geometry_of(case), length_unit(case), close_up
        if subject == self._drawn:
            return
        self._drawn, self._kind, scene, scan = subject, case.scene.kind, case.scene, case.scan
        radius = scene.extent / AMONG_DIRECTIONS if scan.far else reach_in_space(case)
        radius = scene.extent / CLOSE_UP if close_up else radius
        kept = even_points(len(scan.abscissa()), MOST_SCAN_POINTS)
        points = scan.places().values[kept] / (1 if scan.far else radius)
        shapes = [
            *(_flat(scene, radius) if isinstance(scene, FlatScene) else []),
            *(_sector(scene) if isinstance(scene, Sector) else []),
            *(shape for cone in cones_of(case) for shape in _cone(cone)),
            *([] if close_up else _scan(case, points)),
            *([] if scan.monostatic and not close_up else _source(case, radius)),
        ]
        title = scene.title.removesuffix(" (3-D)")
        if not (scan.far or close_up):
            reach = np.linalg.norm(points, axis=1).max() * radius
            title += f"; the scan reaches {reach:.3g} {length_unit(case)}"
        hovering = {"points": points.round(4).tolist(), "abscissa": scan.abscissa()[kept].tolist()}
        corner = scene.landmarks()[0] / radius
        sketch = {"title": title, "shapes": shapes, "corner": [abs(corner.real), abs(corner.imag)]}
        self.sketch = json.dumps(sketch | {"scan": hovering})

    def dress(self, found: Dressing | None, *, stale: bool) -> None:
        set_changed(self, stale=stale)
        if found is not self._dressed:
            self._dressed, self.dressing = found, json.dumps(found and _dressing(found))


def _dressing(found: Dressing) -> dict[str, Any]:
    cut = None
    if found.along_scan is not None and found.case.scan.axis == "angle":
        kept = even_points(len(found.along_scan), 2 * MOST_SCAN_POINTS)
        points = (found.case.scan.places().values * found.along_scan[:, None])[kept]
        cut = _line(points, Style("cut", CUT_COLOUR, width=1.8))
    return {
        "isPattern": found.is_pattern,
        "rows": found.shares.shape[0],
        "columns": found.shares.shape[1],
        "levels": base64.b64encode((255 * found.shares).round().astype("u1").tobytes()).decode(),
        "palette": _PALETTE,
        "title": found.title,
        "ends": [
            true_minus(f"{end:z.0f} {found.unit}") for end in (found.top - found.span, found.top)
        ],
        "cut": cut,
    }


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


def _level(points: ComplexArray) -> FloatArray:
    """Points x + jy as rows [x, y, 0]."""
    return np.column_stack([points.real, points.imag, np.zeros(len(points))])


def _axis(name: str, way: int, start: float, stop: float) -> list[dict[str, Any]]:
    along = np.eye(3)[way]
    line = _line([start * along, stop * along], Style(name, MUTED, width=1))
    return [line, _shape("label", (stop + 0.08) * along, MUTED, text=name)]


def _sector(scene: Sector) -> list[dict[str, Any]]:
    rim, tip = PLATE * unit_vectors(90, np.linspace(0, scene.angle, 73)), np.zeros(3)
    return [
        _shape("plate", [tip, *rim], PLATE_COLOUR),
        _line([rim[0], tip, rim[-1]], face_style(scene.boundary)),
        *_axis("z", 2, 0, PLATE),
        _shape("label", 1.1 * rim[0], INK, text="1"),
        _shape("label", 1.1 * rim[-1], INK, text="2"),
    ]


def _flat(scene: FlatScene, radius: float) -> list[dict[str, Any]]:
    """A plate, or a disc of the screen with its hole. The numbers are those of the corners."""
    corners = scene.rim() / radius
    rim = np.append(corners, corners[0])
    face = (
        np.append(PLATE * direction(np.arange(0, 361, 5)), rim[::-1]) if scene.is_aperture else rim
    )
    outside = corners + 0.1 * np.exp(1j * np.angle(corners - corners.mean()))
    numbers = enumerate(_level(outside) if len(corners) <= MOST_NUMBERED else (), 1)
    return [
        _shape("plate", _level(face), PLATE_COLOUR),
        _line(_level(rim), face_style(scene.values()["boundary"])) | {"width": 2.5},
        *(shape for way, name in enumerate("xyz") for shape in _axis(name, way, 1.1, 1.25)),
        *(_shape("label", place, INK, text=str(number)) for number, place in numbers),
    ]


def _cone(cone: Cone) -> list[dict[str, Any]]:
    """A cone's circle at the scan's radius, and a few of its rays. Its axis is in z = 0."""
    up, turn = np.array([0.0, 0.0, 1.0]), np.linspace(0, math.tau, 73)[:, None]
    across = np.cos(turn) * up + np.sin(turn) * np.cross(cone.axis, up)
    circle = math.cos(cone.half_angle) * cone.axis + math.sin(cone.half_angle) * across
    style = cone_style(cone)
    rays = [_line([np.zeros(3), end], style, 0.18) for end in circle[:-1:9] if cone.order == 1]
    return [*rays, _line(circle, style) | {"key": style.label}]


def _scan(case: Case, points: FloatArray) -> list[dict[str, Any]]:
    if case.scan.axis == "index" or len(points) < 30:
        return [_shape("dots", points, SCAN, size=3)]
    # A cut of directions often starts on the z axis, where the main lobe is.
    end = -1 if case.scan.far else 0
    words = true_minus(f"scan, {case.scan.abscissa()[end]:g}°")
    return [
        _line(points, Style("scan", SCAN, *(((5, 4), 1.5) if case.scan.far else ((), 2.5)))),
        _shape("dots", points[end], SCAN, size=4),
        _shape("label", points[end] * 1.1 - [0, 0, 0.12], SCAN, text=words),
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
    label = _shape(
        "label", np.add(place, [0, 0, 0.15 if place[2] >= 0 else -0.15]), SOURCE, text=name
    )
    return [towards_tip, mark, label, *_electric(case, place * (0.86 if source.far else 1))]


def _electric(case: Case, place: FloatArray) -> list[dict[str, Any]]:
    """An arrow along a dipole, or along a plane wave's E."""
    source = case.source
    if isinstance(source, Dipole):
        way, name = unit_vectors(source.theta, source.phi)[0], "p"
    elif isinstance(source, PlaneWave3D) and case.scene.is_vector:
        frames = transverse_vectors(source.theta, source.phi)
        way, name = polarized(frames, source.polarization or 0.0)[0], "E"
    else:
        return []
    arrow = _line([place, place + 0.25 * way], Style(name, SOURCE, width=1.5)) | {"arrow": True}
    return [arrow, _shape("label", place + 0.37 * way, SOURCE, text=name)]
