"""The Galerkin matrix: the single layer if soft, and Maue's form of the hypersingular if hard."""

import numpy as np
from scipy import linalg

from edgewave.method.analytic.galerkin.basis import FaceBasis
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, batches
from edgewave.numerics.hankel import h0
from edgewave.numerics.progress import steps


def unknowns_of(bases: list[FaceBasis]) -> list[IntArray]:
    """For each face, where its functions stand among all unknowns. Corner values come first."""
    shared = bases[0].shared
    starts = 2 * shared + np.cumsum([0, *(basis.count for basis in bases)])
    return [
        np.append(np.array([i, (i + 1) % 4])[:shared], np.arange(starts[i], starts[i + 1]))
        for i in range(len(bases))
    ]


def galerkin_matrix(bases: list[FaceBasis]) -> ComplexArray:
    """The matrix for the one face of a thin strip, or for the four of a rectangle in order."""
    if len(bases) == 1:
        return _parallel(bases[0], [0.0])[0]
    unknowns = unknowns_of(bases)
    matrix = np.zeros((unknowns[-1][-1] + 1,) * 2, complex)
    for first in steps((0, 1), "assembling"):
        face, following = bases[first], bases[first + 1]
        own, facing = _parallel(face, [0.0, 2 * following.half])
        adjacent = _adjacent(face, following)
        # Half a turn takes each of these blocks to its twin.
        for i in (first, first + 2):
            here, after, opposite = (unknowns[(i + step) % 4] for step in range(3))
            matrix[np.ix_(here, here)] += own
            matrix[np.ix_(here, opposite)] += facing @ _reversal(face)
            matrix[np.ix_(here, after)] += adjacent
            matrix[np.ix_(after, here)] += adjacent.T
    return matrix


def _form(
    moments: ComplexArray, first: FaceBasis, second: FaceBasis, cosine: float
) -> ComplexArray:
    area = first.half * second.half
    return np.asarray(
        moments[1] - first.wavenumber**2 * area * cosine * moments[0]
        if first.hard
        else area * moments[0]
    )


def _adjacent(face: FaceBasis, following: FaceBasis) -> ComplexArray:
    distance = 2 * np.hypot(face.half * face.rest[:, None], following.half * following.t)
    moments = (
        face.table @ (-0.25j * h0(face.wavenumber * distance)) @ following.table.swapaxes(1, 2)
    )
    return _form(moments, face, following, cosine=0)


def _parallel(face: FaceBasis, gaps: list[float]) -> list[ComplexArray]:
    """The blocks of a face against copies of itself at each gap.

    Only η' < η is integrated, so that the kernel is singular at an end; the transpose is the rest.
    """
    t, rest = face.t, face.rest
    inner = np.empty((len(gaps), len(face.table), len(t), face.table.shape[1]), complex)
    for rows in steps(batches(len(t), 1_000_000 // face.table.size), "assembling"):
        outer = t[rows, None]
        values = face.values(outer * t, rest[rows, None] + outer * rest).transpose(0, 2, 1, 3)
        for part, gap in zip(inner, gaps, strict=True):
            kernel = (
                -0.5j
                * h0(face.wavenumber * np.hypot(2 * face.half * outer * rest, gap))
                * outer
                * face.weights
            )
            part[:, rows] = (values @ kernel.view(float).reshape(-1, len(t), 2)).view(complex)[
                ..., 0
            ]
    halves = face.table @ inner
    return [_form(half + half.swapaxes(1, 2), face, face, cosine=1) for half in halves]


def _reversal(face: FaceBasis) -> FloatArray:
    """The matrix that takes functions to the opposite face, which runs and looks backwards."""
    mirror = np.diag((-1.0) ** np.arange(face.count))
    if face.shared:
        mirror = linalg.block_diag([[0, 1], [1, 0]], mirror)
    return -mirror if face.hard else mirror
