"""SVG drawings, through svgelements. The origin is the page's lower left corner, and y goes up."""

import io
import math
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any
from xml.etree import ElementTree

import numpy as np

from edgewave.drawings.strokes import MOST_STROKES, SAME_POINT, Sketch, Stroke, check_lines, size_of
from edgewave.measurements.formats.archives import File

_METRES = {"mm": 1e-3, "cm": 1e-2, "in": 0.0254, "pt": 0.0254 / 72, "pc": 0.0254 / 6}
_PAGE_LENGTH = re.compile(r"\s*([\d.]+(?:e[-+]?\d+)?)\s*([a-z]{2})\s*", re.IGNORECASE)
_SAMPLES = 129
_PATH_NUMBER = re.compile(r"\d*\.\d+|\d+")

# From the x and the y of svgelements, as numbers or as arrays, to points of the drawing.
Placing = Callable[[Any, Any], Any]


def matches(content: bytes) -> bool:
    """Whether a file is an SVG drawing."""
    return re.search(rb"<(\w+:)?svg\b", content[:100_000].replace(b"\0", b"")) is not None


def sketch(file: File) -> Sketch:
    """The outline of every visible shape, in the drawing's own numbers."""
    import svgelements

    check_lines(_line_count(file.content), file.name)
    root = svgelements.SVG.parse(io.BytesIO(file.content), reify=False, on_error="raise")
    scale = float(svgelements.Matrix(root.viewbox_transform).a)
    page = (
        complex(root.width, root.height) / scale
        if "height" in root.values or root.viewbox
        else None
    )
    found = Sketch()
    if (width := _PAGE_LENGTH.fullmatch(root.values.get("width", ""))) and width[2] in _METRES:
        found.metres = float(width[1]) * _METRES[width[2]] * scale / root.width

    def upright(x: Any, y: Any) -> Any:
        return (x - 1j * y) / scale

    for element in root.elements():
        if isinstance(element, svgelements.Shape) and element.values.get("visibility") != "hidden":
            strokes = list(_strokes(element, upright))
            if not (page and isinstance(element, svgelements.Rect) and _fills(strokes, page)):
                found.strokes += strokes
    if found.strokes:
        lowest = min(stroke.sampled().imag.min() for stroke in found.strokes)
        lift = 1j * (page.imag if page else -lowest)
        found.strokes = [Stroke(tuple(p + lift for p in s.points), s.bulges) for s in found.strokes]
        where = "page's lower left corner" if page else "left edge, level with the lowest point"
        found.notes.append(f"The origin is at the {where}.")
    return found


def _line_count(content: bytes) -> int:
    """At least how many elements and sides svgelements would make, which it does slowly."""
    root = ElementTree.fromstring(content)
    if (elements := sum(1 for _ in root.iter())) >= MOST_STROKES:
        return elements
    by_id = {f"#{each.get('id')}": each for each in root.iter() if "id" in each.attrib}

    @cache
    def count(element: ElementTree.Element) -> int:
        link = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href") or ""
        used = [by_id[link]] if link in by_id and element.tag.endswith("use") else []
        path = element.get("d") or element.get("points") or ""
        # No side takes more numbers than an arc's seven.
        return max(len(_PATH_NUMBER.findall(path)) // 7, 1) + sum(map(count, [*element, *used]))

    return count(root)


def _fills(strokes: list[Stroke], page: complex) -> bool:
    """Whether a rectangle is the page's background."""
    points = np.concatenate([[page / 2], *(np.conj(stroke.points) for stroke in strokes)])
    return bool(
        np.ptp(points.real) >= 0.999 * page.real and np.ptp(points.imag) >= 0.999 * page.imag
    )


def _strokes(shape: Any, upright: Placing) -> Iterator[Stroke]:
    """A stroke for each part of a shape's path."""
    import svgelements

    def placed(x: Any, y: Any) -> Any:
        by = shape.transform
        return upright(by.a * x + by.c * y + by.e, by.b * x + by.d * y + by.f)

    points: list[complex] = []
    bulges: list[float] = []
    for segment in [*shape.segments(transformed=False), None]:
        if segment is None or isinstance(segment, svgelements.Move):
            if bulges:
                yield Stroke(tuple(points), tuple(bulges))
            points, bulges = [], []
        else:
            side = _side(segment, placed)
            points += side.points[bool(points) :]
            bulges += side.bulges


def _side(segment: Any, placed: Placing) -> Stroke:
    """A segment as a straight side, as a circular arc, or else as many short sides."""
    import svgelements

    start, stop = placed(*segment.start), placed(*segment.end)
    if isinstance(segment, svgelements.Linear):
        return Stroke.straight([start, stop])
    curve = placed(*np.asarray(segment.npoint(np.linspace(0, 1, _SAMPLES)[1:-1])).T)
    if isinstance(segment, svgelements.Arc) and start != stop:
        # The chord to an arc's middle leaves the whole chord at a quarter of the arc's angle.
        bulge = -math.tan(np.angle((curve[len(curve) // 2] - start) / (stop - start)))
        arc = Stroke((start, stop), (bulge,))
        centre = arc.arcs()[0][0]
        if np.ptp(np.abs(np.append(curve, start) - centre)) < SAME_POINT * size_of(curve):
            return arc
    return Stroke.flattened([start, *curve, stop])
