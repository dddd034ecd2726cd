"""What one element of a half-plane's edge sends from a source to an observer, both in z ≥ 0.

An edge scatters as a row of spherical waves exp(-jkR)/R (Svensson, Fred and Vanderkooy, 1999).
With θ from the edge and φ about it, η = ln(tan(θ/2)·tan(θ0/2)) is 0 on Keller's cone, and their
pattern is made of 1/(2·cosh((η + iψ)/2)) = h - iκ, for ψ = φ ∓ φ0. That is analytic on the sphere
of directions, which makes each wave an exact solution. Its vector form is a TEM wave, which is
exact too, and whose poles are the currents that end the incident and the reflected wave.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from edgewave.method.ends import Ends
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.physics import Boundary
from edgewave.physics.media import UNIT_WAVENUMBER as K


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
        """The ends as the edge through `origin` sees them, with the plate left of `heading`."""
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
        """The ends, with their `slope` from the elements at some real places along the edge."""
        ahead = self.along if self.far else self.along - places
        larger = np.hypot(ahead, self.radius) + np.abs(ahead)
        return replace(self, slope=np.where(ahead > 0, self.radius / larger, larger / self.radius))

    @cached_property
    def sine(self) -> ComplexArray:
        """sin θ, held down where a complex path comes near the end itself, which is a pole."""
        return np.asarray(1 / (self.cosecant * np.maximum(0.8 / np.abs(self.cosecant), 1)))

    @cached_property
    def cosecant(self) -> ComplexArray:
        """1/sin θ."""
        return np.asarray((1 / self.slope + self.slope) / 2)

    @cached_property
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
    waves, seen = source.transverse(), observer.transverse()
    if source.far or observer.far:
        return np.asarray(_dyad(waves, seen, h, kappa) * source.sine**2)
    # To first order in 1/kR, a dipole's wave is a TEM wave and the slope of another across the
    # edge. That slope is the divergence of its pattern, and carries its radial field too.
    outward, _, along = source.vectors
    near = source.sine / (1j * K * source.radius)
    slope = 2 * near * (outward + along * source.cotangent) * source.sine
    # Close to the shadow boundary the second slope counts too. This is its jump there.
    path = sum(each.radius * each.cosecant for each in (source, observer))
    delay = 2 * K * source.radius * observer.radius * np.cos(poles[1][0]) ** 2 / path
    jump = (near - 1 / (1j * K * path)) / (1 + 4 * delay) * (-1 if source.magnetic else 1)
    polar, around = (
        (1 + near + sign * jump) * each * source.sine**2
        for each, sign in zip(waves, (1, -1), strict=True)
    )
    leaning = slope * source.cotangent * source.sine
    waves = (polar, around - leaning) if source.magnetic else (polar + leaning, around)
    slopes = (slope, 0) if source.magnetic else (0, slope)
    return _dyad(waves, seen, h, kappa) + _dyad(slopes, seen, *_turned(cosh, sinh, poles))


def _dyad(
    source: Sequence[Any], observer: Sequence[Any], h: Sequence[Any], kappa: Sequence[Any]
) -> ComplexArray:
    """The TEM wave between components along θ̂ and φ̂, from the patterns of a wave and its image."""
    polar = source[0] * (h[0] - h[1]) + source[1] * (kappa[0] + kappa[1])
    around = source[0] * (kappa[0] - kappa[1]) - source[1] * (h[0] + h[1])
    return np.asarray(observer[0] * polar + observer[1] * around)


def _turned(
    cosh: ComplexArray, sinh: ComplexArray, poles: list[tuple[FloatArray, ComplexArray]]
) -> tuple[list[ComplexArray], list[ComplexArray]]:
    """The derivatives of h and of κ in the source's φ, for a wave and its image."""
    h, kappa = [], []
    for sign, (half, pole) in zip((-1, 1), poles, strict=True):
        cos, sin = np.cos(half), np.sin(half)
        h.append(-sign * sin * cosh * pole * (0.5 + cos * cos * pole))
        kappa.append(sign * cos * sinh * pole * (0.5 - sin * sin * pole))
    return h, kappa


def physical_optics(boundary: Boundary, source: Seen, observer: Seen) -> ComplexArray:
    """The element that the current of a whole plane leaves where it is cut off.

    It is Rubinowicz's for a scalar wave. On metal, Kottler's terms of the rim are added.
    """
    direct, image = (each * np.sin(2 * half) / 2 for half, each in _poles(source, observer)[2])
    if not boundary.is_vector:
        return np.asarray(direct + boundary.sign * image)
    soft, hard = direct - image, direct + image
    (back, polar0, around0), (onward, *_) = _axes(source), _axes(observer)
    shares = [each * source.sine for each in source.transverse()]
    electric = shares[0] * polar0 + shares[1] * around0
    magnetic = shares[1] * polar0 - shares[0] * around0
    inward, up, along = observer.cartesian()
    if observer.magnetic:
        flat = magnetic[0] * inward + magnetic[2] * along
        return np.asarray(hard * flat + (soft * magnetic[1] + 2 * magnetic[0]) * up)
    radial = onward[0] * inward + onward[1] * up + onward[2] * along
    if not observer.far:
        radial = radial * (1 + observer.sine / (1j * K * observer.radius))
    current = electric[0] * back[1] - back[0] * electric[1]
    flat = electric[0] * inward + electric[2] * along
    return np.asarray(soft * flat + electric[1] * (hard * up - 2 * inward) - 2 * current * radial)


def _axes(seen: Seen) -> list[ComplexArray]:
    """The unit vectors r̂, θ̂ and φ̂ towards an end, each with its components first."""
    sin, cos = seen.sine, seen.cotangent * seen.sine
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
