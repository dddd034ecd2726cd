"""The functions on one face of a strip, and the field that each of them radiates."""

import math

import numpy as np
from scipy import special

from edgewave.geometry import Face, Places
from edgewave.geometry.faces import TOUCHING
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches, dot
from edgewave.numerics.gegenbauer import weighted_gegenbauer
from edgewave.numerics.hankel import h0, h1
from edgewave.numerics.quadrature import double_exponential


class FaceBasis:
    """Weighted polynomials in η = 2t - 1, where t runs from 0 to 1 along the face.

    They stand for ∂u/∂n on a soft face and for u on a hard one; on a thin strip, for the sum or
    the difference over its two faces. A thick hard strip has two more functions, first in order,
    which carry the values at the corners and are shared with the neighbouring faces.
    """

    def __init__(self, face: Face, thin: bool, extra: int, wavenumber: float) -> None:
        self.wavenumber = k = wavenumber
        self.face, self.thin, self.hard = face, thin, face.boundary.sign > 0
        self.exponent = 1 / 2 if thin else 2 / 3
        self.half = face.high / 2
        self.count = math.ceil(k * self.half) + extra
        self.shared = 2 if self.hard and not thin else 0
        self.t, self.rest, self.weights = double_exponential(
            int(2.2 * (self.count + k * self.half)) + 30
        )
        # What Maue's form needs of each function, times dη.
        self.table = self.values(self.t, self.rest) * 2 * self.weights

    def values(self, t: FloatArray, rest: FloatArray) -> FloatArray:
        """The functions at t, shape (1 or 2, functions, ...): themselves and, if hard, their d/dη.

        `rest` is 1 - t, given apart to keep its digits.
        """
        nu = self.exponent
        singular = weighted_gegenbauer(self.count + 1, nu - 0.5, t, rest)
        if not self.hard:
            return singular[None, :-1]
        values = weighted_gegenbauer(self.count, nu + 0.5, t, rest)
        slopes = -2 * nu * singular[1:]
        if self.shared:
            # A ramp whose slope has the edge's singularity converges far better than a linear one.
            ramp = special.betainc(nu, nu, np.minimum(t, rest))
            ramp = np.where(t < rest, ramp, 1 - ramp)
            rate = (t * rest) ** (nu - 1) / (2 * special.beta(nu, nu))
            values = np.concatenate([[1 - ramp, ramp], values])
            slopes = np.concatenate([[-rate, rate], slopes])
        return np.stack([values, slopes])

    def radiated(self, places: Places) -> ComplexArray:
        """The scattered field of each function, or its F, shape (places, functions)."""
        face, weighted, k = self.face, self.half * self.table[0].T, self.wavenumber
        if places.far:
            nodes = face.origin + face.heading * face.high * self.t
            factor = k * dot(places.values, face.normal)[:, None] if self.hard else 1j
            return np.asarray(
                0.25 * factor * np.exp(1j * k * dot(places.values[:, None], nodes)) @ weighted
            )
        along, across = dot(places.values - face.origin, face.heading), face.height(places.values)
        close = face.distance(places.values) < min(0.5, self.half)
        field = np.empty((len(places), len(weighted.T)), complex)
        field[~close] = (
            self._kernel(along[~close, None] - face.high * self.t, across[~close, None]) @ weighted
        )
        for batch in batches(int(close.sum()), 1_000_000 // weighted.size):
            rows = np.flatnonzero(close)[batch]
            field[rows] = self._close_by(along[rows], across[rows])
        return field

    def _kernel(self, along: FloatArray, across: FloatArray) -> ComplexArray:
        r, k = np.hypot(along, across), self.wavenumber
        return np.asarray(-0.25j * k * h1(k * r) * across / r if self.hard else 0.25j * h0(k * r))

    def _close_by(self, along: FloatArray, across: FloatArray) -> ComplexArray:
        """The field of each function at points close to the face, shape (points, functions).

        The rule is split at the foot, and the static part of a double layer is taken exactly.
        """
        length = self.face.high
        slack = TOUCHING * (length + abs(self.face.origin))
        # On a face, take the limit from its own side; a thin strip has both.
        across = np.where(
            np.abs(across) > slack, across, np.where(self.thin & (across < 0), -0.0, 0.0)
        )
        foot = np.clip(along / length, 1e-15, 1 - 1e-15)[:, None]
        t = np.hstack([foot * self.t, foot + (1 - foot) * self.t])
        rest = np.hstack([1 - foot + foot * self.rest, (1 - foot) * self.rest])
        ds = length * np.hstack([foot * self.weights, (1 - foot) * self.weights])
        beside = along[:, None] - length * foot
        beside = np.where(np.abs(beside) > slack / 100, beside, 0)
        beside = beside + length * np.hstack([foot * self.rest, (foot - 1) * self.t])
        kernel = self._kernel(beside, across[:, None]) * ds
        field = np.einsum("npq,pq->pn", self.values(t, rest)[0], kernel)
        if self.hard:
            angle = np.arctan2(across * length, across**2 + along * (along - length))
            at_corner = (across == 0) & (np.minimum(np.abs(along), np.abs(along - length)) <= slack)
            static = (across[:, None] / (across[:, None] ** 2 + beside**2) * ds).sum(axis=1)
            missed = (np.where(at_corner, np.pi / 4, angle) - static) / (2 * np.pi)
            # The functions rise as a root, so at a corner no rounding may move the foot.
            share = np.where(at_corner, np.round(foot[:, 0]), foot[:, 0])
            at_foot = self.values(*np.maximum([share, 1 - share], 1e-300))[0]
            field += missed[:, None] * at_foot.T
        return np.asarray(field)
