"""Scans of directions in three dimensions, where scattered → F·exp(-jkr)/r."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from edgewave.case.fields import Angle, Count, DirectionList
from edgewave.case.limits import MOST_POINTS
from edgewave.case.scans import COUNT, Scan
from edgewave.case.space import transverse_vectors, unit_vectors
from edgewave.errors import InputError, listed
from edgewave.geometry.places import Places
from edgewave.numerics.arrays import FloatArray

_ALONG = "θ from +z, which may pass the poles; or φ where the cut has one θ"


@dataclass(frozen=True)
class Pattern(Scan):
    """Directions in space, each with the unit vectors θ̂ and φ̂ of a vector's components."""

    dimensions = 3
    far = True

    def angles(self) -> FloatArray:
        """The θ and the φ of the directions in degrees, shape (2, directions)."""
        raise NotImplementedError

    def places(self) -> Places:
        return Places(unit_vectors(*self.angles()), far=True)

    def frames(self) -> FloatArray:
        """The unit vectors θ̂ and φ̂, shape (directions, 2, 3)."""
        return transverse_vectors(*self.angles())


@dataclass(frozen=True)
class FarField3D(Pattern):
    """The far-field pattern F in a list of directions, or along a cut of one `phi` or `theta`.

    A cut of one `phi` may run past the poles, and its θ̂ and φ̂ then go on without a jump.
    """

    kind = "far-field"
    title = "Far field"

    phi: Annotated[float | None, Angle("Cut φ", "The azimuth of its plane", (0, 360))] = None
    start: Annotated[float | None, Angle("First angle", _ALONG, (-180, 360))] = None
    stop: Annotated[float | None, Angle("Last angle", _ALONG, (-180, 360))] = None
    count: Annotated[int | None, COUNT] = None
    theta: Annotated[float | None, Angle("Cut θ", "From +z", (0, 180), low=0, high=180)] = None
    directions: Annotated[
        Sequence[Sequence[float]] | None,
        DirectionList("Directions", "[θ, φ] pairs, in place of a cut", 1, MOST_POINTS),
    ] = None

    def check(self) -> None:
        given, even = set(self.values()), {"start", "stop", "count"}
        if given not in ({"directions"}, {"phi", *even}, {"theta", *even}):
            raise InputError(
                f"scan ({self.kind}) has {listed(self.values(), 'and')}; give a list of "
                "directions, or start, stop and count with one of phi and theta"
            )

    def angles(self) -> FloatArray:
        if self.start is None or self.stop is None or self.count is None:
            return np.array(self.directions).T
        along = np.linspace(self.start, self.stop, self.count)
        pair: Any = (along, self.phi) if self.theta is None else (self.theta, along)
        return np.array(np.broadcast_arrays(*pair))

    @property
    def varies(self) -> str | None:
        """Which of "θ" and "φ" runs along the cut, or None for directions that are no cut."""
        if self.directions is None:
            return "θ" if self.theta is None else "φ"
        theta, phi = self.angles()
        return "θ" if not np.ptp(phi) else None if np.ptp(theta) else "φ"

    @property
    def axis(self) -> Any:  # type: ignore[override]
        """The kind of its abscissa: an angle along a cut, and otherwise the index."""
        return "angle" if self.varies else "index"

    def abscissa(self) -> FloatArray:
        theta, phi = self.angles()
        return np.asarray({"θ": theta, "φ": phi, None: np.arange(float(len(phi)))}[self.varies])

    def at(self, abscissa: FloatArray) -> Scan:
        pairs = self.angles().T[[0] * len(abscissa) if self.varies else abscissa.astype(int)]
        if self.varies:
            pairs[:, "θφ".index(self.varies)] = abscissa
        return type(self)(directions=pairs.tolist())


@dataclass(frozen=True)
class Backscatter3D(FarField3D):
    """The pattern F under a plane wave that arrives from each direction in turn.

    Of the source, only the polarization is used.
    """

    kind = "backscatter"
    title = "Backscatter"
    monostatic = True


@dataclass(frozen=True)
class FarSphere(Pattern):
    """The far-field pattern F over the whole sphere. Its results have the shape (rows, columns).

    The rows run from θ = 0° to 180°, and the columns from φ = 0° to 360°, ends included.
    """

    kind = "far-sphere"
    title = "Far field, sphere"
    axis = "index"

    rows: Annotated[int, Count("Rows", "Values of θ", (7, 181), low=2, high=MOST_POINTS)]
    columns: Annotated[int, Count("Columns", "Values of φ", (7, 361), low=2, high=MOST_POINTS)]

    def check(self) -> None:
        if (count := self.rows * self.columns) > MOST_POINTS:
            raise InputError(
                f"scan.rows = {self.rows} and scan.columns = {self.columns} make {count:,} "
                f"directions; use {MOST_POINTS:,} at most"
            )

    def angles(self) -> FloatArray:
        theta, phi = np.linspace(0, 180, self.rows), np.linspace(0, 360, self.columns)
        return np.array(np.meshgrid(theta, phi, indexing="ij")).reshape(2, -1)

    def abscissa(self) -> FloatArray:
        return np.arange(self.rows * self.columns, dtype=float)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.rows, self.columns


@dataclass(frozen=True)
class BackscatterSphere(FarSphere):
    """The backscattered pattern F over the whole sphere, in the rows and columns of `FarSphere`."""

    kind = "backscatter-sphere"
    title = "Backscatter, sphere"
    monostatic = True


PATTERNS: Mapping[str, type[Scan]] = {
    each.kind: each for each in (FarField3D, Backscatter3D, FarSphere, BackscatterSphere)
}
