"""The scene as shapes for the browser to draw, from its outline alone. A point is [x, y]."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from edgewave.case import Case, FlatScene, Grid, Scene, plane_axes
from edgewave.geometry import Corner, Outline, Rim, face_line, regions_of
from edgewave.numerics import BoolArray, ComplexArray, FloatArray, direction, even_points, runs
from edgewave.scenes import Layout, Sector
from edgewave_app.features.map.dragging import handles
from edgewave_app.features.map.window import Window, cut_plane, horizon
from edgewave_app.session.scanning import page_case
from edgewave_app.style import INK, SCAN, Style, face_style

MOST_SCAN_POINTS, MOST_NUMBERED = 361, 12
NOWHERE = complex(np.nan, np.nan)


@dataclass
class Drawing:
    """The shapes that the browser draws over a map.

    `key` names some of the lines. A label that would collide with an earlier one is left out.

    Each of `regions` has the rings of a solid, or with a colour a material.
    """

    regions: list[dict[str, Any]] = field(default_factory=list)
    lines: list[dict[str, Any]] = field(default_factory=list)
    labels: list[dict[str, Any]] = field(default_factory=list)
    handles: list[dict[str, Any]] = field(default_factory=list)
    key: list[dict[str, Any]] = field(default_factory=list)

    @property
    def colours(self) -> set[str]:
        return {entry["colour"] for entry in self.key}

    def line(self, style: Style, *pieces: ComplexArray, keyed: bool = False, **more: Any) -> None:
        look = {"colour": style.colour, "dash": style.dash, "width": style.width}
        self.lines += [{"points": pairs(piece), **look, **more} for piece in pieces]
        if keyed and pieces:
            self.key.append({"label": style.label, **look})

    def label(self, at: complex, away: complex, text: str, colour: str) -> None:
        """Adds a label beside a point, in the direction `away`."""
        place, way = pairs(np.array([at, away / abs(away) if away else 1j]))
        self.labels.append({"at": place, "away": way, "text": text, "colour": colour})


def pairs(points: ComplexArray) -> list[Any]:
    """Points as rows [x, y] for JSON, with None for a gap."""
    return [None if math.isnan(z.real) else [z.real, z.imag] for z in (points + 0j).tolist()]


def scene_drawing(case: Case, window: Window, chosen: int | None = None) -> Drawing:
    drawing = Drawing()
    if case.scene.dimensions == 3:
        _draw_plate(drawing, case.scene, cut_plane(case), window)
        return drawing
    outline = case.scene.outline()
    far = window.reach + outline.extent
    for medium, polygons in regions_of(outline, far):
        style = medium and replace(face_style(medium, drawing.colours), width=1.5)
        rings = [pairs(ring) for polygon in polygons for ring in polygon]
        drawing.regions.append({"rings": rings, "colour": style and style.colour})
        if style:
            skin = (face for face in outline.faces if face.medium == medium and not face.boundary)
            drawing.line(style, *(face_line(face, far) for face in skin), keyed=True)
    # The two faces of a thin sheet would hide each other.
    aside = 1.5 if any(corner.angle > math.radians(359) for corner in outline.corners) else 0.0
    for boundary in filter(None, dict.fromkeys(outline.boundaries)):
        pieces = (face_line(face, far) for face in outline.faces if face.boundary == boundary)
        drawing.line(face_style(boundary, drawing.colours), *pieces, keyed=True, aside=aside)
    # A layout's numbers are those of its bodies, which their handles show.
    is_few = len(outline.chains) == 1 or len(outline.corners) <= MOST_NUMBERED
    if is_few and not isinstance(case.scene, Layout):
        for index in sorted(range(len(outline.corners)), key=outline.number):
            if is_edge(corner := outline.corners[index]):
                away = _label_direction(corner, outline)
                drawing.label(corner.position, away, str(outline.number(index)), INK)
    drawing.handles = handles(case, chosen)
    return drawing


def is_edge(corner: Corner) -> bool:
    """Whether a corner is more than a joint between two arcs of one circle."""
    return not (corner.is_smooth and corner.face0.bend)


def _label_direction(corner: Corner, outline: Outline) -> complex:
    """The way from a corner to its label: into the field, but never into a slit's opening."""
    is_slit = len(outline.chains) > 1 and outline.ground is None and outline.ends is not None
    return 1j - corner.bisector if is_slit else corner.bisector


def scan_drawing(case: Case) -> dict[str, Any]:
    """The scan's points with their places on its axis, by which a hovered point is found."""
    name = "curves" if isinstance(case.scan, Grid) else "scan"
    scan = page_case(case).scan
    abscissa, places = scan.abscissa(), scan.places()
    kept = even_points(len(abscissa), MOST_SCAN_POINTS)
    abscissa, places = abscissa[kept], places[kept]
    if case.scene.dimensions == 3:
        points = _in_plane(places.values * (horizon(case) if places.far else 1), cut_plane(case))
    else:
        points = places.values * (horizon(case) if places.far else 1)
        points = np.where(case.scene.outline().hides(places), NOWHERE, points)
    if places.far:
        name = "backscatter" if scan.monostatic else "far field"
    return {
        "points": pairs(points),
        "abscissa": abscissa.tolist(),
        "dotted": scan.axis == "index" or len(points) < 30,
        "marks_start": scan.axis == "distance",
        "label": name + (", from the dot" if scan.axis == "distance" else ""),
        "colour": SCAN,
        "dash": (5, 4) if places.far else (),
        "width": 1.6,
    }


def _in_plane(points: FloatArray, plane: tuple[float, float, float]) -> ComplexArray:
    azimuth, tilt, offset = plane
    x, y, height = plane_axes(azimuth, tilt) @ points.T
    return np.where(np.abs(height - offset) <= 1e-9 * np.abs(points).max(), x + 1j * y, NOWHERE)


def _draw_plate(
    drawing: Drawing, scene: Scene, plane: tuple[float, float, float], window: Window
) -> None:
    """Where the plate cuts the plane; or under a level plane, its edges from above."""
    (azimuth, tilt, offset), boundary = plane, scene.values()["boundary"]
    axes, style = plane_axes(azimuth, tilt), face_style(boundary)
    name = (
        f"{boundary} {'screen' if isinstance(scene, FlatScene) and scene.is_aperture else 'plate'}"
    )
    if axes[1, 2] == 0:
        rim = _rim(scene, window.reach)
        x, y, _ = axes[:, :2] @ [rim.real, rim.imag]
        drawing.line(Style(f"{name}'s edges", style.colour, (6, 4)), x + 1j * y, keyed=True)
        return
    x, y = np.linspace(*window.x, 801), -offset * axes[2, 2] / axes[1, 2]
    trace = (x[:, None] * axes[0] + y * axes[1] + offset * axes[2])[:, :2] @ [1, 1j]
    cut = Style(name, style.colour, (), style.width)
    drawing.line(cut, *(x[runs(_is_on_plate(scene, trace))] + 1j * y), keyed=True)


def _rim(scene: Scene, reach: float) -> ComplexArray:
    if isinstance(scene, Sector):
        return np.array([reach, 0, reach * direction(scene.angle)])
    corners = scene.landmarks()
    return np.append(corners, corners[0])


def _is_on_plate(scene: Scene, points: ComplexArray) -> BoolArray:
    if isinstance(scene, Sector):
        return np.asarray(np.angle(points, deg=True).round(9) % 360 <= scene.angle)
    assert isinstance(scene, FlatScene)
    return np.asarray((Rim.of_polygon(scene.rim()).depth(points) >= 0) != scene.is_aperture)
