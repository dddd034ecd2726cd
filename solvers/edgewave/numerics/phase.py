"""The complex exponential and root, which every wave needs and numpy is slow at."""

from typing import Any

import numpy as np

from edgewave.numerics.arrays import ComplexArray, FloatArray

# Below this many values, the calls cost more than they save.
_FEW = 300


def cis(angle: Any) -> ComplexArray:
    """exp(j·angle), from the tangent of half the angle, which numpy can take many at a time."""
    angle = np.asarray(angle)
    if angle.size < _FEW:
        return np.asarray(np.exp(1j * angle))
    tangent = np.tan(0.5 * angle.real)
    scale = 2 / (1 + tangent * tangent)
    values = np.empty(angle.shape, complex)
    np.subtract(scale, 1, out=values.real)
    np.multiply(scale, tangent, out=values.imag)
    if np.iscomplexobj(angle):
        values *= np.exp(-angle.imag)
    return values


def sine(angle: FloatArray) -> FloatArray:
    """sin(angle), from the tangent of half the angle, which numpy can take many at a time."""
    tangent = np.tan(0.5 * angle)
    return np.asarray(2 * tangent / (1 + tangent * tangent))


def square_root(z: ComplexArray) -> ComplexArray:
    """The principal square root, in real arithmetic. A complex z must not be 0."""
    if z.size < _FEW or not np.iscomplexobj(z):
        return np.asarray(np.sqrt(z))
    larger = np.sqrt(0.5 * (np.abs(z) + np.abs(z.real)))
    smaller, right = 0.5 * np.abs(z.imag) / larger, z.real >= 0
    values = np.empty(z.shape, complex)
    values.real = np.where(right, larger, smaller)
    np.copysign(np.where(right, smaller, larger), z.imag, out=values.imag)
    return values
