"""What lies over the map's colours: contours, boundaries and rays, and the probe's table."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from edgewave.case import Pair
from edgewave_app.features.map.drawing import Drawing
from edgewave_app.features.map.image import CONTOURS, MapImage
from edgewave_app.features.map.overlay import Overlay
from edgewave_app.style import INK, PALETTE, Style, method_style, numbered_style
from edgewave_app.ui.layout import text
from edgewave_app.wording import true_minus

MOST_RAYS, MOST_LINES, MOST_CONTOUR_POINTS = 8, 200, 8000
_BOUNDARIES = {
    False: Style("shadow", INK, (7, 4), 1.6),
    True: Style("reflection", "#8c6d31", (2, 3), 1.8),
}


def draw_contours(drawing: Drawing, image: MapImage) -> None:
    for level, lines, colour in zip(CONTOURS, image.contours, (PALETTE[0], INK), strict=False):
        stride = 1 + sum(map(len, lines)) // MOST_CONTOUR_POINTS
        pieces = [np.append(line[:-1:stride], line[-1:], axis=0) @ [1, 1j] for line in lines]
        drawing.line(Style(f"{100 * level:g} %", colour, (), 1.2), *pieces, keyed=True)


def draw_overlay(drawing: Drawing, overlay: Overlay) -> None:
    for reflected, style in _BOUNDARIES.items():
        lines = [np.array(line[:2]) for line in overlay.boundaries if line.reflected == reflected]
        drawing.line(style, *lines[:MOST_LINES], keyed=True)
    for number, ray in reversed(list(enumerate(overlay.rays[:MOST_RAYS]))):
        drawing.line(_ray_style(number), *ray.paths[:MOST_LINES])


def probe_table(overlay: Overlay, probe: Pair, *, stale: bool) -> str:
    heading = text(true_minus(f"Probe at ({probe[0]:g}, {probe[1]:g})"), "h2")
    if not all(map(cmath.isfinite, overlay.totals.values())):
        return heading + text("There is no finite field here.", kind="quiet")
    rows = "".join(f"<tr>{name}{_numbers(field)}</tr>" for name, field in _rows(overlay))
    head = "<tr><th>Ray</th><th>dB</th><th>Phase</th></tr>"
    return f'{heading}<table class="numbers rays{" stale" * stale}">{head}{rows}</table>'


def _ray_style(number: int) -> Style:
    return numbered_style("ray", number + 1)  # the first colour is the scan's


def _rows(overlay: Overlay) -> Iterator[tuple[str, complex]]:
    for number, ray in enumerate(overlay.rays[:MOST_RAYS]):
        style = _ray_style(number)
        dashes = " ".join(map(str, style.dash))
        line = f'<path d="M0 4H20" stroke="{style.colour}" stroke-dasharray="{dashes}"/>'
        key = f'<svg width="24" height="8" stroke-width="2.5">{line if ray.paths else ""}</svg>'
        name = ray.name + (f" ({len(ray.paths)} paths)" if len(ray.paths) > 1 else "")
        yield f"<th>{key}{text(name, 'span')}</th>", ray.field
    if rest := overlay.rays[MOST_RAYS:]:
        yield text(f"{len(rest)} weaker ones", "th"), sum((ray.field for ray in rest), 0j)
    for method, field in overlay.totals.items():
        label = method_style(method).label
        yield text(label if method == "exact" else f"Sum: {label}", "th", "sum"), field


def _numbers(field: complex) -> str:
    if not field:
        return text("−∞", "td") + text("", "td")
    level, phase = 20 * math.log10(abs(field)), round(math.degrees(cmath.phase(field)))
    cells = f"{level:z.1f}", f"{phase}°"
    return "".join(text(true_minus(cell), "td") for cell in cells)
