"""The scene to scale, drawn from its outline alone, with the source and the scan."""

import math
from typing import Any

import numpy as np
from bokeh.models import Legend, LegendItem

from edgewave import Case
from edgewave.arrays import ComplexArray, direction
from edgewave.model.outline import Corner, Outline
from edgewave.model.scans import Backscatter, FarField, Points
from edgewave_app.settings import length_unit
from edgewave_app.style import BODY, BOUNDARY_STYLES, FONT, INK, SCAN, SOURCE
from edgewave_app.views.plotting import TEXT, EqualAspect, new_figure, send, table
from edgewave_app.views.scales import MOST_DRAWN

# In units of the view's half-size: past the edge of a plot of any shape.
FAR = 20


class ScenePlot:
    def __init__(self) -> None:
        self.figure = plot = new_figure("scene", title=" ", min_border=4, min_border_left=40)
        plot.grid.grid_line_alpha = 0.5
        self._view = EqualAspect(plot)
        self._fronts = table("scene wavefronts", "x", "y")
        self._body = table("scene body", "x", "y")
        self._scan = table("scene scan", "x", "y")
        self._dots = table("scene scan points", "x", "y")
        self._arrow = table("scene arrow", "x", "y")
        self._source = table("scene source", "x", "y", "marker", "angle")
        self._labels = table("scene labels", "x", "y", "text", "colour")
        self._faces = {kind: table(f"scene {kind} faces", "x", "y") for kind in BOUNDARY_STYLES}
        plot.line("x", "y", source=self._fronts, color=SOURCE, alpha=0.45, width=1.2)
        plot.patch("x", "y", source=self._body, fill_color=BODY, line_color=None)
        self._scan_line = plot.line("x", "y", source=self._scan, color=SCAN, width=2).glyph
        plot.scatter("x", "y", source=self._dots, color=SCAN, size=6)
        self._key: dict[str, LegendItem] = {}
        for kind, source in self._faces.items():
            style = BOUNDARY_STYLES[kind]
            look = {"color": style.colour, "width": style.width, "dash": list(style.dash)}
            line = plot.line(
                "x", "y", source=source, line_cap="butt" if style.dash else "round", **look
            )
            self._key[kind] = LegendItem(label={"value": kind}, renderers=[line])
        key = Legend(items=list(self._key.values()), location="bottom_right", padding=3, margin=1)
        key.update(
            spacing=0, glyph_width=14, glyph_height=14, label_height=14, border_line_color=None
        )
        key.update(label_text_font=FONT, label_text_font_size="12px", background_fill_alpha=0.8)
        plot.add_layout(key)
        plot.line("x", "y", source=self._arrow, color=SOURCE, width=2.5)
        marks: dict[str, Any] = {"marker": "marker", "angle": "angle", "color": SOURCE, "size": 12}
        plot.scatter("x", "y", source=self._source, **marks)
        words = TEXT | {"text_color": "colour", "text_font_style": "bold"}
        plot.text("x", "y", "text", source=self._labels, **words)
        self._drawn: tuple[Case, bool] | None = None

    def draw(self, case: Case, *, close_up: bool) -> None:
        if (case, close_up) == self._drawn:
            return
        self._drawn = case, close_up
        outline = case.scene.outline()
        low, high = _box(np.array(outline.vertices)) if close_up else _whole_view(case, outline)
        centre, half = (low + high) / 2, max((high - low).real, (high - low).imag) / 2
        margin = half * (0.45 if close_up else 0.16) * (1 + 1j)
        self._view.show(low - margin, high + margin)
        half += margin.real
        self._draw_body(outline, FAR * half + abs(centre))
        labels = _edge_numbers(outline, half)
        labels += self._draw_scan(case, outline, half) + self._draw_source(case, outline, half)
        places, texts, colours = zip(*labels, strict=True)
        send(self._labels, _xy(np.array(places)) | {"text": list(texts), "colour": list(colours)})
        self.figure.title.text = f"{case.scene.title}, to scale in {length_unit(case)}"

    def _draw_body(self, outline: Outline, far: float) -> None:
        far += outline.extent
        for kind, source in self._faces.items():
            faces = [face for face in outline.faces if face.boundary == kind]
            self._key[kind].visible = bool(faces)
            ends = [f.origin + f.heading * np.clip([f.low, f.high], -far, far) for f in faces]
            # The two faces of a thin sheet would hide each other.
            apart = far / FAR / 120 if _is_sheet(outline) else 0.0
            send(source, _xy(*(z + apart * f.normal for z, f in zip(ends, faces, strict=True))))
        rim = np.array(outline.vertices)
        if outline.ends:
            inside = math.tau - Corner(0j, outline.faces[0], outline.faces[-1]).angle
            horizon = far * outline.ends[1] * np.exp(1j * np.linspace(0, inside, 12))
            horizon[0] += rim[-1]
            horizon[-1] += rim[0]
            rim = np.concatenate([rim, horizon])
        send(self._body, _xy(rim))

    def _draw_scan(self, case: Case, outline: Outline, half: float) -> list["Label"]:
        places = case.scan.places()[:: 1 + len(case.scan.abscissa()) // MOST_DRAWN]
        points = places.values * (_horizon(case, outline) if places.far else 1)
        seen = ~outline.hides(places)
        as_dots = isinstance(case.scan, Points) or len(points) < 30
        is_start = (np.arange(len(points)) == 0) & (case.scan.axis == "distance")
        send(self._dots, _xy(points[seen & as_dots | is_start]))
        send(self._scan, _xy(np.where(seen & (not as_dots), points, complex(np.nan, np.nan))))
        self._scan_line.line_dash = [5, 4] if places.far else []
        if not seen.any():
            return []
        if case.scan.axis == "distance":
            back = points[0] - points[-1]
            return [
                (
                    points[0] + 0.08 * half * (back / abs(back) if back else 1j),
                    "scan from here",
                    SCAN,
                )
            ]
        # Named far from the source, but not at an end, where a face may be.
        shown = points[seen][seen.sum() // 6 : 1 + 5 * seen.sum() // 6]
        at = shown[np.abs(shown - _lamp(case, outline)).argmax()]
        outwards = at / abs(at) if at else 1j
        name = "far field" if places.far else "scan"
        return [(at + half * (0.07 * outwards + 0.02 * len(name) * outwards.real), name, SCAN)]

    def _draw_source(self, case: Case, outline: Outline, half: float) -> list["Label"]:
        wavelength, lamp = case.wavelength, _lamp(case, outline)
        # Wavefronts are a true wavelength apart, and left out if too dense or sparse to read.
        count = min(3, int(0.4 * half / wavelength)) if wavelength > half / 40 else 0
        if case.source.place().far:
            towards = lamp / abs(lamp)
            tip = lamp - 0.3 * half * towards
            across = 0.16j * half * towards * np.array([-1, 1])
            fronts = [lamp - n * wavelength * towards + across for n in range(count + 1)]
            marker, angle, at = "triangle", float(np.angle(towards)) + math.pi / 2, tip
            send(self._arrow, _xy(np.array([lamp, tip])))
        else:
            circle = direction(np.linspace(0, 360, 61))
            fronts = [lamp + n * wavelength * circle for n in range(1, count + 1)]
            marker, angle, at = "circle", 0.0, lamp
            send(self._arrow, _xy())
        send(self._fronts, _xy(*fronts))
        send(self._source, _xy(np.array([at])) | {"marker": [marker], "angle": [angle]})
        name = "each φ" if isinstance(case.scan, Backscatter) else "source"
        clear = 0.08 + 0.14 * abs(lamp.real / abs(lamp)) if case.source.place().far else 0.1
        return [(lamp + (1j if lamp.imag >= 0 else -1j) * clear * half, name, SOURCE)]


Label = tuple[complex, str, str]


def _xy(*lines: ComplexArray) -> dict[str, Any]:
    """Columns for several lines, with a gap between each and the next."""
    gap = np.array([complex(np.nan, np.nan)])
    joined = np.concatenate([gap[:0], *(part for line in lines for part in (gap, line))])[1:]
    return {"x": joined.real.copy(), "y": joined.imag.copy()}


def _box(points: ComplexArray) -> tuple[complex, complex]:
    x, y = points.real, points.imag
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def _is_sheet(outline: Outline) -> bool:
    return any(corner.angle > math.radians(359) for corner in outline.corners)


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
    return _box(np.concatenate([*points, [_lamp(case, outline)]]))


def _edge_numbers(outline: Outline, half: float) -> list[Label]:
    """Each on its edge's bisector. One that would collide is left for the close-up."""
    labels: list[Label] = []
    for index in sorted(range(len(outline.corners)), key=lambda i: -outline.corners[i].angle):
        corner = outline.corners[index]
        bisector = -corner.face0.heading * np.exp(0.5j * corner.angle)
        at = corner.position + 0.085 * half * bisector
        if all(abs(at - other) > 0.1 * half for other, _, _ in labels):
            labels.append((at, str(outline.number(index)), INK))
    return labels
