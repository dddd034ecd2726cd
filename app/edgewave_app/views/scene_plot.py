"""The scene to scale, drawn from its outline alone, with the source and the scan."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from bokeh.models import Legend, LegendItem, Patch, Scatter

from edgewave import Case
from edgewave.arrays import ComplexArray, direction
from edgewave.model.outline import Outline
from edgewave.model.scans import Backscatter, FarField, Points
from edgewave_app.settings import length_unit
from edgewave_app.style import BODY, BOUNDARY_STYLES, FONT, INK, SCAN, SOURCE, Style
from edgewave_app.views.plotting import (
    Columns,
    EqualAspect,
    line_look,
    new_figure,
    send,
    send_rows,
    styled_lines,
    table,
    text_layer,
)
from edgewave_app.views.scales import MOST_DRAWN

# In units of the view's half-size: past the edge of a plot of any shape.
FAR = 20


@dataclass
class Sketch:
    """Rows for the plot's lines, marks and labels. `half` is half the size of the view."""

    half: float
    lines: list[Columns] = field(default_factory=list)
    marks: list[Columns] = field(default_factory=list)
    labels: list[Columns] = field(default_factory=list)

    def line(self, style: Style, *pieces: ComplexArray, opacity: float = 1.0) -> None:
        self.lines.append(_xy(*pieces) | line_look(style, opacity))

    def mark(
        self, at: complex, colour: str, size: float, marker: str = "circle", angle: float = 0.0
    ) -> None:
        look = {"colour": colour, "size": size, "marker": marker, "angle": angle}
        self.marks.append({"x": at.real, "y": at.imag, **look})

    def label(self, at: complex, text: str, colour: str) -> None:
        self.labels.append({"x": at.real, "y": at.imag, "text": text, "colour": colour})


class ScenePlot:
    def __init__(self) -> None:
        self.figure = plot = new_figure("scene", title=" ", min_border=4, min_border_left=40)
        plot.grid.grid_line_alpha = 0.5
        self._view = EqualAspect(plot)
        self._body = table("scene body", "x", "y")
        plot.add_glyph(self._body, Patch(x="x", y="y", fill_color=BODY, line_color=None))
        self._lines = styled_lines(plot, "scene lines")
        self._marks = table("scene marks", "x", "y", "colour", "size", "marker", "angle")
        own = {name: {"field": name} for name in ("x", "y", "size", "marker", "angle")}
        plot.add_glyph(self._marks, Scatter(fill_color="colour", line_color=None, **own))
        # A layer for each colour: BokehJS can fail when a column of text colours grows shorter.
        self._labels = {
            colour: text_layer(
                plot, f"scene labels {colour}", text_color=colour, text_font_style="bold"
            )
            for colour in (INK, SCAN, SOURCE)
        }
        # The first rows of the lines are the faces, one row for each boundary.
        self._key = {
            kind: LegendItem(label={"value": kind}, renderers=[self._lines], index=row)
            for row, kind in enumerate(BOUNDARY_STYLES)
        }
        key = Legend(items=list(self._key.values()), location="bottom_right", padding=3, margin=1)
        key.update(spacing=0, glyph_width=16, glyph_height=14, label_height=14)
        key.update(label_text_font=FONT, label_text_font_size="12px", border_line_color=None)
        plot.add_layout(key)
        self._drawn: tuple[Case, bool] | None = None

    def draw(self, case: Case, *, close_up: bool) -> None:
        if (case, close_up) == self._drawn:
            return
        self._drawn = case, close_up
        outline = case.scene.outline()
        low, high = _box(np.array(outline.vertices)) if close_up else _whole_view(case, outline)
        half = max((high - low).real, (high - low).imag) / 2 or case.wavelength
        margin = half * (0.45 if close_up else 0.18) * (1 + 1j)
        self._view.show(low - margin, high + margin)
        sketch = Sketch(half + margin.real)
        far = FAR * sketch.half + abs(low) + outline.extent
        _sketch_faces(sketch, outline, far)
        _sketch_edge_numbers(sketch, outline)
        _sketch_scan(sketch, case, outline)
        _sketch_source(sketch, case, outline)
        send(self._body, _xy(_rim(outline, far)))
        send_rows(self._lines.data_source, sketch.lines)
        send_rows(self._marks, sketch.marks)
        for colour, source in self._labels.items():
            send_rows(source, [label for label in sketch.labels if label["colour"] == colour])
        for kind, item in self._key.items():
            item.visible = kind in outline.boundaries
        self.figure.title.text = f"{case.scene.title}, in {length_unit(case)}"


def _rim(outline: Outline, far: float) -> ComplexArray:
    """The body as a polygon. An unbounded one is closed far outside the view."""
    rim = np.array(outline.vertices)
    if outline.ends is None:
        return rim
    inside = math.tau - outline.horizon.angle
    horizon = far * outline.ends[1] * np.exp(1j * np.linspace(0, inside, 12))
    return np.concatenate([rim, horizon + np.linspace(rim[-1], rim[0], 12)])


def _sketch_faces(sketch: Sketch, outline: Outline, far: float) -> None:
    # The two faces of a thin sheet would hide each other.
    is_sheet = any(corner.angle > math.radians(359) for corner in outline.corners)
    apart = sketch.half / 90 if is_sheet else 0.0
    for kind, style in BOUNDARY_STYLES.items():
        pieces = (
            face.origin
            + apart * face.normal
            + face.heading * np.clip([face.low, face.high], -far, far)
            for face in outline.faces
            if face.boundary == kind
        )
        sketch.line(style, *pieces)


def _sketch_edge_numbers(sketch: Sketch, outline: Outline) -> None:
    """Each on its edge's bisector. One that would collide is left for the close-up."""
    taken: list[complex] = []
    for index in sorted(range(len(outline.corners)), key=outline.number):
        corner = outline.corners[index]
        at = corner.position + 0.085 * sketch.half * corner.bisector
        if all(abs(at - other) > 0.11 * sketch.half for other in taken):
            taken.append(at)
            sketch.label(at, str(outline.number(index)), INK)


def _sketch_scan(sketch: Sketch, case: Case, outline: Outline) -> None:
    places = case.scan.places()
    places = places[:: 1 + len(places) // MOST_DRAWN]
    points = places.values * (_horizon(case, outline) if places.far else 1)
    seen = ~outline.hides(places)
    if isinstance(case.scan, Points) or len(points) < 30:
        for point in points[seen]:
            sketch.mark(point, SCAN, 6)
    else:
        style = Style("scan", SCAN, (5, 4) if places.far else ())
        sketch.line(style, np.where(seen, points, complex(np.nan, np.nan)))
    if case.scan.axis == "distance":
        back = points[0] - points[-1]
        sketch.mark(points[0], SCAN, 8)
        _name(sketch, points[0], back, "scan, from 0", SCAN)
    elif seen.any():
        # Far from the source, but not at an end, where a face may be.
        inner = points[seen][seen.sum() // 6 : 1 + 5 * seen.sum() // 6]
        at = inner[np.abs(inner - _lamp(case, outline)).argmax()]
        _name(sketch, at, at, "far field" if places.far else "scan", SCAN)


def _name(sketch: Sketch, at: complex, away: complex, text: str, colour: str) -> None:
    """A label beside a point, far enough in that direction to clear it."""
    away = away / abs(away) if away else 1j
    sketch.label(at + sketch.half * (0.08 * away + 0.022 * len(text) * away.real), text, colour)


def _sketch_source(sketch: Sketch, case: Case, outline: Outline) -> None:
    wavelength, half, lamp = case.wavelength, sketch.half, _lamp(case, outline)
    # Wavefronts are a true wavelength apart, and left out if too dense or sparse to read.
    count = min(3, int(0.4 * half / wavelength)) if wavelength > half / 40 else 0
    if case.source.place().far:
        towards = lamp / abs(lamp)
        tip = lamp - 0.3 * half * towards
        across = 0.16j * half * towards * np.array([-1, 1])
        fronts = [lamp - n * wavelength * towards + across for n in range(count + 1)]
        sketch.line(Style("ray", SOURCE, width=2.5), np.array([lamp, tip]))
        sketch.mark(tip, SOURCE, 13, "triangle", float(np.angle(towards)) + math.pi / 2)
        clear = 0.08 + 0.14 * abs(towards.real)
    else:
        circle = direction(np.linspace(0, 360, 61))
        fronts = [lamp + n * wavelength * circle for n in range(1, count + 1)]
        sketch.mark(lamp, SOURCE, 12)
        clear = 0.11
    sketch.line(Style("wavefronts", SOURCE, width=1.2), *fronts, opacity=0.45)
    name = "each φ" if isinstance(case.scan, Backscatter) else "source"
    sketch.label(lamp + (1j if lamp.imag >= 0 else -1j) * clear * half, name, SOURCE)


def _xy(*lines: ComplexArray) -> dict[str, Any]:
    """Columns for several lines, with a gap between each and the next."""
    gap = np.array([complex(np.nan, np.nan)])
    joined = np.concatenate([gap[:0], *(part for line in lines for part in (gap, line))])[1:]
    return {"x": joined.real.copy(), "y": joined.imag.copy()}


def _box(points: ComplexArray) -> tuple[complex, complex]:
    x, y = points.real, points.imag
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def _horizon(case: Case, outline: Outline) -> float:
    """The radius that holds the body and the scan. A far-field scan is drawn there."""
    if not isinstance(case.scan, FarField):
        reach = float(np.abs(case.scan.places().values).max())
        return max(reach, outline.extent) or case.wavelength
    source = case.source.place()
    reach = max(outline.extent, 0.0 if source.far else abs(source.values[0]))
    return 1.3 * reach or 3 * case.wavelength


def _lamp(case: Case, outline: Outline) -> complex:
    """Where the source is drawn: a line source's place, or the tail of a plane wave's arrow."""
    source = case.source.place()
    if isinstance(case.scan, Backscatter):
        seen = case.scan.places()
        seen = seen[~outline.hides(seen)]
        source = seen[[len(seen) // 2]] if len(seen) else source
    return complex(source.values[0]) * (1.3 * _horizon(case, outline) if source.far else 1)


def _whole_view(case: Case, outline: Outline) -> tuple[complex, complex]:
    """A plane wave's arrow has room all round, so that the view rests while it is turned."""
    horizon = _horizon(case, outline)
    places = case.scan.places()
    points = [places.values * (horizon if places.far else 1), outline.vertices]
    if case.source.place().far and not isinstance(case.scan, Backscatter):
        points.append(1.3 * horizon * direction(np.arange(0, 360, 90)))
    return _box(np.concatenate([*points, [1.05 * _lamp(case, outline)]]))
