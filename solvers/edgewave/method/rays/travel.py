"""How a wave travels along legs and links, in the angular basis.

A wave at an edge has the shape (channels, 2, functions): it is Σ χ(φ + w)·∫ a±(s)·exp(∓sw) ds as a
function of the angle w from its ray. On the way each of its plane waves gains its own phase and
its own reflection coefficients. That holds slope diffraction, the ground wave and surface waves.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edgewave.method.rays.beams import NONE, Legs
from edgewave.method.rays.edges import Edges
from edgewave.method.rays.links import Link
from edgewave.method.rays.reflections import Reflections
from edgewave.numerics.angular_basis import AngularBasis
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, add_rows
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis

# The rays that have a pole, its angle w, and whether the true path has it on its left.
_Poles = tuple[IntArray, ComplexArray, BoolArray]


class Setting(NamedTuple):
    """What all the waves of one solve share. `wavenumber` is that in the plane."""

    edges: Edges
    basis: AngularBasis
    wavenumber: complex


class _Rays:
    """Rays of finite length, as sums of plane waves without the phase of the rays themselves."""

    def __init__(
        self,
        setting: Setting,
        reflections: Reflections,
        beam: IntArray,
        labels: FloatArray,
        lengths: FloatArray,
    ) -> None:
        self._basis, self._x = setting.basis, setting.wavenumber * lengths
        self._stiffening = setting.edges.stiffening
        self._reflections, self._beam, self._labels = reflections, beam, labels
        self.bounces = list(reflections.bounces(beam, labels))
        self.falls = setting.basis.falls(setting.wavenumber, lengths)
        self.nodes = 2 * self.falls.shape[1]

    def weights(self) -> ComplexArray:
        """The weight of the plane wave at each node, shape (rays, nodes)."""
        basis, angles = self._basis, self._basis.angles[: self.nodes]
        weights = (self.falls * basis.weights[: self.nodes // 2]).repeat(2, axis=1)
        turned = np.array([np.cos(angles), np.sin(angles)]).view(float)
        for index, admittance, grazing in self.bounces:
            sines = (np.column_stack([np.sin(grazing), np.cos(grazing)]) @ turned).view(complex)
            weights[index] *= _reflection(sines, self._stiffening * admittance[:, None])
        return np.asarray(weights)

    def pole_nodes(self, of_edges: list[_Poles]) -> tuple[IntArray, ComplexArray, ComplexArray]:
        """Further nodes, which make up for poles near the path or past it: rays, angles, weights.

        Each is a hair from its pole, so that its offset times the integrand is the residue. The
        nodes of n poles in one place lie on a small circle, which gives the residue of them all.
        """
        none = np.zeros(0, int), np.zeros(0, complex), np.zeros(0, bool)
        if not (of_edges or self.bounces):
            return none[0], none[1], none[1]
        found = zip(none, *of_edges, *self._reflection_poles(), strict=True)
        ray, w, from_left = map(np.concatenate, found)
        kept = np.flatnonzero((np.abs(w.real) < np.pi / 2) & (np.abs(w) > 1e-12))
        fallen = np.minimum(-(self._x[ray[kept]] * (1 - np.cos(w[kept]))).imag, 0)
        with np.errstate(over="ignore", invalid="ignore"):
            sizes = np.abs(self._basis.missed(w[kept], from_left[kept])) * np.exp(fallen)
        kept = kept[sizes > 3e-6]
        if not len(kept):
            return none[0], none[1], none[1]
        kept = kept[np.lexsort((w[kept].imag.round(10), w[kept].real.round(10), ray[kept]))]
        ray, w, from_left = ray[kept], w[kept], from_left[kept]
        first = (np.diff(ray, prepend=-1) != 0) | (np.abs(np.diff(w, prepend=0)) > 1e-10)
        order = np.bincount(first.cumsum())[first.cumsum()]
        scale = np.minimum(0.1 * np.abs(w), 1 / np.abs(self._x[ray] * w))
        offsets = np.maximum(scale * 10 ** (-7 / order), 1e-9) * cis(
            np.arange(len(w)) * 2 * np.pi / order
        )
        w = w + offsets
        weights = offsets / order * self._basis.missed(w, from_left)
        weights *= np.exp(1j * self._x[ray] * (1 - np.cos(w)))
        for index, admittance, grazing in self._reflections.bounces(
            self._beam[ray], self._labels[ray]
        ):
            weights[index] *= _reflection(np.sin(grazing + w[index]), self._stiffening * admittance)
        return ray, w, weights

    def _reflection_poles(self) -> Iterator[_Poles]:
        for index, admittance, grazing in self.bounces:
            brewster, nearer_left = np.arcsin(self._stiffening * admittance), grazing < np.pi / 2
            yield index, np.where(nearer_left, -brewster, np.pi + brewster) - grazing, nearer_left


def _reflection(sines: ComplexArray, admittance: ComplexArray) -> ComplexArray:
    return np.asarray(1 - 2 * admittance / (sines + admittance))


def _edge_poles(edges: Edges, edge: IntArray, angles: FloatArray, hand: IntArray) -> list[_Poles]:
    """The poles of χ(angle + hand·w)."""
    return [
        (rows, hand[rows] * (pole - angles[rows]), before == (hand[rows] > 0))
        for rows, pole, before in edges.poles(edge)
    ]


def _plane_reflection(setting: Setting, reflections: Reflections, legs: Legs) -> ComplexArray:
    """The phase and the reflection coefficients of legs that have an end at infinity."""
    gains = reflections.signs[legs.beam] * cis(-setting.wavenumber * legs.path)
    for index, admittance, grazing in reflections.bounces(legs.beam, legs.label):
        gains[index] *= _reflection(np.sin(grazing), setting.edges.stiffening * admittance)
    return np.asarray(gains)


def reflected_waves(setting: Setting, reflections: Reflections, legs: Legs) -> ComplexArray:
    """The field of a source along each of its own legs."""
    if not legs.curvature.any():
        return _plane_reflection(setting, reflections, legs)
    x, rays = (
        setting.wavenumber * legs.path,
        _Rays(setting, reflections, legs.beam, legs.label, legs.path),
    )
    if not rays.bounces:
        return np.asarray(reflections.signs[legs.beam] * h0(x))
    sums = rays.weights().sum(axis=1)
    ray, _, weights = rays.pole_nodes([])
    np.add.at(sums, ray, weights)
    return np.asarray(reflections.signs[legs.beam] * sums * cis(-x))


def leg_waves(
    setting: Setting, reflections: Reflections, legs: Legs, edge: IntArray
) -> ComplexArray:
    """The wave that a source at the end of each leg makes at its edge.

    By reciprocity, its product with a wave that leaves the edge is the field at the leg's end.
    The shape is (legs, channels, 2, functions), or has 1 for 2 if both sides are equal.
    """
    edges, basis, k = setting
    if not legs.curvature.any():
        gains = (
            edges.factors(edge, legs.label) * _plane_reflection(setting, reflections, legs)[:, None]
        )
        return np.asarray(gains[..., None, None] * basis.plane_wave)
    rays = _Rays(setting, reflections, legs.beam, legs.label, legs.path)
    gains = reflections.signs[legs.beam] * cis(-k * legs.path)
    if edges.are_mirrors and not rays.bounces:
        falls, folded = rays.falls, basis.from_falls[: rays.nodes // 2]
        sums = (falls @ folded.view(float)).view(complex) if np.isrealobj(falls) else falls @ folded
        sums *= gains[:, None]
        return np.asarray(sums[:, None, None])
    spectra = edges.factors_about(edge, legs.label, basis, rays.nodes)
    spectra *= (rays.weights() * gains[:, None])[:, None]
    waves = spectra.reshape(-1, rays.nodes) @ basis.to_nodes[: rays.nodes]
    waves = waves.reshape(*spectra.shape[:2], 2, -1)
    ray, w, weights = rays.pole_nodes(_edge_poles(edges, edge, legs.label, np.ones_like(edge)))
    if len(ray):
        factors = edges.factors(edge[ray], legs.label[ray] + w) * (weights * gains[ray])[:, None]
        add_rows(waves, ray, factors[..., None, None] * basis.both_sides(w)[:, None])
    return np.asarray(waves)


class LinkTravel:
    """From the waves that leave along links to those that arrive, for several sources at once.

    The links with an odd number of reflections, which swap a wave's sides, must come last.
    """

    def __init__(self, setting: Setting, reflections: Reflections, links: Link) -> None:
        edges, basis, k = setting
        hand = 1 - 2 * (links.order % 2)
        rays = _Rays(setting, reflections, links.beam, links.departure, links.length)
        self._straight, swapped = np.count_nonzero(hand > 0), np.arange(rays.nodes) ^ 1
        self._to_nodes = basis.to_nodes[: rays.nodes]
        self._to_swapped = self._to_nodes[swapped]
        # Half of the wave along a face is the reflection of the other half.
        self.gains = gains = (
            reflections.signs[links.beam] * cis(-k * links.length) / (1 + (links.grazes != NONE))
        )
        weights, self._arriving = (rays.weights() * gains[:, None])[:, None], None
        if not edges.are_mirrors:
            weights = weights * edges.factors_about(links.first, links.departure, basis, rays.nodes)
            arriving = edges.factors_about(links.second, links.arrival, basis, rays.nodes)
            arriving[self._straight :] = arriving[self._straight :, :, swapped]
            self._arriving = arriving[:, None]
        self._leaving = weights[:, None]

        poles = _edge_poles(edges, links.first, links.departure, hand**2)
        poles += _edge_poles(edges, links.second, links.arrival, hand)
        self._with_pole, w, weights = rays.pole_nodes(poles)
        if len(w):
            some, turned = links.take(self._with_pole), hand[self._with_pole] * w
            leaving = edges.factors(some.first, some.departure + w)
            leaving *= (weights * gains[self._with_pole])[:, None]
            arriving = edges.factors(some.second, some.arrival + turned)
            to_pole = leaving[..., None, None] * basis.both_sides(w)[:, None]
            from_pole = arriving[..., None, None] * basis.both_sides(turned)[:, None]
            self._to_pole = to_pole.reshape(len(w), -1, 1)
            self._from_pole = from_pole.reshape(len(w), 1, -1)

    def __call__(self, waves: ComplexArray) -> ComplexArray:
        """The arriving waves. Both have the shape (links, sources, channels, 2, functions)."""
        nodes, width = self._to_nodes.shape
        spectra = (waves.reshape(-1, width) @ self._to_nodes.T).reshape(*waves.shape[:3], nodes)
        spectra *= self._leaving
        if self._arriving is not None:
            np.multiply(spectra.sum(axis=2, keepdims=True), self._arriving, out=spectra)
        arriving, last = np.empty_like(waves), self._straight
        for rows, back in ((slice(last), self._to_nodes), (slice(last, None), self._to_swapped)):
            np.matmul(spectra[rows].reshape(-1, nodes), back, arriving[rows].reshape(-1, width))
        if len(self._with_pole):
            sizes = waves.reshape(*waves.shape[:2], -1)[self._with_pole] @ self._to_pole
            whole = arriving.reshape(*waves.shape[:2], -1)
            add_rows(whole, self._with_pole, sizes * self._from_pole)
        return arriving
