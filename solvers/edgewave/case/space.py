"""Sources and scans in three dimensions. Their places are rows [x, y, z]."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from scipy import special

from edgewave.case.fields import Angle, Coordinate, Length, PointList
from edgewave.case.limits import MOST_POINTS
from edgewave.case.scans import COUNT, Grid, Points, Scan
from edgewave.case.sources import Source
from edgewave.geometry.places import Places
from edgewave.numerics.arrays import FloatArray

_RADIUS = Length("Radius", "About the origin", (0.1, 10))
_AZIMUTH = Angle("Scan azimuth", "Where it rises from the plane z = 0", (0, 360))
_TILT = Angle("Tilt", "From the plane z = 0: 90 is upright", (0, 180), 0, 180)


def unit_vectors(theta: Any, phi: Any) -> FloatArray:
    """Unit vectors, shape (n, 3), from polar angles and azimuths in degrees.

    A polar angle of 90° lies exactly in the plane z = 0.
    """
    across = special.sindg(theta)
    parts = across * special.cosdg(phi), across * special.sindg(phi), special.cosdg(theta)
    return np.column_stack(np.broadcast_arrays(*parts))


def transverse_vectors(theta: Any, phi: Any) -> FloatArray:
    """The unit vectors θ̂ and φ̂, shape (n, 2, 3), of directions in degrees."""
    theta, phi = np.broadcast_arrays(theta, phi)
    return np.stack([unit_vectors(theta + 90, phi), unit_vectors(90, phi + 90)], axis=1)


def polarized(frames: FloatArray, degrees: float) -> FloatArray:
    """The vectors θ̂·cos + φ̂·sin of an angle, from θ̂ and φ̂ in the shape (n, 2, 3)."""
    return np.asarray(special.cosdg(degrees) * frames[:, 0] + special.sindg(degrees) * frames[:, 1])


def plane_axes(azimuth: float, tilt: float) -> FloatArray:
    """The axes of a tilted plane, as three rows: level along it, up its slope, and its normal."""
    level, rising = unit_vectors([90, 90 - tilt], [azimuth, azimuth + 90])
    return np.array([level, rising, np.cross(level, rising)])


@dataclass(frozen=True)
class PlaneWave3D(Source):
    """A plane wave exp(+jk r·û) in three dimensions, which arrives from the direction û.

    On metal its E is θ̂·cos + φ̂·sin of `polarization`, which is 0 if absent.
    """

    kind = "plane"
    title = "Plane wave"
    dimensions = 3

    theta: Annotated[float, Angle("Source θ", "From +z", (0, 180), low=0, high=180)]
    phi: Annotated[float, Angle("Source φ", "Counter-clockwise from +x", (0, 360))]
    polarization: Annotated[
        float | None, Angle("Polarization", "Of E: 0 is along θ̂, and 90 along φ̂", (0, 180))
    ] = None

    def place(self) -> Places:
        return Places(unit_vectors(self.theta, self.phi), far=True)


@dataclass(frozen=True)
class PointSource(Source):
    """A point source, exp(-jkR)/(4πR), with R in the case's unit."""

    kind = "point"
    title = "Point source"
    dimensions = 3

    x: Annotated[float, Coordinate("Source x", "In the plate's plane", (-10, 10))]
    y: Annotated[float, Coordinate("Source y", "In the plate's plane", (-10, 10))]
    z: Annotated[float, Coordinate("Source z", "Above the plate", (-10, 10))]

    def place(self) -> Places:
        return Places(np.array([[self.x, self.y, self.z]]), far=False)


@dataclass(frozen=True)
class Dipole(PointSource):
    """A short electric dipole along the direction p̂: E = (1 + ∇∇/k²)·p̂·exp(-jkR)/(4πR)."""

    kind = "dipole"
    title = "Dipole"

    theta: Annotated[float, Angle("Axis θ", "From +z", (0, 180), low=0, high=180)]
    phi: Annotated[float, Angle("Axis φ", "Counter-clockwise from +x", (0, 360))]


@dataclass(frozen=True)
class GreatCircle(Scan):
    """A circle about the origin, in the plane that meets z = 0 at `azimuth` and rises by `tilt`.

    Its angle is 0° at that azimuth, and 90° at its highest point.
    """

    kind = "great-circle"
    title = "Great circle"
    axis = "angle"
    dimensions = 3

    radius: Annotated[float, _RADIUS]
    azimuth: Annotated[float, _AZIMUTH]
    tilt: Annotated[float, _TILT]
    start: Annotated[float, Angle("First angle", "Along the circle", (-180, 360))]
    stop: Annotated[float, Angle("Last angle", "Along the circle", (-180, 360))]
    count: Annotated[int, COUNT]

    def abscissa(self) -> FloatArray:
        return np.linspace(self.start, self.stop, self.count)

    def places(self) -> Places:
        return Places(self._points(self.abscissa()), far=False)

    def at(self, abscissa: FloatArray) -> Scan:
        return Points3D(self._points(abscissa).tolist())

    def _points(self, degrees: FloatArray) -> FloatArray:
        level, rising, _ = plane_axes(self.azimuth, self.tilt)
        # Radians leave 180° just above the plate and 360° just below, where the circle comes from.
        angles = np.radians(degrees)[:, None]
        return np.asarray(self.radius * (np.cos(angles) * level + np.sin(angles) * rising))


@dataclass(frozen=True)
class ConicalCut(Scan):
    """A circle of constant polar angle, against azimuth."""

    kind = "cone"
    title = "Cone"
    axis = "angle"
    dimensions = 3

    radius: Annotated[float, _RADIUS]
    theta: Annotated[float, Angle("Cone θ", "From +z", (0, 180), low=0, high=180)]
    start: Annotated[float, Angle("First azimuth", "Counter-clockwise from +x", (-180, 360))]
    stop: Annotated[float, Angle("Last azimuth", "Counter-clockwise from +x", (-180, 360))]
    count: Annotated[int, COUNT]

    def abscissa(self) -> FloatArray:
        return np.linspace(self.start, self.stop, self.count)

    def places(self) -> Places:
        return Places(self.radius * unit_vectors(self.theta, self.abscissa()), far=False)

    def at(self, abscissa: FloatArray) -> Scan:
        return Points3D((self.radius * unit_vectors(self.theta, abscissa)).tolist())


@dataclass(frozen=True)
class Points3D(Points):
    """A list of points [x, y, z]."""

    dimensions = 3

    points: Annotated[
        Sequence[Sequence[float]], PointList("Points", "[x, y, z] rows", 1, MOST_POINTS, 3)
    ]

    def places(self) -> Places:
        return Places(np.array(self.points), far=False)

    def at(self, abscissa: FloatArray) -> Scan:
        return Points3D([self.points[int(index)] for index in abscissa])


@dataclass(frozen=True)
class PlaneCut(Grid):
    """A grid in the plane of a great circle, moved by `offset` along the plane's normal.

    Its x is level, towards `azimuth`, and its y runs up the slope.
    """

    kind = "plane-cut"
    title = "Plane cut"
    dimensions = 3

    azimuth: Annotated[float, _AZIMUTH]
    tilt: Annotated[float, _TILT]
    offset: Annotated[float, Coordinate("Offset", "From the origin, along the normal", (-5, 5))]

    def places(self) -> Places:
        flat = super().places().values
        local = np.column_stack([flat.real, flat.imag, np.full(len(flat), self.offset)])
        return Places(local @ plane_axes(self.azimuth, self.tilt), far=False)


SOURCES_3D: Mapping[str, type[Source]] = {
    each.kind: each for each in (PlaneWave3D, PointSource, Dipole)
}
SCANS_3D: Mapping[str, type[Scan]] = {
    each.kind: each for each in (GreatCircle, ConicalCut, Points3D, PlaneCut)
}
