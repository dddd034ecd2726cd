"""The complex exponential and root, which every wave needs and numpy is slow at."""

from typing import Any

import numpy as np
from numpy.lib.introspect import opt_func_info

from edgewave.numerics.arrays import ComplexArray, FloatArray

# Below this many values, the calls cost more than they save.
_FEW = 300
# numpy takes many tangents at a time only with AVX-512. Without that, a table is thrice as quick.
_HAS_QUICK_TANGENT = any(
    not loop["current"].startswith("baseline")
    for loop in opt_func_info("^tan$", "float64").get("tan", {}).values()
)

# The table's step is 2π/_STEPS, in two parts, of which the first has exact multiples (Cody and
# Waite, 1980). The last term is what the double π lacks.
_STEPS = 4096
_HEAD = float(np.float32(2 * np.pi / _STEPS))
_TAIL = (2 * np.pi / _STEPS - _HEAD) + 2 * float(np.sin(np.pi)) / _STEPS
_CIRCLE = np.exp(1j * _HEAD * np.arange(_STEPS)) * np.exp(1j * _TAIL * np.arange(_STEPS))
# Beyond this angle those multiples are rounded.
_FARTHEST = 2**29 * _HEAD


def cis(angle: Any) -> ComplexArray:
    """exp(j·angle), for real or complex angles."""
    angle = np.asarray(angle)
    if angle.size < (_FEW if _HAS_QUICK_TANGENT else 3 * _FEW):
        return np.asarray(np.exp(1j * angle))
    values = (cis_by_tangent if _HAS_QUICK_TANGENT else cis_by_table)(angle.real)
    if np.iscomplexobj(angle):
        values *= np.exp(-angle.imag)
    return values


def cis_by_tangent(angle: FloatArray) -> ComplexArray:
    """exp(j·angle), from the tangent of half the angle."""
    tangent = np.tan(0.5 * angle)
    scale = 2 / (1 + tangent * tangent)
    values = np.empty(angle.shape, complex)
    np.subtract(scale, 1, out=values.real)
    np.multiply(scale, tangent, out=values.imag)
    return values


def cis_by_table(angle: FloatArray) -> ComplexArray:
    """exp(j·angle), as the nearest entry of a table times Taylor's series for the rest."""
    if not -_FARTHEST < angle.min() <= angle.max() < _FARTHEST:
        return cis_by_tangent(angle)
    steps = np.rint(angle * (_STEPS / (2 * np.pi)))
    rest = angle - steps * _HEAD
    rest -= steps * _TAIL
    square, values = rest * rest, np.empty(angle.shape, complex)
    np.add((square * (1 / 24) - 0.5) * square, 1, out=values.real)
    np.multiply(1 - square * (1 / 6), rest, out=values.imag)
    values *= _CIRCLE.take(steps.astype(np.int64) & (_STEPS - 1))
    return values


def sine(angle: FloatArray) -> FloatArray:
    """sin(angle), from the tangent of half the angle if numpy can take many of those at a time."""
    if not _HAS_QUICK_TANGENT:
        return np.asarray(np.sin(angle))
    tangent = np.tan(0.5 * angle)
    return np.asarray(2 * tangent / (1 + tangent * tangent))


def polar_angle(y: FloatArray, x: FloatArray) -> FloatArray:
    """arctan2(y, x), to an absolute 1e-15, by the plain arctangent where that is the quicker."""
    if _HAS_QUICK_TANGENT or y.size < 3 * _FEW:
        return np.asarray(np.arctan2(y, x))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        angle = np.copysign(np.pi / 2, y) - np.arctan(x / y)
    return np.asarray(np.arctan2(y, x) if np.isnan(angle).any() else angle)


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
