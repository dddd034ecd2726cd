"""A case drawn to scale: its bodies, its source and its scan."""

from collections import defaultdict
from collections.abc import Iterator
from functools import singledispatch
from typing import Any

import holoviews as hv
import numpy as np

from edgewave.case import Case, FlatScene, Grid, Scene, as_boundary
from edgewave.geometry import Places, face_line, regions_of
from edgewave.numerics.arrays import ComplexArray, direction
from edgewave.plotting.backends import FILL, INK, SCAN, SOLID, SOURCE, stroked, styled, to_scale
from edgewave.plotting.curves import length_dimension
from edgewave.scenes.sector import Sector

_COLOURS = {"soft": "#009e73", "hard": "#7a3e9d", "black": "#000000"}
_OTHER_COLOURS = ("#d55e00", "#e69f00", "#cc79a7", "#8c6d31")


def case_figure(case: Case) -> Any:
    """The figure that `Case.plot` returns. A 3-D case is seen from +z."""
    places = [_flat(each.place()).values for each in case.source.singles().values()]
    scan, source = _flat(case.scan.places()), Places(np.hstack(places), case.source.place().far)
    near = [each.values for each in (scan, source) if not each.far]
    held = np.concatenate([*near, case.scene.landmarks(), [0j]])
    centre = complex(held.real.min() + held.real.max(), held.imag.min() + held.imag.max()) / 2
    size = (
        0.7 * max(np.ptp(held.real), np.ptp(held.imag), case.wavelength) * (1.4 if scan.far else 1)
    )
    layers = list(_scene(case.scene, 4 * (size + abs(centre))))
    points = centre + 0.8 * size * scan.values if scan.far else scan.values
    if isinstance(case.scan, Grid):
        points = case.scan.arranged(points)[[0, 0, -1, -1, 0], [0, -1, -1, 0, 0]]
    if case.scan.axis == "index" and not isinstance(case.scan, Grid):
        layers.append(_markers(points, "scan", SCAN, 5))
    else:
        layers.append(
            _line(points, "far-field directions" if scan.far else "scan", SCAN, (2, 3), 1.5)
        )
    if not source.far:
        layers.append(_markers(source.values, "source", SOURCE, 10))
    elif not case.scan.monostatic:
        arrow = np.array([0.97, 0.75, 0.8 + 0.025j, 0.75, 0.8 - 0.025j])
        layers += [
            _line(centre + size * each * arrow, "plane wave", SOURCE) for each in source.values
        ]
    x, y = (length_dimension(case, each).pprint_label for each in "xy")
    xlim, ylim = ((middle - size, middle + size) for middle in (centre.real, centre.imag))
    figure = to_scale(
        hv.Overlay(layers), xlim=xlim, ylim=ylim, xlabel=x, ylabel=y, title=case.scene.title
    )
    return styled(figure, {}, {}, legend_position="right")


def _flat(places: Places) -> Places:
    values = places.values
    return places if values.ndim == 1 else Places(values[:, 0] + 1j * values[:, 1], places.far)


@singledispatch
def _scene(scene: Scene, reach: float) -> Iterator[Any]:
    """The layers that draw a scene, as far as `reach` from the origin."""
    outline = scene.outline()
    for medium, rings in regions_of(outline, reach):
        yield _area(
            rings, SOLID if medium is None else FILL, "" if medium is None else medium.label
        )
    lines: dict[Any, list[complex]] = defaultdict(list)
    for face in outline.faces:
        lines[face.boundary] += [*face_line(face, reach), complex(np.nan, np.nan)]
    for number, (boundary, points) in enumerate(lines.items()):
        label = boundary.label if boundary else ""
        colour = _COLOURS.get(label, _OTHER_COLOURS[number % 4]) if boundary else INK
        yield _line(np.array(points), label, colour, width=3 if boundary else 1)


@_scene.register
def _(scene: Sector, reach: float) -> Iterator[Any]:
    rim, label = (
        reach * direction(np.linspace(0, scene.angle, 25)),
        as_boundary(scene.boundary).label,
    )
    yield _area([[np.append(rim, 0)]], SOLID, "")
    yield _line(np.array([rim[0], 0, rim[-1]]), label, _COLOURS.get(label, INK), width=3)


@_scene.register
def _(scene: FlatScene, reach: float) -> Iterator[Any]:
    rim, label = scene.rim(), as_boundary(scene.values()["boundary"]).label
    screen = [reach * direction(np.arange(45, 360, 90))] * scene.is_aperture
    yield _area([[*screen, rim]], SOLID, "")
    yield _line(np.append(rim, rim[0]), label, _COLOURS.get(label, INK), width=3)


def _area(polygons: list[list[ComplexArray]], colour: str, label: str) -> Any:
    """Filled polygons, each an outer ring followed by its holes."""
    data = [
        {"x": outer.real, "y": outer.imag, "holes": [[np.c_[h.real, h.imag] for h in holes]]}
        for outer, *holes in polygons
    ]
    area = hv.Polygons(data, label=label)
    return styled(
        area,
        {"fill_color": colour, "line_alpha": 0},
        {"facecolor": colour, "linewidth": 0},
        show_legend=bool(label),
    )


def _line(
    points: ComplexArray, label: str, colour: str, dash: tuple[int, ...] = (), width: float = 2
) -> Any:
    return stroked(hv.Curve((points.real, points.imag), label=label), colour, dash, width)


def _markers(points: ComplexArray, label: str, colour: str, size: float) -> Any:
    markers = hv.Scatter((points.real, points.imag), label=label)
    return styled(markers, {"size": size}, {"s": size**2 / 2}, color=colour)
