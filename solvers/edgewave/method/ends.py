"""Sources and observers in space, for scalar and vector waves alike, in wavelengths."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgewave.case import Case, Dipole, Pattern, PlaneWave3D, polarized
from edgewave.case import transverse_vectors as frames_of
from edgewave.case import unit_vectors as directions_of
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.phase import cis
from edgewave.physics.media import UNIT_WAVENUMBER as K

MIRROR = np.array([1.0, 1.0, -1.0])


@dataclass(frozen=True, eq=False)
class Ends:
    """The ends of rays. By reciprocity an observer is a source too, and sends the same wave.

    Attributes:
        places: Rows [x, y, z], or if `far` the unit vectors towards infinity.
        vectors: For a vector wave, the axes of the dipoles or the E of the plane waves at each
            place, shape (places, components, 3).
        magnetic: Whether the wave meant is ηH of those dipoles, in place of their E.
    """

    places: FloatArray
    far: bool
    vectors: FloatArray | None = None
    magnetic: bool = False

    def __len__(self) -> int:
        return len(self.places)

    @property
    def count(self) -> int:
        """The number of waves from each place."""
        return 1 if self.vectors is None else self.vectors.shape[1]

    def at(self, index: Any) -> Self:
        """The ends that an index selects. A single one stands for all, and stays."""
        return self if len(self) == 1 else self.only(index)

    def only(self, index: Any) -> Self:
        """The ends that an index selects, even from a single one."""
        vectors = None if self.vectors is None else self.vectors[index]
        return replace(self, places=self.places[index], vectors=vectors)

    def mirrored(self, where: Any = True) -> Self:
        """The images in z = 0 of some ends, whose waves are the mirror images of theirs."""
        flip = np.where(np.reshape(where, (-1, 1)), MIRROR, 1.0)
        if self.vectors is None:
            return replace(self, places=self.places * flip)
        axial = flip[:, 2:] if self.magnetic else 1
        vectors = self.vectors * (flip * axial)[:, None]
        return replace(self, places=self.places * flip, vectors=vectors)

    def wave_at(self, points: FloatArray) -> ComplexArray:
        """The scalar wave of each end at its row of points, which have the shape (ends, ..., 3)."""
        places = self.places.reshape(len(self), *[1] * (points.ndim - 2), 3)
        if self.far:
            return cis(K * (points * places).sum(axis=-1))
        distance = np.linalg.norm(points - places, axis=-1)
        return np.asarray(cis(-K * distance) / (4 * np.pi * distance))

    def polarization(self, back: FloatArray, length: Any = None) -> ComplexArray:
        """The vector wave over the scalar one, shape (ends, components, ..., 3).

        `back` are unit vectors towards the ends, shape (ends, ..., 3). With the `length` of the
        way from there, a dipole's wave has its near field too.
        """
        assert self.vectors is not None
        axis = self.vectors.reshape(*self.vectors.shape[:2], *[1] * (back.ndim - 2), 3)
        back = back[:, None]
        near = 0.0 if length is None or self.far else 1 / (1j * K * length[:, None, ..., None])
        if self.magnetic:
            return np.asarray((1 + near) * np.cross(axis, back))
        near = near * (1 + near)
        along = (axis * back).sum(axis=-1, keepdims=True)
        return np.asarray((1 + near) * axis - (1 + 3 * near) * along * back)


def ends_of(case: Case) -> tuple[Ends, Ends]:
    """The sources and the observers of a 3-D case. There is one source, or one for each."""
    source, scan = case.source, case.scan
    start, seen = (each.in_units_of(case.wavelength) for each in (source.place(), scan.places()))
    sources, observers = (
        Ends((seen if scan.monostatic else start).values, start.far),
        Ends(seen.values, seen.far),
    )
    if not case.scene.is_vector:
        return sources, observers
    frames = np.broadcast_to(np.eye(3), (len(seen), 3, 3))
    if isinstance(scan, Pattern):
        frames = scan.frames()
    if isinstance(source, Dipole):
        axes = directions_of(source.theta, source.phi)
    else:
        assert isinstance(source, PlaneWave3D)
        own = frames if scan.monostatic else frames_of(source.theta, source.phi)
        axes = polarized(own, source.polarization or 0.0)
    return replace(sources, vectors=axes[:, None]), replace(observers, vectors=frames)


def free_wave(sources: Ends, observers: Ends) -> ComplexArray:
    """Each source's own field at its observer, or its pattern, shape (observers, components).

    A plane wave has no pattern, and gives 0.
    """
    if sources.far and observers.far:
        return np.zeros((len(observers), observers.count), complex)
    length = None
    if observers.far:
        wave, back = observers.wave_at(sources.places) / (4 * np.pi), -observers.places
    elif sources.far:
        wave, back = sources.wave_at(observers.places), sources.places
    else:
        wave, back = sources.wave_at(observers.places), sources.places - observers.places
        length = np.linalg.norm(back, axis=1)
        back = back / length[:, None]
    if observers.vectors is None:
        return np.asarray(wave[:, None])
    vector = wave[:, None] * sources.polarization(back, length)[:, 0]
    return np.asarray((observers.vectors * vector[:, None]).sum(axis=-1))


def unit_scale(sources: Ends, observers: Ends, wavelength: float) -> float:
    """The factor from a field in wavelengths to the same field in the case's unit."""
    return float(wavelength ** (sources.far + observers.far - 1))
