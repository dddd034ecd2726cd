"""From a drawing's file to the bodies of a layout."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from edgewave.case import METRES, UNIT
from edgewave.case.boundary_fields import BoundaryLike
from edgewave.case.files import read_bytes, read_path
from edgewave.case.limits import MOST_BODIES, MOST_CASE_BYTES, MOST_VERTICES
from edgewave.drawings import dxf, svg, terrain
from edgewave.drawings.strokes import (
    LARGEST_NUMBER,
    SAME_POINT,
    Sketch,
    Stroke,
    joined,
    size_of,
    spelt,
)
from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import File, damage_refused
from edgewave.scenes.layout import Layout


@dataclass(frozen=True)
class Drawing:
    """A cross-section that was read from a file.

    Attributes:
        scene: A body for each outline. A terrain profile also has a ground.
        notes: Plain sentences: what the reader assumed or left out.
    """

    scene: Layout
    notes: tuple[str, ...]


def read_drawing(
    path: str | os.PathLike[str],
    unit: str | None = None,
    *,
    boundary: BoundaryLike = "hard",
    sheets: bool = False,
) -> Drawing:
    """The layout in a DXF or SVG drawing, or in a table of a terrain's distances and heights.

    Lines that meet end to end form one outline, and circular arcs stay true arcs.

    Args:
        unit: The case's, into which the file's lengths are converted if it states its own.
        boundary: For every body, and for a terrain's ground.
        sheets: Whether an open line is a sheet with no thickness. Otherwise it is refused.

    Examples:
        >>> with open("hill.csv", "w") as file:
        ...     print("distance (km),height (m)", "0,0", "0.1,12", "0.3,0", sep="\\n", file=file)
        >>> ew.read_drawing("hill.csv", "m").scene.bodies[0].vertices[:3]
        ((0.0, 0.0), (100.0, 12.0), (300.0, 0.0))
    """
    content, name = read_bytes(path, MOST_CASE_BYTES), read_path("path", path).name
    return parse_drawing(content, name, unit, boundary=boundary, sheets=sheets)


def parse_drawing(
    content: bytes,
    name: str,
    unit: str | None = None,
    *,
    boundary: BoundaryLike = "hard",
    sheets: bool = False,
) -> Drawing:
    """What `read_drawing` gives, for a file's content and its name."""
    if len(content) > MOST_CASE_BYTES:
        raise InputError(f"{shown(name)} is larger than the limit of {MOST_CASE_BYTES / 1e6:g} MB")
    sketch, is_terrain = _sketch(File(name, content))
    factor, notes = 1.0, list(sketch.notes)
    if unit is not None and sketch.metres:
        factor = sketch.metres / METRES[UNIT.read("unit", unit)]
    else:
        lacking = "The case has" if sketch.metres else "The file states"
        notes.append(f"{lacking} no unit, so the file's numbers were taken as they are.")
    strokes = _checked(sketch.strokes, name, sheets=sheets)
    bodies = [_body(stroke, factor) | {"boundary": boundary} for stroke in _outer_first(strokes)]
    return Drawing(Layout(bodies=bodies, ground=boundary if is_terrain else None), tuple(notes))


def _sketch(file: File) -> tuple[Sketch, bool]:
    """A file's lines, and whether they are a terrain's."""
    for reader, kind in ((svg, "an SVG drawing"), (dxf, "a DXF drawing")):
        if reader.matches(file.content):
            with damage_refused(file.name, kind):
                return reader.sketch(file), False
    return terrain.sketch(file), True


def _checked(strokes: list[Stroke], name: str, *, sheets: bool) -> list[Stroke]:
    """The outlines that the strokes form, or a refusal that says where one is at fault."""
    numbers = np.concatenate([[0], *(np.append(*stroke) for stroke in strokes)])
    if not (np.abs(numbers) < LARGEST_NUMBER).all():
        raise InputError(f"{shown(name)} has a coordinate that is not a finite number")
    outlines = joined(strokes, name) if strokes else []
    if not outlines:
        raise InputError(f"{shown(name)} has no lines; draw each body as one closed line")
    if len(outlines) > MOST_BODIES:
        raise InputError(
            f"{shown(name)} has {len(outlines):,} outlines; keep {MOST_BODIES} bodies at most"
        )
    for outline in outlines:
        first, last = spelt(outline.points[0]), spelt(outline.points[-1])
        if not outline.is_closed and not sheets:
            raise InputError(
                f"an outline of {shown(name)} is open between {first} and {last}; close it, or "
                "read open lines as thin sheets"
            )
        if len(outline.bulges) > MOST_VERTICES:
            raise InputError(
                f"the outline of {shown(name)} through {first} has {len(outline.bulges):,} sides; "
                f"simplify it to {MOST_VERTICES}"
            )
        if (crossing := _crossing(outline)) is not None:
            raise InputError(
                f"an outline of {shown(name)} crosses or touches itself at {spelt(crossing)}; "
                "redraw it as a simple loop"
            )
    return outlines


def _crossing(outline: Stroke) -> complex | None:
    """A point at which a line meets itself, other than where it closes."""
    import shapely

    points = outline.sampled()
    line = shapely.LineString(np.column_stack([points.real, points.imag]))
    if line.is_simple and (len(points) > 3 or not outline.is_closed):
        return None
    # Cut at its crossings, the line falls into parts that end there.
    parts = shapely.get_parts(shapely.node(line))
    ends = [complex(*part.coords[i]) for part in parts for i in (0, -1)]
    return max(ends, key=ends.count)


def _outer_first(outlines: list[Stroke]) -> list[Stroke]:
    """The outlines in the file's order, but each after any that holds it, which would cover it."""
    import shapely

    areas = np.array(
        [
            shapely.MultiPoint(each.sampled().view(float).reshape(-1, 2)).convex_hull
            for each in outlines
        ]
    )
    inner, _ = shapely.STRtree(areas).query(areas, "within")
    return [
        outlines[i] for i in np.argsort(np.bincount(inner, minlength=len(areas)), kind="stable")
    ]


def _body(outline: Stroke, factor: float) -> dict[str, Any]:
    """A body's table, less its boundary, with lengths times `factor`."""
    points = np.array(outline.points)
    digits = 10 - int(np.floor(np.log10(factor * size_of(outline.sampled()))))

    def pair(point: complex) -> list[float]:
        return [round(factor * part, digits) + 0.0 for part in (point.real, point.imag)]

    if outline.is_closed and all(outline.bulges):
        centres = outline.arcs()[0]
        if size_of(centres) < SAME_POINT * (radius := abs(points[0] - centres[0])):
            return {"shape": "circle", "centre": pair(centres[0]), "radius": pair(radius)[0]}
    if outline.is_closed and len(outline.bulges) == 2:
        outline = _with_an_arc_halved(outline)
    vertices = outline.points[:-1] if outline.is_closed else outline.points
    body = {
        "shape": "polygon" if outline.is_closed else "sheet",
        "vertices": list(map(pair, vertices)),
    }
    return body | (
        {"bulges": [round(b, 12) for b in outline.bulges]} if any(outline.bulges) else {}
    )


def _with_an_arc_halved(outline: Stroke) -> Stroke:
    """An outline of two sides, such as a half disc, with the three vertices of a polygon."""
    (start, stop, _), (bulge, other) = outline if outline.bulges[0] else outline.reversed()
    half = float(np.tan(np.arctan(bulge) / 2))
    middle = (start + stop) / 2 - 0.5j * bulge * (stop - start)
    return Stroke((start, middle, stop, start), (half, half, other))
