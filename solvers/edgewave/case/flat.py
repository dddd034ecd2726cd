"""What the plates and the aperture share: a convex rim in the plane z = 0."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from edgewave.case.limits import SMALLEST_PLATE_SIDE
from edgewave.case.patterns import PATTERNS
from edgewave.case.rings import check_simple, is_clockwise
from edgewave.case.scans import Scan
from edgewave.case.scene import SpatialScene
from edgewave.case.sources import Source
from edgewave.errors import InputError
from edgewave.numerics.arrays import ComplexArray
from edgewave.physics import Wave

_STRAIGHT = 1e-9


@dataclass(frozen=True)
class FlatScene(SpatialScene):
    """A convex polygon in z = 0: a thin plate, or if `is_aperture` a hole in an endless screen."""

    is_aperture: ClassVar[bool] = False
    plot_tolerance = 1e-3

    def rim(self) -> ComplexArray:
        """Its corners x + jy, counter-clockwise. Edge i runs from corner i to the next."""
        raise NotImplementedError

    @classmethod
    def scans(cls) -> Mapping[str, type[Scan]]:
        return {**PATTERNS, **super().scans()}

    def landmarks(self) -> ComplexArray:
        return self.rim()

    def _check_with(self, source: Source, scan: Scan, wave: Wave) -> None:
        super()._check_with(source, scan, wave)
        rim = self.rim()
        if (side := np.abs(rim - np.roll(rim, 1)).min() / wave.wavelength) < SMALLEST_PLATE_SIDE:
            raise InputError(
                f"the scene has a side of {side:.3g} wavelengths; use {SMALLEST_PLATE_SIDE:g} "
                "or more, and give it in the same unit as the wavelength"
            )
        if scan.monostatic and not source.place().far:
            raise InputError(
                f"source.kind = {source.kind!r} does not fit a backscatter scan, "
                "which sends a plane wave from each direction; use 'plane'"
            )


def convex_rim(ring: ComplexArray) -> ComplexArray:
    """A polygon's true corners, counter-clockwise, or an InputError if it is not convex."""
    check_simple("scene", ring)
    way = -1 if is_clockwise(ring) else 1
    turns = way * np.angle((np.roll(ring, -1) - ring) / (ring - np.roll(ring, 1)))
    if (dents := np.flatnonzero(turns < -_STRAIGHT)).size:
        raise InputError(
            f"scene.vertices[{dents[0]}] points inwards, and rays in 3-D need a convex polygon; "
            "move it outwards, or remove it"
        )
    corners = ring[turns > _STRAIGHT]
    return np.ascontiguousarray(corners if way > 0 else np.roll(corners[::-1], 1))
