"""Quadrature rules and polynomial interpolation on [0, 1]."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from edgewave.numerics.arrays import FloatArray


@cache
def gauss(order: int) -> tuple[FloatArray, FloatArray]:
    """The nodes and the weights of the Gauss-Legendre rule on [0, 1]."""
    nodes, weights = legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


@cache
def fejer(count: int) -> tuple[FloatArray, FloatArray]:
    """The nodes and the weights of Fejér's second rule, for an odd count.

    It leaves out both ends, and every other node is one of the rule with `count // 2`.
    """
    angles, odd = np.pi * np.arange(1, count + 1) / (count + 1), np.arange(1, count + 1, 2)
    weights = np.sin(angles) * (np.sin(np.outer(angles, odd)) / odd).sum(axis=1)
    return np.sin(angles / 2) ** 2, 2 * weights / (count + 1)


def legendre_values(order: int, t: FloatArray) -> FloatArray:
    """The first `order` Legendre polynomials of [0, 1], along a new last axis."""
    return legendre.legvander(2 * t - 1, order - 1)


def chebyshev_points(count: int) -> FloatArray:
    """The zeros of the Chebyshev polynomial of degree `count`, from near 1 down to near -1."""
    return np.cos(np.pi * (np.arange(count) + 0.5) / count)


def chebyshev_values(count: int, x: FloatArray) -> FloatArray:
    """The first `count` Chebyshev polynomials of [-1, 1], along a new first axis."""
    values, twice = np.empty((count, *x.shape), np.result_type(x, np.float32)), 2 * x
    values[0], values[1] = 1, x
    for n in range(2, count):
        np.multiply(twice, values[n - 1], out=values[n])
        values[n] -= values[n - 2]
    return values


@cache
def to_chebyshev(order: int) -> FloatArray:
    """The matrix from values at the Gauss nodes to Chebyshev coefficients."""
    return np.linalg.inv(chebyshev_values(order, 2 * gauss(order)[0] - 1).T)


@cache
def to_legendre(order: int) -> FloatArray:
    """The matrix from values at the Gauss nodes to Legendre coefficients."""
    return np.linalg.inv(legendre_values(order, gauss(order)[0]))


def interpolation(order: int, t: FloatArray) -> FloatArray:
    """The weights, along a new last axis, that take values at the Gauss nodes to values at t."""
    return legendre_values(order, t) @ to_legendre(order)


@cache
def differentiation(order: int) -> FloatArray:
    """The matrix of d/dt on values at the Gauss nodes."""
    return np.asarray(
        2 * legendre_values(order - 1, gauss(order)[0]) @ legendre.legder(to_legendre(order))
    )


@cache
def integration(order: int) -> FloatArray:
    """The matrix from values at the Gauss nodes to their integrals from 0 to each node."""
    primitive = legendre.legint(to_legendre(order), lbnd=-1)
    return np.asarray(legendre_values(order + 1, gauss(order)[0]) @ primitive / 2)


def double_exponential(count: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The nodes t, their exact 1 - t, and the weights of Takahasi and Mori's tanh-sinh rule."""
    x, step = np.linspace(-3.6, 3.6, count, retstep=True)
    t, rest = special.expit(np.pi * np.sinh(x)), special.expit(-np.pi * np.sinh(x))
    return t, rest, np.pi * np.cosh(x) * t * rest * step
