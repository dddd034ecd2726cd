"""The part of the plane that a map shows, and the grid that covers it."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from edgewave import InputError
from edgewave.case import (
    Backscatter,
    Case,
    ConicalCut,
    FarField3D,
    GreatCircle,
    Grid,
    Pair,
    PlaneCut,
    PlaneWave,
)
from edgewave.numerics import ComplexArray, direction
from edgewave_app.session.scanning import page_case

# In wavelengths.
NARROWEST, WIDEST = 1e-6, 1e7


@dataclass(frozen=True)
class Window:
    x: Pair
    y: Pair

    @classmethod
    def about(cls, centre: complex, half: complex) -> Self:
        low, high = centre - half, centre + half
        return cls((low.real, high.real), (low.imag, high.imag))

    @classmethod
    def of_grid(cls, case: Case) -> Self:
        assert isinstance(case.scan, Grid)
        return cls(case.scan.x, case.scan.y)

    @classmethod
    def around(cls, points: ComplexArray, margin: float, least: float) -> Self:
        """The window that holds some points.

        `margin` is a share of the larger side. A single point gets `least` on each side.
        """
        low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
        half = (high - low) / 2
        room = margin * max(half.real, half.imag) or least
        return cls.about((low + high) / 2, half + room * (1 + 1j))

    @property
    def centre(self) -> complex:
        return complex(sum(self.x), sum(self.y)) / 2

    @property
    def size(self) -> complex:
        return complex(self.x[1] - self.x[0], self.y[1] - self.y[0])

    @property
    def reach(self) -> float:
        """A length that takes a line from anywhere near the origin far out of sight."""
        return 2 * abs(self.centre) + 10 * abs(self.size)

    def filling(self, pixels: Pair) -> Self:
        """The window, widened one way to the shape of a canvas."""
        scale = max(self.size.real / pixels[0], self.size.imag / pixels[1])
        return self.about(self.centre, scale * complex(*pixels) / 2)

    def points_for(self, spacing: float) -> float:
        return (self.size.real / spacing + 1) * (self.size.imag / spacing + 1)


@lru_cache(256)  # a map is drawn several times for each case
def window_of(
    case: Case, pixels: Pair, own: Window | None = None, close_up: bool = False
) -> Window:
    """The window for a canvas: the visitor's own, or else one that frames the scene."""
    pixels = (pixels[1], pixels[0]) if is_turned(case) else pixels
    for window in (own, Window.of_grid(case) if isinstance(case.scan, Grid) else None):
        if window and _is_usable(window, case):
            return window.filling(pixels)
    case = page_case(case)
    if case.scene.dimensions == 3:
        return Window.about(0j, 1.2 * reach_in_space(case) * (1 + 1j)).filling(pixels)
    places, source = case.scan.places(), case.source.place()
    points, margin = [case.scene.outline().hull], 0.45
    if not close_up:
        points += [places.values * (horizon(case) if places.far else 1)]
        points += [] if source.far else [e.place().values for e in case.source.singles().values()]
        # A plane wave's arrow has room all round, so that the view rests while it is turned.
        margin = 0.28 if source.far else 0.1 if ground_normal(case) else 0.18
    window = Window.around(np.concatenate(points), margin, case.wavelength).filling(pixels)
    if up := ground_normal(case):  # of which a strip is enough
        height = abs((window.size / up).real) if up.imag == 0 else window.size.imag
        excess = height / 2 - (window.centre / up).real - 0.08 * height
        window = Window.about(window.centre + max(excess, 0) * up, window.size / 2)
    return window


def reach_in_space(case: Case) -> float:
    """The radius that holds a 3-D scene's corners and its scan."""
    if case.scan.far:
        return horizon(case)
    reach = float(np.linalg.norm(case.scan.places().values, axis=1).max())
    return max(reach, case.scene.extent) or case.wavelength


def ground_normal(case: Case) -> complex | None:
    """The direction away from a ground through the origin, if the scene has one along an axis."""
    if case.scene.dimensions == 3 or not (ends := case.scene.outline().ends):
        return None
    up = complex(np.round(case.scene.outline().horizon.bisector, 9))
    return up if abs(ends[0] + ends[1]) < 1e-9 and up in (1, 1j) else None


def is_turned(case: Case) -> bool:
    """Whether the map has x upwards, which makes the ridge's ground level."""
    return ground_normal(case) == 1


def free_place(case: Case, window: Window) -> Pair:
    """A place for the probe: in view, clear of the body, and well round from the source."""
    source = case.source.place().values[0] if not isinstance(case.scan, Backscatter) else 1j
    turns = np.angle(source) + np.radians([110, -110, 70, -70, 140, -140, 35, -35, 0, 180])
    radius = 0.33 * min(window.size.real, window.size.imag)
    places = window.centre + radius * np.exp(1j * turns)
    where = case.scene.outline().locate(places)
    place = places[np.argmax(~where.inside & (where.distance > 0.2 * radius))]
    digits = 2 - int(np.floor(np.log10(radius)))
    return round(float(place.real), digits), round(float(place.imag), digits)


def _is_usable(window: Window, case: Case) -> bool:
    sides = np.array([window.size.real, window.size.imag]) / case.wavelength
    far_out = max(map(abs, window.x + window.y)) / case.wavelength
    return bool(sides.min() >= NARROWEST and far_out <= WIDEST)


def horizon(case: Case) -> float:
    """The radius at which a far-field scan is drawn."""
    source = case.source.place()
    reach = max(case.scene.extent, 0.0 if source.far else float(np.linalg.norm(source.values[0])))
    return max(1.3 * reach, reach + 1.2 * case.wavelength) if reach else 3 * case.wavelength


@lru_cache(256)
def mapped_case(case: Case, window: Window) -> Case:
    """The case with a grid of the window's four corners, which `with_points` makes finer."""
    if case.scene.dimensions == 3:
        return replace(case, scan=PlaneCut(window.x, window.y, 2, 2, *cut_plane(case)))
    grid = Grid(window.x, window.y, 2, 2)
    if isinstance(case.scan, Backscatter):  # whose source may have come to lie in the body
        with suppress(InputError):
            return replace(case, scan=grid)
        clear = float(np.angle(case.scene.outline().horizon.bisector, deg=True)) % 360
        return replace(case, scan=grid, source=PlaneWave(clear))
    return replace(case, scan=grid)


def with_points(case: Case, count: float) -> Case:
    """The case with about that many points in its grid, in square cells."""
    assert isinstance(case.scan, Grid)
    size = Window.of_grid(case).size
    nx = max(round(math.sqrt(count * size.real / size.imag)), 4)
    return replace(case, scan=replace(case.scan, nx=nx, ny=max(round(count / nx), 4)))


def cut_plane(case: Case) -> tuple[float, float, float]:
    """The azimuth, tilt and offset of the plane that holds a 3-D scan, or else the source."""
    match case.scan:
        case FarField3D(phi=float(phi)):
            return phi, 90.0, 0.0
        case PlaneCut(azimuth=azimuth, tilt=tilt, offset=offset):
            return azimuth, tilt, offset
        case GreatCircle(azimuth=azimuth, tilt=tilt):
            return azimuth, tilt, 0.0
        case ConicalCut(radius=radius, theta=theta):
            return 0.0, 0.0, radius * round(float(direction(theta).real), 15)
    x, y, _ = case.source.place().values[0]
    return math.degrees(math.atan2(y, x)), 90.0, 0.0
