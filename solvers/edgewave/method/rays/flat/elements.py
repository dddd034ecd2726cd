"""What one element of a half-plane's edge sends from a source to an observer, both in z ≥ 0.

An edge scatters as a row of spherical waves exp(-jkR)/R (Svensson, Fred and Vanderkooy, 1999).
With θ from the edge and φ about it, η = ln(tan(θ/2)·tan(θ0/2)) is 0 on Keller's cone, and their
pattern is made of 1/(2·cosh((η + iψ)/2)) = h - iκ, for ψ = φ ∓ φ0. That is analytic on the sphere
of directions, which makes each wave an exact solution. Its vector form is a TEM wave, which is
exact too, and whose poles are the currents that end the incident and the reflected wave.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgewave.method.ends import Ends
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.physics import Boundary
from edgewave.physics.media import UNIT_WAVENUMBER as K

# In radians of the delay beyond a shadow boundary.
_BLUNT = 0.05


@dataclass(frozen=True, eq=False)
class Seen:
    """Ends as an edge sees them. Each array has the axes (ends, components, elements).

    Attributes:
        along: The coordinate along the edge, or cos θ for a far end.
        radius: The distance from the edge's line, or sin θ for a far end.
        turn: The angle φ about the edge, from the plate.
        vectors: The components of the ends' vectors along ρ̂, φ̂ and the edge.
        slope: tan(θ/2) from each element, which may be complex. `from_elements` sets it.
    """

    along: FloatArray
    radius: FloatArray
    turn: FloatArray
    vectors: tuple[FloatArray, ...]
    far: bool
    magnetic: bool
    slope: Any = None

    @classmethod
    def of(cls, ends: Ends, origin: complex, heading: complex) -> Self:
        """From the edge through `origin`, with the plate to the left of `heading`."""
        local = (ends.places[:, :2] @ [1, 1j] - (0 if ends.far else origin)) / heading
        inward, height = local.imag[:, None, None], ends.places[:, 2, None, None]
        turn, vectors = np.arctan2(height, inward), ()
        if ends.vectors is not None:
            flat, up = (ends.vectors[..., :2] @ [1, 1j] / heading)[..., None], ends.vectors[..., 2:]
            turned = (flat.imag + 1j * up) * np.exp(-1j * turn)
            vectors = (turned.real, turned.imag, flat.real)  # type: ignore[assignment]
        radius = np.hypot(inward, height)
        return cls(local.real[:, None, None], radius, turn, vectors, ends.far, ends.magnetic)

    def at(self, index: Any) -> Self:
        """The ends that an index selects. A single one stands for all, and stays."""
        if len(self.along) == 1:
            return self
        along, radius, turn, *vectors = (
            each[index] for each in (self.along, self.radius, self.turn, *self.vectors)
        )
        return replace(self, along=along, radius=radius, turn=turn, vectors=tuple(vectors))

    def from_elements(self, places: Any) -> Self:
        """With the `slope` from the elements at some real places along the edge."""
        ahead = self.along if self.far else self.along - places
        larger = np.hypot(ahead, self.radius) + np.abs(ahead)
        return replace(self, slope=np.where(ahead > 0, self.radius / larger, larger / self.radius))

    @property
    def cosecant(self) -> ComplexArray:
        """1/sin θ."""
        return np.asarray((1 / self.slope + self.slope) / 2)

    @property
    def cotangent(self) -> ComplexArray:
        """cot θ."""
        return np.asarray((1 / self.slope - self.slope) / 2)

    def cartesian(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The components of the ends' vectors into the plate, up, and along the edge."""
        (outward, around, along), cos, sin = self.vectors, np.cos(self.turn), np.sin(self.turn)
        return outward * cos - around * sin, outward * sin + around * cos, along

    def transverse(self) -> tuple[ComplexArray, ComplexArray]:
        """The components along θ̂ and φ̂ of the ends' waves, over sin θ."""
        outward, around, along = self.vectors
        polar, around = outward * self.cotangent - along, around * self.cosecant
        return (around, -polar) if self.magnetic else (polar, around)


# From a source and an observer, the strength of the product of their waves at each element.
Element = Callable[[Boundary, Seen, Seen], ComplexArray]


def half_plane(boundary: Boundary, source: Seen, observer: Seen) -> ComplexArray:
    """The element of a soft, a hard or a metal half-plane."""
    cosh, sinh, poles = _poles(source, observer)
    h = [each * np.cos(half) * cosh for half, each in poles]
    if not boundary.is_vector:
        return np.asarray(h[0] + boundary.sign * h[1])
    kappa = [each * np.sin(half) * sinh for half, each in poles]
    found = _dyad(source.transverse(), observer.transverse(), h, kappa) / source.cosecant**2
    if not (source.far or observer.far):
        found = found + _near_field(source, observer, h[0] - h[1], h[0] + h[1])
        found = found + _slope(source, observer, cosh, sinh)
    return np.asarray(found)


def _dyad(
    source: Sequence[Any], observer: Sequence[Any], h: Sequence[Any], kappa: Sequence[Any]
) -> ComplexArray:
    """The TEM wave between components along θ̂ and φ̂, from the patterns of a wave and its image."""
    polar = source[0] * (h[0] - h[1]) + source[1] * (kappa[0] + kappa[1])
    around = source[0] * (kappa[0] - kappa[1]) - source[1] * (h[0] + h[1])
    return np.asarray(observer[0] * polar + observer[1] * around)


def _slope(source: Seen, observer: Seen, cosh: ComplexArray, sinh: ComplexArray) -> ComplexArray:
    """The slope diffraction of a dipole, whose pattern has a divergence that a TEM wave lacks."""
    outward, _, along = source.vectors
    radial = (outward + along * source.cotangent) / source.cosecant
    slope = 2 * radial / (1j * K * source.radius * source.cosecant)
    # The double pole is blunted within a small part of the transition region.
    length = sum(each.radius * each.cosecant for each in (source, observer))
    blunt, h, kappa = _BLUNT * length / (2 * K * source.radius * observer.radius), [], []
    for sign in (-1, 1):
        half = (observer.turn + sign * source.turn) / 2
        cos, sin = np.sqrt(np.cos(half) ** 2 + np.abs(blunt[..., :1])), np.sin(half)
        inverse = 1 / (sinh * sinh + cos * cos)
        h.append(sign * sin * cosh * inverse * (0.5 - cos * cos * inverse))
        kappa.append(-sign * np.cos(half) * sinh * inverse * (0.5 + sin * sin * inverse))
    return _dyad((slope, 0) if source.magnetic else (0, slope), observer.transverse(), h, kappa)


def _near_field(
    source: Seen, observer: Seen, soft: ComplexArray, hard: ComplexArray
) -> ComplexArray:
    """What a dipole's wave adds by not being TEM, to first order in 1/kR.

    It is diffracted by components, those along the plate as soft and the other as hard, with a term
    for the edge's charge. Its size is that after the whole path, so that it heals the reflection.
    """
    near = 1 / (1j * K * sum(each.radius * each.cosecant for each in (source, observer)))
    back, axis, seen = _axes(source)[0], source.cartesian(), observer.cartesian()
    along = sum(a * b for a, b in zip(axis, back, strict=True))
    rest = [a - 3 * along * b for a, b in zip(axis, back, strict=True)]
    # An aperture's screen lies on the other side of the edge.
    turn, sign = (np.pi, -1) if source.magnetic else (0, 1)
    flat, upright = (soft, hard)[::sign]
    charge0, charge = (
        vector[1] * np.cos((each.turn - turn) / 2) - vector[0] * np.sin((each.turn - turn) / 2)
        for vector, each in ((rest, source), (seen, observer))
    )
    root = np.sqrt(source.slope * observer.slope)
    found = flat * (rest[0] * seen[0] + rest[2] * seen[2]) + upright * rest[1] * seen[1]
    return np.asarray(sign * near * (1 + near) * (found + 8 * charge0 * charge / (root + 1 / root)))


def physical_optics(boundary: Boundary, source: Seen, observer: Seen) -> ComplexArray:
    """The element that the current of a whole plane leaves where it is cut off.

    It is Rubinowicz's for a scalar wave. On metal, Kottler's terms of the rim are added.
    """
    direct, image = (each * np.sin(2 * half) / 2 for half, each in _poles(source, observer)[2])
    if not boundary.is_vector:
        return np.asarray(direct + boundary.sign * image)
    soft, hard = direct - image, direct + image
    (back, polar0, around0), (onward, *_) = _axes(source), _axes(observer)
    shares = [each / source.cosecant for each in source.transverse()]
    electric = shares[0] * polar0 + shares[1] * around0
    magnetic = shares[1] * polar0 - shares[0] * around0
    inward, up, along = observer.cartesian()
    if observer.magnetic:
        flat = magnetic[0] * inward + magnetic[2] * along
        return np.asarray(hard * flat + (soft * magnetic[1] - 2 * magnetic[0]) * up)
    radial = onward[0] * inward + onward[1] * up + onward[2] * along
    if not observer.far:
        radial = radial * (1 + 1 / (1j * K * observer.radius * observer.cosecant))
    current = electric[0] * back[1] - back[0] * electric[1]
    flat = electric[0] * inward + electric[2] * along
    return np.asarray(soft * flat + electric[1] * (hard * up - 2 * inward) - 2 * current * radial)


def _axes(seen: Seen) -> list[ComplexArray]:
    """The unit vectors r̂, θ̂ and φ̂ towards an end, each with its components first."""
    sin, cos = 1 / seen.cosecant, seen.cotangent / seen.cosecant
    inward, up = np.cos(seen.turn), np.sin(seen.turn)
    rows = (sin * inward, sin * up, cos), (cos * inward, cos * up, -sin), (-up, inward, 0 * sin)
    return [np.array(np.broadcast_arrays(*row)) for row in rows]


def _poles(
    source: Seen, observer: Seen
) -> tuple[ComplexArray, ComplexArray, list[tuple[FloatArray, ComplexArray]]]:
    """cosh(η/2) and sinh(η/2); and for both waves, ψ/2 with -2/(cosh η + cos ψ)."""
    root = np.sqrt(source.slope * observer.slope)
    cosh, sinh = (root + 1 / root) / 2, (root - 1 / root) / 2
    square, halves = sinh * sinh, ((observer.turn + sign * source.turn) / 2 for sign in (-1, 1))
    return cosh, sinh, [(half, -1 / (square + np.cos(half) ** 2)) for half in halves]
