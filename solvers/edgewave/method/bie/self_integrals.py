"""The singular integrals of the kernels over a panel, for the targets that are its own nodes."""

from functools import cache, lru_cache

import numpy as np

from edgewave.method.bie.mesh import Mesh, real_if_possible
from edgewave.method.bie.panel_integrals import power_step
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, distinct
from edgewave.numerics.hankel import h0, hankels
from edgewave.numerics.quadrature import differentiation, gauss, interpolation


def self_integrals(
    mesh: Mesh, panels: IntArray, k: complex, slope_weights: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """The principal values of the single and the double layer, shape (panels, order, order).

    The nodes take u - j·slope_weight·∂u/∂n, with a weight for each node of the mesh.
    """
    order = mesh.order
    # On a very long panel of a tail, the wave dies close to each node.
    count = order * (3 if np.abs(mesh.length).max() < 20 else 9)
    # Most panels are equal to another, whose blocks are the same.
    columns = mesh.length[panels], mesh.power[panels], mesh.bend[panels]
    some, kinds = distinct(*columns, slope_weights[panels, -1])
    length, power, bend = (column[some, None, None] for column in columns)
    weight = slope_weights[panels[some], :, None]
    single, double = np.zeros((2, len(some), order, order), complex)
    mapped_slope = (power != 1) & weight.any(axis=1, keepdims=True)
    plain = ~((bend != 0) | mapped_slope).ravel()
    if plain.any():
        single[plain], hyper = _straight(
            order, count, k, real_if_possible(length[plain]), power[plain]
        )
        double[plain] = 1j * weight[plain] * hyper
    if not plain.all():
        shapes = (each[~plain].real for each in (length, power, bend, weight))
        single[~plain], double[~plain] = _general(order, max(count, 4 * order + 8), k, *shapes)
    return single[kinds], double[kinds]


def _straight(
    order: int, count: int, k: complex, length: ComplexArray, power: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """The single layer of straight panels, and the hypersingular operator of unmapped ones."""
    single = _integrated(
        -0.25j * h0(k * length * np.abs(_rises(order, count, power))), order, count
    )
    # (d²/ds² + k²)·S, integrated by parts twice.
    slope, ends, t = differentiation(order), _at_ends(order), gauss(order)[0][:, None]
    hyper = k * k * length * single + single @ (slope @ slope) / length
    zeroth, first = hankels(k * length * np.hstack([t, 1 - t]))
    hyper += 0.25j * (k * first @ ends + zeroth @ ([[-1], [1]] * ends @ slope) / length)
    return single, hyper


def _general(
    order: int,
    count: int,
    k: complex,
    length: FloatArray,
    power: FloatArray,
    bend: FloatArray,
    weight: FloatArray,
) -> tuple[ComplexArray, ComplexArray]:
    """Both layers of curved or mapped panels. The hypersingular part is in Maue's (1949) form."""

    def green(arc: FloatArray) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
        """G, -∂G/∂n' and ∂G/∂s at a node, for a source that is `arc` farther along the panel."""
        chord = np.abs(arc) * np.sinc(bend * arc / (2 * np.pi))
        zeroth, first = hankels(k * chord)
        radial = 0.25j * k * first
        return (
            -0.25j * zeroth,
            radial * bend * chord / 2,
            -radial * np.sign(arc) * np.cos(bend * arc / 2),
        )

    t, (steps, dt, _) = gauss(order)[0][:, None], _logarithmic_rule(order, count)
    arcs = length * _rises(order, count, power)
    plain, normal, tangential = green(arcs)
    speeds = length * power * np.maximum(t + steps, 0) ** (power - 1)
    # The rule takes what is left of Cauchy's kernel without its pole, whose own integral is known.
    pole = np.log((1 - t) / t) - (dt / steps).sum(axis=1, keepdims=True)
    own_speed = length * power * t ** (power - 1)
    cauchy = _integrated(tangential, order, count) + np.eye(order) * pole / (2 * np.pi * own_speed)
    at_ends = green(length * np.concatenate([-(t**power), 1 - t**power], axis=-1))[2]
    hyper = cauchy @ differentiation(order) + (at_ends * [1, -1]) @ _at_ends(order)
    hyper += k * k * _integrated(plain * np.cos(bend * arcs) * speeds, order, count)
    single = _integrated(plain + 1j * weight * normal, order, count)
    return single, _integrated(normal * speeds, order, count) + 1j * weight * hyper


def _integrated(kernel: ComplexArray, order: int, count: int) -> ComplexArray:
    """From a kernel at the steps of `_logarithmic_rule`, to its matrix on the nodes."""
    return np.asarray((kernel.swapaxes(0, 1) @ _logarithmic_rule(order, count)[2]).swapaxes(0, 1))


@cache
def _logarithmic_rule(order: int, count: int) -> tuple[FloatArray, FloatArray, ComplexArray]:
    """Steps from each node to both ends, crowded at the node; their weights; those on the nodes."""
    t = gauss(order)[0]
    v, weights = gauss(count)
    reach = np.stack([-t, 1 - t], axis=1)[:, :, None]
    steps = (reach * v**5).reshape(order, -1)
    dt = (np.abs(reach) * 5 * v**4 * weights).reshape(order, -1)
    return steps, dt, (dt[..., None] * interpolation(order, t[:, None] + steps)).astype(complex)


def _rises(order: int, count: int, powers: FloatArray) -> FloatArray:
    """How far the steps of that rule go on panels of unit length, shape (panels, order, steps)."""
    return np.array([_rise(order, count, power) for power in powers.ravel().tolist()])


@lru_cache(maxsize=64)
def _rise(order: int, count: int, power: float) -> FloatArray:
    return np.asarray(
        power_step(gauss(order)[0][:, None], _logarithmic_rule(order, count)[0], power)
    )


@cache
def _at_ends(order: int) -> FloatArray:
    return interpolation(order, np.array([0.0, 1.0]))
